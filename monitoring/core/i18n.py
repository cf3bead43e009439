"""Say the texts and notes of the Django-free layers in the active language."""

from collections.abc import Mapping
from typing import Any

from django.utils.functional import lazy
from django.utils.translation import get_language

from monitoring.methods.notes import Note, Refusal
from monitoring.sheets.spec import Column
from monitoring.sheets.table import Problem
from monitoring.text import Text
from monitoring.wording import explain, locate


def say(what: Text | Note | Problem | Refusal | Column | Mapping[str, Any]) -> str:
    """A column is said by its name and unit; a mapping is a note in its stored form."""
    language = get_language()
    if isinstance(what, Text):
        return what.pick(language)
    if isinstance(what, Column):
        return what.label(language)
    if isinstance(what, Problem):
        return locate(what, language)
    if isinstance(what, Refusal):
        return " ".join(explain(note, language) for note in what.notes)
    return explain(what, language)


say_lazily = lazy(say, str)


def choices_of(column: Column) -> list[tuple[str, str]]:
    return [(choice.value, say_lazily(choice.name)) for choice in column.choices]
