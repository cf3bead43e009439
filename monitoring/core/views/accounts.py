"""Pages outside any programme: setting up, logging in, passwords, language, the list of programmes."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from monitoring.core.auth import accounts
from monitoring.core.forms.people import LoginForm, ProgrammeForm, SetupForm
from monitoring.core.models import Membership, User

log_in = LoginView.as_view(template_name="core/login.html", authentication_form=LoginForm)


def _user(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def health(request: HttpRequest) -> HttpResponse:
    try:
        User.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok"})


@never_cache
def csrf_token(request: HttpRequest) -> HttpResponse:
    """For a page that has been open since before the last login."""
    return JsonResponse({"token": get_token(request), "user": request.user.pk})


@transaction.atomic
def setup(request: HttpRequest, token: str) -> HttpResponse:
    expected = accounts.setup_token()
    if not expected or not constant_time_compare(token, expected):
        raise Http404
    form = SetupForm(request.POST or None, label_suffix="")
    if form.is_valid():
        form.instance.is_superuser = True
        user = form.save()
        programme = accounts.create_programme(form.cleaned_data["programme"], user)
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return redirect("home", programme.pk)
    intro = _(
        "This account administers the installation and manages the first programme. The link works once."
    )
    context = {"form": form, "title": _("Create the administrator"), "intro": intro}
    return render(request, "core/plain_form.html", context)


@login_required
def password(request: HttpRequest) -> HttpResponse:
    user = _user(request)
    first = user.must_change_password
    form = (SetPasswordForm if first else PasswordChangeForm)(user, request.POST or None)
    if form.is_valid():
        user.must_change_password = False
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password has been changed."))
        return redirect("start")
    intro = _("Replace the password that you were given with one that only you know.") if first else ""
    return render(
        request, "core/plain_form.html", {"form": form, "title": _("Change password"), "intro": intro}
    )


@login_required
def start(request: HttpRequest) -> HttpResponse:
    """Straight to the programme if there is only one."""
    ids = list(
        Membership.objects.filter(user=_user(request), active=True).values_list("programme", flat=True)
    )
    return redirect("home", ids[0]) if len(ids) == 1 else redirect("programmes")


@login_required
def programmes(request: HttpRequest) -> HttpResponse:
    user = _user(request)
    if user.must_change_password:
        return redirect("password")
    form = ProgrammeForm(request.POST or None) if user.is_superuser else None
    if request.method == "POST":
        if form is None:
            raise PermissionDenied
        if form.is_valid():
            return redirect("home", accounts.create_programme(manager=user, **form.cleaned_data).pk)
    memberships = user.memberships.filter(active=True).select_related("programme").order_by("pk")
    return render(request, "core/programmes.html", {"memberships": memberships, "form": form})


def language(request: HttpRequest, code: str) -> HttpResponse:
    if code not in dict(settings.LANGUAGES):
        raise Http404
    wanted = request.GET.get("next", "")
    response = HttpResponseRedirect(wanted if url_has_allowed_host_and_scheme(wanted, None) else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME, code, max_age=settings.LANGUAGE_COOKIE_AGE, samesite="Lax"
    )
    return response
