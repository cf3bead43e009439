"""An XLSX workbook with typed cells, house styles, and formulas placed once every address is known."""

import io
import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from monitoring.text import Text
from reports import frame as framing
from reports.document import Link
from reports.formulas import Formula
from reports.render import Report, cells
from reports.render.references import Addresses, TooLong
from reports.words import Words, say

_BOX = {"border": 1, "border_color": "#999999", "valign": "vcenter"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "align": "center", "valign": "vcenter", "text_wrap": True},
    "heading": {"bold": True, "font_size": 12, "valign": "bottom"},
    "strong": {"bold": True, "text_wrap": True, "valign": "vcenter"},
    "prose": {"text_wrap": True, "valign": "vcenter"},
    "note": {"font_size": 9, "font_color": "#555555", "text_wrap": True, "valign": "vcenter"},
    "alert": {"font_color": "#9C2A2A", "text_wrap": True, "valign": "vcenter"},
    "link": {"font_color": "#1F5FBF", "underline": 1, "valign": "vcenter"},
    "header": {**_BOX, "bold": True, "bg_color": "#E8EFE9", "align": "center", "text_wrap": True},
    "label": {**_BOX, "bg_color": "#E8EFE9", "text_wrap": True},
    "text": {**_BOX, "text_wrap": True},
    "sub": {"font_script": 2},
    "sup": {"font_script": 1},
    "formula": _BOX,
    "value": {**_BOX, "bg_color": "#FFF6DD"},
    "input": {**_BOX, "font_color": "#1F4FBF"},
    "date": {**_BOX, "font_color": "#1F4FBF", "num_format": "yyyy-mm-dd"},
}
A4 = 9


class Book:
    def __init__(self, report: Report) -> None:
        self.report, self.language = report, report.language
        self.addresses = Addresses()
        self._bytes = io.BytesIO()
        font = {"font_name": Text("Calibri", "宋体").pick(self.language), "font_size": 10}
        self._workbook = Workbook(self._bytes, {"in_memory": True, "default_format_properties": font})
        self._formats: dict[tuple[str, int | None], Format] = {}
        self._formulas: list[tuple[Worksheet, int, int, Formula, int | None, str, int]] = []

    def style(self, name: str, digits: int | None = None) -> Format:
        if (name, digits) not in self._formats:
            places = f".{'0' * digits}" if digits else ""
            shape = {} if digits is None else {"num_format": f"#,##0{places}"}
            self._formats[name, digits] = self._workbook.add_format(STYLES[name] | shape)
        return self._formats[name, digits]

    def sheet(self, title: Words, landscape: bool = False) -> Worksheet:
        """A worksheet under a legal, unused name, set up to print on A4."""
        wanted = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", say(title, self.language))[:31].strip() or "Sheet"
        taken = {sheet.name.lower() for sheet in self._workbook.worksheets()} | {"history"}
        name, count = wanted, 1
        while name.lower() in taken:
            count += 1
            name = f"{wanted[:27]} {count}"
        sheet = self._workbook.add_worksheet(name)
        sheet.set_paper(A4)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.center_horizontally()
        sheet.set_margins(0.6, 0.6, 0.9, 0.8)
        sheet.hide_gridlines(2)
        frame = self.report.frame
        standing = framing.standing(frame, self.language).replace("&", "&&")
        mark = "" if frame.number else f"&C&22&KC08080 {framing.DRAFT.pick(self.language)}"
        sheet.set_header(f"&L&8 {frame.programme[:60].replace('&', '&&')}{mark}&R&8 {standing}")
        sheet.set_footer(Text("&C&8 Page &P of &N", "&C&8 第 &P 页  共 &N 页").pick(self.language))
        return sheet

    def text(self, sheet: Worksheet, row: int, column: int, text: str, style: str = "text") -> None:
        if not text:
            sheet.write_blank(row, column, None, self.style(style))
        elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], self.style(style))
        else:
            sheet.write_string(row, column, text, self.style(style))

    def number(self, sheet: Worksheet, row: int, column: int, value: float, style: Format) -> None:
        self.report.placed[sheet.name, row, column] = value
        sheet.write_number(row, column, value, style)

    def scripted(self, sheet: Worksheet, row: int, column: int, runs: Sequence[Sequence[str]]) -> None:
        """Text with subscripts and superscripts: see `layout.runs`."""
        pieces = [piece for text, script in runs if text for piece in (self.style(script or "text"), text)]
        sheet.write_rich_string(row, column, *pieces, self.style("text"))

    def across(
        self, sheet: Worksheet, row: int, columns: tuple[int, int], text: str, style: str, width: float
    ) -> float:
        """Text in merged cells, which no spreadsheet makes tall enough. Returns the row's height."""
        if columns[1] > columns[0]:
            sheet.merge_range(row, columns[0], row, columns[1], "", self.style(style))
        self.text(sheet, row, columns[0], text, style)
        size = STYLES[style].get("font_size", 10)
        lines = sum(int(cells.width_of(line) * size / 9.3 / width) + 1 for line in text.split("\n"))
        height = min(409, lines * size * 1.4 + 5)
        sheet.set_row(row, height)
        return float(height)

    def cell(
        self,
        sheet: Worksheet,
        row: int,
        column: int,
        cell: Any,
        digits: int | None,
        table: str = "",
        index: int = 0,
    ) -> None:
        """A content cell. `table` and `index` say which row "this row" is."""
        if isinstance(cell, Link):
            cell = cell.value
        if isinstance(cell, Formula):
            self._formulas.append((sheet, row, column, cell, digits, table, index))
        elif cells.is_number(cell):
            self.number(sheet, row, column, cell, self.style("value", digits))
        else:
            self.text(sheet, row, column, "" if cell is None else cells.shown(cell, self.language))

    def close(self) -> bytes:
        for sheet, row, column, formula, digits, table, index in self._formulas:
            try:
                resolved = self.addresses.resolve(formula.expression, sheet.name, table, index)
            except TooLong:
                self.cell(sheet, row, column, formula.value, digits)
                continue
            value = formula.value
            stored = value if isinstance(value, int | float) else say(value or "", self.language)
            if isinstance(value, int | float):
                self.report.placed[sheet.name, row, column] = value
            sheet.write_formula(row, column, resolved, self.style("formula", digits), stored)
        self._workbook.set_properties({"title": self.report.body.title, "created": self.report.frame.dated})
        self._workbook.close()
        return self._bytes.getvalue()
