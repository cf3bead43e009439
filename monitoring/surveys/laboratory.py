"""Weighings and laboratory values of many profiles or quadrats, as one grid.

The page sends only the cells that were changed, each with the text that it held before. Every record is then saved
through its own form, so the grid has no rules of its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Described
from monitoring.core.sql import batches
from monitoring.core.ui import display
from monitoring.methods.notes import note
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.spec import Column
from monitoring.surveys.forms import QuadratForm
from monitoring.surveys.models import Layer, Quadrat, QuadratSpecies, Visit

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Change(NamedTuple):
    before: str
    typed: str


Changes = dict[str, Change]  # by cell: `<record's id>:<input of its form>`


class Line(NamedTuple):
    caption: str
    codes: tuple[str, ...]  # by which a pasted line finds it
    prefix: str  # of its cells' names
    texts: list[str]


class Fault(NamedTuple):
    cell: str
    place: str
    message: str


@dataclass(frozen=True)
class Grid:
    title: "StrOrPromise"
    kind: str
    model: type[Described]  # of a line
    parts: str  # the record's grid that holds those lines; empty if a line is the record
    keys: Sequence[str]
    first_shown: Sequence[str]
    code_names: "Sequence[StrOrPromise]"

    def own_fields(self, access: Access) -> list[CustomField]:
        every = custom_fields(access.programme, self.model)
        return [own for own in every if own.stage == CustomField.Stage.LABORATORY]

    def columns(self, access: Access) -> list[Column]:
        return [
            *(self.model.sheet[key] for key in self.keys),
            *(own.column for own in self.own_fields(access)),
        ]

    def lines(self, access: Access, visits: Sequence[Visit]) -> Iterator[Line]:
        own_fields = self.own_fields(access)
        for visit in visits:
            for item in getattr(visit, self.parts).all() if self.parts else [visit]:
                values = [getattr(item, key) for key in self.keys] + [
                    own.value_of(item) for own in own_fields
                ]
                prefix = f"{visit.pk}:{self.parts}-{item.pk}-" if self.parts else f"{visit.pk}:"
                caption = f"{visit} · {item}" if self.parts else str(visit)
                yield Line(caption, _codes(visit, item), prefix, [_as_in_forms(value) for value in values])


def _codes(visit: Visit, item: Described) -> tuple[str, ...]:
    if isinstance(item, Layer):
        return item.sample_code or item.default_code(item.profile), item.ring_code
    code = f"{visit.site.code}-{visit.year}-{visit.point}"
    return (f"{code}-{item}" if isinstance(item, QuadratSpecies) else code,)


def _as_in_forms(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


GRIDS = {
    "soil": Grid(
        gettext_lazy("Soil samples"),
        "profile",
        Layer,
        "layers",
        [column.key for column in layout.MEASURED],
        ("soc_g_kg", "bulk_density_g_cm3", "gravel_percent"),
        (gettext_lazy("Sample code"), gettext_lazy("Ring")),
    ),
    "quadrats": Grid(
        gettext_lazy("Quadrats"),
        "quadrat",
        Quadrat,
        "",
        QuadratForm.laboratory,
        ("frame_m2", *(column.key for column in layout.SHOOTS_WEIGHED), layout.LITTER_WEIGHED.key),
        (gettext_lazy("Sample code"),),
    ),
    "species": Grid(
        gettext_lazy("Species"),
        "quadrat",
        QuadratSpecies,
        "species",
        ("fresh_g", "dry_g"),
        ("dry_g",),
        (gettext_lazy("Sample code"),),
    ),
}


@dataclass
class Saving:
    """All of the changes or none. After a refusal, `changes` is what the page should send next."""

    access: Access
    grid: Grid
    changes: Changes
    shared: Mapping[str, str] = field(default_factory=dict)  # inputs for every record that is saved
    faults: list[Fault] = field(default_factory=list)

    def run(self) -> list[Visit]:
        """The records that were saved. Raises Conflict if another save comes in between."""
        by_record: dict[int, Changes] = defaultdict(dict)
        for cell, change in self.changes.items():
            number, _colon, name = cell.partition(":")
            by_record[int(number)][name] = change
        records = KINDS[self.grid.kind].records(self.access)
        visits = {
            pk: visit for some in batches(list(by_record)) for pk, visit in records.in_bulk(some).items()
        }
        forms = []
        for pk, cells in by_record.items():
            if (visit := visits.get(pk)) is None:
                self._give_up(pk, cells, f"#{pk}", _("The record has been deleted from the server."))
            elif not visit.editable:
                self._give_up(
                    pk, cells, str(visit), say(note(f"core.locked_{visit.state}", record=str(visit)))
                )
            else:
                forms.append(self._bound_form(visit, cells))
        if self.faults:
            return []
        with transaction.atomic():
            for form in forms:
                form.commit()
        return [form.instance for form in forms]

    def _give_up(self, pk: int, cells: Changes, place: str, reason: str) -> None:
        """These cells are gone, so the message is all that is left of their values."""
        lost = _("Not stored: %(values)s.") % {"values": ", ".join(each.typed for each in cells.values())}
        self.faults.append(Fault("", place, f"{reason} {lost}"))
        for name in cells:
            del self.changes[f"{pk}:{name}"]

    def _bound_form(self, visit: Visit, cells: Changes) -> RecordForm:
        form = KINDS[self.grid.kind].form("edit")(access=self.access, instance=visit)
        stored, title = form.stored(), str(visit)
        if gone := {name: change for name, change in cells.items() if name not in stored}:
            self._give_up(
                visit.pk, gone, title, _("A row that you filled in is no longer part of this record.")
            )
        typed = {name: change.typed for name, change in cells.items() if name in stored}
        form.bind({**self.shared, **typed, "_version": visit.version})
        errors = [] if form.is_valid() else form.error_summary()
        for name in typed:
            if stored[name] not in cells[name]:  # neither what it was nor what was typed
                message = _("%(who)s has meanwhile entered %(value)s. Save again to replace it with yours.")
                words = {"who": visit.updated_by, "value": display.text(stored[name])}
                label = next(label for other, label, _field in form.inputs() if other == name)
                errors.append((name, label, message % words))
                self.changes[f"{visit.pk}:{name}"] = Change(stored[name], typed[name])
        self.faults += [
            Fault(f"{visit.pk}:{name}", f"{title} · {label}" if label else title, message)
            for name, label, message in errors
        ]
        return form
