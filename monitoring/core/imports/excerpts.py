"""The top of the user's worksheets, and the records that those rows become, for the preview."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import islice
from typing import Any, TypedDict

from monitoring.sheets import Problem, Table
from monitoring.sheets.cells import Cell, Spanned, is_blank, is_missing, shown
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.header_detection import top_lines
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.table import Reading, letter
from monitoring.sheets.templates import YES_NO
from monitoring.text import Text

_OPENED_WORKSHEETS = 12
_SHOWN_WORKSHEETS = 4
_DATA_ROWS = 6
_RECORDS = 24
_COLUMNS = 80
_CHARACTERS = 60

Tops = Mapping[str, Sequence[Line]]


class ShownColumn(TypedDict):
    letter: str
    role: str
    name: Text | None  # what it is read as


class ShownLine(TypedDict):
    number: int
    header: bool
    cells: list[str]
    faulty: list[int]  # positions


class ShownRecord(TypedDict):
    number: int
    cells: list[Text]
    places: str  # the cells that it comes from, such as "A2 C2"


class Excerpt(TypedDict):
    worksheet: str
    columns: list[ShownColumn]
    lines: list[ShownLine]
    headers: list[Text]
    records: list[ShownRecord]


class UnreadColumn(TypedDict):
    header: str
    example: str
    type: str  # of a programme's own field that could hold its first values


def tops_of(grids: Sequence[Grid]) -> dict[str, list[Line]]:
    """Raises SheetErrors."""
    visible = [grid for grid in grids if not grid.hidden] or grids
    return {grid.name: top_lines(grid) for grid in visible[:_OPENED_WORKSHEETS]}


def in_both_languages(value: Any, column: Column | None) -> Text:
    if isinstance(value, bool):
        return YES_NO[not value]
    return Text(*(shown(column.display(value, language) if column else value) for language in ("en", "zh")))


def _header_end(readings: Iterable[Reading]) -> int:
    return max((number for reading in readings for number in reading.header_rows), default=0)


def _grid(
    name: str, top: Sequence[Line], readings: Sequence[Reading], problems: Sequence[Problem]
) -> Excerpt:
    end = _header_end(readings)
    lines = [line for line in top if line[0] <= end][-5:] + [line for line in top if line[0] > end][
        :_DATA_ROWS
    ]
    filled = (at for _, cells in lines for at, cell in enumerate(cells[:_COLUMNS]) if not is_blank(cell))
    width = max(filled, default=0) + 1
    by_position = {reading.position: reading for reading in readings}
    header_rows = {number for reading in readings for number in reading.header_rows}
    faulty = {(problem.row, problem.position) for problem in problems if problem.sheet == name}

    def column(at: int) -> ShownColumn:
        reading = by_position.get(at) or Reading(name, at, "")
        return {"letter": letter(at), "role": reading.role, "name": reading.name}

    def text(cell: Cell) -> str:
        return "" if isinstance(cell, Spanned) else shown(cell)[:_CHARACTERS]

    return {
        "worksheet": name,
        "columns": list(map(column, range(width))),
        "lines": [
            {
                "number": number,
                "header": number in header_rows,
                "cells": [*map(text, cells[:width]), *[""] * (width - len(cells))],
                "faulty": [at for at in range(width) if (number, at) in faulty],
            }
            for number, cells in lines
        ],
        "headers": [],
        "records": [],
    }


def _add_records(excerpt: Excerpt, sheet: Sheet, table: Table) -> None:
    name, numbers = excerpt["worksheet"], {line["number"] for line in excerpt["lines"]}
    own = (
        row
        for row in table.rows
        if (row.number in numbers and row.sheet == name)
        or (row.joined and any(other.number in numbers and other.sheet == name for other in row.joined))
    )
    if not (rows := list(islice(own, _RECORDS))):
        return
    columns = [c for c in sheet.columns if any(row.values.get(c.key) is not None for row in rows)]
    excerpt["headers"] = [Text(column.label("en"), column.label("zh")) for column in columns]
    excerpt["records"] = [
        {
            "number": row.number,
            "cells": [in_both_languages(row.values.get(column.key), column) for column in columns],
            "places": " ".join(f"{letter(p.position)}{p.row}" for p in table.places(row) if p.sheet == name),
        }
        for row in rows
    ]


def excerpts(
    tops: Tops,
    readings: Sequence[Reading],
    problems: Sequence[Problem] = (),
    tables: Iterable[tuple[Sheet, Table]] = (),
) -> list[Excerpt]:
    """Of the worksheets that were read, or of the first ones if none was."""
    read = {reading.sheet for reading in readings}
    names = [name for name in tops if name in read] or [name for name in tops if tops[name]]
    shown_ones = [
        _grid(name, tops[name], [reading for reading in readings if reading.sheet == name], problems)
        for name in names[:_SHOWN_WORKSHEETS]
    ]
    for sheet, table in tables:
        for excerpt in shown_ones:
            _add_records(excerpt, sheet, table)
    return shown_ones


def _type_of(cells: Sequence[Cell]) -> str:
    if cells and all(isinstance(cell, date) for cell in cells):
        return "date"
    try:
        return "number" if [float(shown(cell)) for cell in cells] else "text"
    except ValueError:
        return "text"


def unread_columns(tops: Tops, readings: Sequence[Reading]) -> Iterator[UnreadColumn]:
    seen = {reading.header for reading in readings if reading.role not in ("ignored", "relevant")}
    for reading in readings:
        if reading.header not in seen:
            seen.add(reading.header)
            end, at = _header_end([reading]), reading.position
            cells = [
                cells[at] for number, cells in tops.get(reading.sheet, ()) if number > end and at < len(cells)
            ]
            cells = [cell for cell in cells if not is_blank(cell) and not is_missing(shown(cell))]
            example = shown(cells[0])[:_CHARACTERS] if cells else ""
            yield {"header": reading.header, "example": example, "type": _type_of(cells)}
