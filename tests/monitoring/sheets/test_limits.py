"""Files that are too large, damaged or something else altogether."""

import io
import struct
import subprocess
import sys
import zipfile

import pytest

from monitoring.sheets import body, limits
from monitoring.sheets.files import xls
from tests.monitoring.sheets.forms import as_ods, as_text, as_xlsx, codes, edited, values

ROWS = [["site", "top_cm"], ["A", 0]]
WORKSHEET = "xl/worksheets/sheet1.xml"


def xlsx_with(xml, before=b"</sheetData>"):
    return edited(as_xlsx(ROWS), WORKSHEET, lambda sheet: sheet.replace(before, xml + before))


def ods_with(xml):
    return edited(
        as_ods(ROWS), "content.xml", lambda x: x.replace(b"</table:table>", xml + b"</table:table>")
    )


def test_one_far_away_cell_costs_nothing():
    assert values(xlsx_with(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "site") == ["A"]


def test_a_far_away_column_of_cells_meets_the_limit():
    rows = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (n, n) for n in range(3, 2000))
    assert codes(xlsx_with(rows)) == ["too_many_cells"]


def test_a_merge_over_the_whole_worksheet_fills_only_rows_in_use():
    merge = b'<mergeCells><mergeCell ref="A2:A1048576"/></mergeCells>'
    assert values(xlsx_with(merge, b"<pageMargins"), "site") == ["A"]


def test_ods_repeats_are_free_when_blank_and_limited_when_not():
    row = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell %s/></table:table-row>'
    wide = b'table:number-columns-repeated="16384"'
    assert values(ods_with(row % wide), "site") == ["A"]
    assert codes(ods_with(row % (wide + b' office:value-type="float" office:value="1"'))) == [
        "too_many_cells"
    ]


@pytest.mark.parametrize(
    ("limit", "size", "content", "code"),
    [
        ("TEXT_BYTES", 10, b"site\nA\nB\nC\nD\n", "too_large"),
        ("WORKBOOK_BYTES", 1000, as_xlsx(ROWS), "too_large"),
        ("UNPACKED_BYTES", 100_000, xlsx_with(b" " * 100_000), "unpacks_too_large"),
        ("TABLE_ROWS", 3, b"site\nA\nB\nC\nD\n", "too_many_rows"),
        ("TABLE_VALUES", 3, b"site,top_cm\nA,0\nB,0\n", "too_many_rows"),
        ("LINE_CHARACTERS", 50, b"site\n" + b'"\n",' * 50, "long_line"),
        ("WORKSHEETS", 1, as_xlsx(ROWS, before={"more": []}), "too_many_worksheets"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(monkeypatch, limit, size, content, code):
    monkeypatch.setattr(limits, limit, size)
    assert codes(content) == [code]


@pytest.mark.parametrize("write", [as_text, as_xlsx])
def test_a_long_table_is_counted_before_it_is_read(monkeypatch, write):
    monkeypatch.setattr(body, "_COUNT_AFTER", 2)
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    monkeypatch.setattr(limits, "PROBLEMS", 1)
    rows = [ROWS[0], *([f"S{i}", 0] for i in range(5))]
    assert len(values(write(rows))) == 5
    assert codes(write([*rows, ["S", "never reached"]])) == ["too_many_rows"]


def test_endless_problems_stop_and_say_so(monkeypatch):
    monkeypatch.setattr(limits, "PROBLEMS", 2)
    assert codes("site,top_cm\n" + "A,x\n" * 9) == ["not_a_number", "not_a_number", "stopped"]


def zipped(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, "x")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"site,top_cm\n", "no_rows"),
        (b"a,b\n1,2\n", "no_header"),
        (b"%PDF-1.7", "other_format"),
        (b"<html><table>", "other_format"),
        (zipped("word/document.xml"), "other_format"),
        (bytes(range(256)) * 8, "not_a_table"),
        (as_xlsx(ROWS)[:-200], "damaged"),
        (xlsx_with(b"<a>" * 20_000), "damaged"),
        (xlsx_with(b'<!DOCTYPE x [<!ENTITY a "aaaa">]>', b"<worksheet"), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_table(content, code):
    assert codes(content) == [code]


def test_an_xls_file_whose_short_sectors_loop():
    def entry(name, kind, child, first, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xii4x", label, len(label), kind, 1, -1, -1, child, first, size)

    head = struct.pack(
        "<8s16xHHHHH10xii4xiiiiii",
        bytes.fromhex("d0cf11e0a1b11ae1"),
        62,
        3,
        0xFFFE,
        9,
        6,
        1,
        1,
        4096,
        2,
        1,
        -2,
        0,
        0,
    )
    directory = entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 64)
    loop = struct.pack("<i", 0)  # the first short sector is followed by itself
    sectors = [(head, 255), (struct.pack("<4i", -3, -2, -2, -2), 255), (directory, 0), (loop, 255), (b"", 0)]
    content = b"".join(part.ljust(512, bytes([filler])) for part, filler in sectors)
    assert xls._has_sector_loop(content)
    assert codes(content) == ["damaged"]


def test_reading_text_loads_no_workbook_library():
    script = (
        "import sys; from monitoring.sheets import read_sheet;"
        "from monitoring.sheets.layouts.sites import SITES;"
        "read_sheet(b'site\\nA', SITES);"
        "print(sorted({'xlrd', 'xlsxwriter', 'openpyxl', 'numpy', 'django', 'pyexpat'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
