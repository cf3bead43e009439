"""Error pages in the user's language."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _


def _page(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    return render(request, "core/error.html", {"title": title, "advice": advice}, status=status)


def forbidden(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _page(
        request, 403, _("Not for your role"), _("Ask the programme's manager if you need another role.")
    )


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    advice = _("The address is wrong, the record has been deleted, or you do not have access to it.")
    return _page(request, 404, _("Page not found"), advice)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _(
        "Your login changed after that page was opened. Go back, where your entries still are, and save again."
    )
    return _page(request, 403, _("Not saved"), advice)
