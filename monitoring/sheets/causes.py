"""Problems gathered by their cause, so that a fault of a whole column is said once."""

from collections.abc import Iterable
from dataclasses import dataclass

from monitoring.sheets.table import Problem


@dataclass(frozen=True)
class Cause:
    """The first problem stands for all of them."""

    problems: list[Problem]

    @property
    def first(self) -> Problem:
        return self.problems[0]

    @property
    def rows(self) -> list[int | str]:
        """Numbers, with their worksheet if that is not the first problem's."""
        places = dict.fromkeys((problem.sheet, problem.row) for problem in self.problems)
        return [row if sheet == self.first.sheet else f"{sheet}!{row}" for sheet, row in places if row]


def causes(problems: Iterable[Problem]) -> list[Cause]:
    """The same fault in the same column is one cause, whatever the values. The order is kept."""
    alike: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in problems:
        detail = "" if problem.column or problem.value else repr(problem.note.values)
        alike.setdefault((problem.note.code, problem.column, detail), []).append(problem)
    return [Cause(same) for same in alike.values()]
