"""A small sheet, and writers for each file format that share no code with the reader."""

import csv
import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from monitoring.sheets import ReadOptions, SheetErrors, read_sheet
from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text
from monitoring.wording import locate

SHEET = Sheet(
    "layers",
    Text("Layers", "土层"),
    (
        common.SITE,
        Column("sampled", Text("Sampled on", "采样日期"), "date"),
        common.TOP,
        common.BOTTOM,
        common.SOC_PERCENT,
        common.BULK_DENSITY,
        Column("d13c", Text("δ¹³C", "δ¹³C"), unit="‰"),
        Column("year", Text("Year", "年份"), "integer"),
        Column("fenced", Text("Fenced", "围封"), "bool"),
        common.AREA,
        common.LATITUDE,
        common.PHOTOSYNTHESIS,
        common.REMARKS,
    ),
    identity=("site", "top_cm"),
    checks=(common.depth_order,),
    depth_range=("top_cm", "bottom_cm"),
)


def as_text(rows, delimiter=",", encoding="utf-8", newline="\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return stream.getvalue().encode(encoding)


def as_xlsx(rows, merges=(), formats=None, before=None):
    """`merges` are (top, left, bottom, right) and `formats` is keyed by (row, column), all from 0."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "数据"
    for index, (name, other_rows) in enumerate((before or {}).items()):
        other = book.create_sheet(name, index)
        for row in other_rows:
            other.append(row)
    for row in rows:
        sheet.append(row)
    for top, left, bottom, right in merges:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    for (row, column), code in (formats or {}).items():
        sheet.cell(row + 1, column + 1).number_format = code
    return saved(book)


def as_xls(rows, merges=(), formats=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("数据", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            code = (formats or {}).get((i, j), "yyyy-mm-dd" if isinstance(value, date) else "General")
            if value is not None:
                sheet.write(i, j, value, xlwt.easyxf(num_format_str=code))
    return saved(book)


def as_ods(rows, merges=(), formats=None):
    book = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="数据")
    spans = {
        (top, left): {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
        for top, left, bottom, right in merges
    }
    for i, row in enumerate(rows):
        line = table.TableRow()
        for j, value in enumerate(row):
            code, label = (formats or {}).get((i, j), ""), str(value)
            if isinstance(value, bool):
                kind = {"valuetype": "boolean", "booleanvalue": value}
            elif isinstance(value, int | float):
                kind = {"valuetype": "percentage" if "%" in code else "float", "value": value}
                label = label.zfill(len(code))
            elif isinstance(value, date):
                kind = {"valuetype": "date", "datevalue": value.isoformat()}
            else:
                kind = {} if value is None else {"valuetype": "string"}
            cell = table.TableCell(**kind, **spans.get((i, j), {}))
            for paragraph in label.split("\n") if value is not None else ():
                cell.addElement(text.P(text=paragraph))
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    return saved(book)


WORKBOOKS = [as_xlsx, as_xls, as_ods]


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def edited(archive, member, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(archive)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return stream.getvalue()


def read(content, sheet=SHEET, **options):
    return read_sheet(
        content.encode() if isinstance(content, str) else content, sheet, ReadOptions(**options)
    )


def values(content, key=None, **options):
    return [row.values[key] if key else row.values for row in read(content, **options).rows]


def problems(content, **options):
    """(code, row, column, value) of each problem, having checked that it can be said in both languages."""
    with pytest.raises(SheetErrors) as caught:
        read(content, **options)
    for problem in caught.value.problems:
        assert locate(problem, "zh") != locate(problem, "en")
    return [(p.note.code.split(".")[1], p.row, p.column, p.value) for p in caught.value.problems]


def codes(content, **options):
    return [problem[0] for problem in problems(content, **options)]
