"""The page of tokens, and the API's reference."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from monitoring.api.models import Token
from monitoring.api.v1 import api
from monitoring.core.access import member
from monitoring.core.models import Access


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "scope"]

    def __init__(self, access: Access, data: Any) -> None:
        super().__init__(data, label_suffix="")
        if not access.can_edit:
            self.fields["scope"].choices = Token.Scope.choices[:1]  # type: ignore[attr-defined]


def _visible(access: Access) -> QuerySet[Token]:
    tokens = Token.objects.filter(programme=access.programme)
    return tokens if access.can_manage else tokens.filter(user=access.user)


@never_cache
@member()
def tokens(request: HttpRequest, access: Access) -> HttpResponse:
    form = TokenForm(access, request.POST or None)
    secret = ""
    if form.is_valid():
        secret, form = Token.issue(access, **form.cleaned_data), TokenForm(access, None)
    listed = _visible(access).select_related("user").order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    context = {
        "form": form,
        "secret": secret,
        "tokens": listed,
        "root": request.build_absolute_uri("/api/v1/"),
    }
    return render(request, "api/tokens.html", context)


@member()
@require_POST
def revoke(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    token = get_object_or_404(_visible(access), pk=pk)
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    messages.success(request, _("The token “%(name)s” no longer works.") % {"name": token.name})
    return redirect("tokens:list", access.programme.pk)


def _type(schema: dict[str, Any]) -> str:
    if "$ref" in schema:
        return str(schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema or "enum" in schema:
        return " | ".join(schema.get("enum") or map(_type, schema["anyOf"]))
    if schema.get("type") == "array":
        return f"[{_type(schema['items'])}]"
    if isinstance(inner := schema.get("additionalProperties"), dict):
        return f"{{key: {_type(inner)}}}"
    return str(schema.get("format") or schema.get("type", "any"))


def _properties(schema: dict[str, Any]) -> list[tuple[str, str, bool, str]]:
    """(name, type, required, description)"""
    return [
        (name, _type(about), name in schema.get("required", ()), about.get("description", ""))
        for name, about in schema.get("properties", {}).items()
    ]


def _operation(path: str, method: str, operation: dict[str, Any], shapes: dict[str, Any]) -> dict[str, Any]:
    inputs = [
        (each["name"], _type(each["schema"]), each["required"], each.get("description", ""))
        for each in operation["parameters"]
    ]
    bodies = operation.get("requestBody", {}).get("content", {})
    for body in bodies.values():
        inputs += _properties(shapes.get(_type(body["schema"]), body["schema"]))
    answers = [
        (status, _type(answer["content"]["application/json"]["schema"]) if "content" in answer else _("File"))
        for status, answer in sorted(operation["responses"].items())
    ]
    return operation | {
        "method": method.upper(),
        "path": path,
        "inputs": inputs,
        "body": "".join(bodies),
        "answers": answers,
    }


def reference(request: HttpRequest) -> HttpResponse:
    """Laid out here from the OpenAPI description, since the usual viewers need inline styles or another host."""
    description = api.get_openapi_schema()
    shapes = description["components"]["schemas"]
    context = {
        "root": request.build_absolute_uri("/api/v1/"),
        "operations": [
            _operation(path, method, operation, shapes)
            for path, methods in description["paths"].items()
            for method, operation in methods.items()
        ],
        "shapes": [
            (name, _properties(shape)) for name, shape in sorted(shapes.items()) if "Query" not in name
        ],
    }
    return render(request, "api/reference.html", context)
