"""Wherever and however the table is laid out, it reads as the clean file does."""

from datetime import date

import pytest

from monitoring.sheets import SheetErrors, read_sheet, read_sheets
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts.columns import COLUMNS
from monitoring.sheets.layouts.sites import SITES
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text
from tests.monitoring.sheets.forms import WORKBOOKS, as_text, as_xlsx, codes, problems, read, values
from tests.shared import EXAMPLES

HEADER = ["site", "top_cm", "bottom_cm", "soc_percent"]
DATA = [["007", 0, 10, 1.09], ["007", 10, 20, 0.85]]
CLEAN = [dict(zip(HEADER, row, strict=True)) for row in DATA]
LAYOUTS = {
    "clean": [HEADER, *DATA],
    "titles": [["2025年土壤测定记录表"], ["填表单位：草原站", None, "日期：2025年8月"], [], HEADER, *DATA],
    "title ending in a unit": [["Soil organic carbon (g/kg)"], HEADER, *DATA],
    "one header a row higher": [["site"], [None, *HEADER[1:]], *DATA],
    "title naming a column": [["样地", "007"], HEADER, *DATA],
    "away from A1": [[], [], *([None, None, *row] for row in [HEADER, *DATA])],
    "any order": [row[::-1] for row in [HEADER, *DATA]],
    "case and spacing": [[" SITE ", "Top cm", "Bottom (CM)", "Organic  Carbon\n[%]"], *DATA],
    "Chinese": [["样 地 编 号*", "土层上限（ｃｍ）", "下限/cm", "有机碳含量％"], *DATA],
    "both languages in a cell": [["样地编号 Site", "上限 Top (cm)", "下限 Bottom", "有机碳 SOC (%)"], *DATA],
    "both languages in two rows": [["样地编号", "上限", "下限", "有机碳"], HEADER, *DATA],
    "keys over names": [HEADER, ["样地编号", "上限", "下限", "有机碳"], *DATA],
    "unit row": [["样地", "上限", "下限", "有机碳"], ["单位", "cm", "(cm)", "%"], *DATA],
    "unit row of dashes": [HEADER, ["-", "cm", "cm", "%"], *DATA],
    "unit row of nothing but dashes": [HEADER, ["-"] * 4, *DATA],
    "two rows": [["样地", "土层(cm)", None, "有机碳"], [None, "上限", "下限", "%"], *DATA],
    "repeated header": [["记录表"], HEADER, DATA[0], [], ["记录表"], HEADER, DATA[1]],
    "blank rows": [HEADER, [], DATA[0], [" ", None], DATA[1], [], []],
    "signature": [HEADER, *DATA, [], ["记录人：张三", None, "审核人：李四", date(2025, 9, 1)]],
    "signature in cells": [HEADER, *DATA, ["记录人", "张三", "审核人", "李四"]],
    "closing remark": [HEADER, *DATA, ["All samples were air-dried and sieved"]],
    "total": [HEADER, *DATA, ["平均", None, None, 0.97]],
    "depth range": [["样地", "土层深度", "有机碳(%)"], ["007", "0-10", 1.09], ["007", "10～20cm", 0.85]],
    "numbered, with empty lines": [["序号", *HEADER], [1, *DATA[0]], [2, *DATA[1]], [3]],
    "comments in a column of their own": [["天气", *HEADER], ["注：雨后", *DATA[0]], [None, *DATA[1]]],
    "exact duplicate": [HEADER, *DATA, DATA[0]],
}


@pytest.mark.parametrize("write", [as_text, *WORKBOOKS])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_read_as_the_clean_table(layout, write):
    assert values(write(LAYOUTS[layout])) == CLEAN


@pytest.mark.parametrize("name", ["columns.gbk.csv", "columns.merged.xlsx"])
def test_the_examples_equal_the_clean_example(name):
    clean = [row.values for row in read_sheet(EXAMPLES / "columns.csv", COLUMNS).rows]
    assert len(clean) == 52
    assert [row.values for row in read_sheet(EXAMPLES / name, COLUMNS).rows] == clean


@pytest.mark.parametrize("write", WORKBOOKS)
def test_merged_title_header_and_site(write):
    rows = [
        ["记录表"],
        ["样地", "土层(m)", None, "有机碳(%)"],
        [None, "上限", "下限"],
        ["007", 0, 0.1, 1.09],
        [None, 0.1, 0.2, 0.85],
    ]
    merges = [(0, 0, 0, 3), (1, 0, 2, 0), (1, 1, 1, 2), (1, 3, 2, 3), (3, 0, 4, 0)]
    assert values(write(rows, merges)) == CLEAN


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_column_widened_by_merging_is_one_column_but_two_values_under_it_are_not(write):
    header, merge = ["site", "soc_percent"], (0, 1, 0, 2)
    assert values(write([header, ["A", 1]], [merge, (1, 1, 1, 2)])) == [{"site": "A", "soc_percent": 1}]
    assert codes(write([header, ["A", 1, 2]], [merge])) == ["repeated_column"]


def test_files_joined_end_to_end():
    assert values(b"".join(as_text([HEADER, row], encoding="utf-8-sig") for row in DATA)) == CLEAN


def test_blanks_after_a_closing_quote():
    assert values('"site" ,"remarks"  \n"A" ," , "  \n', "remarks") == [","]


def test_a_group_heading_ends_where_its_unit_no_longer_fits():
    assert values(",土层(m),,\n样地,上限,下限,容重\nA,0,0.1,1.3") == [
        {"site": "A", "top_cm": 0, "bottom_cm": 10, "bulk_density_g_cm3": 1.3}
    ]


def test_a_group_unit_reaches_every_column_under_it_in_text():
    assert values("样地,土层(m),,有机碳(%)\n,上限,下限,\n007,0,0.1,1.09\n007,0.1,0.2,0.85") == CLEAN


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_number_merged_across_columns_is_not_copied(write):
    assert codes(write([HEADER, ["A", 0, 10]], [(1, 2, 1, 3)])) == ["merged_across"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "gbk", "gb18030", "utf-16", "utf-16-le", "utf-16-be"]
)
def test_encodings_delimiters_and_line_ends(encoding, delimiter, newline):
    content = as_text([["site", "top_cm"], ["锡林", 0]], delimiter, encoding, newline)
    assert values(content) == [{"site": "锡林", "top_cm": 0}]


@pytest.mark.parametrize("name", ["Müller", "Großöd", "Estação Ecológica", "Pré", "Öland 5°C", "Côte d’Azur"])
def test_western_text_is_not_taken_for_chinese(name):
    table = read(f"site,top_cm\n{name},0\n".encode("cp1252"))
    assert table.rows[0].values["site"] == name
    assert [n.code for n in table.notes] == ["sheets.western_encoding"]


def test_a_stated_encoding_and_a_declared_delimiter():
    assert values("sep=;\nsite;top_cm\nСтепь;0,5".encode("cp1251"), encoding="cp1251") == [
        {"site": "Степь", "top_cm": 0.5}
    ]
    assert codes(b"site\nA", encoding="base64") == ["unknown_encoding"]


def test_damaged_utf8_is_located_and_not_read_as_something_else():
    content = "样地编号,备注\n锡林浩特,围栏封育\n".encode() + b"A,\xff\n"
    assert problems(content) == [("undecodable", 3, "", "")]


def test_what_was_left_out_is_noted():
    table = read(as_text([[*HEADER, "天气"], *DATA, DATA[0], ["合计", None, None, 2]]))
    assert {n.code: dict(n.values) for n in table.notes} == {
        "sheets.ignored_columns": {"headers": ["天气"]},
        "sheets.skipped_rows": {"count": 1, "rows": [5]},
        "sheets.duplicates": {"count": 1, "rows": [4]},
    }


def test_a_signature_is_not_a_site_though_a_code_alone_is():
    assert [r.values["code"] for r in read("样地编号,名称\nA,\n制表：张三,\n", SITES).rows] == ["A"]


def test_a_heading_between_data_rows_is_an_error():
    content = as_text([HEADER, DATA[0], [None, "from 2024"], DATA[1]])
    assert {row for _, row, _, _ in problems(content)} == {3}


@pytest.mark.parametrize("code", ["A", "m", "(1)"])
def test_a_first_row_that_resembles_units_is_still_data(code):
    assert values(f"site,soc_percent\n{code},/\nB,1\n", "site") == [code, "B"]


def test_data_on_a_later_worksheet():
    table = read(as_xlsx([HEADER, *DATA], before={"说明": [["数据见下一个工作表"]], "空": []}))
    assert (table.sheet, [row.values for row in table.rows], table.notes) == ("数据", CLEAN, ())


def test_two_matching_worksheets_need_a_choice():
    content = as_xlsx([HEADER, DATA[1]], before={"2024": [HEADER, DATA[0]]})
    assert codes(content) == ["several_worksheets"]
    assert values(content, worksheet="2024") == CLEAN[:1]
    assert values(content, worksheet="*") == CLEAN
    assert codes(content, worksheet="2023") == ["no_such_worksheet"]


def test_a_worksheet_that_nearly_matches_is_named():
    table = read(as_xlsx([HEADER, DATA[1]], before={"2024": [["plt", *HEADER[1:]], DATA[0]]}))
    assert [dict(n.values) for n in table.notes] == [{"names": ["2024"]}]


def test_several_tables_in_a_workbook():
    def sheet(key, *names):
        extra = (Column(name, Text(name, name), required=True) for name in names)
        return Sheet(key, Text(key, key), (common.SITE, *extra))

    sheets = [sheet("a", "x"), sheet("b", "y"), sheet("c", "z", "w")]
    content = as_xlsx([["site", "x"], ["A", 1]], before={"two": [["site", "y"], ["A", 2]]})
    tables = read_sheets(content, sheets, optional={"c"})
    assert {key: [row.values for row in table.rows] for key, table in tables.items()} == {
        "a": [{"site": "A", "x": 1}],
        "b": [{"site": "A", "y": 2}],
        "c": [],
    }
    misspelt = as_xlsx([["site", "x"], ["A", 1]], before={"three": [["site", "z", "ww"], ["A", 2, 3]]})
    with pytest.raises(SheetErrors) as caught:
        read_sheets(misspelt, sheets, optional={"b", "c"})
    assert [(p.sheet, p.note.values["key"]) for p in caught.value.problems] == [("three", "w")]


def test_headers_can_be_mapped_and_ignored():
    content = "地点,C (g/kg),有机碳(%)\n007,10.9,9\n"
    mapping = {"地点": "site", "C (g/kg)": "soc_percent", "有机碳(%)": ""}
    assert values(content, columns=mapping) == [{"site": "007", "soc_percent": 1.09}]
    assert codes(content) == ["missing_column"]
    assert codes(content, columns={"地点": "nowhere"}) == ["unknown_target"]


def test_unknown_headers_are_offered_for_mapping():
    with pytest.raises(SheetErrors) as caught:
        read("测定表\n地点,碳\nA,1\n")
    assert [(r.header, r.example) for r in caught.value.readings] == [("地点", "A"), ("碳", "1")]
