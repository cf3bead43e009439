"""Turns the references of `reports.formulas` into cell addresses."""

import re
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

_TOKEN = re.compile(r'"(?:[^"]|"")*"|\[([\w.]+)(?:#([\d:,]+)|=([^\]]*))?\]')
# Excel refuses a whole workbook for one formula beyond these.
MOST_CHARACTERS, MOST_ARGUMENTS = 8000, 250


class TooLong(Exception):
    """No cell can hold this formula."""


@dataclass(frozen=True)
class Span:
    """Where a column of values lies. `top` counts from 0."""

    sheet: str
    column: int
    top: int
    count: int
    choices: dict[str, str] = field(default_factory=dict)


class Addresses:
    def __init__(self) -> None:
        self._spans: dict[str, tuple[Span, str, str]] = {}

    def add(self, name: str, span: Span) -> None:
        if name in self._spans:
            raise ValueError(f"two things in the workbook are called {name}")
        prefix = "'{}'!".format(span.sheet.replace("'", "''"))
        self._spans[name] = (span, prefix, xl_col_to_name(span.column))

    def resolve(self, expression: str, sheet: str, table: str = "", row: int = 0) -> str:
        """The formula for a cell on `sheet`; in a table, `row` is the cell's own."""

        def address(match: re.Match[str]) -> str:
            name, rows, choice = match.groups()
            if name is None:
                return match[0]
            own = "." not in name
            try:
                span, prefix, letter = self._spans[f"{table}.{name}" if own else name]
            except KeyError:
                raise ValueError(f"{match[0]} is not in the workbook: {expression}") from None
            if choice is not None:
                return '"{}"'.format(span.choices.get(choice, choice).replace('"', '""'))
            prefix, first = "" if span.sheet == sheet else prefix, span.top + 1
            if rows is None and own:
                return f"{letter}{first + row}"
            if rows is None:
                rows = f"0:{span.count - 1}" if span.count > 1 else "0"
            elif max(map(int, re.split("[:,]", rows))) >= span.count:
                raise ValueError(f"{match[0]} is beyond the {span.count} rows: {expression}")
            parts = rows.split(",")
            if len(parts) > MOST_ARGUMENTS:
                raise TooLong
            return ",".join(
                prefix + ":".join([f"${letter}${first + int(end)}" for end in part.split(":")])
                for part in parts
            )

        formula = _TOKEN.sub(address, expression)
        if len(formula) > MOST_CHARACTERS:
            raise TooLong
        return f"={formula}"
