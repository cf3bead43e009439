"""Excel 97-2003 workbooks, and the .et files of WPS, which share the format."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Unreadable
from monitoring.sheets.dates import EPOCH_1900, EPOCH_1904
from monitoring.sheets.files.archives import damage_refused
from monitoring.sheets.files.grid import Grid, Line, Merge, filled
from monitoring.sheets.files.number_formats import cell_converter
from monitoring.sheets.table import refuse


def _has_sector_loop(content: bytes) -> bool:
    """xlrd would follow a looping chain of short sectors until memory ran out."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO())
    ending: set[int] = set()
    for entry in document.dirlist:
        sector, chain = entry.first_SID, set()
        short = entry.etype == 2 and entry.tot_size < document.min_size_std_stream
        while short and 0 <= sector < len(document.SSAT) and sector not in ending:
            if sector in chain:
                return True
            chain.add(sector)
            sector = document.SSAT[sector]
        ending |= chain
    return False


def grids(content: bytes) -> list[Grid]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise refuse("encrypted")
    if _has_sector_loop(content):
        raise refuse("damaged")
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        raise refuse("encrypted" if "encrypted" in str(error) else "damaged") from error
    if book.nsheets > limits.WORKSHEETS:
        raise refuse("too_many_worksheets", limit=limits.WORKSHEETS)
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    # xlwt stores empty text for each formula. This is the author that it gives its files.
    uncalculated = b"None".ljust(112) in content
    codes = {key: number_format.format_str or "" for key, number_format in book.format_map.items()}
    converters = [
        cell_converter(style.format_key, codes.get(style.format_key, ""), epoch) for style in book.xf_list
    ]

    def cell(sheet: Any, row: int, position: int, kind: int, value: Any) -> Cell:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            how = converters[sheet.cell_xf_index(row, position)]
            return how(float(value)) if how else float(value)
        if kind == xlrd.XL_CELL_ERROR:
            text = xlrd.error_text_from_code.get(value, "#VALUE!")
            return text if text == "#N/A" else Unreadable("formula_error", text)
        if kind == xlrd.XL_CELL_TEXT and not value and uncalculated:
            return Unreadable("uncalculated", "=")
        return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value or None

    def lines(sheet: Any) -> Iterator[Line]:
        for row in range(sheet.nrows):
            stored = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            cells = [cell(sheet, row, position, *pair) for position, pair in enumerate(stored)]
            if any(value is not None for value in cells):
                yield row + 1, cells

    def rows(index: int, name: str, hidden: set[int], merges: list[Merge]) -> Iterator[Line]:
        with damage_refused(name):
            sheet = book.sheet_by_index(index)
            book.unload_sheet(index)  # so that only the worksheet being read is held
            hidden.update(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
            merges[:] = [
                Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells
            ]
            yield from filled(name, lines(sheet), merges)

    def grid(index: int, name: str) -> Grid:
        unseen: set[int] = set()
        merges: list[Merge] = []
        hidden = bool(book._sheet_visibility[index])  # the public attribute needs the worksheet loaded
        read = partial(rows, index, name, unseen, merges)
        return Grid(name, read, hidden, epoch, hidden_rows=unseen, merges=merges.copy)

    return [grid(index, name) for index, name in enumerate(book.sheet_names())]
