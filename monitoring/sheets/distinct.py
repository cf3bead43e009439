"""Rows are one record, or parallels of one layer, only if nothing in the file tells them apart."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets.body import Body
from monitoring.sheets.cells import is_missing, shown
from monitoring.sheets.dates import month_of
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import trailing_unit
from monitoring.sheets.inference import WHOLE_SITE
from monitoring.sheets.joining import gives
from monitoring.sheets.labels import split_year, subject_of, suggests_design
from monitoring.sheets.options import HEADING, NUMBERED, WORKSHEET, Changes, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Answer, Problem, Row, answer

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?", re.I)
_YEAR = re.compile(r"(?:19|20)\d\d年?")
_ALSO_READ = ("remarks", "latitude", "longitude")  # read, but no part of a record's name
OWN_FIELD = "x_"  # starts the key of a column that a programme has added
Label = Callable[[Row], str]


class Evident(Exception):
    """The file is to be read again with these changes, since no other reading is possible."""

    def __init__(self, question: Problem, said: Note) -> None:
        self.question, self.changes, self.said = question, question.answers[0]["changes"], said


@dataclass
class _Record:
    rows: list[Row]
    clashes: list[list[Row]]  # rows that give the same quantity for the same layer

    @property
    def unexplained(self) -> list[list[Row]]:
        """The clashes that no numbering of parallels accounts for."""
        numbers = (({row.values.get("replicate") for row in rows} - {None}, rows) for rows in self.clashes)
        return [rows for own, rows in numbers if len(own) < len(rows)]


def _slot(row: Row, sheet: Sheet) -> tuple[Any, ...]:
    return tuple(row.values.get(key) for key in sheet.depth_range or sheet.identity[4:])


def _records(rows: Sequence[Row], sheet: Sheet) -> list[_Record]:
    by_name: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        by_name[sheet.record_of(row.values)].append(row)
    records = []
    for own in by_name.values():
        slots: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
        for row in own if len(own) > 1 else ():
            slots[_slot(row, sheet)].append(row)
        clashes = [same for same in slots.values() if len(same) > 1]
        if sheet.quantities:
            giving = (
                [r for r in same if gives(r, keys)] for same in clashes for keys in sheet.quantities[:2]
            )
            clashes = [same for same in giving if len(same) > 1]
        if slots:
            records.append(_Record(own, clashes))
    return records


def _differing(groups: Sequence[Sequence[Row]], label: Label, *, blanks: bool) -> list[tuple[Row, Row]]:
    pairs = []
    for rows in groups:
        by_label = {label(row): row for row in reversed(rows) if blanks or label(row)}
        if len(by_label) > 1:
            first, second = sorted(by_label.values(), key=lambda row: (row.number, row.sheet))[:2]
            pairs.append((first, second))
    return pairs


def _is_layered(record: _Record, sheet: Sheet) -> bool:
    return len({_slot(row, sheet) for row in record.rows}) > 1


def _splits_evenly(records: Sequence[_Record], label: Label, sheet: Sheet) -> bool:
    """Whether a column's values run through whole profiles, as a label's do and a measurement's do not."""
    clashing = [record for record in records if record.clashes]
    if layered := [record for record in clashing if _is_layered(record, sheet)]:
        even = [
            len({label(row) for row in record.rows} - {""}) <= max(map(len, record.clashes))
            for record in layered
            if _differing(record.clashes, label, blanks=False)
        ]
        return bool(even) and 2 * sum(even) > len(even)
    counts = Counter(label(row) for record in clashing for row in record.rows)
    return all(text.isdigit() for text in counts) or counts.total() >= 2 * len(counts) or len(clashing) == 1


def _labelled_apart(
    records: Sequence[_Record], label: Label, header: str, sheet: Sheet, *, is_remark: bool
) -> list[tuple[Row, Row]]:
    """The rows that a column of unknown meaning tells apart. Words always do, and numbers if they act as labels."""
    pairs = _differing([rows for record in records for rows in record.unexplained], label, blanks=False)
    if not pairs:  # a word may run through one profile and be left out of the other
        for record in records:
            marked = _differing(record.unexplained, label, blanks=True)
            if is_remark:  # a colour or a slip is often noted on one parallel alone
                marked = [pair for pair in marked if any(suggests_design(label(row)) for row in pair)]
            if 1 < len(marked) == len(record.unexplained) and not _NUMBER.fullmatch(
                "".join(map(label, marked[0]))
            ):
                pairs += marked
        return pairs
    if not all(_NUMBER.fullmatch(label(row)) for pair in pairs for row in pair):
        return pairs
    measured = trailing_unit(header) and not any(_is_layered(record, sheet) for record in records)
    return pairs if not measured and _splits_evenly(records, label, sheet) else []


def number_points(rows: Sequence[Row], sheet: Sheet) -> None:
    """Give 1, 2, 3… to the rows whose point is `NUMBERED`, counting each layer's rows in their order."""
    counts: Counter[tuple[Any, ...]] = Counter()
    for row in rows:
        if row.values.get("point") == NUMBERED:
            name = (sheet.record_of(row.values), _slot(row, sheet), row.part, row.sheet)
            counts[name] += 1
            row.values["point"] = str(counts[name])


class Worksheets:
    def __init__(self, read: Sequence[tuple[Found, Body]], sheet: Sheet, options: ReadOptions) -> None:
        self.found = {worksheet.grid.name: worksheet for worksheet, _ in read}
        self.bodies = {worksheet.grid.name: body for worksheet, body in read}
        self.sheet, self.options = sheet, options

    def heading(self, row: Row) -> str:
        return self.bodies[row.sheet].heading(row.number)

    def is_open(self, source: str) -> bool:
        """Whether the user has yet to say what a worksheet's name or a heading is."""
        joined = any(source in name.split("+") for name in self.options.columns if "+" in name)
        target = self.options.columns.get(source)
        return not joined and (target is None or target.split(",")[-1] != "")

    def also_as(self, worksheet: Found, source: str, key: str) -> Changes:
        """A name or heading keeps giving what it gives. An empty key says that the rest of it does not matter."""
        meanings = [
            entry.meaning for entry in worksheet.supplied if entry.source == source and not entry.positions
        ]
        if (at := worksheet.position_of(source)) is not None and not key and at not in worksheet.unread:
            meanings = [meaning for position, meaning in worksheet.meanings.items() if position == at]
        targets = ["depth" if len(meaning.keys) == 2 else meaning.keys[0] for meaning in meanings]
        return {"columns": {source: ",".join([*targets, key])}}

    def with_code(self, worksheet: Found, source: str, key: str) -> Changes:
        """Add the source to whatever gives the site or the point now, in the order of their columns."""
        current = worksheet.source_of(key)
        if not current:
            return self.also_as(worksheet, source, key)
        own, other = worksheet.position_of(source), worksheet.position_giving(key)
        leads = key == "point" and own is not None and other is not None and own < other
        return {"columns": {f"{source}+{current}" if leads else f"{current}+{source}": key}}

    def question(self, code: str, source: str, pairs: Sequence[tuple[Row, Row]], label: Label) -> Problem:
        first, second = pairs[0]
        worksheet = self.found[second.sheet]
        position = worksheet.position_of(source)
        header = "" if position is None else worksheet.headers[position].text
        labels = [label(row) for pair in pairs for row in pair if label(row)]
        answers: list[Answer] = [
            answer("as_sites", self.with_code(worksheet, source, "site")),
            answer("as_points", self.with_code(worksheet, source, "point")),
        ]
        if subject_of(header) == "place" or (header and not subject_of(header) and labels[0].isdigit()):
            answers.reverse()
        is_year = _YEAR.fullmatch if header else lambda text: split_year(text)[0]
        if all(map(is_year, labels)) and not worksheet.keys & {"year", "date"}:
            answers.insert(0, answer("as_years", self.also_as(worksheet, source, "year")))
        if header:
            answers += [
                answer("only_rows", {"where": {source: [text]}}, header=header, value=text)
                for text in list(dict.fromkeys(labels))[:3]
            ]
        if position is None or position != worksheet.position_giving("date"):
            answers.append(answer("as_parallels", self.also_as(worksheet, source, "")))
        why = note(
            f"sheets.{code}",
            record=" · ".join(str(part) for part in self.sheet.record_of(first.values) if part is not None),
            row=first.seen_from(second),
            first=label(first)[:80] or None,
            second=label(second)[:80] or None,
            count=len({self.sheet.record_of(row.values) for row, _ in pairs}),
        )
        return Problem(why, second.sheet, second.number, header, "", position, tuple(answers))

    def by_heading(self, records: Sequence[_Record]) -> Iterator[Problem]:
        headings = {text for body in self.bodies.values() for _, text in body.headings}
        if len(headings) < 2 or not self.is_open(HEADING):
            return
        years = {split_year(text)[0] for text in headings}
        dated = any(worksheet.keys & {"year", "date"} for worksheet in self.found.values())
        if len(years - {""}) > 1 and not dated and HEADING not in self.options.columns:
            said = note("sheets.from_heading", name=self.sheet["year"].name._asdict())
            raise Evident(Problem(said, answers=(answer("as_years", {"columns": {HEADING: "year"}}),)), said)
        for name, worksheet in self.found.items():
            groups = [[r for r in rows if r.sheet == name] for record in records for rows in record.clashes]
            if "site" in worksheet.default_keys and HEADING not in self.options.columns:
                groups = [self.bodies[name].rows]  # different headings may be different sites
            elif "top_cm" not in worksheet.keys:
                groups = [[row for row in record.rows if row.sheet == name] for record in records]
            if pairs := _differing(groups, self.heading, blanks=True):
                yield self.question("apart_by_heading", HEADING, pairs, self.heading)

    def by_worksheet(self, records: Sequence[_Record]) -> Iterator[Problem]:
        if len(self.found) > 1 and self.is_open(WORKSHEET):
            clashes = [rows for record in records for rows in record.clashes]
            if pairs := _differing(clashes, lambda row: row.sheet, blanks=True):
                yield self.question("apart_by_worksheet", WORKSHEET, pairs, lambda row: row.sheet)

    def by_column(self, name: str, records: Sequence[_Record]) -> Iterator[Problem]:
        worksheet, body = self.found[name], self.bodies[name]
        if len(self.found) > 1:
            records = _records(
                [row for record in records for row in record.rows if row.sheet == name], self.sheet
            )
        unread = worksheet.unread
        own = [at for at, meaning in worksheet.meanings.items() if meaning.keys[0].startswith(OWN_FIELD)]
        read = [at for key in _ALSO_READ if (at := worksheet.position_giving(key)) is not None]
        used = {at for entry in worksheet.supplied for at in entry.positions}
        subjects = {at: subject_of(worksheet.headers[at].text) for at in (*unread, *own)} | dict.fromkeys(
            read
        )
        months = worksheet.position_giving("date") if body.lacks_days else None
        if months is not None:
            subjects[months] = "time"
        subjects = {
            at: s
            for at, s in subjects.items()
            if at not in used and not worksheet.is_ignored(at, self.options)
        }
        design = [at for at, subject in subjects.items() if subject in ("time", "treatment", "place")]
        unexplained = [rows for record in records for rows in record.unexplained]
        unknown = [at for at, subject in subjects.items() if subject is None] if unexplained else []
        if not records or not (design or unknown):
            return
        wanted = {row.number for record in records for row in record.rows}
        positions = [*design, *unknown]
        texts = {
            number: [
                "" if at >= len(cells) or is_missing(cells[at]) else sys.intern(shown(cells[at]))
                for at in positions
            ]
            for number, cells in worksheet.grid.rows()
            if number in wanted
        }
        asked: list[tuple[int, int, Problem]] = []
        for place, position in enumerate(positions):

            def label(row: Row, place: int = place) -> str:
                text = texts[row.number][place]
                return month_of(text) if positions[place] == months else text

            if position in design:
                pairs = _differing([rows for r in records for rows in r.clashes], label, blanks=True)
                pairs = pairs or _differing([record.rows for record in records], label, blanks=False)
            else:
                header, is_remark = (
                    worksheet.headers[position].text,
                    position == worksheet.position_giving("remarks"),
                )
                pairs = _labelled_apart(records, label, header, self.sheet, is_remark=is_remark)
            if pairs:
                order = ("time", "treatment", "place", None).index(subjects[position])
                problem = self.question("apart_by_column", worksheet.name_of(position), pairs, label)
                asked.append((order, position, problem))
        if not asked:
            return
        _, position, problem = min(asked, key=lambda entry: entry[:2])
        column = positions.index(position)
        if (
            subjects[position] == "place"
            and all(own[column] for own in texts.values())
            and _splits_evenly(records, lambda row: texts[row.number][column], self.sheet)
        ):
            raise Evident(problem, note("sheets.added_to_point", header=problem.column))
        yield problem

    def by_nothing(self, records: Sequence[_Record]) -> Iterator[Problem]:
        """With no point column, repeated rows may as well be points as parallels."""
        for record in records:
            for first, second, *_ in record.unexplained:
                if "point" in self.found[second.sheet].default_keys and second.values["point"] != WHOLE_SITE:
                    answers = (
                        answer("as_numbered_points", {"constants": {"point": NUMBERED}}),
                        answer("as_parallels", {"constants": {"point": "1"}}),
                    )
                    why = note("sheets.points_or_parallels", row=first.seen_from(second))
                    yield Problem(why, second.sheet, second.number, answers=answers)
                    return


def tell_apart(read: Sequence[tuple[Found, Body]], sheet: Sheet, options: ReadOptions) -> list[Problem]:
    """The first question to settle, since its answer often settles the rest. Raises Evident."""
    worksheet, body = read[0]
    labelled = worksheet.unread or worksheet.default_keys or body.lacks_days or len(body.headings) > 1
    if (
        len(read) == 1
        and not labelled
        and not any(k in _ALSO_READ or k.startswith(OWN_FIELD) for k in worksheet.keys)
    ):
        return []
    worksheets = Worksheets(read, sheet, options)
    rows = [
        row for _, body in read for row in body.rows if row.values.get("site") and row.values.get("point")
    ]
    records = _records(rows, sheet)
    for questions in (
        worksheets.by_heading(records),
        *(worksheets.by_column(name, records) for name in worksheets.found),
        worksheets.by_worksheet(records),
        worksheets.by_nothing(records),
    ):
        if question := next(questions, None):
            return [question]
    return []
