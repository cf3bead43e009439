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
from tests.reports.helpers import differing, formula_cells, pdf_text, recalculated, workbook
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
        assert figures or kind == "column_table", kind
        for expected in (*figures, report.number, "虚构", "签发单位（盖章）"):
            assert "".join(expected.split()) in printed, (kind, expected)
        assert not re.search("[\x00\ufffd]", printed), kind


def test_every_kind_can_be_said_in_english(reports):
    for kind, report in reports.items():
        with snapshot_of(report.result) as snapshot:
            body = compose(snapshot, "en")
            blocks = lay_out(body.blocks, "en", printed=True)
            header = Report(body, report.frame).render("csv").decode("utf-8-sig").splitlines()[0]
        fixed = [body.title, header, *(block["text"] for block in blocks if block["type"] == "heading")]
        inputs = json.dumps(report.result.inputs, ensure_ascii=False)
        assert [word for word in re.findall("[一-鿿]+", " ".join(fixed)) if word not in inputs] == [], kind


def _scale_inputs(book, from_files):
    """Every fractional input a little larger, and by a different share in each row.

    What a calculation read from files is in the working tables, as values.
    """
    for sheet in book:
        for row in sheet.iter_rows(min_row=4) if from_files or sheet.title.startswith("输入-") else ():
            for cell in row:
                if isinstance(cell.value, float) or (isinstance(cell.value, int) and cell.value > 2100):
                    cell.value *= 1.01 + cell.row % 7 / 1000
    return book


@pytest.mark.services
def test_libreoffice_recalculates_every_workbook_to_our_numbers_and_follows_changed_inputs(reports, tmp_path):
    files = {kind: issued_file(report, "xlsx") for kind, report in reports.items()}
    books = []
    for kind, data in files.items():
        from_files = reports[kind].result.files.filter(purpose="input").exists()
        books += [workbook(data, True), _scale_inputs(workbook(data, True), from_files)]
    computed = iter(recalculated(books, tmp_path))
    for kind, data in files.items():
        formulas = formula_cells(data)
        assert (kind, differing(formulas, next(computed))) == (kind, [])
        front = "表1" if kind == "column_table" else "报告"
        assert front in {sheet for sheet, *_ in differing(formulas, next(computed))}, kind
