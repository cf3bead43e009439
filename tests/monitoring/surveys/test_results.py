"""From approval to stocks, rates and verdicts, and what a correction does to them."""

import csv

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from monitoring.core.models import Job, Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.sites.models import Site
from monitoring.surveys.models import Outcome, SiteRate, SiteStock
from tests.monitoring.surveys.steps import (
    AFTER,
    BEFORE,
    STEADY,
    enter,
    layer,
    layers,
    link,
    site,
    survey,
    visit,
)


def two_rounds(cast, code, after, **values):
    place = site(cast, code, **values)
    survey(cast, place, 2020, BEFORE)
    return place, survey(cast, place, 2024, after)


@pytest.fixture
def pair(cast):
    treated, profiles = two_rounds(cast, "A", AFTER, activity="禁牧", area_hm2=50)
    return link(cast, treated, two_rounds(cast, "R", STEADY)[0]), profiles


def url(cast, name, *args):
    return reverse(f"surveys:{name}", args=[cast.programme.pk, *args])


def calculate(cast, client, kind, subject, **settings):
    data = {"depth_cm": 30, "plant_carbon_share": 0.45, "design": "marked"} | settings
    assert client.post(url(cast, "calculate", kind, subject.ref), data).status_code == 302
    run_pending()
    return Result.objects.latest("pk")


def test_approval_gives_stocks_a_rate_and_a_verdict(cast, pair, as_user):
    stocks = SiteStock.objects.filter(site__code="A").order_by("year")
    assert [(s.soil_t_c_ha, s.pool_t_c) for s in stocks] == [
        pytest.approx((72, 3600)),
        pytest.approx((75.6, 3780)),
    ]
    rate = SiteRate.objects.get(site__code="A")
    assert (rate.paired, rate.rate_t_c_ha_a, rate.pool_change_t_c_a) == (
        True,
        pytest.approx(0.9),
        pytest.approx(45),
    )
    assert (pair[0].outcome.verdict, pair[0].outcome.effect_t_c_ha_a) == ("gain", pytest.approx(0.9))
    assert not Job.objects.filter(state="failed").exists()
    client = as_user(cast.verifier)
    assert "+0.90" in client.get(url(cast, "outcomes")).text
    assert "75.6" in client.get(url(cast, "stocks"), {"year": 2024, "q": "A"}).text
    assert len(client.get(url(cast, "rates"), {"verdict": "gain"}).context["table"].rows) == 1


def test_a_correction_withdraws_the_verdict_until_it_is_approved(cast, pair, as_user):
    profile, client = cast.reload(pair[1][0]), as_user(cast.supervisor)
    review.reopen(profile, cast.access("supervisor"), "slip")
    page = client.get(url(cast, "outcomes"))
    assert (page.context["activities"], "+0.90" in page.text) == ([], False)
    assert client.get(url(cast, "rates")).context["missing"] == 1

    enter(cast, "profile", {f"layers-{profile.layers.get().pk}-soc_g_kg": 18}, instance=cast.reload(profile))
    cast.approve(profile)
    run_pending()
    assert Outcome.objects.get(result__stale=False).verdict == "not_detectable"


def test_a_result_says_that_it_lacks_unapproved_records(cast):
    place = site(cast, "A")
    enter(cast, "profile", visit(place, point="P9", **layers(layer(soc_g_kg=90))))
    survey(cast, place, 2020, BEFORE)
    stock = SiteStock.objects.get()
    assert stock.soil_t_c_ha == pytest.approx(72)
    assert stock.result.data["warnings"] == [{"code": "surveys.unapproved", "values": {"count": 1}}]


def test_new_data_renews_a_sites_results_and_outdates_larger_ones(cast, pair, as_user):
    client, treated = as_user(cast.supervisor), pair[0].site
    plan = enter(
        cast, "round", {"name": "2024", "year": 2024, "sites": [treated.pk, site(cast, "X").pk]}, "manager"
    )
    shallow = calculate(cast, client, "soil_stock", treated, depth_cm=10, plant_carbon_share=0.4)
    whole = calculate(cast, client, "soil_change", plan)
    assert [warning["code"] for warning in whole.data["warnings"]] == ["surveys.unsurveyed"]
    client.post(url(cast, "activity-report"), {"activity": "禁牧", "depth_cm": "30.0"})
    run_pending()
    activity = Result.objects.valid().get(params__activity="禁牧")
    assert (
        activity.data["activities"][0]["effect"]
        == client.get(url(cast, "outcomes")).context["activities"][0]["effect"]
    )

    cast.approve(enter(cast, "profile", visit(treated, 2024, "P4", **layers(layer()))))
    run_pending()
    assert not Result.objects.valid().filter(pk__in=[shallow.pk, whole.pk, activity.pk]).exists()
    assert len(Result.objects.valid().get(key=shallow.key).data["profiles"]) == 7
    assert SiteStock.objects.get(depth_cm=10, year=2024, result__stale=False).n == 4


def test_a_round_planned_afterwards_gives_results_at_its_depth(cast):
    place = site(cast, "A")
    survey(cast, place, 2020, BEFORE)
    enter(cast, "round", {"name": "x", "year": 2020, "sites": [place.pk], "depth_cm": 20}, "supervisor")
    run_pending()
    assert dict(SiteStock.objects.values_list("depth_cm", "soil_t_c_ha")) == pytest.approx({30: 72, 20: 48})


def test_editing_a_link_recomputes_it_and_retiring_it_hides_it(cast, pair, as_user):
    enter(cast, "reference", {"to_year": 2023}, "supervisor", cast.reload(pair[0]))
    run_pending()
    client = as_user(cast.supervisor, "en")
    assert "in the same two years. Treated site: 2020, 2024" in client.get(url(cast, "outcomes")).text
    enter(cast, "reference", {"retired": "on"}, "supervisor", cast.reload(pair[0]))
    assert client.get(url(cast, "outcomes")).context["empty"]


def test_a_link_waits_for_two_years_without_a_failed_job(cast, as_user):
    link(cast, site(cast, "A", activity="禁牧"), site(cast, "R"))
    assert not Job.objects.exists()
    assert "Waiting for approved profiles" in as_user(cast.field, "en").get(url(cast, "outcomes")).text


def test_a_round_shows_how_far_each_site_has_got(cast, as_user):
    sites = [site(cast, code) for code in "ABCDE"]
    data = {
        "name": "x",
        "year": 2020,
        "sites": [s.pk for s in sites],
        "profiles_per_site": 1,
        "quadrats_per_site": 0,
    }
    plan = enter(cast, "round", data, "supervisor")
    first, second, third, _ = (enter(cast, "profile", visit(s, **layers(layer()))) for s in sites[:4])
    cast.approve(first)
    cast.submit(second)
    review.send_back(cast.submit(third), cast.access("supervisor"), "check")
    survey(cast, sites[4], 2019, BEFORE[:1])
    client = as_user(cast.field)
    rows = client.get(plan.get_absolute_url()).context["rows"]
    assert [row["stage"] for row in rows] == ["approved", "submitted", "returned", "stale", "unstarted"]
    assert rows[0]["stock"].soil_t_c_ha == pytest.approx(72)
    chosen = client.get(url(cast, "progress", plan.pk), {"stage": "unstarted"}).context["rows"]
    assert [row["site"].code for row in chosen] == ["E"]


def test_queries_do_not_grow_with_sites(cast, pair, as_user):
    client = as_user(cast.supervisor)
    plan = enter(cast, "round", {"name": "x", "year": 2024, "sites": [pair[0].site_id]}, "supervisor")
    pages = [url(cast, name) for name in ("outcomes", "stocks", "rates")] + [plan.get_absolute_url()]
    pages += [reverse("records:list", args=[cast.programme.pk, slug]) for slug in ("profile", "reference")]

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {client.get(page).status_code for page in pages} == {200}
        return len(made)

    few = queries()
    other = two_rounds(cast, "B", AFTER, activity="轮牧")[0]
    link(cast, other, pair[0].reference)
    plan.sites.add(other)
    assert queries() == few


def test_the_list_of_rates_gives_the_pools_interval_and_marks_an_unfinished_survey(cast, pair, as_user):
    client = as_user(cast.supervisor, "en")
    page = client.get(url(cast, "rates")).text
    assert "45.0</strong></a>" in page and "22.6" in page  # 50 hm² × (0.9 ± 4.303 × 0.18 / √3)
    assert "More await approval" not in page
    enter(cast, "profile", visit(pair[0].site, 2024, "P9", **layers(layer())))
    for name in ("rates", "stocks"):
        assert client.get(url(cast, name)).text.count("More await approval") == 1


def test_an_activitys_report_does_not_show_a_draft_site_to_the_verifier(cast, pair, as_user):
    link(cast, cast.create(Site(code="DRAFT-7", activity="禁牧")), pair[0].reference)
    as_user(cast.supervisor).post(url(cast, "activity-report"), {"activity": "禁牧", "depth_cm": "30.0"})
    run_pending()
    report = Result.objects.get(kind="restoration", subject="")
    for page in (url(cast, "outcomes"), report.get_absolute_url()):
        assert "DRAFT-7" not in as_user(cast.verifier).get(page).text


def test_the_lists_export_what_their_filters_show(cast, pair, as_user):
    def exported(name):
        reply = as_user(cast.verifier, "en").get(url(cast, name), {"q": "A", "export": "csv"})
        return list(csv.DictReader(reply.getvalue().decode("utf-8-sig").splitlines()))

    (rate,) = exported("rates")
    assert (rate["Site"], rate["Years"], rate["Verdict"]) == ("A", "2020–2024", "Gain")
    assert float(rate["ΔSCOP at fixed depth (t C/a), lower 95% limit"]) == pytest.approx(22.643, abs=1e-3)
    assert [float(stock["Pool (t C)"]) for stock in exported("stocks")] == pytest.approx(
        [3600, 3780], abs=1e-6
    )


@pytest.mark.parametrize("role", ["supervisor", "verifier"])
def test_an_activity_has_no_verdict_while_one_of_its_sites_is_reopened(cast, pair, as_user, role):
    other = two_rounds(cast, "B", AFTER, activity="禁牧")[0]
    link(cast, other, two_rounds(cast, "S", STEADY)[0])
    review.reopen(cast.reload(other), cast.access("supervisor"), "面积有误")
    page = as_user(getattr(cast, role), "en").get(url(cast, "outcomes"))
    assert [(a["sites"], a["stale"], a["waiting"]) for a in page.context["activities"]] == [(1, 1, 0)]
    assert "Verdict pending" in page.text
