"""Tables for spreadsheets: numbers and dates typed, text never run, and all read back as written."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from monitoring.sheets.cells import needs_apostrophe

HEADER_STYLE = {
    "bold": True,
    "bg_color": "#E4EFE0",
    "border": 1,
    "border_color": "#B8C7B2",
    "valign": "vcenter",
}


def _simple(value: Any) -> Any:
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, datetime):
        return value.replace(tzinfo=None, microsecond=0)
    return value if value is None or isinstance(value, int | date) else str(value)


def write_csv(stream: IO[bytes], headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """UTF-8 with the mark that Excel needs. Text that could run as a formula gets an apostrophe."""

    def field(value: Any) -> Any:
        value = _simple(value)
        if isinstance(value, str) and needs_apostrophe(value):
            return "'" + value
        return ("TRUE" if value else "FALSE") if isinstance(value, bool) else value

    line = io.StringIO()
    writer = csv.writer(line)
    line.write("\ufeff")
    writer.writerow(map(field, headers))
    for row in rows:
        writer.writerow(map(field, row))
        if line.tell() > 65536:
            stream.write(line.getvalue().encode())
            line.seek(0)
            line.truncate()
    stream.write(line.getvalue().encode())


def worksheet_name(title: str) -> str:
    return re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", str(title))[:31].strip("' ") or "Sheet1"


def column_width(text: str) -> int:
    return min(40, max(11, len(text.encode("gb18030", "replace")) + 4))


class TypedWorkbook:
    """An XLSX workbook written row by row. Use it as a context manager."""

    def __init__(self, stream: IO[bytes], *, date_1904: bool = False) -> None:
        import xlsxwriter

        self.book = xlsxwriter.Workbook(stream, {"constant_memory": True, "date_1904": date_1904})
        self._formats: dict[str, Any] = {}

    def __enter__(self) -> "TypedWorkbook":
        return self

    def __exit__(self, *_: object) -> None:
        self.book.close()

    def style(self, **properties: Any) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def put(self, sheet: Any, row: int, position: int, value: Any, **style: Any) -> None:
        value = _simple(value)
        if value is None or value == "":
            if style:
                sheet.write_blank(row, position, None, self.style(**style))
        elif isinstance(value, str):
            marked = {"quote_prefix": True} if needs_apostrophe(value) else {}
            look = self.style(**{"num_format": "@", **marked, **style})
            if value.startswith("<r>") and value.endswith("</r>"):  # the library would take it for markup
                sheet.write_rich_string(row, position, value[:1], value[1:2], value[2:], look)
            else:
                sheet.write_string(row, position, value, look)
        elif isinstance(value, bool):
            sheet.write_boolean(row, position, value, self.style(**style))
        elif isinstance(value, date):
            code = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(row, position, value, self.style(**{"num_format": code, **style}))
        else:
            sheet.write_number(row, position, value, self.style(**style) if style else None)

    def table(self, title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
        sheet = self.book.add_worksheet(worksheet_name(title))
        sheet.freeze_panes(1, 0)
        for position, header in enumerate(headers):
            sheet.set_column(position, position, column_width(str(header)))
            self.put(sheet, 0, position, header, **HEADER_STYLE)
        count = 0
        for count, row in enumerate(rows, 1):
            for position, value in enumerate(row):
                self.put(sheet, count, position, value)
        if count and headers:
            sheet.autofilter(0, 0, count, len(headers) - 1)
        return sheet


def write_xlsx(stream: IO[bytes], title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """An aware time is written as its own zone's clock shows it."""
    with TypedWorkbook(stream) as workbook:
        workbook.table(title, headers, rows)
