"""Version 1 of the API: its routers, and one shape for every error."""

from collections.abc import Callable
from functools import wraps
from json import JSONDecodeError
from typing import Any

from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation
from ninja.renderers import JSONRenderer

from monitoring.api import errors as faults
from monitoring.api import programme, records
from monitoring.api.auth import follow_language
from monitoring.core.i18n import say
from monitoring.core.tasks.jobs import out_of_space
from monitoring.core.workflow.changes import Conflict
from monitoring.methods.notes import Refusal, note


def _translated(part: Any) -> Any:
    """A copy of part of the OpenAPI description, with each `description` in the active language."""
    if isinstance(part, list):
        return [_translated(item) for item in part]
    if isinstance(part, dict):
        return {
            key: _(item) if key == "description" and item and isinstance(item, str) else _translated(item)
            for key, item in part.items()
        }
    return part


def _explaining_405(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Ninja answers a wrong method itself, in plain English text, and calls no exception handler."""

    @wraps(view)
    def explained(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        response = view(request, **kwargs)
        if response.status_code != 405:
            return response
        follow_language(request)
        allowed = ", ".join(sorted(response["Allow"].split(", ")))
        detail = _("This address does not take %(method)s. Use one of: %(allowed)s.") % {
            "method": request.method,
            "allowed": allowed,
        }
        response = api.create_response(request, {"detail": detail}, status=405)
        response["Allow"] = allowed
        return response

    return explained


class Api(NinjaAPI):
    @property
    def urls(self) -> tuple[list[Any], str, str]:
        urls: tuple[list[Any], str, str] = super().urls
        for pattern in urls[0]:
            pattern.callback = _explaining_405(pattern.callback)
        return urls

    def get_openapi_schema(self, **kwargs: Any) -> OpenAPISchema:
        schema = super().get_openapi_schema(**kwargs)
        schema.update(_translated(schema))
        return schema

    def get_openapi_operation_id(self, operation: Operation) -> str:
        return str(operation.view_func.__name__)

    def create_response(self, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().create_response(*args, **kwargs)
        response["Content-Language"] = get_language()
        return response


class Readable(JSONRenderer):
    """Chinese as it is written, for those who read answers in a terminal."""

    json_dumps_params = {"ensure_ascii": False}

    def render(self, request: HttpRequest, data: Any, *, response_status: int) -> bytes:
        text: str = super().render(request, data, response_status=response_status)
        return text.encode(errors="backslashreplace")  # a lone surrogate that was sent is quoted back


api = Api(title="Grassland API", version="1", urls_namespace="api-v1", docs_url=None, renderer=Readable())
api.add_router("", records.router)
api.add_router("", programme.router)


@api.exception_handler(AuthenticationError)
def unknown_token(request: HttpRequest, error: Exception) -> HttpResponse:
    detail = _(
        "Send “Authorization: Bearer” with a token that is not revoked, of someone who is still a member."
    )
    response = api.create_response(request, {"detail": detail}, status=401)
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(Http404)
def not_found(request: HttpRequest, error: Exception | None = None) -> HttpResponse:
    follow_language(request)  # an unknown address never reaches `Bearer`
    detail = _("The address is wrong, the record has been deleted, or you do not have access to it.")
    return api.create_response(request, {"detail": detail}, status=404)


@api.exception_handler(ValidationError)
def malformed(request: HttpRequest, error: ValidationError) -> HttpResponse:
    errors = [
        {
            "input": ".".join(map(str, fault["loc"])).replace("body.body", "body", 1),
            "label": "",
            "message": faults.sentence(fault),
        }
        for fault in error.errors
    ]
    detail = _("The request does not have the documented shape. `errors` says where.")
    return api.create_response(request, {"detail": detail, "errors": errors}, status=422)


@api.exception_handler(HttpError)
def _declined(request: HttpRequest, error: HttpError) -> HttpResponse:
    detail = str(error)
    if isinstance(cause := error.__cause__, JSONDecodeError):
        detail = _("The body is not valid JSON. Check line %(line)s, character %(column)s.") % {
            "line": cause.lineno,
            "column": cause.colno,
        }
    elif cause and error.status_code == 400:
        detail = _("The body cannot be read. Send JSON in UTF-8.")
    return api.create_response(request, {"detail": detail}, status=error.status_code)


@api.exception_handler(Refusal)
def refused(request: HttpRequest, error: Refusal) -> HttpResponse:
    return api.create_response(
        request, {"detail": say(error)}, status=409 if isinstance(error, Conflict) else 422
    )


@api.exception_handler(OSError)
@api.exception_handler(DatabaseError)
def no_space(request: HttpRequest, error: Exception) -> HttpResponse:
    if not out_of_space(error):
        raise error
    return api.create_response(request, {"detail": say(note("core.no_space"))}, status=507)
