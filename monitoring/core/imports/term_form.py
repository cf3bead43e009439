"""Mapping a value that no list has to a term, or adding it to a list, from the preview."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from monitoring.core.i18n import choices_of, say
from monitoring.core.imports import previews
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.core.models import Access, Term
from monitoring.core.terms import term_choices
from monitoring.sheets import Problem, ReadOptions

_LONGEST_TERM = 100
_MAP, _ADD = "=", "+"


@dataclass(frozen=True)
class TermLine:
    problem: Problem
    key: str
    field: forms.BoundField | None


class TermForm(forms.Form):
    """A field's name holds its column and value, so an answer to an older preview cannot land on another."""

    def __init__(self, upload: Import, importer: Importer, access: Access, data: Any = None) -> None:
        super().__init__(data)
        self.access, self.stated = access, upload.read_options
        self.columns = {column.key: column for sheet in importer.sheets for column in sheet.columns}
        self.lists = {
            resource.columns.get(name, name): lists.split()
            for feed in importer.feeds
            for resource in feed.resources
            for name, lists in resource.terms.items()
        }
        self.lines = [self._line(problem, key) for problem, key in self._doubts(upload.preview)]
        self.count = upload.preview.get("terms", {}).get("count") or len(self.lines)

    def _doubts(self, preview: dict[str, Any]) -> Iterator[tuple[Problem, str]]:
        """Values outside a list of terms, then each value that a column's fixed choices lack."""
        keys = {(r["sheet"], r["position"]): r["keys"][0] for r in preview.get("readings", []) if r["keys"]}
        for problem in map(previews.problem_from, preview.get("terms", {}).get("listed", ())):
            yield problem, keys.get((problem.sheet, problem.position), "")
        seen: Counter[tuple[str, str]] = Counter()
        for problem in previews.problems_from(preview):
            key = keys.get((problem.sheet, problem.position), "")
            if problem.note.code == "sheets.not_a_choice" and key and len(seen) < previews.LISTED:
                seen[key, problem.value] += 1
                if seen[key, problem.value] == 1:
                    yield problem, key

    def _line(self, problem: Problem, key: str) -> TermLine:
        if key not in self.columns or problem.note.code == "imports.term_respelt":
            return TermLine(problem, key, None)
        lists = self.lists.get(key, [])
        terms = [term for name in lists for term in term_choices(self.access.programme, name)]
        choices = [("", _("Keep as written") if lists else _("Choose…"))]
        choices += [(_MAP + term, label) for term, label in terms or choices_of(self.columns[key])]
        if self.access.can_review and len(problem.value) <= _LONGEST_TERM:
            choices += [
                (_ADD + name, _("Add to “%(list)s”") % {"list": Term.List(name).label}) for name in lists
            ]
        near = problem.note.values.get("near")
        name = f"term-{key}-{problem.value.encode().hex()}"
        label = f"{say(self.columns[key].name)} {problem.value}"
        self.fields[name] = forms.ChoiceField(
            label=label, choices=choices, required=False, initial=_MAP + near[0] if near else ""
        )
        return TermLine(problem, key, self[name])

    def save(self) -> ReadOptions:
        """Add the terms that are to be added. The options then map the others."""
        terms = {key: dict(mapped) for key, mapped in self.stated.terms.items()}
        for line in self.lines:
            chosen = self.cleaned_data[line.field.name] if line.field else ""
            if chosen.startswith(_ADD):
                self.access.programme.terms.get_or_create(list=chosen[1:], name=line.problem.value)
            elif chosen:
                terms.setdefault(line.key, {})[line.problem.value] = chosen[1:]
        return replace(self.stated, terms=terms)
