"""Columns of cells → numbers, with every logger's way of saying "no value" understood."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from monitoring.methods.flux.series import Floats
from monitoring.methods.notes import note
from monitoring.sheets.cells import BadValue, Cell, Unreadable, is_missing, plain
from monitoring.sheets.flux.layout import Field, Layout
from monitoring.sheets.numbers import parse_quantity

MISSING_CODES = (-9999, -99999, -999999, -9999.9, -9999.99, -99999.9, -999, -999.9, -999.99, -6999, -7999)
MISSING_CODES_ROUNDED = (-1e4, -1e5)  # a spreadsheet's scientific format writes −9999 as -1.00E+04
SHOWN_PROBLEMS = 20
_WORDS = {
    "true": 1.0,
    "false": 0.0,
    **dict.fromkeys(("none", "missing", "1.#inf", "-1.#ind", "1.#qnan"), np.nan),
}


def _joined(cells: Sequence[Cell]) -> str:
    try:
        return "\n".join(cells)
    except TypeError:
        return "\n".join(cell for cell in cells if isinstance(cell, str))


def decimal_mark(columns: Sequence[Field], stated: str) -> str:
    """The mark that alone explains some of the numbers; "" if they all read both ways."""
    if stated:
        return stated
    texts = [_joined(column.cells) for column in columns]
    if not any("," in text for text in texts):
        return "."
    votes = {".": 0, ",": 0}
    for text in texts:
        for cell in [cell for cell in text.split("\n") if "," in cell or "." in cell][:2000]:
            with suppress(BadValue):
                point, comma, _ = parse_quantity(cell)
                votes["."] += comma is None and not is_missing(cell)
                votes[","] += point is None
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ""


def number(cell: Cell, decimal: str) -> float:
    """Raises BadValue."""
    if is_missing(cell) or (isinstance(cell, Unreadable) and cell.text.startswith("#")):
        return np.nan
    if isinstance(cell, int | float):
        return float(cell)
    if not isinstance(cell, str):
        raise BadValue("not_a_number")
    text = plain(cell).strip("'\"")
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if is_missing(text) or (text.startswith("#") and text.endswith(("!", "?"))):
        return np.nan
    if decimal == "." or "." not in text:
        with suppress(ValueError):
            return float(text.replace(",", ".") if decimal == "," else text)
    point, comma, unit = parse_quantity(text)
    readings = {".": {point}, ",": {comma}, "": {point, comma}}[decimal] - {None}
    if unit not in ("", "%") or len(readings) != 1:
        raise BadValue("not_a_number")
    return float(readings.pop() or 0)


def numbers(layout: Layout, column: Field, decimal: str, needed: bool = True) -> Floats:
    """NaN where a value is missing. Other text raises SheetErrors, or is noted if the column is not `needed`."""
    values = None
    if decimal == ".":
        with suppress(ValueError, TypeError):
            values = np.array(column.cells, float)
    if values is None:
        known: dict[Cell, float] = {}
        bad = set()
        for cell in set(column.cells):
            try:
                known[cell] = number(cell, decimal)
            except BadValue:
                bad.add(cell)
        rows = [index for index, cell in enumerate(column.cells) if cell in bad]
        if rows and decimal and not needed:
            place = {"column": column.header.text, "row": layout.rows[rows[0]]}
            layout.notes.append(note("flux.text_in_driver", count=len(rows), **place))
        elif rows:
            why = note("flux.not_a_number" if decimal else "flux.decimal_mark")
            raise layout.error(*(layout.problem(why, column, index) for index in rows[:SHOWN_PROBLEMS]))
        values = np.array([known.get(cell, np.nan) for cell in column.cells])
    values[~(np.abs(values) < 1e19)] = np.nan
    # In single precision, −999.9 is −999.900024.
    values[np.isin(values.round(2), MISSING_CODES + MISSING_CODES_ROUNDED)] = np.nan
    return values
