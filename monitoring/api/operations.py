"""What the declarations of all operations share."""

from typing import TYPE_CHECKING, Any

from monitoring.api.schemas import Error

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

FAULTS = dict.fromkeys((401, 403, 404, 422), Error)


def about(summary: "StrOrPromise", description: "StrOrPromise" = "") -> dict[str, Any]:
    """An operation's words. They stay lazy, so that the description comes in the reader's language."""
    return {"openapi_extra": {"summary": summary, "description": description}}
