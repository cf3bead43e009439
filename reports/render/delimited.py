"""The main table as CSV that Excel opens: UTF-8 with a byte-order mark, numbers unrounded."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from reports.render import Report, cells

_ACTIVE = ("=", "+", "-", "@", "\t", "\r", "\n", "'", "＝", "＋", "－", "＠")


def inert(text: str) -> str:
    """An apostrophe before text that a spreadsheet would run. Dropping one apostrophe undoes it."""
    return f"'{text}" if text.lstrip(" ").startswith(_ACTIVE) else text


def as_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def render(report: Report) -> bytes:
    table, language = report.body.main_table, report.language
    if table is None:
        return as_csv([])

    def written(cell: Any) -> Any:
        value = cells.value_of(cell)
        return value if value is None or cells.is_number(value) else inert(cells.shown(value, language))

    headers = [inert(cells.header(f, language, table.form)) for f in cells.split_fields(table, language)]
    return as_csv([headers, *([written(cell) for cell in row] for row in cells.split_rows(table))])
