"""A programme's home page, settings and lists of terms."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from monitoring.core.auth import accounts
from monitoring.core.auth.access import MANAGERS, REVIEWERS, member
from monitoring.core.forms.people import SettingsForm, TermForm
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Event, Programme, Result, Term
from monitoring.core.ui.navigation import TODO_SOURCES
from monitoring.core.views.members import members, one_member

__all__ = ["home", "members", "one_member", "programme_settings", "terms"]


@member()
def home(request: HttpRequest, access: Access) -> HttpResponse:
    todos = [todo for source in TODO_SOURCES for todo in source(access) if todo.count != 0]
    results = Result.objects.visible_to(access).valid().brief().order_by("-pk")[:6]
    # Work under way comes before an invitation to start something new.
    blank_forms = {kind.new_url(access.programme) for kind in KINDS.values()}
    todos.sort(key=lambda todo: (not todo.first, not todo.urgent, todo.url in blank_forms))
    return render(request, "core/home.html", {"todos": todos, "results": results})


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
        entry, english = form.cleaned_data, form.cleaned_data["name_en"]
        term, added = mine.get_or_create(
            list=entry["list"], name=entry["name"], defaults={"name_en": english}
        )
        if added:
            messages.success(request, _("Saved."))
        elif english and english != term.name_en:
            mine.filter(pk=term.pk).update(name_en=english)
            messages.success(request, _("%(name)s was in the list. It now has this English name.") % entry)
        else:
            messages.warning(request, _("%(name)s is in the list already. Nothing was changed.") % entry)
        return redirect(request.path)
    every = list(mine.all())
    lists = [(title, [term for term in every if term.list == name]) for name, title in Term.List.choices]
    return render(request, "core/terms.html", {"form": form, "lists": lists})
