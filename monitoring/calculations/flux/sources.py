"""Reading a station's files and merging them into one record of flux and one of weather."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from monitoring.methods.flux.merging import Merged, Source, merge
from monitoring.methods.flux.series import Integers, stamp
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.flux import FluxOptions, FluxTable, read_flux
from monitoring.sheets.flux.vocabulary import ROLES
from monitoring.sheets.table import SheetErrors
from monitoring.wording import locate

# Questions about a stored file, which the pages put to whoever enters or reviews it. They stay out of the result,
# since verifying compares its warnings, and those that release 1.0.0 issued for the same file have none of these.
ASKED_ON_PAGES = ("flux.no_month",)
AFRESH = "auto"  # as a row's `reading`


@dataclass(frozen=True)
class Read:
    """One table of one file, with that file's row of the input table `files`."""

    table: FluxTable
    row: Mapping[str, Any]

    @property
    def name(self) -> str:
        return f"{self.row['file']} ({self.table.name})" if self.table.name else self.row["file"]

    @property
    def notes(self) -> list[Note]:
        return [
            note("flux.in_file", file=self.name, cause=remark.code, problem=remark.as_json())
            for remark in self.table.notes
        ]

    @property
    def result_notes(self) -> list[Note]:
        left_out = ASKED_ON_PAGES if self.row.get("record") else ()
        return [remark for remark in self.notes if remark.values["cause"] not in left_out]


def options_of(row: Mapping[str, Any], chambers: bool) -> FluxOptions:
    texts = ("worksheet", "encoding", "date_order", "decimal", "unit", "stamp_marks")
    stated: dict[str, Any] = {key: row.get(key) or "" for key in texts}
    stated |= {key: json.loads(row.get(key) or "{}") for key in ("columns", "units", "where")}
    reading = row.get("reading")
    return FluxOptions(
        **stated,
        shift_h=row.get("shift_h") or 0,
        chambers=chambers,
        year=row.get("year"),
        frozen=json.loads(reading) if reading and reading != AFRESH else (),
        legacy=not reading,
    )


def freeze(tables: Sequence[Read]) -> str:
    """A row's `reading`, with which every later release reads these tables as this one has."""
    return json.dumps([item.table.frozen for item in tables], ensure_ascii=False)


def file_notes(tables: Sequence[Read], present: Collection[str]) -> list[Note]:
    """What a result says of its files: a remark on many of them once, and no hint at a quantity that is `present`."""
    alike: dict[tuple[str, object], list[Note]] = {}
    for remark in (each for item in tables for each in item.result_notes):
        values = remark.values["problem"]["values"]
        if remark.values["cause"] != "flux.looks_like" or values["role"] not in present:
            alike.setdefault((remark.values["cause"], values.get("column")), []).append(remark)
    notes = []
    for first, *others in alike.values():
        notes += (
            [first, *others]
            if len(others) < 3
            else [note("flux.in_files", others=len(others), **first.values)]
        )
    return notes


def unmatched(tables: Sequence[Read]) -> list[Note]:
    """Statements about a header that no table has. One command's statements are made to all its files."""
    readings = [reading for item in tables for reading in item.table.readings]
    headers = {reading.header.casefold() for reading in readings}
    unread = list(dict.fromkeys(reading.header for reading in readings if not reading.keys))[:30]
    stated: dict[str, None] = {}
    for options in (options_of(item.row, False) for item in tables):
        stated |= dict.fromkeys(
            [*options.columns, *options.where, *(key for key in options.units if key not in ROLES)]
        )
    return [
        note("flux.no_such_column", column=header, headers=unread or ["—"])
        for header in stated
        if header.strip().casefold() not in headers
    ]


def read(row: Mapping[str, Any], path: Path, chambers: bool) -> list[Read]:
    try:
        return [Read(table, row) for table in read_flux(path, options_of(row, chambers))]
    except SheetErrors as errors:
        raise Refusal(
            *(
                note(
                    "flux.in_file",
                    file=row["file"],
                    cause=problem.note.code,
                    problem={language: locate(problem, language) for language in ("en", "zh")},
                    column=problem.column,
                )
                for problem in errors.problems
            )
        ) from errors


def flux_times(tables: Sequence[Read]) -> Integers:
    """The midpoints of the records that have a flux."""
    fluxes = [item.table.observations for item in tables if not item.table.is_weather]
    return np.concatenate([np.empty(0, np.int64), *(o.middle[np.isfinite(o.values["nee"])] for o in fluxes)])


def merge_weather(sources: Sequence[Source]) -> list[Merged]:
    """Weather logged at different steps is merged step by step. The finest comes last, and so prevails."""
    steps = sorted({source.observations.step_s for source in sources}, reverse=True)
    return [merge([source for source in sources if source.observations.step_s == step]) for step in steps]


def sources_of(tables: Sequence[Read], year: int | None, weather: bool) -> list[Source]:
    sources = [
        Source(item.name, item.table.observations, item.row.get("decision"))
        for item in tables
        if item.table.is_weather == weather
    ]
    if year is not None:
        sources = [replace(source, observations=source.observations.in_year(year)) for source in sources]
    return [source for source in sources if len(source.observations)]


def require_agreement(merged: Merged) -> None:
    if merged.undecided:
        examples = (
            note(
                "flux.conflict",
                time=f"{stamp(conflict.time)} {conflict.chamber}".strip(),
                quantity=conflict.quantity,
                earlier=conflict.earlier,
                earlier_file=conflict.earlier_source,
                later=conflict.later,
                later_file=conflict.later_source,
            )
            for conflict in merged.examples[:5]
        )
        raise Refusal(note("flux.conflicts", count=merged.undecided), *examples, *wholesale(merged))


def wholesale(merged: Merged) -> list[Note]:
    """Where nearly every repeated flux differs, the files are not two copies of one record."""
    of_flux = any(conflict.quantity == "nee" for conflict in merged.examples)
    return (
        [note("flux.conflicts_wholesale")]
        if of_flux and merged.undecided >= max(24, 0.8 * merged.repeated)
        else []
    )
