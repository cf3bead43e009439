"""A default never decides a verdict: incomplete surveys are provisional, and recurring points are pointed out."""

import pytest
from django.urls import reverse
from scipy import stats

from monitoring.core.computation import results
from monitoring.core.models import Result
from monitoring.core.tasks import jobs
from monitoring.surveys.models import Outcome, ProvisionalRate, Round, SiteRate, SiteStock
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


@pytest.fixture
def place(cast):
    made = site(cast, "A", activity="禁牧")
    survey(cast, made, 2016, BEFORE)
    survey(cast, made, 2020, AFTER)
    return made


def add(cast, place, year, point, carbon=30, **more):
    cast.approve(enter(cast, "profile", visit(place, year, point, **layers(layer(soc_g_kg=carbon)), **more)))
    jobs.run_pending()


def plan(cast, place, year, profiles):
    values = {"name": "R", "year": year, "sites": [place.pk], "profiles_per_site": profiles}
    return enter(cast, "round", values, "manager")


def headline(place):
    rate = SiteRate.objects.get(site=place, result__stale=False)
    return rate.to_year, rate.provisional


def codes(warnings):
    return [warning["code"] for warning in warnings]


def test_the_rate_moves_on_only_when_the_planned_profiles_are_approved(cast, place, as_user):
    plan(cast, place, 2024, 3)
    for point in ("P1", "P2"):
        add(cast, place, 2024, point)
        rate = SiteRate.objects.get(site=place, result__stale=False)
        assert (rate.to_year, rate.rate_t_c_ha_a) == (2020, pytest.approx(0.9))
    later = ProvisionalRate.objects.get(site=place)
    # P1 and P2 went from a mean of 21 to 30 g/kg in 3,600 t/hm² of soil, over 8 years.
    assert (later.to_year, later.n, later.esm_rate_t_c_ha_a) == (2024, 2, pytest.approx(9 * 3.6 / 8))
    assert "surveys.provisional_year" in codes(later.result.data["warnings"])
    page = as_user(cast.verifier).get(reverse("surveys:rates", args=[cast.programme.pk])).text
    assert later.result_url() in page and "4.05" in page and "2016–2020" in page

    add(cast, place, 2024, "P3")
    assert headline(place) == (2024, False)
    assert not ProvisionalRate.objects.exists()
    assert not Result.objects.filter(current=True, params__has_key="provisional").exists()


def test_closing_the_round_accepts_the_survey_as_it_stands(cast, place, as_user):
    planned = plan(cast, place, 2024, 5)
    for point in ("P1", "P2", "P3"):
        add(cast, place, 2024, point)
    earlier = SiteRate.objects.get(site=place).result
    assert headline(place) == (2020, False)
    as_user(cast.supervisor).post(
        reverse("surveys:close", args=[cast.programme.pk, planned.pk]), {"closed": "1"}
    )
    jobs.run_pending()
    assert headline(place) == (2024, False)
    earlier.refresh_from_db()
    assert not earlier.stale


def test_a_survey_without_a_round_is_accepted_in_one_step(cast, place, as_user):
    add(cast, place, 2024, "P1")
    assert headline(place) == (2020, False)
    as_user(cast.supervisor).post(reverse("surveys:close-year", args=[cast.programme.pk, 2024]))
    jobs.run_pending()
    assert headline(place) == (2024, False)
    assert list(Round.objects.get(year=2024, closed=True).sites.all()) == [place]


def test_a_first_comparison_is_shown_but_marked(cast):
    new = site(cast, "N")
    survey(cast, new, 2020, BEFORE)
    add(cast, new, 2024, "P1")
    assert headline(new) == (2024, True)
    add(cast, new, 2024, "P2")
    add(cast, new, 2024, "P3")
    assert headline(new) == (2024, False)


def test_one_more_draft_does_not_turn_the_rate_back(cast, place):
    survey(cast, place, 2024, AFTER)
    enter(cast, "profile", visit(place, 2024, "P8", **layers(layer())))
    add(cast, place, 2024, "P9")
    assert headline(place) == (2024, False)


def test_an_outcome_waits_for_both_sites(cast, place):
    reference = site(cast, "R")
    survey(cast, reference, 2016, BEFORE)
    survey(cast, reference, 2020, STEADY)
    link(cast, place, reference)
    survey(cast, place, 2024, AFTER)
    add(cast, reference, 2024, "P1")
    outcome = Outcome.objects.get()
    assert outcome.to_year == 2020 and "surveys.held_year" in codes(outcome.summary["warnings"])
    add(cast, reference, 2024, "P2")
    add(cast, reference, 2024, "P3")
    assert Outcome.objects.get().to_year == 2024


def test_a_provisional_outcome_is_marked_where_verdicts_are_summed_up(cast, place, as_user):
    reference = site(cast, "R")
    survey(cast, reference, 2016, BEFORE)
    link(cast, place, reference)
    client, marked = as_user(cast.supervisor), "其中 1 项土壤比较为暂定"
    pages = [reverse(name, args=[cast.programme.pk]) for name in ("home", "surveys:outcomes")]
    for point in ("P1", "P2"):
        add(cast, reference, 2020, point)
    assert all(marked in client.get(page).text for page in pages)
    add(cast, reference, 2020, "P3")
    assert not any(marked in client.get(page).text for page in pages)
    # The site gained carbon. The negative figure is its rate less the reference's, and is named so.
    assert SiteRate.objects.get(site=place).esm_rate_t_c_ha_a > 0 > Outcome.objects.get().effect_t_c_ha_a
    assert "固碳速率与对照之差" in client.get(pages[1]).text
    assert "本样地是对照样地" in client.get(reference.get_absolute_url()).text


def test_recurring_points_that_are_not_marked_get_the_paired_answer_too(cast):
    new, first, second = site(cast, "N"), (10, 20, 30, 40), (9, 18.8, 29.1, 38.9)
    for year, values in ((2020, first), (2024, second)):
        for number, carbon in enumerate(values):
            add(cast, new, year, f"P{number}", carbon, permanent="")
    rate = SiteRate.objects.get(site=new)
    assert (rate.paired, rate.verdict) == (False, "not_detectable")
    said = rate.result.data["sites"][0]["warnings"][0]
    low, high = stats.ttest_rel(second, first).confidence_interval()
    assert said["code"] == "surveys.rate_if_paired"
    assert said["values"] == {
        "count": 4,
        "verdict": "loss",
        "rate": pytest.approx(-1.05 * 0.9),
        "low": pytest.approx(low * 0.9),
        "high": pytest.approx(high * 0.9),
    }


def test_a_depth_computed_for_a_round_is_listed_for_its_sites(cast, place):
    planned = plan(cast, place, 2020, 3)
    for kind in ("soil_stock", "soil_change"):
        params = {"round": planned.pk, "depth_cm": 20.0}
        results.request_result(kind, cast.programme, cast.supervisor, params, subject=planned.ref)
    jobs.run_pending()
    assert SiteRate.objects.get(site=place, depth_cm=20).rate_t_c_ha_a == pytest.approx(0.6)
    assert SiteStock.objects.get(site=place, depth_cm=20, year=2016).soil_t_c_ha == pytest.approx(48)
