"""The API's reference page."""

import re
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from monitoring.api.v1 import api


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


def _description(about: dict[str, Any]) -> SafeString:
    """OpenAPI's descriptions are Markdown, of which ours use only backticks."""
    return mark_safe(re.sub(r"`(.+?)`", r"<code>\1</code>", escape(about.get("description", ""))))


def _properties(schema: dict[str, Any]) -> list[tuple[str, str, bool, SafeString]]:
    """(name, type, required, description)"""
    return [
        (name, _type(about), name in schema.get("required", ()), _description(about))
        for name, about in schema.get("properties", {}).items()
    ]


def _operation(path: str, method: str, operation: dict[str, Any], shapes: dict[str, Any]) -> dict[str, Any]:
    inputs = [
        (each["name"], _type(each["schema"]), each["required"], _description(each))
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
