"""The cells of a file, before any table is looked for in them."""

import io
import json
import zipfile
from datetime import datetime
from xml.sax.saxutils import escape

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from grassland import calc
from monitoring.sheets import SheetErrors
from monitoring.sheets.cells import Percent, Unreadable, shown
from monitoring.sheets.files import open_grids
from tests.shared import ROOT

CASES = ROOT / "tests" / "cases" / "files"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"


@pytest.mark.parametrize(
    ("name", "stock"),
    [
        ("xlsx_inline_and_value.xlsx", 9 * 1.2 + 5 * 1.4),
        ("xlsx_SharedStrings_case.xlsx", 38),
        ("xlsx_root_workbook.xlsx", 38),
        ("xlsx_text_in_number_cell.xlsx", 38),
        ("lims_html.xls", 38),
        ("lims_xml2003.xls", 38),
    ],
)
def test_files_of_other_programs_give_their_stock(capsys, name, stock):
    assert calc.main(["stock", str(CASES / name), "--depth", "20", "--json"]) == 0
    (profile,) = json.loads(capsys.readouterr().out)["profiles"]
    assert profile["stock_t_c_ha"] == pytest.approx(stock)


@pytest.mark.parametrize("line_end", [b"\r", b"\n", b"\r\n"])
def test_a_bad_byte_is_placed_whatever_ends_the_lines(line_end):
    with pytest.raises(SheetErrors) as refusal:
        open_grids((CASES / "cr_bad_byte_row.csv").read_bytes().replace(b"\r", line_end))
    assert [(p.note.code, p.row) for p in refusal.value.problems] == [("sheets.undecodable", 4)]


def links(*targets):
    items = "".join(
        f'<Relationship Id="r{n}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets)
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{items}</Relationships>'


def package(rows, strings, absolute=False):
    folder = "/xl/" if absolute else ""
    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{TYPES}.sharedStrings+xml"/></Types>',
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}">'
        '<sheets><sheet name="S" sheetId="1" r:id="r0"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": links(
            ("worksheet", f"{folder}worksheets/a.xml"), ("sharedStrings", f"{folder}sharedStrings.xml")
        ),
        "xl/worksheets/a.xml": f"<worksheet {MAIN}><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst {MAIN}>{''.join(f'<si>{each}</si>' for each in strings)}</sst>",
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return stream.getvalue()


WORDS = st.text("草地样点Aa19.-<&", min_size=1, max_size=5).map(escape)
NUMBERS = st.floats(-1e9, 1e9).map(repr) | st.integers(-99, 9999).map(str) | st.just("1.5E-3")
PHONETIC = st.sampled_from(["", '<rPh sb="0" eb="1"><t>cǎo</t></rPh><phoneticPr fontId="0"/>'])
RUNS = st.lists(WORDS, min_size=1, max_size=3).map(
    lambda words: "".join(f"<r><rPr><b/></rPr><t>{word}</t></r>" for word in words)
)
STRINGS = st.tuples(WORDS.map("<t>{}</t>".format) | RUNS, PHONETIC).map("".join)
CELLS = st.one_of(
    NUMBERS.map("><v>{}</v></c>".format),
    NUMBERS.map(' t="n"><f>1+1</f><v>{}</v></c>'.format),
    NUMBERS.map(' t="inlineStr"><v>{0}</v><is><t>{0}</t></is></c>'.format),
    STRINGS.map(' t="inlineStr"><is>{}</is></c>'.format),
    WORDS.map(' t="str"><f>A1</f><v>{}</v></c>'.format),
    st.integers(0, 2).map(' t="s"><v>{}</v></c>'.format),
    st.integers(0, 1).map(' t="b"><v>{}</v></c>'.format),
    st.just("/>"),
)


def by_place(numbered_rows):
    return {
        (number, position): (isinstance(cell, bool), cell)
        for number, cells in numbered_rows
        for position, cell in enumerate(cells)
        if cell is not None and cell != ""
    }


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=4), min_size=1, max_size=4),
    st.lists(STRINGS, min_size=3, max_size=3),
    st.sampled_from([None, 1, 2]),
    st.booleans(),
)
def test_xlsx_cells_are_those_of_calamine_and_openpyxl(rows, strings, step, absolute):
    """With a `step`, rows and cells state their places, and at 2 they leave gaps."""
    xml = ""
    for down, cells in enumerate(rows):
        number = 1 + down * (step or 1)
        places = [f' r="{"ABCDEFGH"[across * step]}{number}"' if step else "" for across in range(len(cells))]
        xml += f'<row r="{number}">' if step else "<row>"
        xml += "".join(f"<c{place}{cell}" for place, cell in zip(places, cells, strict=True)) + "</row>"
    content = package(xml, strings, absolute)

    ours = by_place(open_grids(content)[0].rows())
    calamine = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert ours == by_place(enumerate(calamine.to_python(skip_empty_area=False), 1))
    assert ours == by_place(
        enumerate(openpyxl.load_workbook(io.BytesIO(content), data_only=True)["S"].values, 1)
    )


def test_a_number_beside_an_inline_string_is_the_number():
    content = package('<row><c t="n"><v>9.25</v><is><t>9</t></is></c></row>', [])
    assert list(open_grids(content)[0].rows()) == [(1, [9.25])]


def seen(grid):
    return {number: [shown(cell) for cell in cells] for number, cells in grid.rows()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gb18030", "utf-16"])
def test_html_tables_keep_their_titles_spans_and_unrounded_numbers(encoding):
    page = """
    <HTML><meta charset=gb2312><style>td {color: red}</style><table><tr><td>
      <h2>围封</h2>
      <table><tr><th rowspan=2>样地<th colspan=2>有机碳<br>(g/kg)<tr><td x:num="20.46">20<td x:num=0.0114>1%</table>
      <table><caption>放牧</caption><tr style="display:none"><td>&nbsp;<td>A&amp;B<!-- 9 --><tr><td>7</table>
    </table>"""
    fenced, grazed = open_grids(page.encode(encoding))
    assert (fenced.name, grazed.name) == ("围封", "放牧")
    assert seen(fenced) == {1: ["样地", "有机碳 (g/kg)", "有机碳 (g/kg)"], 2: ["样地", "20.46", "1.14%"]}
    assert (seen(grazed), grazed.hidden_rows) == ({1: ["", "A&B"], 2: ["7"]}, {1})


def test_xml_2003_keeps_places_types_and_formats():
    book = """<?xml version="1.0" encoding="GBK"?>
    <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
    <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
      <Style ss:ID="f"><NumberFormat ss:Format="Fixed"/></Style></Styles>
    <Worksheet ss:Name="一"><Table><Column ss:Index="4" ss:StyleID="p"/>
      <Row ss:Index="2"><Cell ss:MergeDown="1"><Data ss:Type="String">样地</Data>
          <Comment><Data>批注</Data></Comment></Cell>
        <Cell ss:Index="3" ss:StyleID="f"><Data ss:Type="Number">1.25</Data></Cell>
        <Cell><Data ss:Type="Number">0.0114</Data></Cell></Row>
      <Row><Cell ss:Index="2"><Data ss:Type="DateTime">2020-08-01T00:00:00.000</Data></Cell><Cell ss:Formula="=RC[-1]"/></Row>
    </Table></Worksheet>
    <Worksheet ss:Name="二"><Table/><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
    </Workbook>"""
    first, second = open_grids(book.encode("gbk"))
    rows = dict(first.rows())
    assert rows == {
        2: ["样地", None, 1.25, 0.0114],
        3: ["样地", datetime(2020, 8, 1), Unreadable("uncalculated", "=RC[-1]")],
    }
    assert isinstance(rows[2][3], Percent)
    assert (first.hidden, second.hidden) == (False, True)


def test_markup_cannot_pull_in_another_file(tmp_path):
    (tmp_path / "other.txt").write_text("42")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    with pytest.raises(SheetErrors):
        open_grids(
            f"{entity}<Workbook><Worksheet><Row><Cell><Data>&e;</Data></Cell></Row></Worksheet></Workbook>".encode()
        )
    assert seen(open_grids(f"{entity}<table><tr><td>&e;</table>".encode())[0]) == {1: ["&e;"]}
