"""The style and structure that all reports share."""

import io
from dataclasses import replace

import pypdf
import pytest
from django.utils import translation

from monitoring.calculations import Inputs
from monitoring.core.templatetags import pages
from reports import provenance
from reports.annexes import with_short_warnings
from reports.document import Field, Heading, Notes, Paragraph, Snapshot, Table
from reports.frame import Body, compose, compose_for, framed
from reports.render import Report
from reports.render.cells import value_of
from reports.render.layout import lay_out
from reports.words import listed, p_cell, p_statement
from tests.reports.helpers import DRAFT, snapshot_of, workbook
from tests.reports.regional_inputs import ACCOUNTS

SITE = {"code": "A", "name": "围封样地", "region": "锡林浩特市", "latitude": 43.55, "longitude": 116.67}
SITE |= {"elevation_m": 1250.0, "grassland_type": "温性草原"}


def body_of(*blocks):
    return Body(Snapshot("column_table", Inputs(), {}), "zh", "标题", "", "", "", blocks)


def test_a_report_says_where_its_sites_are(result, deployment):
    type(deployment.site).objects.update(**{key: SITE[key] for key in SITE if key != "code"})
    frame = provenance.draft_frame(result)
    facts = {
        item["label"]: item["value"] for item in lay_out(framed(body_of(), frame), "zh", True)[0]["items"]
    }
    assert facts["样地 XL-01"] == "围封样地 · 锡林浩特市 · 43.55000°N 116.67000°E · 海拔 1,250 m · 温性草原"
    many = replace(frame, sites=[*[SITE] * 3, SITE | {"latitude": None, "name": ""}])
    assert lay_out(framed(body_of(), many), "zh", True)[-1]["rows"][-1] == [
        "A",
        "—",
        "锡林浩特市",
        "温性草原",
        "—",
        "1,250 m",
    ]


@pytest.mark.parametrize(("language", "to"), [("zh", "～"), ("en", " to ")])
def test_pages_and_reports_have_one_style_of_interval_and_thousands(language, to):
    fields = [Field("year", "y"), Field("a", "a", digits=1), Field("b", "b", digits=0, interval=True)]
    table = Table("t", "t", fields, [[2024, -1854.25, (-4611, 73817)]])
    assert lay_out([table], language, False)[0]["rows"] == [["2024", "−1,854.3", f"−4,611{to}73,817"]]
    with translation.override("zh-hans" if language == "zh" else "en"):
        assert (pages.fixed(-1854.25), pages.interval((-4611, 73817), 0)) == ("−1,854.3", f"−4,611{to}73,817")


def test_no_p_is_printed_as_zero():
    assert [p_statement(p) for p in (1e-7, 0.0234)] == ["p < 0.001", "p = 0.023"]
    assert [p_cell(p) for p in (1e-7, 0.0234, None)] == ["< 0.001", 0.0234, None]


def pages_of(*blocks):
    pdf = Report(body_of(*blocks), DRAFT).render("pdf")
    return ["".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def test_annexes_follow_the_signatures_and_a_continued_table_says_so():
    rows = Table("t", "清单", [Field("a", "a")], [["行"]] * 50)
    body, first, second = pages_of(Paragraph("正文"), Heading("样点", annex=True), rows)
    assert all(role in body for role in ("编制其其格", "审核王芳", "批准"))
    assert "附录A样点表A.1清单" in first
    assert ("续表" in first, "续表A.1" in second) == (False, True)


@pytest.mark.parametrize(
    ("language", "sentence", "short"),
    [
        ("zh", "缺少容重：{}。请补测。", "缺少容重：P0、P1、P2 等 179 个。请补测。"),
        ("en", "No density: {}. Measure it.", "No density: P0, P1, P2 and others (179 in all). Measure it."),
    ],
)
def test_long_warnings_are_summarised_and_given_whole_in_an_annex(language, sentence, short):
    warnings = [sentence.format(listed((f"P{n}" for n in range(179)), language)), *"abcdef"]
    (kept,), (annex,) = with_short_warnings([Notes(warnings)], language)
    assert list(kept.items[:-1]) == [short, "a", "b", "c"]
    assert annex.blocks[0].items == [warnings[0], *"def"]
    assert with_short_warnings([Notes(["a"])], language) == ([Notes(["a"])], [])


def test_print_leaves_rows_to_the_workbook_and_says_so():
    table = Table("t", "t", [Field("a", "a")], [[n] for n in range(5)], printed_rows=2)
    printed, page = (lay_out([table], "en", each)[0] for each in (True, False))
    assert (len(printed["rows"]), len(page["rows"])) == (2, 5)
    assert printed["note"].startswith("The other 3 rows are in the workbook")


def test_a_workbook_sets_exponents_as_such(tmp_path):
    frame, snapshot = (
        DRAFT,
        snapshot_of("weighted_rate", ACCOUNTS["weighted_rate"](tmp_path)),
    )
    report = Report(compose_for(frame, snapshot, "zh"), frame)
    cells = [str(cell) for row in workbook(report.render("xlsx"))["报告"].values for cell in row]
    assert any(cell.endswith("√Σw2") for cell in cells)


def test_the_sinks_relative_uncertainty_is_signed_for_both_methods(tmp_path):
    snapshot = snapshot_of("assessment", ACCOUNTS["assessment"](tmp_path), tmp_path)
    shared, standard = next(t for t in compose(snapshot, "zh").tables if t.key == "uncertainty").rows
    below, above = snapshot.output["uncertainty"]["as_standard"]["percent"]
    assert [value_of(end) for end in standard[2]] == pytest.approx([-below, above])
    assert -below < value_of(shared[2][0]) < 0 < value_of(shared[2][1]) < above


def test_signatures_never_stand_alone_on_a_page():
    for rows in (24, 26, 28):
        filler = Table("t", "t", [Field("a", "a")], [["行"]] * rows, form=True)
        assert "末段" in pages_of(filler, Paragraph("末段"))[-1]


def test_a_region_without_areas_prints_no_empty_share_and_no_instruction(tmp_path):
    inputs = ACCOUNTS["weighted_rate"](tmp_path)
    inputs.tables["grassland_areas"] = []
    printed = str(lay_out(compose(snapshot_of("weighted_rate", inputs), "zh").blocks, "zh", True))
    assert ("样地代表的草地比例" in printed, "请在区域页面填写" in printed) == (False, False)
    assert "代表比例未知" in printed
