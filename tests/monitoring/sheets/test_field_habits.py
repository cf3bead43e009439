"""Wordings and layouts of field and laboratory sheets, and those among them that would mislead."""

import io

import openpyxl
import pytest
import xlwt

from monitoring.sheets import ReadOptions, read_sheets
from monitoring.sheets.headers import Vocabulary
from monitoring.sheets.layouts.columns import COLUMNS, LABORATORY
from monitoring.sheets.layouts.region_rates import WEIGHTED_SITES
from monitoring.sheets.layouts.sink import FACTORS, RECORDS, TYPES
from monitoring.sheets.layouts.sites import SITES
from monitoring.sheets.layouts.surveys import LAB_RESULTS, LAYERS, QUADRATS
from tests.monitoring.sheets.forms import (
    WORKBOOKS,
    as_ods,
    as_text,
    as_xlsx,
    codes,
    edited,
    problems,
    read,
    saved,
    values,
)

HEADER = ["样地", "样点", "上限", "下限", "有机碳(g/kg)"]
DATA = [["A", "P1", 0, 10, 18.5], ["A", "P2", 0, 10, 16.5]]


def carbon(rows):
    return values(as_text(rows), "soc_g_kg", sheet=LAYERS)


def said(table):
    return {note.code.split(".")[1]: dict(note.values) for note in table.notes}


@pytest.mark.parametrize(
    ("sheet", "key", "headers"),
    [
        (LAYERS, "site", "样地编码|样地ID|Site No.|plot id"),
        (LAYERS, "point", "采样点编号|Profile ID|土壤剖面编号"),
        (LAYERS, "date", "采样时间|调查时间|Date of sampling"),
        (LAYERS, "soc_g_kg", "TOC(g/kg)|SOC content (g/kg)|ω(有机碳)/(g/kg)|土壤有机碳浓度(mg·g-1)|%OC"),
        (LAYERS, "bulk_density_g_cm3", "干容重|Soil bulk density (g cm-3)"),
        (LAYERS, "gravel_percent", ">2mm砾石含量(%)|砾石(>2mm)/%|Gravel content (%)"),
        (LAYERS, None, "土壤有机碳密度|根系(>2mm)|全氮含量(g/kg)|序号"),
        (COLUMNS, "d13c_soil", "δ13C/‰|δ13C土壤|土壤δ¹³C值|δ13CV-PDB(‰)"),
        (COLUMNS, "d13c_root", "δ13C(根系)|根系δ13C值/‰|δ13C_root"),
        (COLUMNS, None, "实验室编号|土壤类型"),
        (LABORATORY, None, "δ13C/‰"),
    ],
)
def test_header_wordings(sheet, key, headers):
    words = Vocabulary(sheet, ReadOptions())
    found = {header: words.find(header) for header in headers.split("|")}
    assert {header: meaning and meaning.keys[0] for header, meaning in found.items()} == dict.fromkeys(
        found, key
    )


def test_a_closer_header_wins():
    assert values("实验室编号,送样编号,TOC(%)\nL1,S1,1.2", sheet=LAB_RESULTS) == [
        {"sample_code": "S1", "soc_g_kg": 12}
    ]
    assert str(values("样地,采样时间,采样日期\nA,9:30,2025.8.1", "sampled")[0]) == "2025-08-01"


def test_a_hemisphere_in_the_header():
    assert values("样地,经度(E),纬度（北纬）\nA,116.5,43.5", "longitude", sheet=SITES) == [116.5]
    assert codes("样地,经度(W),纬度(N)\nA,116.5,43.5", sheet=SITES) == ["unknown_unit"]


@pytest.mark.parametrize("labels", [("平均值", "标准差"), ("Mean", "SD")])
def test_a_sites_mean_is_not_another_point(labels):
    rows = [HEADER, *DATA, *(["A", label, 0, 10, 17.5] for label in labels)]
    assert carbon(rows) == [18.5, 16.5]
    assert said(read(as_text(rows), LAYERS))["skipped_rows"]["rows"] == [4, 5]


def test_sd_may_be_a_site_or_a_point():
    rows = [HEADER, DATA[0], ["Mean", None, None, None, 18.5], ["SD", "P1", 0, 10, 4], ["SD", "SE", 0, 10, 5]]
    assert carbon(rows) == [18.5, 4, 5]


@pytest.mark.parametrize(
    "footer",
    [["检测人", "张三", "审核人", "李四"], [None, None, "（盖章）"], [None, None, "2024年9月1日"], ["张三"]],
)
def test_footers(footer):
    assert carbon([HEADER, *DATA, [], footer]) == [18.5, 16.5]


def test_a_signature_is_not_a_site():
    content = "样地编号,样地名称\nA,甲\n\n调查人,张三\n锡林郭勒盟草原工作站\n\n白音锡勒\n"
    assert values(content, "code", sheet=SITES) == ["A", "白音锡勒"]


def test_pages_with_titles_of_their_own():
    rows = [["表1"], HEADER, ["检出限", None, None, None, 0.1], DATA[0], ["表1（续）"], HEADER, DATA[1]]
    assert carbon(rows) == [18.5, 16.5]


def test_data_above_the_header_is_not_a_title():
    assert problems(as_text([DATA[0], HEADER, DATA[1]]), sheet=LAYERS) == [("above_header", 1, "", "")]


def test_a_second_header_with_another_unit():
    rows = [HEADER, DATA[0], [*HEADER[:4], "有机碳(%)"], DATA[1]]
    assert problems(as_text(rows), sheet=LAYERS) == [("other_header", 3, "", "")]


def test_ditto_marks():
    assert codes(as_text([HEADER, DATA[0], ["同上", "〃", 10, 20, 9]]), sheet=LAYERS) == ["ditto", "ditto"]


def test_a_unit_in_the_title_that_is_not_the_default():
    assert carbon([["填报单位：草原站", "单位：cm"], HEADER, *DATA]) == [18.5, 16.5]
    content = as_text([["深度单位：mm"], HEADER, *DATA])
    assert codes(content, sheet=LAYERS) == ["unit_needed", "unit_needed"]
    assert values(content, "bottom_cm", sheet=LAYERS, units={"上限": "mm", "下限": "mm"}) == [1, 1]


def test_fresh_mass_is_never_dry_mass():
    both = "样地,样方,地上生物量(g/m2),\n,,鲜重,干重\nA,1,300,100"
    assert values(both, "shoot_g_m2", sheet=QUADRATS) == [100]
    fresh = "样地,样方,鲜重(g/m2),\n,,地上生物量,枯落物\nA,1,300,100"
    assert codes(fresh, sheet=QUADRATS) == ["other_basis", "other_basis"]


@pytest.mark.parametrize("unit", ["wt%", "% w/w", "质量%"])
def test_gravel_by_mass_is_never_by_volume(unit):
    assert codes(f"样品编号,砾石含量({unit})\nS1,20", sheet=LAB_RESULTS) == ["other_basis"]
    assert values("样品编号,砾石含量(vol%)\nS1,20", "gravel_percent", sheet=LAB_RESULTS) == [20]


def xls_book():
    book = xlwt.Workbook()
    for name in ("old", "new"):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for i, row in enumerate([HEADER, *DATA]):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    book.get_sheet(0).visibility = 1
    return book, sheet


def test_hidden_rows_are_read_and_named():
    xlsx = openpyxl.load_workbook(io.BytesIO(as_xlsx([HEADER, *DATA])))
    xlsx.active.row_dimensions[3].hidden = True
    xls, sheet = xls_book()
    sheet.row(2).hidden = True
    tag = b"<table:table-row"
    ods = edited(
        as_ods([HEADER, *DATA]),
        "content.xml",
        lambda xml: (tag + b' table:visibility="collapse"').join(xml.rsplit(tag, 1)),
    )
    for content in (saved(xlsx), saved(xls), ods):
        table = read(content, LAYERS)
        assert (len(table.rows), said(table)["hidden_rows"]["rows"]) == (2, [3])


def test_an_uncalculated_formula_in_an_xls_file():
    book, sheet = xls_book()
    sheet.write(1, 4, xlwt.Formula("1.85*10"))
    assert problems(saved(book), sheet=LAYERS) == [("uncalculated", 2, "有机碳(g/kg)", "=")]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_an_area_merged_over_several_sites_is_not_counted_for_each(form):
    rows = [["样地", "代表面积(hm2)", "深度(cm)"], ["A", 900, 30], ["B", None, None], ["C", 50, 30]]
    area, depth = (1, 1, 2, 1), (1, 2, 2, 2)
    assert problems(form(rows, [area, depth]), sheet=WEIGHTED_SITES) == [
        ("merged_down", 2, "代表面积(hm2)", "")
    ]
    one_tall_row = form([*rows[:2], [None] * 3, rows[3]], [(1, 0, 2, 0), area, depth])
    assert values(one_tall_row, "area_hm2", sheet=WEIGHTED_SITES) == [900, 50]


def test_statistics_in_place_of_an_optional_code_are_no_measurements():
    samples = [["A", "P1", 0, 10, *rest] for rest in ([18, "S1"], [16, "S2"], [17, "平均"], [1.4, "SD"])]
    assert carbon([[*HEADER, "样品编号"], *samples]) == [18, 16]
    records = "grassland_type,group,site,start_year,end_year,soc_start_percent,soc_end_percent\n"
    records += "温性草原,围封,A,2018,2023,1.5,1.6\n温性草原,围封,平均,2018,2023,1.5,1.6\n"
    assert values(records, "site", sheet=RECORDS) == ["A"]


def test_a_worksheet_can_be_chosen_in_a_workbook_of_several_tables():
    book = openpyxl.Workbook()
    book.active.append(["grassland_type", "area_hm2", "density_t_c_ha"])
    book.active.append(["温性草原", 100, 50])
    for name, factor in (("旧", 1.1), ("新", 1.2)):
        page = book.create_sheet(name)
        page.append(["grassland_type", "group", "factor"])
        page.append(["温性草原", "围封", factor])
    tables = read_sheets(saved(book), [TYPES, FACTORS], ReadOptions(worksheet="新"))
    assert [row.values["factor"] for row in tables["factors"].rows] == [1.2]
    assert len(tables["types"].rows) == 1


def test_a_signature_under_a_column_that_is_not_read_is_noted_and_a_numbered_blank_row_is_not():
    text = "序号,样地,面积(亩)\n1,A,15\n2,,\n合计,,15\n填表人：张三,,\n"
    assert said(read(text.encode(), SITES))["skipped_rows"]["rows"] == [4, 5]
