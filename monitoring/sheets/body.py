"""The rows under a header → typed rows, and every problem in them."""

import re
from bisect import bisect, bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import BadValue, Cell, Verbatim, is_blank, is_signature, is_sum_label, shown
from monitoring.sheets.dates import looks_like_date
from monitoring.sheets.finding import Field, Found
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Problem, Row, refuse
from monitoring.sheets.units import fold
from monitoring.sheets.values import Converter, Either, Habits

_REMEMBERED = 5000  # distinct texts per column, so that a repeated one is parsed and stored once
_COUNT_AFTER = 20_000
_UNSEEN = object()
_SPREADS = (
    "sd",
    "se",
    "sem",
    "std",
    "stdev",
    "cv",
    "cv%",
    "min",
    "max",
    "n",
)  # codes too, unless under a mean
_SENTENCE = re.compile(r"[。；]|(?: [a-z]+\b.*?){4}")
_INSTITUTION = re.compile(r"\D{3,40}(?:工作站|草原站|局|大学|学院|研究[所院]|中心|公司|实验室)")
_EMPTY = note("sheets.empty_cell")


class _Impossible(BadValue):
    def __init__(self, why: Note) -> None:
        self.note = why


@dataclass
class Body:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def _fingerprint(cells: Sequence[Cell]) -> tuple[tuple[int, str], ...]:
    return tuple((position, fold(shown(cell))) for position, cell in enumerate(cells) if not is_blank(cell))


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
        self.positions = [source.position for source in fields]
        self.labels = [
            f.position for f in fields if f.meaning.column.kind == "text" and f.meaning.column.required
        ]
        self.labels += [
            f.position for f in fields if f.meaning.column.is_code and not f.meaning.column.required
        ]
        self.lead = self.positions[0] if fields else 0
        self.required = [f.position for f in fields if f.meaning.column.required]
        self.prose = {f.position for f in fields if f.meaning.column.max_length > 200}
        self.width = max(len(cells) for _, cells in found.above)
        self.repeats = {_fingerprint(cells) for _, cells in found.above}
        heading = [cells for number, cells in found.above if number >= (found.row or 0)]
        self.heading = {self.in_fields(cells) for cells in heading}
        self.heading_words = {word for line in self.heading for word in line if any(map(str.isalpha, word))}
        self.summary = (0, 0)  # the row and column of the last label such as Mean
        self.previous = found.above[-1][0]  # the last row of data
        self.openers = {shown(cell) for _, cells in found.above for cell in cells if not is_blank(cell)}
        self.body = Body()
        self.skipped: list[int] = []
        self.doubtful: list[tuple[int, list[Problem]]] = []  # remarks, if no data follows them
        self.unsettled: list[tuple[Row, list[Cell], list[str], bool]] = []
        self.unitless: set[str] = set()

    def problem(self, why: Note, number: int, key: str, value: str) -> Problem:
        if key not in self.converters:
            return Problem(why, self.name, number)
        source = self.converters[key].source
        return Problem(why, self.name, number, source.header, value[:80], source.position)

    def in_fields(self, cells: list[Cell]) -> tuple[str, ...]:
        return tuple(fold(shown(cells[i])) if i < len(cells) else "" for i in self.positions)

    def is_furniture(self, number: int, cells: list[Cell]) -> bool:
        """Blank rows, the header and title again, totals and signatures."""
        if is_blank(cells[self.lead]) and all(is_blank(cells[position]) for position in self.positions):
            return True
        position = 0
        while is_blank(cells[position]):
            position += 1
        first = cells[position]
        if isinstance(first, str) and not isinstance(first, Verbatim):
            if first.strip().strip('\ufeff"') in self.openers:
                if self.in_fields(cells) in self.heading:
                    self.skipped += [number for number, _ in self.doubtful]  # the next page's titles
                    self.doubtful.clear()
                    return True
                if _fingerprint(cells) in self.repeats:
                    return True
            if not first.strip("\x00\x1a") and len(_fingerprint(cells)) == 1:  # an end-of-file mark
                return True
            if position not in self.prose and self.is_remark(position, first, cells):
                self.skipped.append(number)
                self.summary = (number, position)
                return True
        for position in self.labels:
            if type(label := cells[position]) is str and (
                is_sum_label(label)
                or (self.summary == (number - 1, position) and self.is_spread(position, cells))
            ):
                self.skipped.append(number)
                self.summary = (number, position)
                return True
        return False

    def is_spread(self, position: int, cells: list[Cell]) -> bool:
        """Under a mean, `SD` is its standard deviation, unless it starts the rows of a site called SD."""
        whole = position == self.labels[0] and not any(is_blank(cells[i]) for i in self.required)
        return fold(cells[position]) in _SPREADS and not (whole and len(self.required) > 1)

    def is_remark(self, position: int, first: str, cells: list[Cell]) -> bool:
        if is_sum_label(first):
            return True
        alone = len(first) > 12 and len({shown(cell) for cell in cells if not is_blank(cell)}) == 1
        if is_signature(first):  # but a column that is not read may say anything beside real data
            return alone or position in self.positions or any(is_blank(cells[i]) for i in self.required)
        return alone and len(self.positions) > 1 and _SENTENCE.search(first[:200]) is not None

    def read(self, limit: int, rows_before: int) -> None:
        steps: list[tuple[str, int, Converter, dict[str, Any]]] = [
            (key, convert.source.position, convert, {}) for key, convert in self.converters.items()
        ]
        after = self.found.above[-1][0]
        for number, cells in self.found.grid.rows():
            if number <= after:
                continue
            if len(cells) < self.width:
                cells = cells + [None] * (self.width - len(cells))
            if self.is_furniture(number, cells):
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
            if (
                count == _COUNT_AFTER and not problems
            ):  # a long table: refuse now if its end is past the limit
                count = self.found.grid.fewest_rows() - after - len(self.skipped)
            if rows_before + count > limit:
                raise refuse("too_many_rows", self.name, limit=limit)
            if len(self.body.problems) + len(self.doubtful) >= limits.PROBLEMS:
                self.body.problems.append(Problem(note("sheets.stopped"), self.name, number))
                break

    def take(self, row: Row, cells: list[Cell], problems: list[Problem], open_keys: list[str]) -> None:
        if problems and self.is_other_header(cells):
            problems = [Problem(note("sheets.other_header", row=self.found.row), self.name, row.number)]
        elif problems and self.reads_as_remark(row, cells):
            self.doubtful.append((row.number, problems))
            return
        elif row.number > self.previous + 1 and not problems and self.is_sign_off(cells):
            self.skipped.append(row.number)
            return
        self.previous = row.number
        for _, earlier in self.doubtful:
            self.report(earlier)
        self.doubtful.clear()
        if problems:
            self.report(problems)
        if open_keys:
            self.unsettled.append((row, cells[: self.width], open_keys, not problems))
        elif not problems:
            self.check(row, cells)
        if not problems:
            self.body.rows.append(row)

    def is_other_header(self, cells: list[Cell]) -> bool:
        words = [word for word in self.in_fields(cells) if word]
        return len(words) > 1 and 2 * sum(word in self.heading_words for word in words) > len(words)

    def is_sign_off(self, cells: list[Cell]) -> bool:
        """An institution's name alone, set off below a table that needs nothing but a code in each row."""
        texts = {shown(cell) for cell in cells if not is_blank(cell)}
        return len(texts) == 1 and len(self.positions) > 1 and _INSTITUTION.fullmatch(texts.pop()) is not None

    def reads_as_remark(self, row: Row, cells: list[Cell]) -> bool:
        if any(isinstance(value, int | float | Either) for value in row.values.values()):
            return False
        texts = list(dict.fromkeys(shown(cell) for cell in cells if not is_blank(cell)))
        sentence = len(texts) == 1 and (
            len(texts[0]) > 20 or re.search(r"[\s，。；续]", texts[0]) is not None
        )
        set_off = len(texts) == 1 and row.number > self.previous + 1  # a name or a date after a blank row
        wordy = set_off and (
            looks_like_date(texts[0]) or "年" in texts[0] or not any(map(str.isdigit, texts[0]))
        )
        return sentence or wordy or re.match(r"[^\d:：]{1,20}[:：]", texts[0]) is not None

    def report(self, problems: list[Problem]) -> None:
        for problem in dict.fromkeys((p.position, p.note.code) for p in problems):
            first = next(p for p in problems if (p.position, p.note.code) == problem)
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
    if hidden := found.grid.hidden_rows and [
        r.number for r in reader.body.rows if r.number in found.grid.hidden_rows
    ]:
        reader.body.notes.append(note("sheets.hidden_rows", count=len(hidden), rows=hidden[:30]))
    if skipped := sorted([*reader.skipped, *(number for number, _ in reader.doubtful)]):
        reader.body.notes.append(note("sheets.skipped_rows", count=len(skipped), rows=skipped[:30]))
    return reader.body
