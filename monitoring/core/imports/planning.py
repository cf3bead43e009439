"""What a file would add, change and leave alone. Planning writes nothing."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model

from monitoring.core.imports.importers import Importer
from monitoring.core.imports.resources import (
    CHOSEN,
    Loader,
    Question,
    RowProblem,
    SheetResource,
    Values,
    token,
)
from monitoring.core.models import Access, Record
from monitoring.methods.notes import Note, note
from monitoring.sheets import Problem, Row, SheetErrors, Table, limits


@dataclass(slots=True)
class Entry:
    """One instance that the file names. `before` holds the stored values of the fields that change."""

    instance: Any
    row: Row
    new: bool
    given: dict[str, Row] = field(default_factory=dict)  # field → the row that first gave it
    before: dict[str, Any] = field(default_factory=dict)
    first: tuple[Any, ...] = ()  # all that the first row gave
    implied: bool = False  # no row names it: `row` only led to it
    locked: bool = False  # it goes into a correction

    @property
    def action(self) -> str:
        return "added" if self.new else "changed" if self.before else "unchanged"


@dataclass
class Stage:
    """One resource's part in the plan."""

    resource: SheetResource
    table: Table
    entries: dict[int, Entry] = field(default_factory=dict)

    def written(self, row: Row, name: str, value: Any) -> str:
        """A field's value in the unit of the file."""
        return self.table.reading(row, self.resource.key_of(name)).as_written(value) or "—"

    def touched(self) -> Iterator[Entry]:
        return (entry for entry in self.entries.values() if entry.new or entry.before)


def _same(stored: Any, given: Any) -> bool:
    """Spreadsheets keep 15 digits, so a number that differs only beyond them is the same number."""
    if isinstance(stored, float) and isinstance(given, float):
        return math.isclose(stored, given, rel_tol=1e-14)
    return bool(stored == given)


class Plan:
    """Raises SheetErrors with everything that stands in the way.

    Submitted and approved records do, unless `correcting`: then their changes are set apart.
    """

    def __init__(
        self,
        importer: Importer,
        tables: Mapping[str, Table],
        access: Access,
        into: Record | None = None,
        progress: Callable[[float], None] = lambda share: None,
        *,
        answers: Mapping[str, str] | None = None,
        correcting: bool = False,
    ) -> None:
        self.importer, self.access, self.correcting = importer, access, correcting
        self.locked: dict[Any, Record] = {}  # those that a correction would change
        self.stages: list[Stage] = []
        self.records: dict[Any, Record] = {}  # those that are added or changed, themselves or in their parts
        self._problems: dict[Any, Problem] = {}
        self._known: dict[Any, Any] = {(type(into), into.pk): into} if into else {}
        steps = sum(len(feed.resources) for feed in importer.feeds)
        for feed in importer.feeds:
            table = tables[feed.sheet.key]
            if feed.check and table.rows:
                feed.check(table)
            rows = [(row, {**row.values, CHOSEN: into}) for row in table.rows]
            for resource in feed.resources:
                stage = Stage(resource(feed.sheet, access, answers), table)
                rows = self._apply(stage, rows, lambda share: progress((len(self.stages) + share) / steps))
                self.stages.append(stage)
        for stage in self.stages:
            self._validate(stage)
        if self._problems:
            problems = sorted(self._problems.values(), key=lambda problem: (problem.sheet, problem.row or 0))
            raise SheetErrors(problems, [reading for table in tables.values() for reading in table.readings])
        if self.locked:
            self._correct_all_stored()
        self.questions: list[Question] = [q for stage in self.stages for q in stage.resource.questions()]
        self.unanswered = [q for q in self.questions if (answers or {}).get(q.key) not in q.answers]

    def _correct_all_stored(self) -> None:
        """The drafts that it changes join the correction, so that it applies whole or not at all."""
        self.locked |= {key: record for key, record in self.records.items() if record.pk}
        self.records = {key: record for key, record in self.records.items() if not record.pk}
        for stage in self.stages:
            for entry in stage.touched():
                entry.locked = bool(stage.resource.owner(entry.instance).pk)

    def _refuse(self, stage: Stage, row: Row, key: str, why: Note) -> None:
        if len(self._problems) < limits.PROBLEMS:
            self._problems.setdefault(
                (row.sheet, row.number, key, why.code), stage.table.problem(row, key, why)
            )

    def _apply(
        self, stage: Stage, rows: list[tuple[Row, Values]], progress: Callable[[float], None]
    ) -> list[tuple[Row, Values]]:
        """Returns the rows that the later resources can go on with."""
        resource = stage.resource
        failed, wanted = set(), []
        for row, values in rows:
            try:
                resource.before_import_row(values)
                if resource.applies(values):
                    wanted.append((row, values))
            except RowProblem as problem:
                self._refuse(stage, row, problem.key, problem.note)
                failed.add(id(row))
        resource.rows = [values for _, values in wanted]
        resource.loader = Loader(resource, self._known)
        resource.name_terms()
        sources = tuple(resource.sources.values())
        taken: tuple[Any, ...] | None = None
        instance = None
        for done, (row, values) in enumerate(wanted):
            if done % 500 == 0:
                progress(done / len(wanted))
            given = tuple(map(values.get, sources))
            try:
                if given != taken or resource.repeats:  # a parent's values repeat from row to row
                    refused = len(self._problems)
                    instance = self._take(stage, row, values)
                    taken = given if len(self._problems) == refused else None
                values[type(resource)] = instance
            except RowProblem as problem:
                self._refuse(stage, row, problem.key, problem.note)
                failed.add(id(row))
        self._imply(stage, wanted)
        return [pair for pair in rows if id(pair[0]) not in failed]

    def _imply(self, stage: Stage, rows: list[tuple[Row, Values]]) -> None:
        implied = list(stage.resource.implied())
        row_of = {id(values): row for row, values in rows} if implied else {}
        for instance, values, name, value in implied:
            row = row_of[id(values)]
            entry = stage.entries.setdefault(id(instance), Entry(instance, row, False, implied=True))
            self._set(stage, entry, row, name, value)

    def _take(self, stage: Stage, row: Row, values: Values) -> Any:
        resource = stage.resource
        instance = resource.loader.get_instance(values)
        new = instance is None
        if new:
            if not resource.creates:
                raise RowProblem(resource.key_of(resource.identify(values)[-1]), note("imports.unknown"))
            instance = resource.init_instance(values)
        entry = stage.entries.get(id(instance))
        if entry is None:
            entry = stage.entries[id(instance)] = Entry(instance, row, new)
        given = tuple(map(values.get, resource.sources.values()))
        if (new or resource.updates) and given != entry.first:  # a parent's values repeat on every row
            entry.first = entry.first or given
            as_given = resource.as_given if new else ()
            for name, value in zip(resource.sources, given, strict=True):
                if value is None or value == "":
                    continue
                if type(value) is str:
                    value = value.replace("\0", "")
                if name in as_given:  # most values of a large file: there is nothing to compare them with
                    entry.given[name] = row
                    setattr(instance, name, value)
                else:
                    self._set(stage, entry, row, name, value)
        if new:
            resource.complete(instance, values)
            resource.loader.add(instance)
        return instance

    def _set(self, stage: Stage, entry: Entry, row: Row, name: str, value: Any) -> None:
        resource, instance = stage.resource, entry.instance
        first = name not in entry.given
        if first:
            entry.given[name] = row
        if name in resource.links:
            if (first and entry.new) or resource.stored_token(instance, name) == token(value):
                resource.link(instance, name, value)  # the plan's copy, with its changes
                return
        elif first and entry.new:
            inherited = resource.inherited(instance, name)
            if inherited is None or not _same(inherited, value):
                resource.set_value(instance, name, value)
            return
        elif _same(resource.in_effect(instance, name), value):
            return
        stored = getattr(instance, name) if name in resource.links else resource.in_effect(instance, name)
        if first:
            entry.before[name] = stored
            resource.changed_fields.add(name)
            resource.set_value(instance, name, value)
        else:
            why = note(
                "imports.disagrees", row=entry.given[name].number, other=stage.written(row, name, stored)
            )
            self._refuse(stage, row, resource.key_of(name), why)

    def _validate(self, stage: Stage) -> None:
        resource = stage.resource
        for entry in stage.touched():
            instance = entry.instance
            faults = list(resource.unfilled(instance)) if entry.new else []
            if not faults:
                record = resource.owner(instance)
                entry.locked = self.correcting and not record.editable
                records = self.locked if entry.locked else self.records
                record = records.setdefault((type(record), token(record)), record)
                faults = list(self._obstacles(stage, entry, record)) or list(resource.problems(instance))
            for name, why in faults:
                self._refuse(stage, entry.given.get(name, entry.row), resource.key_of(name), why)

    def _obstacles(self, stage: Stage, entry: Entry, record: Record) -> Iterator[tuple[str, Note]]:
        resource = stage.resource
        last = resource.get_import_id_fields()[-1]
        if self.access.role not in resource.kind.editors:
            yield last, note("imports.not_your_role")
        elif not record.editable and not entry.locked:
            if entry.new:
                yield last, note(f"imports.add_to_{record.state}", record=str(record))
            for name, stored in entry.before.items():
                yield (
                    name,
                    note(
                        f"imports.change_{record.state}",
                        record=str(record),
                        stored=stage.written(entry.row, name, stored),
                    ),
                )

    @property
    def digest(self) -> str:
        """Equal for two plans of one table only if they add the same rows and change the same values."""
        digest = hashlib.sha256()
        for waiting in (
            *(question.key for question in self.unanswered),
            *(r.ref for r in self.locked.values()),
        ):
            digest.update(waiting.encode())
        for index, stage in enumerate(self.stages):
            for entry in stage.touched():
                changes = [
                    (name, _mark(old), _mark(stage.resource.value_of(entry.instance, name)))
                    for name, old in entry.before.items()
                ]
                digest.update(
                    repr((index, entry.row.sheet, entry.row.number, entry.instance.pk, changes)).encode()
                )
        return digest.hexdigest()


def _mark(value: Any) -> Any:
    return value.pk if isinstance(value, Model) else value
