"""What reading a sheet gives: typed rows, or every problem with its place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypedDict

from monitoring.methods.notes import Note, NoteJson, note
from monitoring.sheets.options import Changes
from monitoring.text import Text

# What a column of the file does: gives a value, gives part of a code, selects rows, or nothing.
# An unread column is `relevant` if its header suggests that the result depends on it.
Role = Literal["value", "code", "filter", "relevant", "ignored"]


def letter(position: int) -> str:
    """0 is A, 26 is AA."""
    before, last = divmod(position, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)


class Place(NamedTuple):
    sheet: str
    row: int
    position: int


class Answer(TypedDict):
    """One way to settle a problem, as JSON: a note that says what it means, and the options that do it."""

    label: NoteJson
    changes: Changes


def answer(name: str, changes: Changes, /, **values: Any) -> Answer:
    return {"label": note(f"sheets.{name}", **values).as_json(), "changes": changes}


@dataclass(frozen=True, slots=True)
class Row:
    """`values` has a key for each column found in the file; a missing value is None."""

    number: int  # as the user sees it
    values: dict[str, Any]
    sheet: str = ""
    part: str = (
        ""  # the depth, year or parallel whose columns it comes from, where one line gives several rows
    )
    joined: tuple["Row", ...] = ()  # rows from elsewhere in the file that gave some of its values

    def seen_from(self, other: "Row") -> int | str:
        """Its number, with its worksheet if that is not the other row's."""
        return self.number if self.sheet == other.sheet else f"{self.sheet}!{self.number}"


@dataclass(frozen=True)
class Problem:
    note: Note
    sheet: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""
    position: int | None = None  # of the column in its worksheet, from 0
    answers: tuple[Answer, ...] = ()  # the likeliest first


@dataclass(frozen=True)
class LeftOut:
    """A whole record that was not read because of its problems."""

    name: str
    rows: tuple[tuple[str, int], ...]  # worksheet and number
    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class Reading:
    """How one column of the file was understood. It has no `keys` if it was left out."""

    sheet: str
    position: int
    header: str
    keys: tuple[str, ...] = ()  # two for a depth range
    name: Text | None = None  # of the quantity in the file, which may stand in for the column
    unit: str = ""
    example: str = ""
    units: tuple[str, ...] = ()  # to choose from, where the header does not settle it
    factor: float = 1.0  # from the file's numbers to the column's
    role: Role = "ignored"
    parts: tuple[str, ...] = ()  # the `part` of the rows that it serves, if not all
    header_rows: tuple[int, ...] = ()

    @property
    def letter(self) -> str:
        return letter(self.position)

    def as_written(self, value: Any) -> str:
        """A typed value back in the file's unit."""
        if isinstance(value, float):
            return f"{value / self.factor:.13g}"
        return "" if value is None else str(value)


@dataclass(frozen=True)
class Table:
    sheet: str
    rows: list[Row]
    notes: tuple[Note, ...] = ()
    readings: tuple[Reading, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    offers: tuple[Answer, ...] = ()  # options that would let more of the file be used

    def problem(self, row: Row, key: str, why: Note) -> Problem:
        """Place a fault found after reading, under the header that the user wrote."""
        value = row.values.get(key)
        row = self._giver(row, key)
        reading = self.reading(row, key)
        position = reading.position if reading.keys else None
        return Problem(why, row.sheet, row.number, reading.header, reading.as_written(value), position)

    def reading(self, row: Row, key: str) -> Reading:
        """How the row's worksheet gave this column; one with no keys if it did not."""
        giving = (reading for reading in self._serving(row) if key in reading.keys)
        return next(giving, None) or Reading(row.sheet, 0, "")

    def places(self, row: Row) -> list[Place]:
        """The cells of the file that a row was read from."""
        return [
            Place(source.sheet, source.number, reading.position)
            for source in (row, *row.joined)
            for reading in self._serving(source)
            if reading.keys
        ]

    def _serving(self, row: Row) -> Iterable[Reading]:
        return (r for r in self.readings if r.sheet == row.sheet and (not r.parts or row.part in r.parts))

    def _giver(self, row: Row, key: str) -> Row:
        if not row.joined or self.reading(row, key).keys:
            return row
        return next((other for other in row.joined if other.values.get(key) is not None), row)


class SheetErrors(ValueError):
    """`readings` says how far the columns were understood, so that the user can correct that."""

    def __init__(self, problems: Iterable[Problem], readings: Iterable[Reading] = ()) -> None:
        self.problems = tuple(problems)
        self.readings = tuple(readings)
        super().__init__(self.problems)


def refuse(name: str, /, sheet: str = "", row: int | None = None, **values: Any) -> SheetErrors:
    """The error for a file that cannot be read any further."""
    return SheetErrors([Problem(note(f"sheets.{name}", **values), sheet, row)])
