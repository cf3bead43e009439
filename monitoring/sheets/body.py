"""The rows under a header → typed rows, and every problem in them."""

from bisect import bisect, bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import BadValue, Cell, is_blank, shown
from monitoring.sheets.finding import Field, Found
from monitoring.sheets.furniture import Furniture
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Problem, Row, refuse
from monitoring.sheets.values import Converter, Either, Habits

_REMEMBERED = 5000  # distinct texts per column, so that a repeated one is parsed and stored once
_COUNT_AFTER = 20_000
_UNSEEN = object()
_EMPTY = note("sheets.empty_cell")


class _Impossible(BadValue):
    def __init__(self, why: Note) -> None:
        self.note = why


@dataclass
class Body:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def _checked(convert: Converter, value: Any) -> Any:
    if value is None and convert.column.required:
        raise _Impossible(_EMPTY)
    if not isinstance(value, Either) and (why := convert.column.check(value)):
        raise _Impossible(why)
    return value


class _Reader:
    def __init__(self, found: Found, fields: Sequence[Field], sheet: Sheet, options: ReadOptions) -> None:
        self.found, self.sheet, self.name = found, sheet, found.grid.name
        self.habits = Habits(found.grid, options)
        self.converters = {
            key: Converter(source, sheet[key], self.habits, end if len(source.meaning.keys) == 2 else None)
            for source in fields
            for end, key in enumerate(source.meaning.keys)
        }
        self.furniture = Furniture(found, fields)
        self.width = max(len(cells) for _, cells in found.above)
        self.body = Body()
        self.unsettled: list[tuple[Row, list[Cell], list[str], bool]] = []
        self.unitless: set[str] = set()

    def problem(self, why: Note, number: int, key: str, value: str) -> Problem:
        if key not in self.converters:
            return Problem(why, self.name, number)
        source = self.converters[key].source
        return Problem(why, self.name, number, source.header, value[:80], source.position)

    def read(self, limit: int, rows_before: int) -> None:
        steps: list[tuple[str, int, Converter, dict[str, Any]]] = [
            (key, convert.source.position, convert, {}) for key, convert in self.converters.items()
        ]
        after, furniture = self.found.above[-1][0], self.furniture
        for number, cells in self.found.grid.rows():
            if number <= after:
                continue
            if len(cells) < self.width:
                cells = cells + [None] * (self.width - len(cells))
            if furniture.holds(number, cells):
                continue
            values: dict[str, Any] = {}
            problems = []
            open_keys = []
            for key, position, convert, seen in steps:
                cell = cells[position]
                ordinary = type(cell) is str or cell is None
                value = seen.get(cell, _UNSEEN) if ordinary else _UNSEEN
                if value is _UNSEEN:
                    try:
                        value = _checked(convert, convert(cell))
                    except BadValue as bad:
                        problems.append(self.problem(bad.note, number, key, shown(cell)))
                        continue
                    if isinstance(value, Either):
                        open_keys.append(key)
                    elif ordinary and len(seen) < _REMEMBERED:
                        seen[cell] = value
                values[key] = value
            if (
                len(cells) > self.width
                and self.found.grid.delimiter
                and not all(map(is_blank, cells[self.width :]))
            ):
                why = note("sheets.extra_cells", cells=len(cells), headers=self.width)
                problems = [Problem(why, self.name, number, value=shown(cells[-1])[:80])]
            self.take(Row(number, values, self.name), cells, problems, open_keys)
            count = len(self.body.rows)
            if count == _COUNT_AFTER and not problems:  # refuse now if the end is past the limit
                count = self.found.grid.fewest_rows() - after - len(furniture.skipped)
            if rows_before + count > limit:
                raise refuse("too_many_rows", self.name, limit=limit)
            if len(self.body.problems) + len(furniture.doubtful) >= limits.PROBLEMS:
                self.body.problems.append(Problem(note("sheets.stopped"), self.name, number))
                break

    def take(self, row: Row, cells: list[Cell], problems: list[Problem], open_keys: list[str]) -> None:
        furniture = self.furniture
        if problems and furniture.is_other_header(cells):
            problems = [Problem(note("sheets.other_header", row=self.found.row), self.name, row.number)]
        elif problems and furniture.reads_as_remark(row, cells):
            furniture.doubtful.append((row.number, problems))
            return
        elif row.number > furniture.previous + 1 and not problems and furniture.is_sign_off(cells):
            furniture.skipped.append(row.number)
            return
        furniture.previous = row.number
        for _, earlier in furniture.doubtful:
            self.report(earlier)
        furniture.doubtful.clear()
        if problems:
            self.report(problems)
        if open_keys:
            self.unsettled.append((row, cells[: self.width], open_keys, not problems))
        elif not problems:
            self.check(row, cells)
        if not problems:
            self.body.rows.append(row)

    def report(self, problems: list[Problem]) -> None:
        distinct: dict[tuple[int | None, str], Problem] = {}  # both ends of a depth range come from one cell
        for problem in problems:
            distinct.setdefault((problem.position, problem.note.code), problem)
        for first in distinct.values():
            if first.note.code == "sheets.unit_needed":  # a fault of the column, said once
                if first.column in self.unitless:
                    continue
                self.unitless.add(first.column)
            self.body.problems.append(first)

    def check(self, row: Row, cells: list[Cell]) -> None:
        for check in self.sheet.checks:
            for key, why in check(row.values):
                self.body.problems.append(self.problem(why, row.number, key, self.typed(key, cells)))

    def typed(self, key: str, cells: list[Cell]) -> str:
        return shown(cells[self.converters[key].source.position]) if key in self.converters else ""

    def check_titles(self) -> None:
        """Sorting can move the header down among the data, and an earlier table may lack a needed column."""
        for number, cells in self.found.titles:
            cells = cells + [None] * (self.width - len(cells))
            with suppress(BadValue):
                values = [_checked(c, c(cells[c.source.position])) for c in self.converters.values()]
                given = [value for value in values if value is not None]
                if 2 * len(given) > len(values) and any(isinstance(v, float | Either) for v in given):
                    why = note("sheets.above_header", row=self.found.row)
                    self.body.problems.append(Problem(why, self.name, number))

    def check_merges(self) -> None:
        """An area merged down over different rows is most likely their total, which each would then add."""
        summed = {c.source.position: key for key, c in self.converters.items() if c.column.summed}
        if not summed:
            return
        rows, number = self.body.rows, attrgetter("number")
        for merge in sorted(merge for merge in self.found.grid.merges() if merge.left in summed):
            covered = rows[bisect_left(rows, merge.top, key=number) : bisect(rows, merge.bottom, key=number)]
            key = summed[merge.left]
            if any(row.values[key] and row.values != covered[0].values for row in covered):
                why = note("sheets.merged_down", first=merge.top, last=merge.bottom)
                self.body.problems.append(self.problem(why, covered[0].number, key, ""))

    def settle(self) -> None:
        for row, cells, open_keys, sound in self.unsettled:
            for key in open_keys:
                convert = self.converters[key]
                try:
                    row.values[key] = _checked(convert, self.habits.settle(row.values[key], convert.column))
                except BadValue as bad:
                    sound = False
                    if len(self.body.problems) < limits.PROBLEMS:
                        self.body.problems.append(
                            self.problem(bad.note, row.number, key, self.typed(key, cells))
                        )
            if sound:
                self.check(row, cells)


def read_body(
    found: Found,
    fields: Sequence[Field],
    sheet: Sheet,
    options: ReadOptions,
    *,
    limit: int,
    rows_before: int,
    whole: bool,
) -> Body:
    """Rules across a row apply only if the header is `whole`, since they may count on its columns."""
    reader = _Reader(found, fields, sheet if whole else Sheet(sheet.key, sheet.title, sheet.columns), options)
    reader.read(limit, rows_before)
    reader.settle()
    reader.check_merges()
    if whole:
        reader.check_titles()
    unseen = found.grid.hidden_rows
    if hidden := unseen and [row.number for row in reader.body.rows if row.number in unseen]:
        reader.body.notes.append(note("sheets.hidden_rows", count=len(hidden), rows=hidden[:30]))
    if skipped := sorted([*reader.furniture.skipped, *(number for number, _ in reader.furniture.doubtful)]):
        reader.body.notes.append(note("sheets.skipped_rows", count=len(skipped), rows=skipped[:30]))
    return reader.body
