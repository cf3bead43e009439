"""The worksheets that each hold one table: the content's, the inputs and the settings."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from xlsxwriter.worksheet import Worksheet

from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text
from reports import frame as framing
from reports.document import Table
from reports.render import cells
from reports.render.book import Book
from reports.render.references import Span
from reports.words import fill, say

TOP = 3  # rows above the data: title, remark, headers
_SAMPLE = 200  # rows that decide a column's width
_INPUTS = Text(
    "Input data. Change a blue value and the formulas follow.", "输入数据。修改蓝色数值，公式结果随之更新。"
)
_VALUES = Text("Shaded numbers are values, not formulas: {why}", "带底色的数字是数值而非公式：{why}")
_SIGN = Text("{}: {}", "{}：{}")


def _head(
    book: Book, sheet: Worksheet, title: str, remark: str, headers: Sequence[str], widths: Sequence[float]
) -> None:
    for column, (header, width) in enumerate(zip(headers, widths, strict=True)):
        sheet.set_column(column, column, width)
        book.text(sheet, TOP - 1, column, header, "header")
    lines = max(
        (int(cells.width_of(h) / (w - 1)) + 1 for h, w in zip(headers, widths, strict=True)), default=1
    )
    sheet.set_row(TOP - 1, 14 * lines + 8)
    span = (0, len(headers) - 1)
    book.across(sheet, 0, span, title, "title", sum(widths))
    book.across(sheet, 1, span, remark, "note", sum(widths))
    sheet.freeze_panes(TOP, 0)
    sheet.repeat_rows(TOP - 1)
    if sum(widths) > 115:
        sheet.set_landscape()


def _width(header: str, texts: Sequence[str]) -> float:
    return min(66, max(9, cells.width_of(header) / 2, *map(cells.width_of, texts))) + 3


def _fit_rows(
    sheet: Worksheet, rows: Sequence[Sequence[Any]], widths: Sequence[float], language: str
) -> None:
    """Make room for wrapped text: not every spreadsheet does so on opening."""
    for index, row in enumerate(rows):
        lines = [
            int(cells.width_of(say(cell, language)) * 1.08 / width) + 1
            for cell, width in zip(row, widths, strict=True)
            if isinstance(cell, str | Text)
        ]
        if max(lines, default=1) > 1:
            sheet.set_row(TOP + index, min(409, 14 * max(lines) + 4))


def write_table(book: Book, sheet: Worksheet, table: Table) -> None:
    language, frame = book.language, book.report.frame
    fields, rows = cells.split_fields(table, language), list(cells.split_rows(table))
    headers = [cells.header(field, language, table.form) for field in fields]
    widths = [
        _width(headers[i], [cells.shown(row[i], language, field.digits) for row in rows[:_SAMPLE]])
        for i, field in enumerate(fields)
    ]
    remarks = [fill(_VALUES, why=table.values_note).pick(language)] if table.values_note else []
    if table.form:
        remarks = [
            frame.programme,
            framing.standing(frame, language),
            cells.units_line(table, language),
            *remarks,
        ]
    _head(book, sheet, say(table.title, language), " · ".join(filter(None, remarks)), headers, widths)
    for column, field in enumerate(fields):
        book.addresses.add(f"{table.key}.{field.key}", Span(sheet.name, column, TOP, len(rows)))
        for index, row in enumerate(rows):
            book.cell(sheet, TOP + index, column, row[column], field.digits, table.key, index)
    _fit_rows(sheet, rows, widths, language)
    below = [(say(table.note, language), "note")]
    if table.form:
        below += [(say(notice, language), "alert") for notice in framing.notices(frame, language)]
        signing = [_SIGN.pick(language).format(*row[:2]) for row in framing.signatories(frame, language)]
        below.append(("\n" + (" " * 16).join([*signing, framing.SEAL.pick(language)]) + "\n", "prose"))
    for offset, (text, style) in enumerate(line for line in below if line[0]):
        book.across(sheet, TOP + len(rows) + offset, (0, len(fields) - 1), text, style, sum(widths))


def _choices(column: Column, language: str) -> dict[str, str]:
    return {choice.value: choice.name.pick(language) for choice in column.choices}


def _day(value: str) -> date | None:
    try:
        return date.fromisoformat(value)
    except ValueError:
        return None


def _write_input(book: Book, sheet: Worksheet, row: int, place: int, column: Column, value: Any) -> None:
    if value is None:
        return
    if isinstance(value, bool):
        sheet.write_boolean(row, place, value, book.style("input"))
    elif isinstance(value, int | float):
        book.number(sheet, row, place, value, book.style("input"))
    elif not isinstance(value, str):
        book.text(sheet, row, place, json.dumps(value, ensure_ascii=False), "input")
    elif column.kind == "date" and (day := _day(value)):
        sheet.write_datetime(row, place, day, book.style("date"))
    else:
        book.text(
            sheet, row, place, column.display(value, book.language) if column.choices else value, "input"
        )


def write_inputs(book: Book, key: str, spec: Sheet | None, rows: Sequence[Mapping[str, Any]]) -> Worksheet:
    language = book.language
    title = spec.title.pick(language) if spec else key
    sheet = book.sheet(Text("Input - ", "输入-").pick(language) + title)
    sheet.set_tab_color("#1F4FBF")
    columns = cells.input_columns(spec, (name for row in rows for name in row))
    headers = [column.label(language) for column in columns]
    widths = [
        _width(header, [str(column.display(row.get(column.key), language))[:40] for row in rows[:_SAMPLE]])
        for header, column in zip(headers, columns, strict=True)
    ]
    _head(book, sheet, title, _INPUTS.pick(language), headers, widths)
    sheet.hide_gridlines(0)
    for place, column in enumerate(columns):
        span = Span(sheet.name, place, TOP, len(rows), _choices(column, language))
        book.addresses.add(f"in.{key}.{column.key}", span)
        for index, row in enumerate(rows):
            _write_input(book, sheet, TOP + index, place, column, row.get(column.key))
    return sheet


def write_settings(book: Book, spec: Sheet | None, settings: Mapping[str, Any]) -> Worksheet:
    language, title = book.language, Text("Settings", "计算设置")
    sheet = book.sheet(title)
    sheet.set_tab_color("#1F4FBF")
    remark = Text(
        "A setting moves only the formulas that refer to it. "
        "To change the method, compute again in the application.",
        "修改设置只影响引用它的公式。如需改变计算方法，请在系统中重新计算。",
    )
    headers = [text.pick(language) for text in (Text("Setting", "设置项"), Text("Value", "取值"))]
    _head(book, sheet, title.pick(language), remark.pick(language), headers, [46, 40])
    for index, column in enumerate(cells.input_columns(spec, settings)):
        book.text(sheet, TOP + index, 0, column.label(language), "label")
        book.text(sheet, TOP + index, 1, "", "input")
        _write_input(book, sheet, TOP + index, 1, column, settings.get(column.key))
        span = Span(sheet.name, 1, TOP + index, 1, _choices(column, language))
        book.addresses.add(f"settings.{column.key}", span)
    return sheet
