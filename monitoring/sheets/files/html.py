"""The tables of an HTML page. Each is a worksheet. Nothing that the page links to is opened."""

import re
from collections.abc import Iterator

from lxml import etree

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Percent
from monitoring.sheets.files.grid import HeldWorksheet, Merge
from monitoring.sheets.table import refuse

_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_TITLES = ("caption", "h1", "h2", "h3", "h4", "h5", "h6", "p")
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?%?")


def _text(element: etree.ElementBase) -> str:
    return " ".join("".join(element.itertext()).split())


def _cell(element: etree.ElementBase) -> Cell:
    """Excel keeps the unrounded number in `x:num`, and shows it rounded."""
    text = _text(element)
    exact = element.get("x:num") or element.get("sdval")
    if exact and _PLAIN_NUMBER.fullmatch(text) and not re.fullmatch(r"0\d+", text):
        return Percent(exact) if text.endswith("%") else float(exact)
    return text or None


def _span(element: etree.ElementBase, name: str) -> int:
    stated = element.get(name, "").strip()
    return max(1, min(int(stated), limits.WORKSHEET_COLUMNS)) if re.fullmatch(r"[0-9]{1,7}", stated) else 1


def _title(table: etree.ElementBase) -> str:
    """Its caption, or the heading just above. It may be all that tells two tables apart."""
    candidates = (table.find("caption"), table.getprevious())
    return next((_text(each) for each in candidates if each is not None and each.tag in _TITLES), "")


def _rows(table: etree.ElementBase) -> Iterator[etree.ElementBase]:
    return (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)


def _worksheet(table: etree.ElementBase, name: str, room: int) -> HeldWorksheet:
    sheet = HeldWorksheet(name)
    covered_until: dict[int, int] = {}  # by position: the last row that a cell from above reaches
    for number, row in enumerate(_rows(table), 1):
        cells: list[Cell] = []
        for element in row.iterchildren("td", "th"):
            while covered_until.get(len(cells), 0) >= number:
                cells.append(None)
            left, down, across = len(cells), _span(element, "rowspan"), _span(element, "colspan")
            cells += [_cell(element), *[None] * (across - 1)]
            if down > 1 or across > 1:
                sheet.merges.append(Merge(number, left, number + down - 1, left + across - 1))
                covered_until.update(dict.fromkeys(range(left, left + across), number + down - 1))
            if len(cells) > min(room, limits.WORKSHEET_COLUMNS):
                raise refuse("too_many_cells", name, number, limit=limits.TABLE_VALUES)
        room -= len(cells)
        if any(cell is not None for cell in cells):
            sheet.lines.append((number, cells))
            if _HIDDEN.search(row.get("style", "")):
                sheet.hidden_rows.add(number)
    return sheet


def worksheets(text: str) -> list[HeldWorksheet]:
    # The parser holds the page as a tree, which takes some hundreds of bytes a tag.
    if text.count("<") > limits.HTML_TAGS:
        raise refuse("too_many_cells", limit=limits.HTML_TAGS // 2)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    page = etree.fromstring(text.encode(), parser)
    if page is None:
        return []
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise refuse("damaged")  # the parser has stopped early, so rows would be missing
    etree.strip_elements(page, "script", "style", "rt", with_tail=False)
    for line_break in page.iter("br"):
        line_break.text = " "
    sheets: list[HeldWorksheet] = []
    room = limits.TABLE_VALUES
    for table in page.iter("table"):
        if table.find(".//table") is not None:
            continue  # it only lays out the page
        name = _title(table)[:100]
        if not name or any(sheet.name == name for sheet in sheets):
            name = f"{name or 'Table'} ({len(sheets) + 1})"
        sheet = _worksheet(table, name, room)
        room -= sum(len(cells) for _, cells in sheet.lines)
        if sheet.lines:
            sheets.append(sheet)
        if len(sheets) > limits.WORKSHEETS:
            raise refuse("too_many_worksheets", limit=limits.WORKSHEETS)
    return sheets
