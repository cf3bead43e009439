"""What layout 2 prints, and that a report issued before it is still made as it was."""

import io
from dataclasses import replace

import pypdf
import pytest

from monitoring.calculations import Inputs
from reports import provenance
from reports.document import Field, Figure, Figures, Paragraph, Snapshot, Table
from reports.frame import Body, Frame, compose, compose_for, framed
from reports.render import Report
from reports.render.cells import value_of
from reports.render.layout import lay_out
from tests.reports.helpers import DRAFT, snapshot_of, workbook
from tests.reports.regional_inputs import ACCOUNTS

SITE = {"code": "A", "name": "围封样地", "region": "锡林浩特市", "latitude": 43.55, "longitude": 116.67}


def body_of(*blocks):
    return Body(Snapshot("column_table", Inputs(), {}), "zh", "标题", "", "", "", blocks)


def test_a_frame_stored_without_a_layout_has_the_first():
    stored = {key: value for key, value in DRAFT.as_json().items() if key not in ("layout", "sites")}
    assert (Frame.from_json(stored).layout, Frame.from_json(DRAFT.as_json()).layout) == (1, 2)


def test_a_report_says_where_its_sites_are(result, deployment):
    type(deployment.site).objects.update(**{key: SITE[key] for key in SITE if key != "code"})
    frame = provenance.draft_frame(result)
    facts = {
        item["label"]: item["value"] for item in lay_out(framed(body_of(), frame), "zh", True)[0]["items"]
    }
    assert facts["样地 XL-01"] == "围封样地 · 锡林浩特市 · 43.55000°N 116.67000°E"
    many = replace(frame, sites=[*[SITE] * 3, SITE | {"latitude": None, "name": ""}])
    assert lay_out(framed(body_of(), many), "zh", True)[-1]["rows"][-1] == ["A", "—", "锡林浩特市", "—"]


@pytest.mark.parametrize(
    ("layout", "rows", "ends"),
    [
        (1, [["−1854.1", "[5, 12]"], ["−13,991.6", "[−4611, 73,817]"]], "[−46,113, 1738]"),
        (2, [["−1,854.1", "[5, 12]"], ["−13,991.6", "[−4,611; 73,817]"]], "[−46,113; 1,738]"),
    ],
)
def test_commas_do_one_job_and_a_column_is_grouped_alike(layout, rows, ends):
    fields = [Field("a", "a", digits=1), Field("b", "b", digits=0, interval=True)]
    table = Table("t", "t", fields, [[-1854.1, (5, 12)], [-13991.6, (-4611, 73817)]])
    laid = lay_out([table, Figures([Figure("f", 1, "", (-46113, 1738), 0)])], "en", False, layout)
    assert (laid[0]["rows"], laid[1]["items"][0]["interval"]) == (rows, f"95% interval {ends}")


def test_print_leaves_rows_to_the_workbook_and_says_so():
    table = Table("t", "t", [Field("a", "a")], [[n] for n in range(5)], printed_rows=2)
    printed, page = (lay_out([table], "en", each)[0] for each in (True, False))
    assert (len(printed["rows"]), len(page["rows"])) == (2, 5)
    assert printed["note"].startswith("The other 3 rows are in the workbook")


@pytest.mark.parametrize(("layout", "written"), [(1, "√Σw^(2)"), (2, "√Σw2")])
def test_a_workbook_sets_exponents_as_such(tmp_path, layout, written):
    frame, snapshot = (
        replace(DRAFT, layout=layout),
        snapshot_of("weighted_rate", ACCOUNTS["weighted_rate"](tmp_path)),
    )
    report = Report(compose_for(frame, snapshot, "zh"), frame)
    cells = [str(cell) for row in workbook(report.render("xlsx"))["报告"].values for cell in row]
    assert any(cell.endswith(written) for cell in cells)


def test_the_sinks_relative_uncertainty_is_signed_for_both_methods(tmp_path):
    snapshot = snapshot_of("assessment", ACCOUNTS["assessment"](tmp_path), tmp_path)
    shared, standard = next(t for t in compose(snapshot, "zh").tables if t.key == "uncertainty").rows
    below, above = snapshot.output["uncertainty"]["as_standard"]["percent"]
    assert [value_of(end) for end in standard[2]] == pytest.approx([-below, above])
    assert -below < value_of(shared[2][0]) < 0 < value_of(shared[2][1]) < above


def test_signatures_never_stand_alone_on_a_page():

    def last_page(layout):
        filler = Table("t", "t", [Field("a", "a")], [["行"]] * 26)
        pdf = Report(body_of(filler, Paragraph("末段")), replace(DRAFT, layout=layout)).render("pdf")
        return pypdf.PdfReader(io.BytesIO(pdf)).pages[-1].extract_text()

    assert ("末段" in last_page(1), "末段" in last_page(2)) == (False, True)


def test_a_region_without_areas_prints_no_empty_share_and_no_instruction(tmp_path):
    inputs = ACCOUNTS["weighted_rate"](tmp_path)
    inputs.tables["grassland_areas"] = []
    printed = str(lay_out(compose(snapshot_of("weighted_rate", inputs), "zh").blocks, "zh", True))
    assert ("样地代表的草地比例" in printed, "请在区域页面填写" in printed) == (False, False)
    assert "代表比例未知" in printed
