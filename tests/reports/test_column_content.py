import csv
import io
import json
from dataclasses import replace

import pytest

from reports.render.layout import lay_out
from tests.reports.column_inputs import all_sites, one_site
from tests.reports.helpers import differing, formula_cells, recalculated, report_of, with_numbers, workbook
from tests.shared import EXAMPLES

EXPECTED = json.loads((EXAMPLES / "columns.expected.json").read_text("utf-8"))["results"]
HEADERS = [
    "草地/农地编号",
    "优势植物光合类型",
    "监测土层厚度",
    "刈牧强度/作物种类",
    "植物向土壤输入有机碳量",
    "备注",
]
_INPUTS = [result["input_g_m2"] for result in EXPECTED]
# Site 007 has two layers. Each of its pathways gives both, then their sum.
_LAYERED = [(upper, lower, upper + lower) for upper, lower in zip(_INPUTS[:3], _INPUTS[3:6], strict=True)]
AMOUNTS = [*(amount for pathway in _LAYERED for amount in pathway), *_INPUTS[6:]]


@pytest.fixture(scope="module")
def table_1(tmp_path_factory):
    return report_of("column_table", all_sites(), folder=tmp_path_factory.mktemp("work"))


def test_table_1_is_the_first_sheet_in_the_standards_form_set_up_for_a4(table_1):
    sheet = workbook(table_1.render("xlsx")).worksheets[0]
    assert sheet["A1"].value == "表1 刈牧草地/农地植物向土壤输入有机碳量化监测"
    assert [cell.value for cell in sheet[3]] == HEADERS
    rows = [[cell.value for cell in row] for row in sheet["A4:F18"]]
    assert [row[4] for row in rows] == pytest.approx(AMOUNTS, abs=1e-4)
    assert rows[0][:4] == ["007", "C4", "枯落物输入\n0–15 cm", "玉米"]
    assert rows[2][2] == "枯落物输入\n0–40 cm 全柱合计"
    assert sheet["A19"].value.startswith("注：对特定深度范围")
    assert (
        rows[9][5] == "枯落物输入；2024-05-06 至 2025-09-18；n = 4；95%置信区间 −12.6～75.7。置信区间包含 0。"
    )
    assert (sheet.page_setup.paperSize, sheet.print_title_rows) == (9, "$3:$3")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_table_1_as_csv_opens_in_excel_with_unrounded_amounts(table_1):
    data = table_1.render("csv")
    assert data.startswith(b"\xef\xbb\xbf")
    header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert header == HEADERS
    assert [float(row[4]) for row in rows] == pytest.approx(AMOUNTS, abs=1e-4)


def test_a_deployment_shows_the_formula_with_its_numbers_and_what_was_left_out(tmp_path):
    inputs = one_site("XL-01", spacing_cm=10)
    samples = [
        row | {"excluded": "鼠洞"} if row["column"] == "L4" else row for row in inputs.tables["samples"]
    ]
    inputs = replace(inputs, tables={**inputs.tables, "samples": samples})
    blocks = lay_out(report_of("column_input", inputs, folder=tmp_path).body.blocks, "zh", printed=False)
    (root,) = [block for block in blocks if block.get("title") == "根系输入（0–30 cm）"]
    assert root["steps"][1]["lines"][1] == [["(−16.83 − (−16.2325)) / (−26.66 − (−16.2325))", ""]]
    assert root["steps"][2]["lines"][1] == [["1.3 × 0.0114 × 0.0573004 × 30 × 10000", ""]]
    assert root["steps"][3]["result"] == "182.56 g·m⁻²"
    assert blocks[-3]["items"] == ["L4 已剔除：鼠洞。"]
    assert "坑洞间距 10 cm" in blocks[-1]["items"][0]


def _awkward():
    """Two ranges with litter entered once, no mixed sample, a lone root column and an incomplete control."""
    inputs = one_site("007")
    samples = []
    for row in inputs.tables["samples"]:
        row = row | {"d13c_mixed": None}
        if row["top_cm"]:
            row |= {"d13c_litter": None, "litter_mass_g": None}
        if row["column"] not in ("R2", "R3") and (row["column"], row["top_cm"]) != ("CK3", 15):
            samples.append(row)
    return replace(inputs, tables={**inputs.tables, "samples": samples})


@pytest.mark.services
def test_libreoffice_computes_the_same_numbers_and_follows_a_changed_input(table_1, tmp_path):
    deployments = [
        report_of("column_input", inputs, "en", folder=tmp_path) for inputs in (one_site("007"), _awkward())
    ]
    files = [report.render("xlsx") for report in (table_1, *deployments)]
    changed = with_numbers(
        files[0], lambda _, row, number: -16.93 if (row, number) == (8, -16.83) else number
    )
    *computed, moved = recalculated([*files, changed], tmp_path)
    for data, book in zip(files, computed, strict=True):
        assert len(formula_cells(data)) > 150
        assert differing(data, book) == []
    # 1.3 × 0.0114 × 30 × 10000 × 0.1 / 10.4275, over four columns.
    assert workbook(moved)["表1"]["E14"].value == pytest.approx(182.55613 + 10.65931, abs=1e-4)


@pytest.mark.services
def test_every_formula_follows_changed_inputs_as_a_fresh_calculation_does(tmp_path):
    """A control, a column and a source are changed, in a deployment with two ranges and a total."""
    edits = {-25.36: -25.11, -24.57: -24.31, -13.61: -14.44}
    inputs = one_site("007")
    samples = [
        {key: edits.get(value, value) for key, value in row.items()} for row in inputs.tables["samples"]
    ]
    before, fresh = (
        report_of("column_input", given, "en", folder=tmp_path).render("xlsx")
        for given in (inputs, replace(inputs, tables={**inputs.tables, "samples": samples}))
    )
    (moved,) = recalculated(
        [with_numbers(before, lambda _, row, number: edits.get(number, number))], tmp_path
    )
    assert len(differing(before, moved)) > 50
    assert [cell[3] for cell in formula_cells(moved)] == pytest.approx(
        [cell[3] for cell in formula_cells(fresh)]
    )
