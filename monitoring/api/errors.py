"""Pydantic's findings about a request's shape, in the reader's language."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

# By the type of finding, or else by its first word: `int` stands for `int_type`, `int_parsing` and the like.
_SENTENCES = {
    "missing": gettext_noop("This is required."),
    "extra_forbidden": gettext_noop("There is no such key. Check its spelling and where it stands."),
    "int": gettext_noop("Send a whole number."),
    "float": gettext_noop("Send a number."),
    "bool": gettext_noop("Send true or false."),
    "string": gettext_noop("Send text."),
    "string_unicode": gettext_noop("Send valid Unicode text."),
    "string_pattern_mismatch": gettext_noop("The text must match %(pattern)s"),
    "list": gettext_noop("Send a JSON array."),
    "dict": gettext_noop("Send a JSON object."),
    "model": gettext_noop("Send a JSON object."),
    "uuid": gettext_noop("Send a UUID: 32 hexadecimal digits, grouped 8-4-4-4-12."),
    "datetime": gettext_noop(
        "Send a time such as 2025-08-05T09:30:00+08:00. In an address, write + as %%2B."
    ),
    "literal_error": gettext_noop("Send one of: %(expected)s."),
    "greater_than_equal": gettext_noop("It must be at least %(ge)s."),
    "less_than_equal": gettext_noop("It must be at most %(le)s."),
    "less_than": gettext_noop("It must be less than %(lt)s."),
    "too_long": gettext_noop("Send at most %(max_length)s items."),
}


def sentence(fault: Mapping[str, Any]) -> str:
    kind, values = fault["type"], dict(fault.get("ctx", {}))
    if kind == "value_error":  # a validator's own words
        return _(str(values["error"]))
    if kind == "literal_error":
        values["expected"] = values["expected"].replace("' or '", "', '")
    if known := _SENTENCES.get(kind) or _SENTENCES.get(kind.partition("_")[0]):
        return _(known) % values
    return _("This value is not accepted (%(cause)s).") % {"cause": fault["msg"]}
