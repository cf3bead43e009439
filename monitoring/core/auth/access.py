"""The gate in front of every view of a programme."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from monitoring.core.models import Access, User
from monitoring.core.models.people import EDITORS, EVERYONE, MANAGERS, REVIEWERS

__all__ = ["EDITORS", "EVERYONE", "MANAGERS", "REVIEWERS", "member"]

View = Callable[..., HttpResponseBase]


def member(roles: tuple[str, ...] = EVERYONE) -> Callable[[View], View]:
    """Call `view(request, access, …)`. Outsiders get 404, and members in another role 403."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, programme: int, **kwargs: Any) -> HttpResponseBase:
            if not isinstance(request.user, User):
                if request.headers.get("HX-Request"):
                    return HttpResponse(status=401, headers={"HX-Refresh": "true"})
                return redirect_to_login(request.get_full_path())
            if request.user.must_change_password:
                return redirect("password")
            access = Access.of(request.user, programme)
            if access is None:
                raise Http404
            request.access = access  # type: ignore[attr-defined]
            if access.role not in roles:
                raise PermissionDenied
            return view(request, access, **kwargs)

        return guarded

    return decorate
