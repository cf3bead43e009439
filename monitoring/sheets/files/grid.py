"""A worksheet, or a text file, as numbered rows of raw cells."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import NamedTuple, TextIO

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Spanned, shown
from monitoring.sheets.dates import EPOCH_1900
from monitoring.sheets.table import refuse

Line = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """Each call of `rows` streams (number as the user sees it, cells) from the top.

    Rows differ in length and empty ones may be left out. A text file gives text alone. Iterating
    raises SheetErrors where the file turns out to be damaged or too large.
    """

    name: str
    rows: Callable[[], Iterator[Line]]
    hidden: bool = False
    epoch: datetime = EPOCH_1900  # of dates stored as plain numbers
    fewest_rows: Callable[[], int] = lambda: 0  # with content; much quicker than reading them
    hidden_rows: set[int] = field(default_factory=set)  # complete once `rows` has run to its end
    merges: Callable[[], Iterable["Merge"]] = field(default=tuple, kw_only=True)  # likewise
    # For text files only:
    delimiter: str = ""
    encoding: str = ""
    open_text: Callable[[], TextIO] | None = None


class Merge(NamedTuple):
    """Rows count from 1, columns from 0; both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class HeldWorksheet:
    """A worksheet of a format that cannot be streamed."""

    name: str
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    lines: list[Line] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)

    def grid(self, encoding: str = "") -> Grid:
        rows = partial(filled, self.name, self.lines, self.merges)
        return Grid(
            self.name,
            rows,
            self.hidden,
            hidden_rows=self.hidden_rows,
            merges=self.merges.copy,
            encoding=encoding,
        )


def filled(name: str, lines: Iterable[Line], merges: Iterable[Merge]) -> Iterator[Line]:
    """Repeat each merged cell over its range, and stop at the limit on cells."""
    waiting = sorted(merges, reverse=True)
    active: list[tuple[Merge, Cell]] = []
    count = 0
    for number, cells in lines:
        while waiting and waiting[-1].top <= number:
            merge = waiting.pop()
            if merge.top == number and merge.left < len(cells) and cells[merge.left] is not None:
                active.append((merge, cells[merge.left]))
        if active := [entry for entry in active if entry[0].bottom >= number]:
            cells = list(cells)
            for merge, value in active:
                extra = max(0, min(merge.right, limits.WORKSHEET_COLUMNS) - merge.left)
                cells += [None] * (merge.left + extra + 1 - len(cells))
                cells[merge.left : merge.left + extra + 1] = [value, *[Spanned(shown(value))] * extra]
                count += extra + 1
        count += len(cells)
        if count > limits.CELLS:
            raise refuse("too_many_cells", name, number, limit=limits.CELLS)
        yield number, cells
