"""What depends on the installation rather than the application: proxies, TLS, the upload limit, a full disk."""

import sys
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.views import defaults

from grassland import serving
from grassland.tls.addresses import LOOPBACK
from monitoring.core.i18n import say
from monitoring.core.middleware import View
from monitoring.core.tasks.jobs import out_of_space
from monitoring.methods.notes import Note, note


def whole_request(get_response: View) -> View:
    """Discard what is left of an upload before replying.

    gunicorn would close the connection while the proxy is still sending, and the visitor would get
    the proxy's "502 Bad Gateway" in place of our explanation.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        with suppress(OSError):  # the sender has gone
            while request.read(64 * 1024):
                pass
        return response

    return middleware


def client_address(get_response: View) -> View:
    """Put the visitor's address in REMOTE_ADDR, so that one person's failed logins lock out nobody else.

    Each of our proxies appends one address to X-Forwarded-For. Anything before those is the visitor's word.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        if 0 < settings.PROXIES <= len(hops):
            try:
                request.META["REMOTE_ADDR"] = str(ip_address(hops[-settings.PROXIES].strip()))
            except ValueError:
                request.META["REMOTE_ADDR"] = request.META.get("REMOTE_ADDR") or "127.0.0.1"
        return get_response(request)

    return middleware


def own_tls(get_response: View) -> View:
    """Under `serve --https`, logins from other devices never cross the network in the clear.

    Over plain HTTP they get only the way to the certificate, and the offline page, which holds no user's data
    and lets them save to a file what they entered at that address before.
    """
    if not settings.OWN_TLS:
        raise MiddlewareNotUsed
    plain = {reverse(name) for name in ("connect", "authority-certificate", "offline", "health")}

    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.is_secure():
            local = request.META["REMOTE_ADDR"] in (*LOOPBACK, serving.current and serving.current.host)
            if local or request.path in plain or request.path.startswith("/language/"):
                return get_response(request)
            return HttpResponseRedirect(reverse("connect"))
        response = get_response(request)
        for name in {settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME} & set(response.cookies):
            response.cookies[name]["secure"] = True
        return response

    return middleware


def upload_limit(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > settings.UPLOAD_LIMIT_MB * 1024**2:
            return _not_saved(request, 413, note("operation.too_large", limit=settings.UPLOAD_LIMIT_MB))
        return get_response(request)

    return middleware


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, TooManyFilesSent):
        return _not_saved(
            request, 400, note("operation.too_many_files", limit=settings.DATA_UPLOAD_MAX_NUMBER_FILES)
        )
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if error and out_of_space(error):
        return _not_saved(request, 507, note("core.no_space"))
    return HttpResponse(render_to_string("500.html"), status=500)


def _not_saved(request: HttpRequest, status: int, why: Note) -> HttpResponse:
    """A page that needs neither the session nor the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": say(why)}, status=status)
    page = render_to_string("500.html", {"title": say(note("operation.not_saved")), "advice": say(why)})
    return HttpResponse(page, status=status)
