"""Values as people type them, and the ones that must not be guessed."""

import io
from datetime import date, datetime

import pytest
import xlsxwriter

from monitoring.sheets.cells import BadValue
from monitoring.sheets.numbers import parse_coordinate
from tests.monitoring.sheets.forms import WORKBOOKS, as_ods, as_text, as_xlsx, codes, edited, problems, values


def column(header, *cells, write=as_text, **how):
    return write([["site", header], *([f"S{i}", cell] for i, cell in enumerate(cells))], **how)


@pytest.mark.parametrize(
    ("header", "cell", "key", "expected"),
    [
        ("有机碳（g/kg）", "10.9", "soc_percent", 1.09),
        ("有机碳/(g·kg⁻¹)", "10.9", "soc_percent", 1.09),
        ("SOC g kg-1", "10.9", "soc_percent", 1.09),
        ("有机碳(克/千克)", "10.9", "soc_percent", 1.09),
        ("SOC (g C kg-1 soil)", "10.9", "soc_percent", 1.09),
        ("soc_g_kg", "10.9", "soc_percent", 1.09),
        ("有机质(g/kg)", "17.24", "soc_percent", 1.0),
        ("som_percent", "3.448", "soc_percent", 2.0),
        ("有机碳", "1.09%", "soc_percent", 1.09),
        ("有机碳(%)", "10.9 g/kg", "soc_percent", 1.09),
        ("容重(kg/m³)", "1300", "bulk_density_g_cm3", 1.3),
        ("容重(g/cm³)", "1,300", "bulk_density_g_cm3", 1.3),
        ("Bulk density (Mg m-3)", "1.3", "bulk_density_g_cm3", 1.3),
        ("容重", "１．３", "bulk_density_g_cm3", 1.3),
        ("容重", "1,3", "bulk_density_g_cm3", 1.3),
        ("δ13C (‰, VPDB)", "−16.22‰", "d13c", -16.22),
        ("d13c", "-1.622E+01", "d13c", -16.22),
        ("面积(亩)", "150", "area_hm2", 10),
        ("Area (ha)", "1 200.5", "area_hm2", 1200.5),
        ("area_hm2", "1,200.5", "area_hm2", 1200.5),
        ("area_hm2", "1.200,5", "area_hm2", 1200.5),
        ("年份(年)", "2025年", "year", 2025),
        ("深度(m)", "0.1 – 0.3", "bottom_cm", 30),
        ("depth", "10cm至30cm", "top_cm", 10),
        ("纬度", "43°33′36″N", "latitude", 43.56),
        ("围封", "是", "fenced", True),
        ("fenced", "FALSE", "fenced", False),
        ("光合类型", " ｃ３ ", "photosynthesis", "C3"),
        ("备注", "ＸＬ－０１，北坡", "remarks", "XL-01，北坡"),
        ("备注", '="007"', "remarks", "007"),
    ],
)
def test_typed_values(header, cell, key, expected):
    assert values(column(header, cell), key) == [expected]


@pytest.mark.parametrize("write", [as_text, as_xlsx])
def test_dates(write):
    cells = [
        *(
            "2025/8/1",
            "2025.8.1",
            "2025年8月1日",
            "２０２５－０８－０１",
            "2025-08-01T09:30:00",
            "2025/8/1 0:00",
        ),
        *("1 Aug 2025", "1-Aug-25", "August 1, 2025", 20250801, 45870, 45870.5, datetime(2025, 8, 1, 9)),
    ]
    assert values(column("采样日期", *cells, write=write), "sampled") == [date(2025, 8, 1)] * len(cells)


def test_dates_in_the_1904_system():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"date_1904": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["site", "sampled"], ["A", date(2025, 8, 1)], ["B", 44408]]):
            sheet.write_row(number, 0, row)
    assert values(stream.getvalue(), "sampled") == [date(2025, 8, 1)] * 2


@pytest.mark.parametrize("write", [as_text, as_xlsx])
@pytest.mark.parametrize("key", ["d13c", "sampled", "photosynthesis", "remarks"])
def test_missing_codes(key, write):
    cells = ["", "/", "—", "——", "NA", "n/a", "NaN", "#N/A", -9999, "-9999.0", "－9999"]
    assert values(column(key, *cells, write=write), key) == [None] * len(cells)


@pytest.mark.parametrize("write", WORKBOOKS)
def test_number_formats_that_change_the_meaning(write):
    content = write([["site", "有机碳(%)"], [7, 0.0109], [8, 1.2]], formats={(1, 0): "000", (1, 1): "0.00%"})
    assert values(content) == [{"site": "007", "soc_percent": 1.09}, {"site": "8", "soc_percent": 1.2}]


def test_a_percent_sign_that_is_only_a_label_changes_nothing():
    assert values(column("soc_percent", 1.09, write=as_xlsx, formats={(1, 1): '0.00"%"'}), "soc_percent") == [
        1.09
    ]


def test_the_file_settles_day_and_month_even_from_a_later_row():
    assert values(column("sampled", "01/08/2025", "25/08/2025"), "sampled")[0] == date(2025, 8, 1)
    assert values(column("sampled", "01/08/2025", "08/25/2025"), "sampled")[0] == date(2025, 1, 8)
    assert values(column("sampled", "01/08/25"), "sampled", date_order="dmy") == [date(2025, 8, 1)]
    assert codes(column("sampled", "01/08/2025", "25/08/2025", "08/25/2025")) == ["date_order"]
    assert codes(column("sampled", "08/25/2025"), date_order="dmy") == ["other_date_order"]


def test_the_file_settles_the_decimal_mark():
    assert values(column("area_hm2", "1,234", "2.5"), "area_hm2") == [1234, 2.5]
    assert values(column("area_hm2", "1,234", "1.234", "2,5", delimiter=";"), "area_hm2") == [
        1.234,
        1234,
        2.5,
    ]
    assert values(column("area_hm2", "1.234"), "area_hm2") == [1.234]
    assert values(column("area_hm2", "1,234"), "area_hm2", decimal=",") == [1.234]


def test_one_stray_comma_does_not_turn_decimals_into_thousands():
    assert values(column("area_hm2", "1.234", "2,5"), "area_hm2") == [1.234, 2.5]
    assert codes(column("area_hm2", "1.234", "2,5", write=as_xlsx)) == ["decimal_mark"]


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("有机碳", "1.09", "unit_needed"),
        ("sampled", "01/08/2025", "date_order"),
        ("sampled", "25/8/1", "short_year"),
        ("sampled", "2025-02-30", "not_a_date"),
        ("sampled", "2025", "not_a_date"),
        ("sampled", "2025.8", "not_a_date"),
        ("土层", "5月10日", "depth_became_date"),
        ("土层", "10-May", "depth_became_date"),
        ("土层", "45787", "depth_became_date"),
        ("土层", "10", "not_a_range"),
        ("soc_percent", "<0.1", "censored"),
        ("soc_percent", "未检出", "censored"),
        ("soc_percent", "inf", "infinite"),
        ("soc_percent", "1e999", "infinite"),
        ("soc_percent", "61", "impossible"),
        ("soc_percent", "-1", "impossible"),
        ("soc_percent", "1.2±", "not_a_number"),
        ("soc_percent", "1.2.3", "not_a_number"),
        ("area_hm2", "10²", "not_a_number"),
        ("soc_percent", "1.2 cm", "unknown_value_unit"),
        ("soc_percent", "#DIV/0!", "formula_error"),
        ("area_hm2", "1,234", "decimal_mark"),
        ("year", "2025.5", "not_whole"),
        ("photosynthesis", "CAM", "not_a_choice"),
        ("fenced", "maybe", "not_yes_or_no"),
        ("latitude", "116°40′E", "wrong_axis"),
    ],
)
def test_refusals_name_row_column_and_value(header, cell, code):
    assert problems(column(header, cell)) == [(code, 2, header, cell)]


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_depth_that_became_a_date(write):
    assert codes(column("土层", date(2025, 5, 10), write=write)) == ["depth_became_date"]


def test_a_unit_can_be_stated_but_not_against_the_header():
    assert codes(column("有机碳", 10.9, 11)) == ["unit_needed"]
    assert values(column("有机碳", 10.9), "soc_percent", units={"有机碳": "g/kg"}) == [1.09]
    assert values(column("有机碳", 10.9), "soc_percent", units={"soc_percent": "g/kg"}) == [1.09]
    assert codes(column("有机碳(%)", 10.9), units={"soc_percent": "g/kg"}) == ["two_units"]
    assert codes(column("容重(lb/ft3)", 1)) == ["unknown_unit"]
    assert codes("site,soc_percent\n,g/kg\nA,1") == ["two_units"]


def test_carbon_is_preferred_to_organic_matter_but_not_to_itself():
    assert values("site,有机质(%),有机碳(%)\nA,5,1", "soc_percent") == [1]
    assert codes("site,soc_g_kg,soc_percent\nA,10,1") == ["repeated_column"]


def test_formulas_without_a_stored_value():
    assert problems(column("d13c", "=1+1", write=as_xlsx)) == [("uncalculated", 2, "d13c", "=1+1")]
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["site", "d13c", "soc_percent"])
        sheet.write_row(1, 0, ["A", "=1+1"])  # stored as a placeholder 0
        sheet.write_formula(1, 2, "=1+1", None, 2)
    assert problems(stream.getvalue()) == [("uncalculated", 2, "d13c", "=1+1")]
    formula = b'<table:table-cell table:formula="of:=1+1"/>'
    ods = edited(
        column("d13c", None, write=as_ods),
        "content.xml",
        lambda x: x.replace(b"<table:table-cell/>", formula),
    )
    assert codes(ods) == ["uncalculated"]


def test_all_problems_come_at_once_with_the_rows_the_user_sees():
    content = "表\n\nsite,top_cm,bottom_cm,d13c\nA,0,10,1\n\n,x,10,1\nB,20,10,1\nA,0,10,2\nC,0,10,1,5\n"
    assert sorted(problems(content), key=lambda p: p[1]) == [
        ("empty_cell", 6, "site", ""),
        ("not_a_number", 6, "top_cm", "x"),
        ("depth_order", 7, "bottom_cm", "10"),
        ("conflict", 8, "d13c", "2"),
        ("extra_cells", 9, "", "5"),
    ]


def test_a_conflict_shows_values_in_the_unit_of_the_file():
    assert problems("site,soc_g_kg\nA,10.9\nA,11.2\n") == [("conflict", 3, "soc_g_kg", "11.2")]


def test_an_unclosed_quote_does_not_swallow_rows():
    assert problems('site,remarks\nA,"wet\nB,dry\n') == [("bad_quotes", 2, "", "")]


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("北纬43度33分36秒", 43.56),
        ("43 33 36", 43.56),
        ("S 43°33.6'", -43.56),
        ("-0°30′", -0.5),
        ("43,56°", 43.56),
    ],
)
def test_coordinates(text, degrees):
    assert parse_coordinate(text, "latitude") == degrees


@pytest.mark.parametrize("text", ["43°61′", "43.5°30′", "-43°S", "north", ""])
def test_bad_coordinates(text):
    with pytest.raises(BadValue):
        parse_coordinate(text)
