"""Where a table's header is in a grid, and how each column is to be read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Spanned, is_blank, plain, shown
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.headers import (
    UNLIKE,
    Header,
    Meaning,
    Vocabulary,
    is_placeholder,
    is_unit_cell,
    units_of,
)
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.table import Problem, Reading
from monitoring.sheets.units import find_unit, fold, normal_unit

_TALLEST = 3
_WIDEST = 2000
_UNIT_LINE = re.compile(r"(?:单位|\bunits?)\s*[:为]\s*(.+)", re.I)
_USUAL_SIDE = {"latitude": ("n", "北纬"), "longitude": ("e", "东经")}


@dataclass
class Found:
    """A header of one or more rows. `above` holds it with the title rows."""

    grid: Grid
    headers: dict[int, Header] = field(default_factory=dict)
    above: list[Line] = field(default_factory=list)
    row: int | None = None
    first_data: list[Cell] | None = None

    @property
    def keys(self) -> set[str]:
        return {key for header in self.headers.values() if header.meaning for key in header.meaning.keys}

    @property
    def titles(self) -> list[Line]:
        return [line for line in self.above if line[0] < (self.row or 0)]

    @property
    def header_rows(self) -> tuple[int, ...]:
        return tuple(number for number, _ in self.above if number >= (self.row or 0))

    def title_units(self) -> list[str]:
        """What follows `单位：` above the header. It does not say which columns it is meant for."""
        lines = (plain(" ".join(map(shown, cells)))[:500] for _, cells in self.titles)
        return [
            unit
            for line in lines
            for said in _UNIT_LINE.findall(line)
            for unit in re.split(r"[\s,;、()]+", said)
        ]

    def lacks(self, sheet: Sheet) -> list[Column]:
        keys = self.keys
        return [column for column in sheet.needed if column.key not in keys]


@dataclass(frozen=True)
class Field:
    """A column of the file that is read. `unit` is None where it is needed and nobody has stated it."""

    position: int
    header: str
    meaning: Meaning
    unit: str | None


def _text(cells: Sequence[Cell], position: int) -> str:
    return " ".join(shown(cells[position])[:200].replace("\0", "").split()) if position < len(cells) else ""


def _headers(block: Sequence[Line], words: Vocabulary) -> dict[int, Header]:
    headers = {}
    group = ""
    for position in range(min(_WIDEST, max(len(cells) for _, cells in block))):
        stack = [_text(cells, position) for _, cells in block]
        group = stack[0] or group
        if parts := list(dict.fromkeys(filter(None, stack))):
            headers[position] = words.header(parts, "" if stack[0] else group)
    return headers


def _score(headers: dict[int, Header]) -> tuple[int, int]:
    meanings = [header.meaning for header in headers.values() if header.meaning]
    with_unit = {meaning.keys for meaning in meanings if meaning.unit}
    return len({key for meaning in meanings for key in meaning.keys}), len(with_unit)


def _continues(
    before: dict[int, Header], after: dict[int, Header], cells: Sequence[Cell], words: Vocabulary
) -> bool:
    """Whether a row belongs to the header above it. One cell that looks like data says no."""
    evidence = 0  # one cell that merely repeats a name may be a code; two are a header
    for position, header in after.items():
        text = _text(cells, position)
        earlier = before.get(position, Header("", None))
        if not text or not (header.meaning or earlier.meaning):
            continue
        if not header.meaning or type(cells[position]) not in (str, Spanned):
            return False
        if is_placeholder(text):
            evidence += 1
        elif earlier.text == header.text or words.find(text):
            evidence += 1 if earlier.meaning else 2
        elif is_unit_cell(text):
            if header.meaning.column.kind == "text":
                return False  # a site may be called A or m
            evidence += 2
        elif any(map(str.isalpha, text)) and not (earlier.meaning and header.meaning.rank < 0):
            evidence += 2  # the rest of a name that began above
        else:
            return False
    return evidence > 1


def _is_title(headers: dict[int, Header], below: Sequence[Cell]) -> bool:
    """One text over the whole of a table says nothing about a column, whatever unit it ends in."""
    filled = [position for position, cell in enumerate(below) if not is_blank(cell)]
    alone = len({header.text for header in headers.values()}) == 1
    heads_a_column = any(header.meaning and position not in filled for position, header in headers.items())
    return alone and not heads_a_column and len(filled) > 1 and min(headers) <= filled[0]


def _candidates(top: Sequence[Line], words: Vocabulary) -> Iterator[tuple[int, int, dict[int, Header]]]:
    for start in range(len(top)):
        if not any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in top[start][1]):
            continue
        end, headers = start + 1, _headers(top[start : start + 1], words)
        while end < min(len(top), start + _TALLEST) and not _is_title(headers, top[end][1]):
            taller = _headers(top[start : end + 1], words)
            if not _continues(headers, taller, top[end][1], words):
                break
            end, headers = end + 1, taller
        yield start, end, headers


def top_lines(grid: Grid) -> list[Line]:
    lines = (line for line in grid.rows() if not all(map(is_blank, line[1])))
    return [(number, cells[:_WIDEST]) for number, cells in islice(lines, limits.HEADER_SEARCH_ROWS)]


def find_header(grid: Grid, sheet: Sheet, words: Vocabulary) -> Found:
    """The first header that has all the needed columns; failing that, the one that comes closest."""
    top = top_lines(grid)
    best, best_score, best_end = Found(grid), (0, 0, 0), 0
    for start, end, headers in _candidates(top, words):
        if best_score[0] and start >= best_end and best_score[1] > 1:
            break  # whatever follows a complete header is its data
        found = Found(grid, headers, top[:end], top[start][0], top[end][1] if end < len(top) else None)
        known, with_unit = _score(headers)
        score = (int(known > 0 and not found.lacks(sheet)), known, with_unit)
        wider = not best_score[1] and len(headers) > len(best.headers)
        if score > best_score or wider or (score == best_score and known and end == best_end):
            best, best_score, best_end = found, score, end
    return best


def _unit(header: str, meaning: Meaning, options: ReadOptions, in_title: Sequence[str]) -> str | Note | None:
    column, units = meaning.column, units_of(meaning.column)
    if meaning.rank == UNLIKE:
        return note("sheets.other_basis", name=column.name._asdict())
    if column.kind not in ("number", "integer"):
        return ""
    names = {fold(name) for name in (header, *meaning.keys)}
    stated = next((unit for name, unit in options.units.items() if fold(name) in names), "")
    written = meaning.unit
    if written and not column.unit and normal_unit(written) in ("a", "个", "次", "1"):
        written = ""
    if fold(written) in _USUAL_SIDE.get(column.key, ()):
        written = ""
    if stated and written and not find_unit(written, units):
        written = ""
    if not units:
        stated = ""
    known = []
    for text in filter(None, (written, meaning.implied_unit, stated)):
        unit = find_unit(text, units)
        if unit is None:
            return note("sheets.unknown_unit", unit=text.strip("/()[] "), units=list(units) or ["—"])
        known.append(unit)
    if len({units[unit] for unit in known}) > 1:
        return note("sheets.two_units", units=list(dict.fromkeys(known)))
    if known:
        return known[0]
    contradicted = any(units.get(find_unit(text, units) or "", 1) != 1 for text in in_title)
    return None if column.unit_required or contradicted else column.unit


def plan(
    found: Found, sheet: Sheet, options: ReadOptions
) -> tuple[list[Field], list[Reading], list[Problem], list[Note]]:
    """The columns to read, how each header was understood, what is wrong with them, and what was left out."""
    name = found.grid.name
    fields: list[Field] = []
    problems: list[Problem] = []
    readings = {
        position: Reading(
            name,
            position,
            header.text,
            example=_text(found.first_data or [], position),
            header_rows=found.header_rows,
        )
        for position, header in found.headers.items()
    }
    for position, cell in enumerate(found.first_data or ()):
        if isinstance(cell, Spanned) and found.headers.get(position) == found.headers.get(position - 1):
            readings.pop(position, None)  # one column, made wide by merging its header and cells
    taken: dict[str, tuple[str, Meaning]] = {}
    in_title = found.title_units()
    known = [
        (position, text, meaning)
        for position, (text, meaning) in found.headers.items()
        if meaning and position in readings
    ]
    for position, text, meaning in sorted(known, key=lambda entry: entry[2].rank):
        rival = next((taken[key] for key in meaning.keys if key in taken), None)
        if rival and rival[1].rank < meaning.rank:
            continue
        unit = _unit(text, meaning, options, in_title)
        if rival:
            unit = note("sheets.repeated_column", other=rival[0], name=meaning.column.name._asdict())
        taken |= dict.fromkeys(meaning.keys, (text, meaning))
        shown_unit = unit if isinstance(unit, str) else ""
        readings[position] = replace(
            readings[position], keys=meaning.keys, name=meaning.name, unit=shown_unit, role="value"
        )
        units = units_of(meaning.column)
        if len(units) > 1 and not (meaning.implied_unit or find_unit(meaning.unit, units)):
            readings[position] = replace(readings[position], units=tuple(units))
        if isinstance(unit, Note):
            problems.append(Problem(unit, name, found.row, text, position=position))
        else:
            fields.append(Field(position, text, meaning, unit))
            readings[position] = replace(readings[position], factor=units.get(shown_unit, 1) * meaning.factor)
    for column in sheet.needed:
        if column.key not in taken:
            why = note("sheets.missing_column", name=column.name._asdict(), key=column.key)
            problems.append(Problem(why, name, found.row))
    notes = [
        note(
            "sheets.converted", header=f.header, name=f.meaning.column.name._asdict(), factor=f.meaning.factor
        )
        for f in fields
        if f.meaning.factor != 1
    ]
    if ignored := [reading.header for reading in readings.values() if not reading.keys]:
        notes.append(note("sheets.ignored_columns", headers=ignored))
    return sorted(fields, key=lambda f: f.position), list(readings.values()), problems, notes
