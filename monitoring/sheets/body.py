"""The rows under a header → typed rows, and every problem in them."""

from bisect import bisect, bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import attrgetter, itemgetter
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import BadValue, Cell, is_blank, shown
from monitoring.sheets.depths import NoLayer
from monitoring.sheets.fields import Field, parts
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import is_measure, readable
from monitoring.sheets.lines import FillDown, Headings, Selection
from monitoring.sheets.non_data_rows import Furniture
from monitoring.sheets.options import HEADING, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.supplied import Getter
from monitoring.sheets.table import Problem, Row, refuse
from monitoring.sheets.values import Converter, Either, Habits, YearOnly

_REMEMBERED = 5000  # distinct texts per column, so that a repeated one is parsed and stored once
_COUNT_AFTER = 20_000
_UNSEEN = object()
_NO_VALUE_YET = (Either, NoLayer, YearOnly)
_EMPTY = note("sheets.empty_cell")


class _Impossible(BadValue):
    def __init__(self, why: Note) -> None:
        self.note = why


@dataclass
class Body:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    headings: list[tuple[int, str]] = field(default_factory=list)  # each with the first row that it is above
    selected: set[tuple[str, str]] = field(default_factory=set)  # the values of `where` that some row has
    with_units: set[int] = field(default_factory=set)  # the columns whose cells give a unit
    lacks_days: bool = False

    def heading(self, number: int) -> str:
        place = bisect(self.headings, number, key=itemgetter(0))
        return self.headings[place - 1][1] if place else ""


def _checked(convert: Converter, value: Any) -> Any:
    if value is None and convert.column.required:
        raise _Impossible(_EMPTY)
    if type(value) not in _NO_VALUE_YET and (why := convert.column.check(value)):
        raise _Impossible(why)
    return value


class _Reader:
    def __init__(
        self, worksheet: Found, fields: Sequence[Field], sheet: Sheet, options: ReadOptions, part: str
    ) -> None:
        self.found, self.sheet, self.name, self.part = worksheet, sheet, worksheet.grid.name, part
        self.options = options
        self.habits = Habits(worksheet.grid, options, sheet=sheet)
        self.headings = Headings(worksheet, fields) if sheet.is_visit or HEADING in options.columns else None
        self.fill = FillDown(worksheet, fields, options) if options.fill_down else None
        self.selection = Selection(worksheet, options) if options.where else None
        self.own = (
            [f.meaning.keys[0] for f in fields if is_measure(f.meaning.column) and f.of_part] if part else []
        )
        self.converters = {
            key: Converter(source, sheet[key], self.habits, end if len(source.meaning.keys) == 2 else None)
            for source in fields
            for end, key in enumerate(source.meaning.keys)
        }
        self.weighed = [
            c for c in sheet.columns if c.net_of and all(h.key in self.converters for h in c.net_of)
        ]
        self.furniture = Furniture(worksheet, fields)
        self.width = max(max(worksheet.headers) + 1, *(len(cells) for _, cells in worksheet.above))
        self.body = Body()
        self.unsettled: list[tuple[Row, list[Cell], list[str], bool]] = []
        self.unitless: set[str] = set()
        self.bands: list[int] = []

    def problem(self, why: Note, number: int, key: str, value: str) -> Problem:
        if key not in self.converters:
            return Problem(why, self.name, number)
        source = self.converters[key].source
        position = source.position if source.position >= 0 else None
        return Problem(why, self.name, number, source.header, value[:80], position)

    def read(self, limit: int, rows_before: int) -> None:
        headings, heading = self.headings, ""
        steps: list[tuple[str, int, Getter | None, Converter, dict[str, Any]]] = [
            (key, convert.source.position, convert.source.get, convert, {})
            for key, convert in self.converters.items()
        ]
        after, furniture = self.found.above[-1][0], self.furniture
        for number, cells in self.found.grid.rows():
            if number <= after:
                continue
            if len(cells) < self.width:
                cells = cells + [None] * (self.width - len(cells))
            if furniture.holds(number, cells):
                if headings:
                    headings.passed(cells, is_header=furniture.is_header(cells))
                continue
            if headings:
                if headings.is_band(cells):
                    headings.passed(cells, is_header=False)
                    self.bands.append(number)
                    continue
                heading = headings.above(number)
            if self.fill:
                cells = self.fill(cells, heading)
            if self.selection and not self.selection.takes(cells):
                continue
            values: dict[str, Any] = {}
            problems = []
            open_keys = []
            for key, position, get, convert, seen in steps:
                try:
                    cell = get(cells, heading) if get else cells[position]
                except BadValue as bad:
                    problems.append(self.problem(bad.note, number, key, shown(cells[position])))
                    continue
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
            if self.own and all(values.get(key, "") is None for key in self.own):
                continue  # this depth, year or parallel was not sampled
            if type(values.get("date")) is YearOnly:
                self.body.lacks_days = True
                values["year"], values["date"] = values.get("year") or values["date"].year, None
            self.take(Row(number, values, self.name, self.part), cells, problems, open_keys)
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
        if not problems or self.options.skip_bad:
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
        for column in self.weighed:
            gross, tare = (row.values.pop(helper.key) for helper in column.net_of)
            if row.values.setdefault(column.key, None) is None and gross is not None:
                if tare is None:
                    self.body.problems.append(self.problem(_EMPTY, row.number, column.net_of[1].key, ""))
                    return
                row.values[column.key] = round(gross - tare, 9)
                if why := column.check(row.values[column.key]):
                    key = column.net_of[0].key
                    self.body.problems.append(self.problem(why, row.number, key, self.typed(key, cells)))
                    return
        for check in self.sheet.checks:
            for key, why in check(row.values):
                self.body.problems.append(self.problem(why, row.number, key, self.typed(key, cells)))

    def typed(self, key: str, cells: list[Cell]) -> str:
        position = self.converters[key].source.position if key in self.converters else -1
        return shown(cells[position]) if position >= 0 else ""

    def check_titles(self) -> None:
        """Sorting can move the header down among the data, and an earlier table may lack a needed column."""
        for number, cells in self.found.titles:
            cells = cells + [None] * (self.width - len(cells))
            with suppress(BadValue):
                own = (convert for convert in self.converters.values() if not convert.source.get)
                values = [_checked(convert, convert(cells[convert.source.position])) for convert in own]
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
    sheet = readable(sheet) if whole else replace(readable(sheet), checks=())
    readers = []
    for part, own in parts(found, fields, sheet).items():
        readers.append(reader := _Reader(found, own, sheet, options, part))
        reader.read(limit, rows_before)
        rows_before += len(reader.body.rows)
        reader.settle()
        reader.check_merges()
        if whole:
            reader.check_titles()
    first, body = readers[0], readers[0].body
    for reader in readers[1:]:
        body.rows += reader.body.rows
        body.problems += reader.body.problems
    body.rows.sort(key=attrgetter("number"))
    body.headings = first.headings.changes if first.headings else []
    body.selected = first.selection.matched if first.selection else set()
    body.with_units = {position for reader in readers for position in reader.habits.with_units}
    body.notes += _notes(readers)
    return body


def _notes(readers: Sequence[_Reader]) -> Iterator[Note]:
    first = readers[0]
    unseen = first.found.grid.hidden_rows
    if hidden := unseen and sorted(unseen.intersection(row.number for row in first.body.rows)):
        yield note("sheets.hidden_rows", count=len(hidden), rows=hidden[:30])
    if len(readers) > 1 or first.part:
        yield note("sheets.wide", parts=[reader.part for reader in readers][:30])
    last = first.furniture.previous
    skipped = {
        number
        for number in (*first.furniture.skipped, *(number for number, _ in first.furniture.doubtful))
        if all(number in r.furniture.skipped or number in dict(r.furniture.doubtful) for r in readers[1:])
    }
    if numbers := sorted(skipped.union(number for number in first.bands if number > last)):
        yield note("sheets.skipped_rows", count=len(numbers), rows=numbers[:30])
    if numbers := [number for number in first.bands if number < last]:
        yield note("sheets.band_rows", count=len(numbers), rows=numbers[:30])
    if headers := [header for reader in readers for header in reader.habits.with_spread]:
        yield note("sheets.means_read", headers=list(dict.fromkeys(headers)))
    if any(reader.body.lacks_days for reader in readers):
        yield note("sheets.year_only")
    for column in first.weighed:
        names = [own.name._asdict() for own in (column, *column.net_of)]
        yield note("sheets.net_mass", name=names[0], gross=names[1], tare=names[2])
    if first.fill and first.fill.count:
        yield note("sheets.filled_down", count=first.fill.count)
    if first.selection and first.selection.dropped:
        yield note("sheets.not_selected", count=first.selection.dropped, headers=list(first.options.where))
