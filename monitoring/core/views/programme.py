"""A programme's home page, members, settings and lists of terms."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from monitoring.core import accounts
from monitoring.core.access import MANAGERS, REVIEWERS, member
from monitoring.core.forms.people import MemberForm, NewMemberForm, SettingsForm, TermForm
from monitoring.core.i18n import say
from monitoring.core.models import Access, Event, Programme, Result, Term, User
from monitoring.core.navigation import TODO_SOURCES
from monitoring.methods.notes import Refusal


@member()
def home(request: HttpRequest, access: Access) -> HttpResponse:
    todos = [todo for source in TODO_SOURCES for todo in source(access) if todo.count != 0]
    results = Result.objects.visible_to(access).valid().brief().order_by("-pk")[:6]
    context = {"todos": sorted(todos, key=lambda todo: (not todo.first, not todo.urgent)), "results": results}
    return render(request, "core/home.html", context)


def _show_password(request: HttpRequest, user: User, password: str) -> HttpResponse:
    return render(request, "core/new_password.html", {"account": user, "password": password})


@never_cache
@member(MANAGERS)
def members(request: HttpRequest, access: Access) -> HttpResponse:
    form = NewMemberForm(request.POST or None)
    if form.is_valid():
        try:
            return _show_password(request, *accounts.add_member(access, **form.cleaned_data))
        except Refusal as refusal:
            form.add_error("username", say(refusal))
    context = {
        "form": form,
        "members": access.programme.memberships.select_related("user").order_by("-active", "pk"),
        "events": Event.objects.filter(ref=f"programme:{access.programme.pk}")
        .select_related("user")
        .order_by("-pk")[:30],
    }
    return render(request, "core/members.html", context)


@never_cache
@member(MANAGERS)
def one_member(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    membership = get_object_or_404(access.programme.memberships.select_related("user"), pk=pk)
    resetting = "reset" in request.POST
    form = MemberForm(None if resetting else request.POST or None, instance=membership)
    try:
        if resetting:
            return _show_password(request, membership.user, accounts.reset_password(access, membership))
        if form.is_valid():
            accounts.change_member(access, membership, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return (
                redirect("start")
                if membership.user == access.user
                else redirect("members", access.programme.pk)
            )
    except Refusal as refusal:
        messages.error(request, say(refusal))
    context = {
        "form": form,
        "account": membership.user,
        "may_reset": accounts.may_reset(access, membership.user),
    }
    return render(request, "core/member.html", context)


@member(MANAGERS)
def programme_settings(request: HttpRequest, access: Access) -> HttpResponse:
    form = SettingsForm(request.POST or None, instance=Programme.objects.get(pk=access.programme.pk))
    if form.is_valid():
        form.save()
        if form.changed_data:
            changed = "; ".join(f"{name} = {form.cleaned_data[name]}" for name in form.changed_data)
            accounts.log_programme(access, Event.Action.SETTINGS, changed)
        messages.success(request, _("Saved."))
        return redirect("home", access.programme.pk)
    return render(request, "core/plain_form.html", {"form": form, "title": _("Programme settings")})


@member(REVIEWERS)
def terms(request: HttpRequest, access: Access) -> HttpResponse:
    mine = access.programme.terms
    if (doomed := request.POST.get("remove", "")).isdecimal():
        mine.filter(pk=doomed).delete()
        return redirect(request.path)
    form = TermForm(request.POST or None)
    if form.is_valid():
        entry = form.cleaned_data
        mine.update_or_create(list=entry["list"], name=entry["name"], defaults={"name_en": entry["name_en"]})
        messages.success(request, _("Saved."))
        return redirect(request.path)
    every = list(mine.all())
    lists = [(title, [term for term in every if term.list == name]) for name, title in Term.List.choices]
    return render(request, "core/terms.html", {"form": form, "lists": lists})
