"""XLSX: a standard's form first, then the report, a sheet for each table, and the inputs."""

import io
from typing import Any

from PIL import Image
from xlsxwriter.worksheet import Worksheet

from monitoring.calculations import calculation
from monitoring.text import Text
from reports import frame as framing
from reports.charts import Chart, HeatMap
from reports.document import Block, Facts, Figures, Heading, Notes, Paragraph, Table, Verdict, Working
from reports.render import Report, cells, worksheets
from reports.render.book import Book
from reports.render.layout import runs
from reports.render.references import Span
from reports.words import CI95, Words, number, say

_WIDTHS = (30, 16, 14, 14, 14, 22)
_LAST = len(_WIDTHS) - 1
_ROW_PX, _PICTURE_PX = 20, 680
_KEY = Text(
    "Blue values are inputs. Plain numbers are live formulas. Shaded numbers are values from steps that no "
    "cell can do, and do not follow a changed input; nor do charts and text.",
    "蓝色数值为输入数据；无底色的数字为公式，随输入更新；带底色的数字是单元格无法完成的步骤所得的数值，"
    "与图和文字一样，不随输入更新。",
)


def _places(cell: Any) -> int | None:
    """The decimals that print shows, where "General" would fill the cell."""
    value = cells.value_of(cell)
    return (
        len(number(value).partition(".")[2])
        if isinstance(value, float) and value != round(value, 6)
        else None
    )


class _Summary:
    """The sheet that reads like the printed report."""

    def __init__(self, book: Book, sheet: Worksheet, tables: dict[str, Worksheet]) -> None:
        self.book, self.sheet, self.tables, self.language = book, sheet, tables, book.language
        self.row = 0
        self.pictures = iter(book.report.pictures)
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)

    def line(self, words: Any, style: str = "prose") -> None:
        if text := say(words, self.language):
            self.book.across(self.sheet, self.row, (0, _LAST), text, style, sum(_WIDTHS))
            self.row += 1

    def labelled(self, label: Any, value: Any, digits: int | None, rest: str, key: str = "") -> None:
        """A label, then a number with `rest` beside it, or else text across the sheet."""
        book, sheet, row, said = self.book, self.sheet, self.row, say(label, self.language)
        height = book.across(sheet, row, (0, 0), said, "label", _WIDTHS[0])
        first = 1
        if key or cells.is_number(cells.value_of(value)):
            book.cell(sheet, row, 1, value, _places(value) if digits is None else digits)
            first = 2
        elif cells.value_of(value) is not None:
            rest = f"{cells.shown(value, self.language)} {rest}".strip()
        sheet.set_row(
            row, max(height, book.across(sheet, row, (first, _LAST), rest, "text", sum(_WIDTHS[first:])))
        )
        if key:
            book.addresses.add(f"named.{key}", Span(sheet.name, 1, row, 1))
        self.row += 1

    def figures(self, block: Figures) -> None:
        book, sheet, language = self.book, self.sheet, self.language
        ends = [end.pick(language).format(CI95.pick(language)) for end in cells.ENDS.values()]
        headers: list[Words] = [
            Text("Quantity", "指标"),
            Text("Value", "数值"),
            Text("Unit", "单位"),
            *ends,
            Text("Remarks", "说明"),
        ]
        for column, header in enumerate(headers):
            book.text(sheet, self.row, column, say(header, language), "header")
        for figure in block.items:
            self.row += 1
            book.text(sheet, self.row, 0, say(figure.label, language), "label")
            interval = (None, None) if figure.ci95 == () else cells.split_ends(figure.ci95)
            for column, cell in enumerate((figure.value, figure.unit, *interval, figure.detail), 1):
                book.cell(sheet, self.row, column, cell, figure.digits)
        self.row += 2

    def working(self, block: Working) -> None:
        self.line(block.title, "strong")
        for step in block.steps:
            parts = (say(step.formula, self.language), say(step.filled, self.language))
            marks = {"": "{}", "sub": "_{}", "sup": "^({})"}
            text = " = ".join("".join(marks[s].format(t) for t, s in runs(part)) for part in parts if part)
            unit = say(step.unit, self.language)
            self.labelled(step.label, step.value, step.digits, f" {unit}    {text}".rstrip(), step.key)
            pieces = runs(f" {unit}    {' = '.join(filter(None, parts))}")
            if len(pieces) > 1:
                beside = step.key or cells.value_of(step.value) is not None
                self.book.scripted(self.sheet, self.row - 1, 2 if beside else 1, pieces)

    def pointer(self, target: Worksheet, title: str) -> None:
        self.sheet.write_url(
            self.row, 0, f"internal:'{target.name}'!A1", self.book.style("link"), f"→ {title}"
        )
        self.row += 1

    def picture(self, chart: Chart | HeatMap) -> None:
        data = next(self.pictures)
        with Image.open(io.BytesIO(data)) as image:
            scale, height = _PICTURE_PX / image.width, _PICTURE_PX * image.height / image.width
            scale *= image.info.get("dpi", (96,))[0] / 96
        title = say(chart.title, self.language)
        self.line(title, "strong")
        options = {"image_data": io.BytesIO(data), "x_scale": scale, "y_scale": scale, "description": title}
        self.sheet.insert_image(self.row, 0, "chart.png", options)
        for _ in range(int(height / _ROW_PX) + 1):
            self.sheet.set_row_pixels(self.row, _ROW_PX + 1)
            self.row += 1
        self.line(chart.note, "note")

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self.row += block.level == 1
                self.line(block.text, "heading" if block.level == 1 else "strong")
            case Paragraph():
                self.line(block.text, "note" if block.small else "prose")
            case Verdict():
                self.line(block.text, "strong")
                self.line(block.detail)
            case Figures():
                self.figures(block)
            case Facts():
                for fact in block.items:
                    self.labelled(
                        fact.label, fact.value, fact.digits, say(fact.unit, self.language), fact.key
                    )
            case Working():
                self.working(block)
            case Notes() if block.items:
                self.line(block.title, "strong")
                for item in dict.fromkeys(say(item, self.language) for item in block.items):
                    self.line(item, "alert" if block.tone == "warning" else "prose")
            case Table():
                self.pointer(self.tables[block.key], say(block.title, self.language))
            case Chart() | HeatMap():
                self.picture(block)

    def signing(self) -> None:
        book, frame, language = self.book, self.book.report.frame, self.language
        self.add(Heading(framing.SIGNING))
        top = self.row
        rows = [
            [header.pick(language) for header in framing.SIGNING_HEADERS],
            *framing.signatories(frame, language),
        ]
        for texts in rows:
            for column, text in enumerate(texts):
                book.text(self.sheet, self.row, column, text, "header" if self.row == top else "text")
            self.sheet.set_row(self.row, 20 if self.row == top else 40)
            self.row += 1
        self.sheet.merge_range(top, 4, self.row - 1, _LAST, framing.SEAL.pick(language), book.style("text"))
        self.line(framing.colophon(frame, language), "note")


def render(report: Report) -> bytes:
    book, body, frame = Book(report), report.body, report.frame
    blocks, annexes = framing.around_signatures(body, frame)
    tables = [block for block in (*blocks, *annexes) if isinstance(block, Table)]
    sheets = {table.key: book.sheet(table.sheet_name or table.title) for table in tables if table.form}
    summary = _Summary(book, book.sheet(Text("Report", "报告")), sheets)
    sheets |= {table.key: book.sheet(table.sheet_name or table.title) for table in tables if not table.form}
    for table in tables:
        worksheets.write_table(book, sheets[table.key], table)
    method, inputs = calculation(body.snapshot.kind), body.snapshot.inputs
    for key in dict.fromkeys([*method.tables, *sorted(inputs.tables)]):
        if key in inputs.tables:
            worksheets.write_inputs(book, key, method.tables.get(key), inputs.tables[key])
    if inputs.settings:
        worksheets.write_settings(book, method.settings, inputs.settings)
    if frame.files:
        worksheets.write_table(book, book.sheet(framing.FILES), framing.files_table(frame))
    summary.line(body.title, "title")
    summary.line(body.subject, "title")
    summary.line(_KEY, "note")
    for block in blocks:
        summary.add(block)
    summary.signing()
    for block in annexes:
        summary.add(block)
    return book.close()
