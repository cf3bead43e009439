"""XML Spreadsheet 2003 (SpreadsheetML). All worksheets are in one document, so they are held together."""

from datetime import datetime

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Unreadable, Verbatim
from monitoring.sheets.dates import EPOCH_1900
from monitoring.sheets.files.archives import feed_xml
from monitoring.sheets.files.grid import HeldWorksheet, Merge
from monitoring.sheets.files.number_formats import CellConverter, cell_converter
from monitoring.sheets.table import refuse

# The format may name a number format instead of spelling it.
_NAMED_FORMATS = {
    "Percent": "0.00%",
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "hh:mm"),
    **dict.fromkeys(("General Number", "Currency", "Euro Currency", "Fixed", "Standard", "Scientific"), ""),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), ""),
}
_NO_DAY = "1899-12-31"  # stands before a time of day
_PIECE = 256 * 1024


class _Workbook:
    def __init__(self) -> None:
        self.sheets: list[HeldWorksheet] = []
        self.formats: dict[str, CellConverter | None] = {}
        self.column_styles: dict[int, str] = {}
        self.cells: list[Cell] = []
        self.row: dict[str, str] = {}
        self.cell: dict[str, str] = {}  # the attributes of the cell and of its data
        self.pieces: list[str] = []
        self.style = self.collecting = ""
        self.number = self.position = self.held = 0
        self.in_comment = False

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {name.rpartition(":")[2]: value for name, value in prefixed.items()}
        if tag in ("Comment", "PhoneticText"):
            self.in_comment = True
        elif self.in_comment:
            pass
        elif tag == "Style":
            self.style = attributes.get("ID", "")
            self.formats[self.style] = self.formats.get(attributes.get("Parent", ""))
        elif tag == "NumberFormat" and (code := attributes.get("Format")):
            self.formats[self.style] = cell_converter(-1, _NAMED_FORMATS.get(code, code), EPOCH_1900)
        elif tag == "Worksheet":
            self.sheets.append(HeldWorksheet(attributes.get("Name", "")))
            self.number, self.position, self.column_styles = 0, 0, {}
            if len(self.sheets) > limits.WORKSHEETS:
                raise refuse("too_many_worksheets", limit=limits.WORKSHEETS)
        elif tag == "Column":
            first = self._advance(attributes, "Span")
            self.column_styles |= dict.fromkeys(range(first, self.position), attributes.get("StyleID", ""))
        elif tag == "Row":
            self.number = int(attributes.get("Index", self.number + 1))
            self.row, self.cells, self.position = attributes, [], 0
        elif tag == "Cell":
            self.cell, self.pieces = attributes, []
        elif tag in ("Data", "Visible"):
            self.cell |= attributes
            self.collecting, self.pieces = tag, []

    def text(self, piece: str) -> None:
        if self.collecting and not self.in_comment:
            self.pieces.append(piece)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.in_comment:
            self.in_comment = tag not in ("Comment", "PhoneticText")
        elif tag == self.collecting:
            self.collecting = ""
            if tag == "Visible":
                self.sheets[-1].hidden = "Hidden" in "".join(self.pieces)
        elif tag == "Cell":
            self._end_cell()
        elif tag == "Row":
            if self.cells:
                self.sheets[-1].lines.append((self.number, self.cells))
                if self.row.get("Hidden") == "1":
                    self.sheets[-1].hidden_rows.add(self.number)
            self.cells = []
            self.number += int(self.row.get("Span", 0))

    def _advance(self, attributes: dict[str, str], extent: str) -> int:
        """Moves past a cell or column, and gives its first position."""
        first = int(attributes.get("Index", self.position + 1)) - 1
        if first < self.position:
            raise refuse("damaged")
        self.position = first + 1 + max(0, int(attributes.get(extent, 0)))
        if self.position > limits.WORKSHEET_COLUMNS:
            raise refuse("damaged")
        return first

    def _end_cell(self) -> None:
        left = self._advance(self.cell, "MergeAcross")
        style = self.cell.get("StyleID") or self.row.get("StyleID") or self.column_styles.get(left, "")
        if (value := self._value("".join(self.pieces), self.formats.get(style))) is None:
            return
        self.held += left + 1 - len(self.cells)
        if self.held > limits.TABLE_VALUES:
            raise refuse("too_many_cells", self.sheets[-1].name, self.number, limit=limits.TABLE_VALUES)
        self.cells += [*[None] * (left - len(self.cells)), value]
        merge = Merge(self.number, left, self.number + int(self.cell.get("MergeDown", 0)), self.position - 1)
        if merge.bottom > merge.top or merge.right > merge.left:
            self.sheets[-1].merges.append(merge)

    def _value(self, text: str, formatted: CellConverter | None) -> Cell:
        kind, formula = self.cell.get("Type"), self.cell.get("Formula")
        if not text:
            return Unreadable("uncalculated", formula[:80]) if formula and kind != "String" else None
        try:
            if kind == "Number":
                return formatted(float(text)) if formatted else float(text)
            if kind == "DateTime":
                moment = datetime.fromisoformat(text).replace(tzinfo=None)
                return moment.time() if text.startswith(_NO_DAY) else moment
        except ValueError:  # some exports give every cell of a column one type
            return text
        if kind == "Boolean":
            return text == "1"
        if kind == "Error" and text != "#N/A":
            return Unreadable("formula_error", text)
        return Verbatim(text) if self.cell.get("Ticked") == "1" else text


def worksheets(text: str) -> list[HeldWorksheet]:
    book, content = _Workbook(), text.encode()
    pieces = (content[at : at + _PIECE] for at in range(0, len(content), _PIECE))
    for _ in feed_xml(pieces, book.start, book.end, book.text, "utf-8"):
        pass
    return book.sheets
