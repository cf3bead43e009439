import re

import pytest

from monitoring.calculations import Inputs
from monitoring.flux.invented import chamber_file, invent, tower_file
from monitoring.flux.page_context import percent
from reports.frame import compose
from reports.render.layout import lay_out
from tests.reports.helpers import formula_cells, pdf_text, report_of
from tests.shared import ROOT


def inputs_of(folder, content, **settings):
    (folder / "logger.csv").write_bytes(content)
    excluded = [{"start": "2024-07-02 00:00", "end": "2024-07-03 00:00", "chamber": None, "reason": "=mown"}]
    tables = {
        "files": [{"file": "logger.csv", "record": "flux-file:1"}],
        "exclusions": excluded,
        "maintenance": [],
    }
    return Inputs(tables, {"station": "T1", "year": 2024, **settings}, {"logger.csv": folder / "logger.csv"})


def test_a_day_sums_its_records_and_a_month_its_days(tmp_path):
    inputs = inputs_of(tmp_path, tower_file(invent("2024-07-01", "2024-08-01", 60)), system="tower")
    report = report_of("flux", inputs, "en", folder=tmp_path)
    output = report.body.snapshot.output
    sums = [
        (formula, value) for _, _, formula, value in formula_cells(report.render("xlsx")) if "SUM" in formula
    ]
    assert [value for _, value in sums] == pytest.approx(
        [row["nee_g_c_m2"] for row in output["months"] + output["days"]]
    )
    assert all(
        "'Filled series'!" in formula and formula.endswith("*3600*12.011/1000000") for formula, _ in sums[1:]
    )


def test_a_report_on_dark_chambers_has_no_rate(tmp_path):
    inputs = inputs_of(tmp_path, chamber_file(invent("2024-07-01", "2024-07-05", 60)), system="dark")
    text = pdf_text(report_of("flux", inputs, "zh", folder=tmp_path).render("pdf"))
    assert "暗箱法呼吸排放量" in text
    assert "=mown" in text
    assert "没有本年度红外分析仪的标定记录" in text.replace("\n", "")
    assert "CSR (" not in text


def test_no_table_is_turned_along_with_the_pages_own_lists(tmp_path):
    inputs = inputs_of(tmp_path, chamber_file(invent("2024-07-01", "2024-07-03", 60)), system="dark")
    keys = {table.key for table in report_of("flux", inputs, folder=tmp_path).body.tables}
    page = (ROOT / "templates/reports/result.html").read_text("utf-8")
    lists = set(re.findall(r'id="list-(\w+)"', page))
    assert lists
    assert not keys & lists


def test_coverage_is_rounded_down_as_in_its_warning(tmp_path):
    inputs = inputs_of(tmp_path, tower_file(invent("2024-07-01", "2024-08-01", 60)), system="tower")
    snapshot = report_of("flux", inputs, folder=tmp_path).body.snapshot  # 31 of 366 days: 8.47%
    laid = lay_out(compose(snapshot, "zh").blocks, "zh", True)
    figures = next(block for block in laid if block["type"] == "figures")
    year = next(row for block in laid for row in block.get("rows", ()) if "2024" in row)
    assert (figures["items"][0]["value"], year[-1]) == ("8.4", "8.4")
    assert "全年的 8.4%" in str(laid)
    assert percent(snapshot.output["years"][0]["coverage"]) == "8.4%"


def test_a_towers_report_leads_with_its_conclusion_and_follows_the_standard(tmp_path):
    station = {"height_m": 2.5, "instruments": "LI-7500", "fence": None, "vegetation_surveyed": False}
    place = {"latitude": 43.55, "longitude": 116.67, "utc_offset_h": 8, "partition": True}
    year = tower_file(invent("2024-01-01", "2025-01-01", 60))
    inputs = inputs_of(tmp_path, year, system="tower", method_version=2, choices=True, **station, **place)
    done = {
        "cleaned": True,
        "calibrated": True,
        "mown": False,
        "stopped": False,
        "technician": None,
        "remarks": None,
    }
    inputs.tables["maintenance"] += [{"date": day, **done} for day in ("2024-01-20", "2024-12-10")]
    report = report_of("flux", inputs, "zh", folder=tmp_path)
    text = str(lay_out(compose(report.body.snapshot, "zh").blocks, "zh", True))
    assert text.index("2024 年该草地表现为碳汇") < text.index("时间尺度")
    for words in (
        "LI-7500",
        "未记录",
        "2024-01-20 至 2024-12-10，共 325 天",
        "4.2.3",
        "不作 u* 过滤",
        "总初级生产力",
    ):
        assert words in text
    table = next(table for table in report.body.tables if table.key == "table_1")
    assert [field.label.zh for field in table.fields[:5]] == [
        "时间尺度",
        "时段",
        "固碳速率 CSR",
        "净生态系统碳交换 NEE",
        "单位",
    ]
    rows = report.render("csv").decode("utf-8-sig").splitlines()
    for scale, unit in (("年", "a"), ("月", "mon"), ("日", "d")):
        assert f"g C m⁻² {unit}⁻¹" in next(row for row in rows if row.startswith(f"{scale},"))
