"""The annual monitoring report, from its forms to a verified package."""

from dataclasses import replace
from pathlib import Path

import pytest

from monitoring.core.computation.results import recompute
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile
from reports.annual.models import AnnualReport
from reports.downloads import issued_file
from reports.package.verify import verify
from reports.package.writer import write_package
from reports.provenance import snapshot_of, sources_of
from reports.result_status import has_newer_data
from tests.monitoring.projects import steps as project
from tests.monitoring.regions.steps import survey_again
from tests.reports import helpers
from tests.reports.annual_inputs import effect, inputs_of, province
from tests.reports.steps import issue


def compiled(cast, client, year, region="", **paragraphs):
    new = f"/p/{cast.programme.pk}/annual-report/new/"
    assert client.post(new, {"year": year, "region": region}).status_code == 302
    report = AnnualReport.objects.get(year=year, region=region)
    assert client.post(report.step_url(), {"_version": report.version, **paragraphs}).status_code == 302
    run_pending()
    return Result.objects.valid().get(subject=report.ref)


def figures(result, method):
    rows = result.inputs["tables"]["findings"]
    return {row["site"]: (row["end"], row["value"]) for row in rows if row["method"] == method}


def test_it_is_issued_verified_and_outdated_with_what_it_quotes(cast, as_user, tmp_path):
    project.stratum(cast, project.surveyed(cast))
    run_pending()
    annexed = issue(cast, project.approved(cast, project.account(cast, 2015, 2020)))
    result = compiled(cast, as_user(cast.supervisor), 2020, introduction="=1+1 <b>#背景\r\n降水 312.5 mm")
    assert result.inputs["tables"]["account"][0]["soil_gain_t_co2e_a"] == pytest.approx(project.GAIN)
    # 1 and 4 g/kg more than their references, at 3.75 t C/hm² each, in five years.
    assert figures(result, "restoration") == {
        "T1": ("2020", pytest.approx(0.75)),
        "T2": ("2020", pytest.approx(3)),
    }
    assert (result.data["treated_hm2"], result.data["work"]["profiles"]) == (300, 4)
    assert not has_newer_data(cast.access("supervisor"), result)

    report = issue(cast, result)
    checked = verify(Path(report.package.content.path))
    assert (checked.problems, checked.verdict) == ([], "verified")
    assert report.hashes[f"inputs/files/{annexed.number}.zip"] == annexed.package.sha256
    printed = "".join(helpers.pdf_text(issued_file(report, "pdf")).split())
    assert "=1+1<b>#背景" in printed and "2020年度监测报告" in printed

    with snapshot_of(result) as snapshot, sources_of(result) as sources:
        tables = snapshot.inputs.tables
        raised = {
            "findings": [tables["findings"][0] | {"value": 9.0}, *tables["findings"][1:]],
            "account": [tables["account"][0] | {"net_t_co2e": 9e4}],
        }
        forged = helpers.snapshot_of("annual", replace(snapshot.inputs, tables=tables | raised))
        write_package(tmp_path / "x.zip", forged, report.frame, sources=sources)
    assert [each.code for each in verify(tmp_path / "x.zip").problems] == ["verify.borrowed_differs"] * 2

    review.reopen(Profile.objects.get(site__code="T1", year=2020), cast.access("supervisor"), "复测")
    report.result.refresh_from_db()
    assert report.standing == "flagged"
    recompute(result, cast.supervisor)
    run_pending()
    meanwhile = Result.objects.valid().get(kind="annual")
    assert (set(figures(meanwhile, "restoration")), meanwhile.inputs["tables"]["account"]) == ({"T2"}, [])
    assert meanwhile.data["warnings"][0]["code"] == "annual.outdated"


def test_a_year_and_a_region_take_only_their_own_and_paragraphs_are_kept(cast, as_user):
    sites, client = project.surveyed(cast), as_user(cast.supervisor)
    Site.objects.filter(code__in=["T1", "C1"]).update(region="东旗")
    project.stratum(cast, sites)
    project.approved(cast, project.account(cast, 2015, 2020))
    survey_again(cast, sites["T1"], 2025, 24)

    earlier = compiled(cast, client, 2020, "东旗", introduction="背景", outlook="复测")
    assert figures(earlier, "soil_change") == {"C1": ("2020", 0), "T1": ("2020", pytest.approx(0.75))}
    assert earlier.inputs["settings"]["account_elsewhere"] and not earlier.inputs["tables"]["account"]
    later = compiled(cast, client, 2025, "东旗", outlook="新计划")
    assert figures(later, "soil_change")["T1"] == ("2025", pytest.approx(1.5))
    assert figures(later, "soil_stock") == {"T1": ("2025", pytest.approx(90))}
    assert [later.inputs["settings"][key] for key in ("introduction", "outlook")] == ["背景", "新计划"]
    (carried,) = AnnualReport.objects.get(year=2025).warnings()
    assert [name["zh"] for name in carried.values["names"]] == ["项目背景与监测目的"]

    first = compiled(cast, client, 2015)
    assert first.inputs["settings"]["introduction"] is None
    assert not figures(first, "soil_change") and len(figures(first, "soil_stock")) == 4
    assert {row["reason"] for row in first.inputs["tables"]["omitted"]} == {"later"}
    for year in (2015, 2100):
        refused = client.post(f"/p/{cast.programme.pk}/annual-report/new/", {"year": year, "region": ""})
        assert refused.context["form"].errors
    assert AnnualReport.objects.count() == 3


def test_only_like_effects_are_averaged_and_a_shared_reference_is_one_replicate():
    alike = [effect("A", "R1", 1.0), effect("B", "R1", 3.0), effect("C", "R2", 4.0)]
    changes = (
        {"bottom_cm": 100},
        {"start": "2018"},
        {"end": "2024"},
        {"activity": "补播"},
        {"provisional": True},
    )
    unlike = [effect(f"U{n}", f"V{n}", 50.0) | change for n, change in enumerate(changes)]
    groups = helpers.snapshot_of("annual", inputs_of(alike + unlike)).output["groups"]
    assert sorted(group["rows"] for group in groups) == [[0, 1, 2], [3], [4], [5], [6], [7]]
    mean = next(group["mean"] for group in groups if len(group["rows"]) == 3)
    # The replicates are 2 and 4, so the standard error is 1; t is 12.706 at one degree of freedom.
    assert (mean["value"], mean["n"]) == (3, 2)
    assert mean["ci95"] == pytest.approx([3 - 12.706, 3 + 12.706], abs=1e-3)


def test_hundreds_of_sites_leave_the_body_short():
    printed = helpers.pdf_text(helpers.report_of("annual", province(300)).render("pdf"))
    body, annexes = printed.split("签发单位（盖章）")
    assert len(body.splitlines()) < 300
    assert "S299" in annexes and "S150" not in body
