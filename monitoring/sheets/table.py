"""What reading a sheet gives: typed rows, or every problem with its place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from monitoring.methods.notes import Note


@dataclass(frozen=True, slots=True)
class Row:
    """`values` has a key for each column found in the file; a missing value is None."""

    number: int  # as the user sees it
    values: dict[str, Any]


@dataclass(frozen=True)
class Table:
    sheet: str
    rows: list[Row]
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Problem:
    note: Note
    sheet: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""


class SheetErrors(ValueError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)
