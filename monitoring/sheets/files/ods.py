"""OpenDocument spreadsheets. All worksheets share one part, so they are parsed together and held."""

import re
from datetime import datetime, timedelta
from zipfile import ZipFile

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Percent, Unreadable
from monitoring.sheets.dates import EPOCH_1900
from monitoring.sheets.files.archives import parse_xml
from monitoring.sheets.files.grid import Grid, HeldWorksheet, Merge
from monitoring.sheets.files.number_formats import padded
from monitoring.sheets.table import refuse

_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_HELD_CELLS = limits.TABLE_VALUES


def _cell(attributes: dict[str, str], text: str) -> Cell:
    kind = attributes.get("office:value-type")
    formula = attributes.get("table:formula")
    if attributes.get("calcext:value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return text if text == "#N/A" else Unreadable("formula_error", text)
    number = attributes.get("office:value")
    if kind in ("float", "currency") and number:
        return padded(float(number), len(text)) if re.fullmatch(r"0\d+", text) else float(number)
    if kind == "percentage" and number:
        return Percent(number)
    if kind == "date":
        return datetime.fromisoformat(attributes["office:date-value"]).replace(tzinfo=None)
    if kind == "time" and (match := re.match(r"PT(\d+)H(\d+)M([\d.]+)S", attributes["office:time-value"])):
        hours, minutes, seconds = map(float, match.groups())
        moment = EPOCH_1900 + timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
        return moment.time() if hours < 24 else moment
    if kind == "boolean":
        return attributes.get("office:boolean-value") == "true"
    if formula and not text and kind != "string":
        return Unreadable("uncalculated", formula.removeprefix("of:")[:80])
    return attributes.get("office:string-value") or text or None


class _Content:
    """Blank cells and rows repeat to the edge of the sheet, so they only move the position."""

    def __init__(self) -> None:
        self.sheets: list[HeldWorksheet] = []
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.pieces: list[str] = []
        self.number = self.position = self.repeats = self.held = self.characters = self.aside = 0
        self.in_paragraph = self.row_hidden = False
        self.style = ""
        self.hiding_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.aside or tag == "office:annotation" or tag.startswith("draw:"):
            self.aside += 1
        elif tag in _CELL_TAGS:
            self.attributes, self.pieces = attributes, []
        elif tag == "text:p":
            self.in_paragraph = True
            if self.pieces:
                self.text("\n")
        elif tag == "text:s":
            self.text(" " * min(int(attributes.get("text:c", 1)), 1000))
        elif tag in ("text:tab", "text:line-break"):
            self.text("\t" if tag == "text:tab" else "\n")
        elif tag == "table:table-row":
            self.cells, self.position = [], 0
            self.repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false" and tag == "style:table-properties":
            self.hiding_styles.add(self.style)
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self.hiding_styles
            self.sheets.append(HeldWorksheet(attributes.get("table:name", ""), hidden))
            self.number = 1
            if len(self.sheets) > limits.WORKSHEETS:
                raise refuse("too_many_worksheets", limit=limits.WORKSHEETS)

    def text(self, piece: str) -> None:
        if self.in_paragraph and not self.aside:
            self.pieces.append(piece)
            self.characters += len(piece)
            if self.characters > limits.SHARED_TEXT_BYTES or len(self.pieces) > limits.LINE_CHARACTERS:
                raise refuse("unpacks_too_large", limit_mb=limits.SHARED_TEXT_BYTES // limits.MB)

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELL_TAGS:
            self._end_cell()
        elif tag == "table:table-row":
            if self.cells:
                self._hold((len(self.cells) + 2) * self.repeats - len(self.cells))
                self.sheets[-1].lines += [(self.number + i, self.cells) for i in range(self.repeats)]
                if self.row_hidden:
                    self.sheets[-1].hidden_rows.update(range(self.number, self.number + self.repeats))
            self.number += self.repeats

    def _end_cell(self) -> None:
        repeats = max(1, int(self.attributes.get("table:number-columns-repeated", 1)))
        value = _cell(self.attributes, "".join(self.pieces))
        if value is not None:
            self._hold(self.position + repeats - len(self.cells))
            self.cells += [None] * (self.position - len(self.cells)) + [value] * repeats
            down = int(self.attributes.get("table:number-rows-spanned", 1)) - 1
            across = int(self.attributes.get("table:number-columns-spanned", 1)) - 1
            if down > 0 or across > 0:
                merge = Merge(self.number, self.position, self.number + down, self.position + across)
                self.sheets[-1].merges.append(merge)
        self.position += repeats

    def _hold(self, cells: int) -> None:
        self.held += cells
        if self.held > _HELD_CELLS or self.number + self.repeats - 1 > limits.WORKSHEET_ROWS:
            raise refuse("too_many_cells", self.sheets[-1].name, self.number, limit=_HELD_CELLS)


def grids(archive: ZipFile) -> list[Grid]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist():
        with archive.open(manifest) as member:
            if b"encryption-data" in member.read(limits.MB):
                raise refuse("encrypted")
    content = _Content()
    for _ in parse_xml(archive, "content.xml", content.start, content.end, content.text):
        pass
    return [sheet.grid() for sheet in content.sheets]
