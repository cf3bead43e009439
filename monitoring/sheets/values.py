"""Cells → the typed values of one column."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from monitoring.sheets.cells import (
    BadValue,
    Cell,
    Percent,
    Spanned,
    Unreadable,
    Verbatim,
    is_ditto,
    is_missing,
    needs_apostrophe,
    parse_text,
    plain,
    shown,
)
from monitoring.sheets.dates import date_readings, looks_like_date, year_without_day
from monitoring.sheets.depths import NoLayer, depth_ends, no_layer
from monitoring.sheets.fields import Field
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.headers import is_measure, units_of
from monitoring.sheets.numbers import parse_coordinate, parse_quantity, split_range
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.units import find_unit, fold, is_unit, scaled

_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "是", "有", "√", "✓"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "否", "无", "×", "✗"), False),
}
_SIMPLE = re.compile(r"-?\d{1,15}\.(?:\d\d?|\d{4,20})", re.A)
# Text with a digit that starts with a letter needs no tidying and is no missing code.
_ORDINARY = re.compile(r"(?=\D*\d)[A-Za-z\u4e00-\u9fff][-A-Za-z0-9_\u4e00-\u9fff]*")
_WITH_SPREAD = re.compile(r"(.+?)\s*(?:±|\+/-)\s*\d[\d.,]*\s*[A-Za-z*]{0,5}")
_FORMULA_ERRORS = ("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!")


@dataclass(frozen=True, slots=True)
class Either:
    """A value with two readings, until the rest of the file has been seen.

    For a number they are with a decimal point and a decimal comma; for a date, day first and month first.
    """

    first: Any
    second: Any


@dataclass(frozen=True, slots=True)
class YearOnly:
    """A date with no day."""

    year: int


@dataclass
class Habits:
    """What a file's unambiguous cells show about its ambiguous ones."""

    grid: Grid
    options: ReadOptions
    marks: set[str] = field(default_factory=set)
    orders: set[str] = field(default_factory=set)
    sheet: Sheet | None = None
    with_spread: dict[str, None] = field(default_factory=dict)  # the headers over cells such as 20.0±1.3a
    with_units: set[int] = field(default_factory=set)  # the columns whose cells give a unit

    def evident_mark(self, text: str) -> str:
        """The decimal mark of an ambiguous number, if it need not wait for the rest of the file."""
        if "." in text:
            return "." if self.marks == {"."} or self.grid.delimiter == "," else ""
        return "," if self.marks == {","} else ""

    def settle(self, value: Either, column: Column) -> Any:
        if column.kind == "date":
            if len(self.orders) != 1:
                raise BadValue("date_order", first=value.first.isoformat(), second=value.second.isoformat())
            return value.first if "dmy" in self.orders else value.second
        typed_point = abs(value.first) < abs(value.second)
        # Where commas are not the custom, a stray one must not turn 1.234 into a thousand.
        if self.marks == {"."}:
            return value.first
        if self.marks == {","} and (not typed_point or self.grid.delimiter in (";", "\t")):
            return value.second
        if not self.marks and typed_point != (self.grid.delimiter == ";"):
            return value.first if typed_point else value.second
        possible = [reading for reading in (value.first, value.second) if not column.check(reading)]
        if len(possible) == 1:
            return possible[0]
        raise BadValue("decimal_mark", first=value.first, second=value.second)


def unescaped(cell: Cell) -> Cell:
    """Undo the two ways of keeping text as text in a CSV file: `'=A1` and `="007"`."""
    if cell.startswith("'") and (needs_apostrophe(cell[1:]) or cell[1:].isdigit()):
        return Verbatim(cell[1:])
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return Verbatim(cell[2:-1])
    return cell


class Converter:
    """Called with a cell, gives its value, None or an `Either`, or raises BadValue.

    `end` picks the top (0) or bottom (1) of a depth range.
    """

    def __init__(self, source: Field, column: Column, habits: Habits, end: int | None = None) -> None:
        self.source, self.column, self.habits, self.end = source, column, habits, end
        self.units = units_of(column)
        self.choices = {
            fold(name) or name: choice.value
            for names in (lambda c: c.aliases, lambda c: c.name, lambda c: (c.value,))
            for choice in column.choices
            for name in names(choice)
        }
        terms = habits.options.terms.get(column.key if end is None else "depth", {})
        self.terms = {fold(written) or written: meant for written, meant in terms.items()}
        self.is_depth = bool(
            habits.sheet and habits.sheet.is_profile and column.key in (habits.sheet.depth_range or ())
        )
        self.parse: Callable[[Cell], Any] = {
            "number": self._number,
            "integer": self._number,
            "date": self._date,
            "choice": self._choice,
            "bool": self._bool,
            "text": self._text,
        }[column.kind]

        # Most cells are ordinary numbers in the column's own unit, which need none of the rest.
        self.direct = (
            column.kind == "number"
            and end is None
            and not self.terms
            and source.unit is not None
            and self.units.get(source.unit, 1) * source.meaning.factor == 1
        )

    def __call__(self, cell: Cell) -> Any:
        if self.direct:
            if type(cell) is float and -9999 < cell < math.inf:
                return cell
            if type(cell) is str and _SIMPLE.fullmatch(cell) and "-9999" not in cell:
                self.habits.marks.add(".")
                return float(cell)
        if self.terms:
            cell = self.terms.get(fold(shown(cell)) or shown(cell), cell)
        if isinstance(cell, str):
            if self.habits.grid.delimiter and cell.startswith(("'", "=")):
                cell = unescaped(cell)
            if cell.startswith(_FORMULA_ERRORS) and not isinstance(cell, Verbatim):
                raise BadValue("formula_error")
        elif isinstance(cell, Unreadable):
            raise BadValue(cell.reason)
        return self.parse(cell)

    def _text(self, cell: Cell) -> str | None:
        if type(cell) is str and _ORDINARY.fullmatch(cell):
            return cell
        if isinstance(cell, date | time) and self.column.max_length <= 100:
            raise BadValue("code_became_date")
        if type(cell) is str and self.column.max_length <= 150 and is_ditto(cell):
            raise BadValue("ditto")
        return parse_text(cell)

    def _choice(self, cell: Cell) -> str | None:
        text = shown(cell)
        value = self.choices.get(fold(text) or text)
        if value is None and not is_missing(cell):
            raise BadValue("not_a_choice", choices=[choice.name._asdict() for choice in self.column.choices])
        return value

    def _bool(self, cell: Cell) -> bool | None:
        value = _TRUTH.get(fold(shown(cell)) or shown(cell))
        if is_missing(cell):
            return None
        if value is None:
            raise BadValue("not_yes_or_no")
        return value

    def _date(self, cell: Cell) -> date | Either | YearOnly | None:
        if is_missing(cell):
            return None
        if isinstance(cell, Spanned):
            raise BadValue("merged_across")
        if (
            self.column.key == "date"
            and self.habits.sheet
            and self.habits.sheet.is_visit
            and (year := year_without_day(cell))
        ):
            return YearOnly(year)
        order = self.habits.options.date_order
        dmy, mdy = date_readings(cell, order, self.habits.grid.epoch)
        if order:
            if not (day := dmy if order == "dmy" else mdy):
                raise BadValue("other_date_order")
            return day
        if dmy and mdy:
            return dmy if dmy == mdy else Either(dmy, mdy)
        self.habits.orders.add("dmy" if dmy else "mdy")
        return dmy or mdy

    def _number(self, cell: Cell) -> float | Either | NoLayer | None:
        if type(cell) is str and self.end is None and "-9999" not in cell:
            if _SIMPLE.fullmatch(cell):
                self.habits.marks.add(".")
                return self._measured(float(cell), "")
            if cell.isascii() and cell.isdigit():
                return self._measured(float(cell), "")
        if is_missing(cell):
            return None
        if isinstance(cell, Spanned):
            raise BadValue("merged_across")
        if looks_like_date(cell):
            raise BadValue("number_became_date" if self.end is None else "depth_became_date")
        if self.end is not None:
            if re.fullmatch(r"[34]\d{4}", shown(cell)):
                raise BadValue("depth_became_date")
            ends = depth_ends(shown(cell)) if self.is_depth else split_range(shown(cell))
            return ends if isinstance(ends, NoLayer) else self._typed(ends[self.end])
        if isinstance(cell, str):
            if self.is_depth and (kind := no_layer(cell)):
                return kind
            if is_measure(self.column) and (mean := _WITH_SPREAD.fullmatch(plain(cell)[:80])):
                self.habits.with_spread[self.source.header] = None
                return self._typed(mean[1])
            return self._typed(cell)
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            raise BadValue("not_a_number")
        if isinstance(cell, Percent) and self.units:
            return self._measured(scaled(cell, 100), "%")
        return self._measured(float(cell), "")

    def _typed(self, text: str) -> float | Either:
        if self.column.key.endswith(("latitude", "longitude")):
            axis = "latitude" if self.column.key.endswith("latitude") else "longitude"
            return parse_coordinate(text, axis)
        if text.startswith("="):
            raise BadValue("uncalculated")
        point, comma, unit = parse_quantity(text)
        stated = self.habits.options.decimal
        if point is not None and comma is not None:
            stated = stated or self.habits.evident_mark(text)
            if point == comma or stated:
                return self._measured(comma if stated == "," else point, unit)
            if self.column.kind == "integer" and point.is_integer() != comma.is_integer():
                return self._measured(point if point.is_integer() else comma, unit)
            return Either(self._measured(point, unit), self._measured(comma, unit))
        value = self._measured(point if point is not None else comma or 0.0, unit)
        self.habits.marks.add("." if comma is None else ",")
        return value

    def _measured(self, value: float, typed_unit: str) -> float:
        unit = self.source.unit
        if typed_unit and not (typed_unit == "年" and not self.units):
            self.habits.with_units.add(self.source.position)
            unit = find_unit(typed_unit, self.units)
            if unit is None and is_unit(typed_unit):
                raise BadValue("unknown_value_unit", unit=typed_unit, units=list(self.units) or ["—"])
            if unit is None:
                raise BadValue("not_a_number")
        if unit is None:
            raise BadValue("unit_needed", units=list(self.units), key=self.column.key)
        value = scaled(value, self.units.get(unit, 1) * self.source.meaning.factor)
        if not math.isfinite(value):
            raise BadValue("infinite")
        if self.column.kind == "integer":
            if not float(value).is_integer() or abs(value) >= 2**31:
                raise BadValue("not_whole")
            return int(value)
        return value
