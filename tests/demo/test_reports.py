"""Every kind of result, through the reports that the demo issues."""

import json
import pkgutil
import re
from pathlib import Path

import pytest

from monitoring import calculations
from monitoring.core.results import PRODUCERS
from reports.downloads import issued_file
from reports.frame import compose
from reports.models import IssuedReport
from reports.package.verify import verify
from reports.provenance import snapshot_of
from reports.render import Report
from reports.render.layout import lay_out
from reports.words import say
from tests.reports.helpers import differing, pdf_text, recalculated, with_numbers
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
            ["verify.result_differs"],
        )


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
    computed = iter(recalculated([data for pair in pairs.values() for data in pair], tmp_path))
    for kind, (data, _) in pairs.items():
        assert (kind, differing(data, next(computed))) == (kind, [])
        with snapshot_of(reports[kind].result) as snapshot:
            main = compose(snapshot, "zh").main_table
        moved = {sheet for sheet, *_, value in differing(data, next(computed)) if isinstance(value, float)}
        assert moved & {"报告", say(main.sheet_name or main.title, "zh")}, kind
