"""Reading a logger file and trying its merge with the station's years. Nothing is stored here."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from django.db.models import Q
from django.utils import timezone

from monitoring.calculations.flux import sources
from monitoring.core.files import local_path
from monitoring.flux.models import DataFile, Dataset
from monitoring.methods.flux.merging import Merged, merge
from monitoring.methods.flux.series import DAY_S, stamp, years_of
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.flux import read_flux
from monitoring.sheets.table import Problem, Reading, SheetErrors

Status = DataFile.Status
SHOWN_CONFLICTS = 30


@dataclass
class Outcome:
    """What reading a file found, and the years that it is to join."""

    status: str = Status.MERGED
    tables: list[sources.Read] = field(default_factory=list)
    readings: Sequence[Reading] = ()
    problems: Sequence[Problem] = ()
    notes: list[Note] = field(default_factory=list)
    like: DataFile | None = None
    joins: list[int] = field(default_factory=list)
    merges: list[Merged] = field(default_factory=list)
    reading: str = ""  # for `DataFile.reading`

    @property
    def layout(self) -> str:
        return hashlib.sha256(repr([reading.header for reading in self.readings]).encode()).hexdigest()

    def findings(self) -> dict[str, Any]:
        examples = [conflict for merged in self.merges for conflict in merged.examples][:SHOWN_CONFLICTS]
        return {
            "formats": sorted({item.table.format for item in self.tables}),
            "rows": sum(len(item.table.observations) for item in self.tables),
            "valid": sum(item.table.observations.valid for item in self.tables),
            "step_min": self.tables[0].table.observations.step_s // 60 if self.tables else None,
            "columns": [
                {
                    "header": _storable(r.header),
                    "role": "".join(r.keys),
                    "unit": r.unit,
                    "example": _storable(r.example),
                    "doubted": r.role == "relevant",
                }
                for r in self.readings
            ],
            "problems": _storable(
                [{**asdict(problem), "note": problem.note.as_json()} for problem in self.problems]
            ),
            "notes": _storable([remark.as_json() for remark in self.notes]),
            "undecided": sum(merged.undecided for merged in self.merges),
            "conflicts": _storable(
                [{**asdict(conflict), "time": stamp(conflict.time)} for conflict in examples]
            ),
        }


def _storable(value: Any) -> Any:
    """PostgreSQL's JSON has no NUL, which a damaged logger file may."""
    if isinstance(value, dict):
        return {key: _storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_storable(item) for item in value]
    return value.replace("\0", "\ufffd") if isinstance(value, str) else value


def _read(file: DataFile, scratch: Path) -> Outcome:
    """A file that is part of a year is read as it was then. Any other is recognised afresh, and that is frozen."""
    kept = file.reading if file.links.exists() else sources.AFRESH
    options = sources.options_of({**file.row(), "reading": kept}, not file.station.is_tower)
    try:
        tables = read_flux(local_path(file.original, scratch), options)
    except SheetErrors as errors:
        return Outcome(
            Status.UNREADABLE,
            readings=errors.readings,
            problems=errors.problems,
            reading="" if kept == sources.AFRESH else kept,
        )
    read = [sources.Read(table, {**file.row(), "file": file.file}) for table in tables]
    lead = next((table for table in tables if not table.is_weather), tables[0])
    notes = [note("flux.weather_file")] if lead.is_weather else []
    notes += [remark for item in read for remark in item.notes]
    reading = sources.freeze(read) if kept == sources.AFRESH else kept
    return Outcome(tables=read, readings=lead.readings, notes=notes, reading=reading)


def _read_as_before(file: DataFile, scratch: Path) -> Outcome:
    """Next month's file from the same logger needs no second mapping."""
    outcome = _read(file, scratch)
    if file.version > 1 or file.first or file.links.exists() or not outcome.readings:
        return outcome
    alike = file.station.files.filter(layout=outcome.layout, status=Status.MERGED).exclude(pk=file.pk)
    like = alike.order_by("pk").last()
    keys = [key for key in DataFile.READING_FIELDS if key != "year"]  # the next file may be of the next year
    if like is None or file.unit or not any(getattr(like, key) for key in keys):
        return outcome
    for key in keys:
        setattr(file, key, getattr(like, key))
    outcome = _read(file, scratch)
    outcome.like = like
    outcome.notes.insert(0, note("flux.read_like", file=like.file))
    return outcome


def _years(tables: Sequence[sources.Read]) -> list[int]:
    """Those for which the file has any value."""
    years: set[int] = set()
    for item in tables:
        observations = item.table.observations
        for values in observations.values.values():
            years.update(np.unique(years_of(observations.middle[np.isfinite(values)])).tolist())
    return sorted(years)


def _merged(tables: Sequence[sources.Read], year: int) -> list[Merged]:
    fluxes = sources.sources_of(tables, year, weather=False)
    return [
        *([merge(fluxes)] if fluxes else []),
        *sources.merge_weather(sources.sources_of(tables, year, weather=True)),
    ]


def _alike(first: Sequence[Merged], second: Sequence[Merged]) -> bool:
    return len(first) == len(second) and all(
        a.values.keys() == b.values.keys()
        and np.array_equal(a.time, b.time)
        and all(np.array_equal(a.values[key], b.values[key], equal_nan=True) for key in a.values)
        for a, b in ((x.observations, y.observations) for x, y in zip(first, second, strict=True))
    )


def _read_earlier(
    files: Sequence[DataFile], read: dict[int, list[sources.Read]], chambers: bool, scratch: Path
) -> list[sources.Read]:
    """`read` keeps each file's tables, since one may be part of several years. Raises Refusal."""
    for file in files:
        if file.pk not in read:
            row = {**file.row(), "file": file.file}
            tables = sources.read(row, local_path(file.original, scratch), chambers)
            if not chambers and _has_chambers(tables):
                why = note("flux.chambers_at_tower")
                raise Refusal(note("flux.in_file", file=file.file, cause=why.code, problem=why.as_json()))
            read[file.pk] = tables
    return [item for file in files for item in read[file.pk]]


def _has_chambers(tables: Sequence[sources.Read]) -> bool:
    return any(item.table.observations.chamber is not None for item in tables)


def _files_to_compare(dataset: Dataset, tables: Sequence[sources.Read]) -> list[DataFile]:
    """The year's files that overlap these tables, and its first with a flux, whose step they must share.

    No other can disagree with them, and to read all would make a year of daily files take hours.
    """
    times = np.concatenate([item.table.observations.time for item in tables])
    overlapping = Q(source__first__lte=stamp(times.max()), source__last__gte=stamp(times.min()))
    first = dataset.links.filter(has_flux=True).values_list("pk", flat=True).first()
    links = dataset.links.filter(overlapping | Q(pk=first)).select_related("source__original")
    return [link.source for link in links]


def _plan(file: DataFile, outcome: Outcome, datasets: dict[int, Dataset], scratch: Path) -> None:
    """Try the merge with each year's files, exactly as the calculation will make it. Raises Refusal."""
    if file.station.is_tower and _has_chambers(outcome.tables):
        raise Refusal(note("flux.chambers_at_tower"))
    times = sources.flux_times(outcome.tables)
    if len(times) and times.max() > timezone.now().timestamp() + 2 * DAY_S:
        raise Refusal(note("flux.future_records", time=stamp(times.max())))
    if not (years := _years(outcome.tables)):
        raise Refusal(note("flux.empty_values"))
    read: dict[int, list[sources.Read]] = {}
    held, repeated = [], []
    for year in years:
        dataset = datasets.get(year)
        if dataset and dataset.links.filter(source=file).exists():
            continue
        earlier = _files_to_compare(dataset, outcome.tables) if dataset else []
        try:
            tables = _read_earlier(earlier, read, not file.station.is_tower, scratch)
        except Refusal as refusal:  # an earlier release merged a file that this one does not read
            if dataset is None or dataset.editable:
                raise Refusal(note("flux.earlier_unreadable", year=year), *refusal.notes[:3]) from refusal
            held.append(year)
            continue
        merges = _merged([*tables, *outcome.tables], year)
        outcome.merges += merges
        if dataset is None or dataset.editable:
            outcome.joins.append(year)
        elif not _alike(merges, _merged(tables, year)):
            held.append(year)
        else:
            repeated.append(year)
    if repeated:
        outcome.notes.insert(0, note("flux.year_repeated", years=repeated))
    if not file.decision and any(merged.undecided for merged in outcome.merges):
        outcome.status, outcome.joins = Status.CONFLICT, []
        outcome.notes[:0] = [remark for merged in outcome.merges for remark in sources.wholesale(merged)][:1]
    elif held:
        outcome.status = Status.HELD
        outcome.notes.insert(0, note("flux.year_held", years=held))


def inspect(file: DataFile, datasets: dict[int, Dataset], progress: Callable[[float], None]) -> Outcome:
    """`datasets` are the station's, by year. With `like` in the answer, `file` has taken that one's settings."""
    with TemporaryDirectory() as scratch:
        outcome = _read_as_before(file, Path(scratch))
        progress(0.5)
        try:
            if outcome.tables:
                _plan(file, outcome, datasets, Path(scratch))
        except Refusal as refusal:
            outcome.status, outcome.joins = Status.UNREADABLE, []
            outcome.problems = [Problem(why) for why in refusal.notes]
    return outcome
