"""What reading a sheet gives: typed rows, or every problem with its place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.text import Text


@dataclass(frozen=True, slots=True)
class Row:
    """`values` has a key for each column found in the file; a missing value is None."""

    number: int  # as the user sees it
    values: dict[str, Any]
    sheet: str = ""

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

    def problem(self, row: Row, key: str, why: Note) -> Problem:
        """Place a fault found after reading, under the header that the user wrote."""
        reading = self.reading(row, key)
        position = reading.position if reading.keys else None
        return Problem(
            why, row.sheet, row.number, reading.header, reading.as_written(row.values.get(key)), position
        )

    def reading(self, row: Row, key: str) -> Reading:
        """How the row's worksheet gave this column; one with no keys if it did not."""
        found = (reading for reading in self.readings if key in reading.keys and reading.sheet == row.sheet)
        return next(found, None) or Reading(row.sheet, 0, "")


class SheetErrors(ValueError):
    """`readings` says how far the columns were understood, so that the user can correct that."""

    def __init__(self, problems: Iterable[Problem], readings: Iterable[Reading] = ()) -> None:
        self.problems = tuple(problems)
        self.readings = tuple(readings)
        super().__init__(self.problems)


def refuse(name: str, /, sheet: str = "", row: int | None = None, **values: Any) -> SheetErrors:
    """The error for a file that cannot be read any further."""
    return SheetErrors([Problem(note(f"sheets.{name}", **values), sheet, row)])
