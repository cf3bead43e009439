"""A programme's members: adding them, changing their roles and resetting their passwords."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from monitoring.core.auth import accounts
from monitoring.core.auth.access import MANAGERS, member
from monitoring.core.forms.people import MemberForm, NewMemberForm
from monitoring.core.i18n import say
from monitoring.core.models import Access, Event, User
from monitoring.methods.notes import Refusal


def _show_password(request: HttpRequest, user: User, password: str) -> HttpResponse:
    return render(request, "core/new_password.html", {"account": user, "password": password})


@never_cache
@member(MANAGERS)
def members(request: HttpRequest, access: Access) -> HttpResponse:
    form, existing = NewMemberForm(request.POST or None), None
    if form.is_valid():
        try:
            if "ask_first" in request.POST:
                existing = accounts.existing_account(access, form.cleaned_data["username"])
            if not existing:
                return _show_password(request, *accounts.add_member(access, **form.cleaned_data))
        except Refusal as refusal:
            form.add_error("username", say(refusal))
    context = {
        "form": form,
        "existing": existing,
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
