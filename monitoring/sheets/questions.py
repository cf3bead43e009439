"""Doubts about a whole column, and the answers that would settle a problem."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from monitoring.methods.notes import note
from monitoring.sheets import species_columns
from monitoring.sheets.body import Body
from monitoring.sheets.fields import Field
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import units_of
from monitoring.sheets.options import HEADING, WORKSHEET, Changes
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.table import Answer, Problem, answer
from monitoring.sheets.units import is_unit

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
# Leaving out a record does not settle these: they concern how the file is read.
_OF_THE_FILE = frozenset(
    f"sheets.{name}"
    for name in (
        *(
            "stopped",
            "unit_needed",
            "other_header",
            "above_header",
            "date_order",
            "decimal_mark",
            "short_year",
        ),
        *("looks_like_metres", "looks_like_fraction", "single_depths", "points_or_parallels", "blank_year"),
        *("apart_by_column", "apart_by_heading", "apart_by_worksheet", "mixed_points"),
    )
)


def is_skippable(problem: Problem) -> bool:
    return problem.row is not None and problem.note.code not in _OF_THE_FILE


def _in_unit(worksheet: Found, positions: Sequence[int], unit: str) -> Answer:
    changes: Changes = {"units": {worksheet.name_of(at): unit for at in positions}}
    return answer("as_fractions", changes) if unit == "0-1" else answer("in_unit", changes, unit=unit)


def doubts(found: Found, fields: Sequence[Field], body: Body) -> Iterator[Problem]:
    """Numbers with no unit that are all too small for the usual one."""
    bare = [
        f for f in fields if f.assumed and f.position in found.headers and f.position not in body.with_units
    ]
    depths = [f for f in bare if f.meaning.column.key in ("top_cm", "bottom_cm", "thickness_cm")]
    shares = [f for f in bare if "0-1" in f.meaning.column.other_units and not f.meaning.column.unit_required]
    for code, own, most, unit in (("metres", depths, 3, "m"), ("fraction", shares, 1, "0-1")):
        keys = {key for source in own for key in source.meaning.keys}
        values = (row.values.get(key) for row in body.rows for key in keys)
        largest = max((abs(value) for value in values if isinstance(value, float)), default=0)
        if 0 < largest <= most and keys != {"top_cm"}:
            positions = [source.position for source in own]
            answers = (
                _in_unit(found, positions, unit),
                _in_unit(found, positions, own[0].meaning.column.unit),
            )
            why = note(f"sheets.looks_like_{code}", largest=largest)
            yield Problem(why, found.grid.name, found.row, own[-1].header, "", positions[-1], answers)


def single_depths(found: Found, fields: Sequence[Field]) -> Problem | None:
    """A column that should hold ranges holds single numbers, which may be bottoms, tops or middles."""
    for source in fields:
        texts = found.examples(source.position) if len(source.meaning.keys) == 2 and not source.get else []
        if texts and all(_NUMBER.fullmatch(text) and abs(float(text)) <= 1000 for text in texts):
            name = found.name_of(source.position)
            answers = (
                answer("as_bottoms", {"columns": {name: "bottom_cm"}}),
                answer("as_thicknesses", {"columns": {name: "thickness_cm"}}),
            )
            why = note("sheets.single_depths")
            return Problem(why, found.grid.name, found.row, source.header, "", source.position, answers)
    return None


def _units(worksheet: Found, position: int, column: Column) -> list[Answer]:
    """The likeliest is the one that brings the values closest to the column's example."""
    units = units_of(column)
    values = [
        float(text) for text in worksheet.examples(position) if _NUMBER.fullmatch(text) and float(text) > 0
    ]
    usual = column.example or (column.usual and column.usual.high and column.usual.high / 7)
    distinct = list({factor: unit for unit, factor in reversed(units.items())}.values())[::-1]
    if values and usual:
        distinct.sort(key=lambda unit: abs(math.log(median(values) * units[unit] / usual)))
    return [_in_unit(worksheet, [position], unit) for unit in distinct]


def _for_missing(worksheet: Found, column: Column, sheet: Sheet) -> Iterator[Answer]:
    target = "depth" if column.key in (sheet.depth_range or ()) else column.key
    name = column.name._asdict()
    code = worksheet.position_giving("sample_code")
    if code is not None and column.key in ("site", "point"):
        for pattern in ("site-point-*", "point-*"):
            yield answer("as_packed", {"columns": {worksheet.name_of(code): pattern}}, pattern=pattern)
    if column.key == "species":
        yield from species_columns.offers(worksheet, sheet)
    if column.kind == "text":
        for position in [at for at in worksheet.unread if worksheet.examples(at)][:3]:
            changes: Changes = {"columns": {worksheet.name_of(position): target}}
            yield answer("as_column", changes, header=worksheet.headers[position].text, name=name)
        if worksheet.grid.name:
            yield answer("from_name", {"columns": {WORKSHEET: target}}, name=name)
        if worksheet.titles:
            yield answer("from_title", {"columns": {HEADING: target}}, name=name)


def _answers(problem: Problem, worksheet: Found, sheet: Sheet) -> Iterator[Answer]:
    code, values, position = problem.note.code.split(".")[1], problem.note.values, problem.position
    meaning = (
        worksheet.headers[position].meaning
        if position in worksheet.headers and position is not None
        else None
    )
    if code in ("unit_needed", "unknown_unit", "two_units") and meaning and position is not None:
        if code == "unknown_unit" and is_unit(meaning.unit):
            yield answer(
                "not_this_column", {"columns": {worksheet.name_of(position): ""}}, header=problem.column
            )
        yield from _units(worksheet, position, meaning.column)
    elif code in ("date_order", "short_year"):
        yield answer("day_first", {"date_order": "dmy"})
        yield answer("month_first", {"date_order": "mdy"})
    elif code == "decimal_mark":
        yield answer("decimal_point", {"decimal": "."})
        yield answer("decimal_comma", {"decimal": ","})
    elif code in ("ditto", "blank_year") or (code == "empty_cell" and problem.row != worksheet.first_row):
        if not meaning or meaning.column.kind != "number" or len(meaning.keys) == 2:
            yield answer("as_above", {"fill_down": True})
    elif code == "missing_column" and values["key"] in sheet.by_key:
        yield from _for_missing(worksheet, sheet[values["key"]], sheet)
    elif code == "no_ring_volume" and "ring_volume_cm3" not in worksheet.keys:
        yield answer("usual_ring", {"constants": {"ring_volume_cm3": "100"}})
    elif code == "other_basis" and position is not None:
        yield answer("not_this_column", {"columns": {worksheet.name_of(position): ""}}, header=problem.column)


def with_answers(problems: Sequence[Problem], found: Found, sheet: Sheet) -> list[Problem]:
    known: dict[tuple[str, int | None, object], tuple[Answer, ...]] = {}
    answered = []
    for problem in problems:
        cause = (problem.note.code, problem.position, problem.note.values.get("key"))
        if not known.get(cause):
            known[cause] = tuple(_answers(problem, found, sheet))
        answered.append(replace(problem, answers=known[cause]) if known[cause] else problem)
    return answered
