"""Tells the offline page whose phone this is at present.

The cookie names a user and opens nothing on the server. It outlives an expired login, so that work goes on,
and ends with logging out. Offline, the page logs out by setting it to `out`, which ends the session here at the
next contact.
"""

from typing import Any

from django.conf import settings
from django.contrib.auth import logout, user_logged_out
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse

from monitoring.core.middleware import View
from monitoring.core.models import User

COOKIE = "device_user"
LOGGED_OUT = "out"
COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow


@receiver(user_logged_out)
def _note_logout(request: Any, **_: Any) -> None:
    request.logged_out = True


def device_user(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        named = request.COOKIES.get(COOKIE)
        if named == LOGGED_OUT and request.user.is_authenticated:
            logout(request)
        response = get_response(request)
        if isinstance(request.user, User):
            if named != request.user.device_key:
                name_user(response, request.user)
        elif getattr(request, "logged_out", False):
            response.delete_cookie(COOKIE)
        return response

    return middleware


def name_user(response: HttpResponse, user: User) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(COOKIE, user.device_key, max_age=COOKIE_SECONDS, samesite="Lax", secure=secure)
