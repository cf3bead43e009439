"""Sentences for notes. The note `area.name` reads from `MESSAGES["name"]` in the module `area` here.

A message is a `str.format` template. `{x:term}` looks the value up in that module's `TERMS`, and `{x:p}` states a p value.
Lists are joined, and a value of the form `{"en": …, "zh": …}` is given in the reader's language, as is a note's JSON.
"""

from collections.abc import Mapping
from importlib import import_module
from string import Formatter
from typing import Any

from monitoring.formatting import p_statement
from monitoring.methods.notes import Note
from monitoring.sheets.table import Problem
from monitoring.text import Text

_SHEET = Text("sheet “{}”", "工作表“{}”")
_ROW = Text("row {}", "第 {} 行")
_COLUMN = Text("column “{}”", "“{}”列")
_VALUE = Text("value “{}”", "值“{}”")


class _Sentence(Formatter):
    def __init__(self, terms: Mapping[str, Text], language: str | None) -> None:
        self.terms = terms
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text):
            return value.pick(self.language)
        if isinstance(value, Mapping):
            return explain(value, self.language) if "code" in value else Text(**value).pick(self.language)
        if isinstance(value, list | tuple):
            return Text(", ", "、").pick(self.language).join(self.format_field(v, format_spec) for v in value)
        if value is None:
            return "—"
        if format_spec == "term":
            return self.terms[value].pick(self.language) if value in self.terms else str(value)
        if format_spec == "p":
            return p_statement(value)
        if isinstance(value, float) and not format_spec:
            return f"{value:.10g}"
        return format(value, format_spec)


def explain(note: Note | Mapping[str, Any], language: str | None) -> str:
    """The sentence for a note, or for its stored JSON form."""
    if not isinstance(note, Note):
        note = Note.from_json(note)
    area, name = note.code.split(".", 1)
    module = import_module(f"{__name__}.{area}")
    sentence = _Sentence(getattr(module, "TERMS", {}), language)
    return sentence.vformat(module.MESSAGES[name].pick(language), (), note.values)


def locate(problem: Problem, language: str | None) -> str:
    """A problem's place in the file, then its cause and fix."""
    parts = ((_SHEET, problem.sheet), (_ROW, problem.row), (_COLUMN, problem.column), (_VALUE, problem.value))
    place = Text(", ", "，").pick(language).join(t.pick(language).format(v) for t, v in parts if v)
    sentence = explain(problem.note, language)
    return Text("{}: {}", "{}：{}").pick(language).format(place, sentence) if place else sentence
