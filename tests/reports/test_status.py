"""What the pages say, and offer, once a result is no longer the latest word."""

import json

import pytest
from django.core.cache import caches
from django.urls import reverse

from monitoring.core.computation.results import recompute, request_result
from monitoring.core.files import store_file
from monitoring.core.models import Job, Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.methods.notes import Refusal
from monitoring.regions.models import Region, WeightedRate
from monitoring.surveys.models import Layer, Profile
from monitoring.surveys.schedule import close_year
from reports import issuing, provenance, result_status
from reports.frame import REPLACED, notices
from reports.models import IssuedReport
from tests.monitoring.columns.entry import enter as enter_deployment
from tests.monitoring.regions.steps import approved, enter
from tests.monitoring.regions.test_rates import BASIS, SITES, two_sites
from tests.reports.steps import finished


def issued(cast, result):
    """Without its files, which take seconds to make."""
    frame = provenance.draft_frame(result).as_json()
    file = store_file(cast.programme, cast.supervisor, "x.zip", b"x")
    known = {"programme": cast.programme, "issued_by": cast.supervisor, "package": file, "hashes": {}}
    return IssuedReport.objects.create(
        result=result, number=f"R-{result.pk}", language="zh", frame_json=json.dumps(frame), **known
    )


def add_profile(cast, site, year, point):
    """In a closed round, so that the site's rate takes it in."""
    if not site.rounds.filter(year=year).exists():
        close_year(cast.access("supervisor"), year, [site], str(year))
    profile = cast.create(Profile(site=site, point=point, year=year))
    values = {"soc_g_kg": 40, "bulk_density_g_cm3": 1.25, "gravel_percent": 0}
    Layer(profile=profile, top_cm=0, bottom_cm=30, **values).save_as(cast.field)
    cast.approve(profile)
    run_pending()


def rate_of(site):
    return Result.objects.get(
        kind="soil_change", subject=site.ref, current=True, params__to_year__isnull=True
    )


@pytest.fixture
def site(cast):
    """Surveyed in 2020 and 2025, like one other."""
    caches["reports"].clear()
    found = two_sites(cast)
    run_pending()
    return found


@pytest.fixture
def banner(cast):
    return cast.create(Region(name="示例旗", level="banner"))


@pytest.fixture
def read(cast, as_user):
    return lambda what, role="supervisor": (
        as_user(getattr(cast, role), "en").get(what.get_absolute_url()).text
    )


def test_a_later_survey_leaves_a_report_in_force_and_points_to_the_newer_result(cast, site, read):
    stock = Result.objects.get(kind="soil_stock", subject=site.ref, current=True)
    report = issued(cast, rate_of(site))
    add_profile(cast, site, 2026, "P0")
    for role in ("supervisor", "verifier"):
        text = read(report, role)
        assert "This report stays in force" in text
        assert f'href="{rate_of(site).get_absolute_url()}"' in text
        assert "Do not rely" not in text
    assert "This result still holds" in read(stock)
    stock.refresh_from_db()
    assert notices(provenance.draft_frame(stock), "en") == [REPLACED]
    with pytest.raises(Refusal) as refused:
        issuing.request_issue(stock, cast.access("supervisor"), "zh")
    assert refused.value.notes[0].code == "reports.replaced"


def test_a_flag_names_new_data_of_the_reports_own_years_only(cast, site, read):
    report = issued(cast, rate_of(site))
    add_profile(cast, site, 2026, "P0")
    add_profile(cast, site, 2025, "P9")
    text = read(report, "verifier")
    assert f"within what it covers: {site.code} · 2025 · P9</li>" in text
    assert "correction" not in text


def test_a_flag_names_the_release_that_computes_otherwise(cast, site, read):
    result = rate_of(site)
    report = issued(cast, result)
    Result.objects.filter(pk=result.pk).update(software="0.9", digest="", data_json=result.data_json + " ")
    recompute(result, cast.supervisor)
    run_pending()
    text = read(report)
    assert "Computed again from the same data, Grassland" in text
    assert "The figures have changed" in text


def test_nothing_is_computed_again_without_the_record_under_correction(cast, site, read, as_user):
    result = rate_of(site)
    report, profile = issued(cast, result), site.profiles.get(year=2025, point="P0")
    review.reopen(profile, cast.access("supervisor"), "slip")
    assert f"once these are approved again: {profile}." in read(report)
    assert "/recompute/" not in read(report)
    assert f"/go/{profile.ref}/" not in read(report, "verifier")
    as_user(cast.supervisor).post(f"{result.get_absolute_url()}recompute/")
    assert not Job.objects.filter(state="queued").exists()

    recompute(result, cast.supervisor)  # as the site's own page can
    run_pending()
    assert f"because they are being corrected: {profile}." in read(rate_of(site))
    cast.approve(profile)
    run_pending()
    assert "under correction" not in read(report, "verifier")


def test_a_verifier_follows_an_issued_account_to_the_site_result_that_it_used(
    cast, site, banner, read, as_user
):
    used, stock = rate_of(site), Result.objects.get(kind="soil_stock", subject=site.ref, current=True)
    report = issued(cast, approved(cast, enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)))
    review.reopen(site.profiles.get(year=2025, point="P0"), cast.access("supervisor"), "slip")
    assert f'href="{used.get_absolute_url()}"' in read(report, "verifier")
    text = read(used, "verifier")
    assert report.get_absolute_url() in text
    assert "/draft." not in text
    assert as_user(cast.verifier).get(stock.get_absolute_url()).status_code == 404


def test_an_account_offers_to_take_in_newer_data_and_says_what_becomes_of_its_report(
    cast, site, banner, read, as_user
):
    account = enter(cast, WeightedRate(region=banner, **BASIS | {"end_year": 2026}), sites=SITES)
    result = approved(cast, account)
    report = issued(cast, result)
    assert "/recompute/" not in read(report)
    add_profile(cast, site, 2026, "P0")
    assert f"report {report} is marked “do not rely on it”" in read(report)
    assert "/recompute/" not in read(report, "verifier")
    client = as_user(cast.supervisor, "en")
    assert (
        "Issue a new version" in finished(client, client.post(f"{result.get_absolute_url()}recompute/")).text
    )
    assert "within what it covers: B · 2026 · P0</li>" in read(report)


def test_table_1_offers_to_take_in_a_further_deployment(cast, deployment, read, as_user):
    request_result("column_table", cast.programme, cast.field, {})
    run_pending()
    table = Result.objects.get(kind="column_table")
    report = issued(cast, table)
    assert "/recompute/" not in read(report)
    cast.approve(enter_deployment(as_user(cast.field), cast, "007"))
    run_pending()
    assert f"Report {report} stays in force until you supersede it" in read(report)
    client = as_user(cast.supervisor, "en")
    finished(client, client.post(f"{table.get_absolute_url()}recompute/"))
    assert "There is a newer result" in read(report)


def test_the_issue_form_offers_only_reports_on_the_same_site(cast, site, as_user):
    other, own = (
        issued(cast, r) for r in Result.objects.valid().filter(kind="soil_change").order_by("subject")
    )
    params = {"site": site.pk, "depth_cm": 30.0, "to_year": 2025}
    job = request_result("soil_change", cast.programme, cast.supervisor, params, subject=site.ref)
    run_pending()
    form = (
        as_user(cast.supervisor)
        .get(f"{Result.objects.get(job=job).get_absolute_url()}issue/")
        .context["form"]
    )
    assert own.result.subject == site.ref != other.result.subject
    assert list(form.fields["supersedes"].queryset) == [own]


def test_a_corrected_report_leads_to_its_own_years_though_the_site_has_moved_on(cast, as_user, site):
    report, client = issued(cast, rate_of(site)), as_user(cast.supervisor, "en")
    add_profile(cast, site, 2026, "P0")
    profile = site.profiles.get(year=2025, point="P0")
    review.reopen(profile, cast.access("supervisor"), "slip")
    profile.layers.update(soc_g_kg=23.2)
    cast.approve(profile)
    run_pending()
    page = client.get(report.get_absolute_url()).text
    assert "ends in 2025, but the latest one in 2026" in page and 'name="same_years"' in page
    issue = reverse("reports:issue", args=[cast.programme.pk, rate_of(site).pk])
    assert "ends in 2025, and this result in 2026" in client.get(issue).text

    client.post(reverse("reports:recompute", args=[cast.programme.pk, report.result_id]), {"same_years": ""})
    run_pending()
    again = Result.objects.valid().get(subject=site.ref, params__to_year=2025)
    rate = again.data["sites"][0]["soil"]["fixed_depth"]["rate"]
    assert (rate["value"], rate["n"]) == (pytest.approx((23 - 20) * 3.75 / 5), 2)
    form = client.get(reverse("reports:issue", args=[cast.programme.pk, again.pk])).context["form"]
    assert form.initial["supersedes"] == report


def test_a_later_survey_is_not_named_as_the_cause_of_an_accounts_flag(cast, site, banner):
    add_profile(cast, site, 2026, "P0")
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    first = approved(cast, account)
    profile = site.profiles.get(year=2025, point="P0")
    review.reopen(profile, cast.access("supervisor"), "slip")
    profile.layers.update(soc_g_kg=23.2000001)
    cast.approve(profile)
    run_pending()
    found = result_status.causes(Result.objects.get(pk=first.pk))
    assert ([label for label, _event in found.corrections], found.added) == (["B · 2025 · P0"], [])
    changes = issuing.what_changed(first, Result.objects.get(key=first.key, current=True))
    assert ("1.5", "2.25") in [(change["before"]["en"], change["after"]["en"]) for change in changes]
