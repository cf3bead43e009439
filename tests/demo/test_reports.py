"""Every kind of result, through the reports that the demo issues."""

import json
import pkgutil
import re
from dataclasses import replace
from pathlib import Path

import pytest

from monitoring import calculations
from monitoring.calculations import Earlier, Inputs
from monitoring.calculations.borrowed_rates import borrowed
from monitoring.core.computation.results import PRODUCERS
from monitoring.wording import explain
from reports.downloads import issued_file
from reports.frame import compose
from reports.models import IssuedReport
from reports.package.verify import verify
from reports.package.writer import write_package
from reports.provenance import snapshot_of, sources_of
from reports.render import Report
from reports.render.layout import lay_out
from reports.words import say
from tests.reports.helpers import differing, pdf_text, recalculated, with_numbers
from tests.reports.helpers import snapshot_of as computed
from tests.reports.packages import editing, forged


@pytest.fixture
def reports(demo):
    return {
        report.result.kind: report for report in IssuedReport.objects.of(demo.programme).standing("valid")
    }


def test_the_demo_has_a_report_of_every_kind_and_each_package_verifies(reports):
    kinds = set()
    for module in pkgutil.iter_modules(calculations.__path__):
        try:
            kinds.add(calculations.calculation(module.name).kind)
        except LookupError:
            continue
    assert set(reports) == set(PRODUCERS) == kinds
    for kind, report in reports.items():
        found = verify(Path(report.package.content.path))
        assert (kind, found.problems, found.notices, found.verdict) == (kind, [], [], "verified")
        assert found.fingerprint == report.fingerprint


def _raise_a_number(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        if isinstance(value[key], float) and value[key]:
            value[key] *= 1.0001
            return True
        if _raise_a_number(value[key]):
            return True
    return False


def test_a_raised_result_is_caught_in_every_kind(reports, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "reports.package.verify._check_documents", lambda *given: None
    )  # tested elsewhere; slow
    for kind, report in reports.items():
        path = forged(
            report.package.content.path, tmp_path / "x.zip", {"results.json": editing(_raise_a_number)}
        )
        assert (kind, [problem.code for problem in verify(path).problems]) == (
            kind,
            ["verify.bad_signature", "verify.result_differs"],
        )


def test_a_regional_rate_is_followed_back_to_the_sites_measurements(reports, tmp_path):
    report = reports["weighted_rate"]
    with snapshot_of(report.result) as snapshot, sources_of(report.result) as sources:
        rows = [
            row | {"rate_t_c_ha_a": 0.9} if row["site"] == "XL-01" else row
            for row in snapshot.inputs.tables["sites"]
        ]
        inputs = replace(snapshot.inputs, tables={**snapshot.inputs.tables, "sites": rows})
        write_package(
            tmp_path / "x.zip", computed("weighted_rate", inputs, tmp_path), report.frame, sources=sources
        )
    (problem,) = verify(tmp_path / "x.zip").problems
    assert "(XL-01 温性草原).rate_t_c_ha_a: 0.9 was used, but the measurements in sources/ give" in explain(
        problem, "en"
    )

    layers = next(name for name in report.hashes if re.fullmatch(r"sources/.*/inputs/layers.csv", name))
    fewer = forged(
        report.package.content.path,
        tmp_path / "y.zip",
        {layers: lambda data: re.sub(rb"\n.*\n", b"\n", data, count=1)},
    )
    assert verify(fewer).problems[1].values["file"] == layers.replace("inputs/layers.csv", "results.json")


def test_a_rate_taken_from_a_tower_is_taken_again(reports):
    with snapshot_of(reports["flux"].result) as tower:
        earlier = {"result:1": Earlier("flux", tower.inputs, tower.output)}
    rows = [{"site": site, "record": "result:1"} for site in (tower.inputs.settings["site"], "elsewhere")]
    found, elsewhere = (
        values for *_, values in borrowed(Inputs({"sites": rows}, {"pools": "soil"}), earlier)
    )
    assert found["rate_t_c_ha_a"] == pytest.approx(tower.output["years"][0]["csr_g_c_m2"] / 100)
    assert elsewhere == {"rate_t_c_ha_a": None}


def test_page_and_pdf_give_the_same_headline_figures(reports, demo, as_user):
    client = as_user(demo.verifier)
    for kind, report in reports.items():
        shown = client.get(report.get_absolute_url(), {"wait": 1}).text
        printed = "".join(pdf_text(issued_file(report, "pdf")).split())
        figures = re.findall(r"<dd><strong>([^<]+)</strong>", shown)
        figures = figures or re.findall(r'<td class="number"[^>]*>(?:<a [^>]*>)?([^<]+)', shown)
        assert figures, kind
        for expected in (*figures, report.number, "虚构", "签发单位（盖章）"):
            assert "".join(expected.split()) in printed, (kind, expected)
        assert not re.findall(r"[\x00\ufffd]|Text\(|Formula\(|None|\{\w*\}", printed), kind


def test_every_kind_can_be_said_in_english(reports):
    for kind, report in reports.items():
        with snapshot_of(report.result) as snapshot:
            body = compose(snapshot, "en")
            blocks = lay_out(body.blocks, "en", printed=True)
            header = Report(body, report.frame).render("csv").decode("utf-8-sig").splitlines()[0]
        fixed = [body.title, header, *(block["text"] for block in blocks if block["type"] == "heading")]
        inputs = json.dumps(report.result.inputs, ensure_ascii=False)
        assert [word for word in re.findall("[一-鿿]+", " ".join(fixed)) if word not in inputs] == [], kind


def _with_other_inputs(report):
    """Inputs a little larger, by a different share in each row. What came from files is in the working."""
    from_files = report.result.files.filter(purpose="input").exists()

    def change(sheet, row, number):
        measured = not number.is_integer() or number > 2100  # not a depth, count or year
        return number * (1.01 + row % 7 / 1000) if measured and (from_files or "输入-" in sheet) else number

    return with_numbers(issued_file(report, "xlsx"), change)


@pytest.mark.services
def test_libreoffice_recalculates_every_workbook_to_our_numbers_and_follows_changed_inputs(reports, tmp_path):
    pairs = {kind: (issued_file(r, "xlsx"), _with_other_inputs(r)) for kind, r in reports.items()}
    books = iter(recalculated([data for pair in pairs.values() for data in pair], tmp_path))
    for kind, (data, _) in pairs.items():
        assert (kind, differing(data, next(books))) == (kind, [])
        with snapshot_of(reports[kind].result) as snapshot:
            main = compose(snapshot, "zh").main_table
        moved = {sheet for sheet, *_, value in differing(data, next(books)) if isinstance(value, float)}
        assert moved & {"报告", say(main.sheet_name or main.title, "zh")}, kind
