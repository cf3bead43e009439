"""The full sheet of monitoring columns, and a laboratory's answer."""

import json
from datetime import date
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.sites.models import Site
from tests.monitoring.imports.steps import body, bring, counts, refusals
from tests.reports.steps import issue
from tests.shared import EXAMPLES

EXAMPLE = (EXAMPLES / "columns.csv").read_bytes()
HEADER = "site,column,type,installed,retrieved,top_cm,bottom_cm,bulk_density_g_cm3,soc_percent,d13c_soil"


def sheet(*rows, more=""):
    return "\n".join([HEADER + more, *rows])


@pytest.fixture
def installed(cast):
    """One unmeasured column, as the installation form leaves it."""
    site = cast.create(Site(code="A", photosynthesis="C3", management="禁牧"))
    batch = cast.create(Batch(code="B1", bulk_density_g_cm3=1.3))
    deployment = cast.create(Deployment(code="A-1", site=site, batch=batch, installed=date(2024, 5, 6)))
    column = Column.objects.create(deployment=deployment, code="R1", type="root", height_cm=30)
    Sample.objects.create(deployment=deployment, column=column, code="A-1-R1-0-30", top_cm=0, bottom_cm=30)
    return deployment


@pytest.mark.parametrize("name", ["columns.csv", "columns.gbk.csv", "columns.merged.xlsx"])
def test_the_examples_give_the_expected_results(cast, name):
    upload = bring(cast, "columns", (EXAMPLES / name).read_bytes())
    assert counts(upload) == [(3, 0, 0), (3, 0, 0), (40, 0, 0), (52, 0, 0)]
    found = {
        (deployment.site.code, row["pathway"], row["top_cm"], row["bottom_cm"]): row
        for deployment in Deployment.objects.all()
        for row in deployment.assessment.results
    }
    expected = json.loads((EXAMPLES / "columns.expected.json").read_text("utf-8"))["results"]
    assert len(found) == len(expected)
    for row in expected:
        result = found[row["site"], row["pathway"], row["top_cm"], row["bottom_cm"]]
        assert result["input_g_m2"] == pytest.approx(row["input_g_m2"], abs=0.005)


def test_the_original_reaches_the_verification_package(cast):
    bring(cast, "columns", EXAMPLE)
    cast.approve(Deployment.objects.get(site__code="XL-01"))
    run_pending()
    with issue(cast, Result.objects.get()).package.content.open() as stream, ZipFile(stream) as package:
        assert [package.read(name) for name in package.namelist() if name.endswith("测定.csv")] == [EXAMPLE]


def test_the_same_data_in_another_form_changes_nothing(cast):
    bring(cast, "columns", EXAMPLE)
    assert bring(cast, "columns", (EXAMPLES / "columns.merged.xlsx").read_bytes()).preview["records"] == 0


@pytest.mark.parametrize(("suffix", "language"), [("xlsx", "zh-hans"), ("csv", "en")])
def test_every_export_imports_again_unchanged(cast, other_cast, as_user, installed, suffix, language):
    bring(cast, "columns", EXAMPLE)
    bring(
        cast,
        "columns",
        sheet("=1+1,C,control,2024-05-06,,0,30,1.3,1,-16,0,是", more=",fill_years,已去除碳酸盐"),
    )
    cast.approve(Deployment.objects.get(site__code="007"))
    client = as_user(cast.field, language)
    files = {
        slug: body(client.get(reverse("imports:export", args=[cast.programme.pk, slug, suffix])))
        for slug in ("sites", "batches", "columns", "column-results")
    }
    for slug, content in files.items():
        assert bring(cast, slug, content).preview["records"] == 0
        bring(other_cast, slug, content)

    def measurements(programme):
        deployments = Deployment.objects.filter(programme=programme).order_by("code")
        rows = [row for d in deployments for row in (d.input_row(), *d.sample_rows())]
        return [{**row, "record": None} for row in rows]

    assert measurements(other_cast.programme) == measurements(cast.programme)


def test_a_list_exports_what_its_filter_and_role_show_in_few_queries(cast, as_user):
    bring(cast, "columns", EXAMPLE)
    cast.approve(Deployment.objects.get(site__code="007"))
    url = reverse("records:list", args=[cast.programme.pk, "deployment"])
    client = as_user(cast.field)
    with CaptureQueriesContext(connection) as captured:
        assert len(body(client.get(url, {"export": "csv", "q": "XL-01"})).splitlines()) == 1 + 16
    assert len(captured) < 12
    url = reverse("imports:export", args=[cast.programme.pk, "columns", "csv"])
    assert len(body(as_user(cast.verifier).get(url)).splitlines()) == 1 + 24


def test_a_sheet_completes_an_installed_deployment_and_cuts_its_unmeasured_sample(cast, installed):
    rows = [
        "A,R1,root,2024-05-06,2025-09-18,0,10,1.3,1.1,-17,玉米",
        "A,R1,root,2024-05-06,2025-09-18,10,30,1.4,1,-16,",
    ]
    bring(cast, "columns", sheet(*rows, more=",management"))
    deployment = Deployment.objects.get()
    assert (deployment.retrieved, deployment.management, deployment.version) == (date(2025, 9, 18), "玉米", 2)
    assert Site.objects.get().management == "禁牧"
    assert list(Sample.objects.values_list("code", "bulk_density_g_cm3")) == [
        ("A-1-R1-0-10", None),
        ("A-1-R1-10-30", 1.4),
    ]


def test_a_new_batch_is_linked_to_a_stored_deployment(cast, installed):
    bring(cast, "columns", sheet("A,R1,root,2024-05-06,,0,30,1.3,1,-17,B2", more=",batch"))
    assert Deployment.objects.get().batch.code == "B2"
    assert Sample.objects.get().bulk_density_g_cm3 == 1.3


def test_two_harvests_are_two_deployments_but_a_changed_date_is_not_guessed(cast):
    first, second = (f"A,R1,root,2023-05-06,{day},0,30,1.3,1,-17" for day in ("2024-09-01", "2025-09-01"))
    bring(cast, "columns", sheet(first))
    assert refusals(cast, "columns", sheet(second)) == [("other_retrieval", 2, "retrieved")]
    bring(cast, "columns", sheet(first, second))
    assert sorted(Deployment.objects.values_list("code", flat=True)) == ["A-230506", "A-230506-2"]


@pytest.mark.parametrize(
    ("rows", "more", "refusal"),
    [
        (["root,2024-05-06,,0,10,1,1,-17", "litter,2024-05-06,,10,30,1,1,-17"], "", ("disagrees", 3, "type")),
        (["root,2024-05-06,,0,20,1,1,-17", "root,2024-05-06,,10,30,1,1,-17"], "", ("overlap", 3, "top_cm")),
        (["root,2024-05-06,,0,30,1,1,-17,鼠害"], ",excluded", ("exclusion", 2, "excluded")),
        (["root,2024-05-06,2199-01-01,0,30,1,1,-17"], "", ("future_date", 2, "retrieved")),
    ],
)
def test_rows_that_cannot_be_stored(cast, rows, more, refusal):
    assert refusal in refusals(cast, "columns", sheet(*(f"A,R1,{row}" for row in rows), more=more))
    assert not Site.objects.exists()


def test_nothing_is_added_to_an_approved_deployment(cast):
    bring(cast, "columns", EXAMPLE)
    cast.approve(Deployment.objects.get(site__code="XL-01"))
    found = refusals(cast, "columns", sheet("XL-01,R9,root,2024-05-06,2025-09-18,0,30,1.3,1,-17"))
    assert ("add_to_approved", 2, "column") in found


def test_a_laboratory_sheet_fills_in_existing_samples(cast, installed):
    bring(
        cast,
        "column-results",
        "检测报告\n样品编号,有机碳(g/kg),土壤δ13C\nA-1-R1-0-30,11.4,−16.83\n审核人：李\n",
    )
    assert list(Sample.objects.values_list("soc_percent", "d13c_soil")) == [(1.14, -16.83)]
    assert Sample.history.first().history_user == cast.field
    assert Deployment.objects.get().version == 2
    assert refusals(cast, "column-results", "sample,d13c_soil\nA-1-R1-0-3,-17\n") == [
        ("unknown", 2, "sample")
    ]


def test_a_sample_code_of_another_programme_is_unknown(other_cast, installed):
    assert refusals(other_cast, "column-results", "sample,d13c_soil\nA-1-R1-0-30,-17\n") == [
        ("unknown", 2, "sample")
    ]
