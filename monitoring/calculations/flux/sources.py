"""Reading a station's files and merging them into one record of flux and one of weather."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from monitoring.methods.flux.merging import Merged, Source, merge
from monitoring.methods.flux.series import Integers, stamp
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.flux import FluxOptions, FluxTable, read_flux
from monitoring.sheets.table import SheetErrors
from monitoring.wording import locate

# Questions about a stored file, which the pages put to whoever enters or reviews it. They stay out of the result,
# since verifying compares its warnings, and those that release 1.0.0 issued for the same file have none of these.
ASKED_ON_PAGES = ("flux.no_month",)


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
            note("flux.in_file", file=self.name, cause=found.code, problem=found.as_json())
            for found in self.table.notes
        ]

    @property
    def result_notes(self) -> list[Note]:
        left_out = ASKED_ON_PAGES if self.row.get("record") else ()
        return [found for found in self.notes if found.values["cause"] not in left_out]


def options_of(row: Mapping[str, Any], chambers: bool) -> FluxOptions:
    texts = ("worksheet", "encoding", "date_order", "decimal", "unit", "stamp_marks")
    stated: dict[str, Any] = {key: row.get(key) or "" for key in texts}
    stated |= {key: json.loads(row.get(key) or "{}") for key in ("columns", "units")}
    return FluxOptions(**stated, shift_h=row.get("shift_h") or 0, chambers=chambers)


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
        raise Refusal(note("flux.conflicts", count=merged.undecided), *examples)
