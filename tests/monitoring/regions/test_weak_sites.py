"""Accounts that rest on a rate without an interval, or on a survey that is only partly approved."""

import pytest
from django.urls import reverse

from monitoring.core.computation.results import recompute
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.regions.models import FactorSet, Inventory, WeightedRate
from monitoring.surveys.models import Layer, Profile
from monitoring.surveys.schedule import set_closed
from tests.monitoring.regions.steps import approved, enter, result_of, surveyed_site
from tests.monitoring.surveys.steps import enter as plan
from tests.regional import STEPPE, calculate, codes, rows

BASIS = {"method": "stock_difference", "depth_cm": 30, "pools": "soil", "start_year": 2015, "end_year": 2025}
SITES = rows("site area_hm2", ("A", 3000))
NO_INTERVAL, PARTLY = "以下样地的速率没有置信区间：A。", "以下样地的调查只批准了一部分：A。"


@pytest.fixture
def site(cast):
    return surveyed_site(cast, "A", {2015: (19, 21), 2020: (20.1, 21.9)})


def profile(cast, site, point, carbon=30, year=2025):
    entered = cast.create(Profile(site=site, point=point, year=year, permanent=True))
    soil = {"soc_g_kg": carbon, "bulk_density_g_cm3": 1.25, "gravel_percent": 0}
    Layer(profile=entered, top_cm=0, bottom_cm=30, **soil).save_as(cast.field)
    return entered


def closed_round(cast, site, profiles):
    """Closing it lets the site's rate move on to 2025, however few profiles it has."""
    values = {"name": "x", "year": 2025, "sites": [site.pk], "profiles_per_site": profiles}
    set_closed(plan(cast, "round", values, "manager"), True, cast.manager)


def begin_round(cast, site):
    """Approves one profile of 2025 in a closed round, and returns the one that still waits."""
    closed_round(cast, site, 1)
    waiting = profile(cast, site, "P1", 31)
    cast.approve(profile(cast, site, "P0"))
    jobs.run_pending()
    return waiting


def warned(client, url):
    page = client.get(url).text
    return page.count(NO_INTERVAL), page.count(PARTLY)


def test_a_rate_that_moves_to_a_rounds_first_profile_says_so_until_the_rest_are_approved(
    cast, as_user, banner, site
):
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    verifier = as_user(cast.verifier)
    assert warned(verifier, approved(cast, account).get_absolute_url()) == (0, 0)
    waiting = begin_round(cast, site)
    assert result_of(account).data["rate_t_c_ha_a"] == pytest.approx(0.75)
    assert "regions.newer_data" in [found.code for found in cast.reload(account).warnings()]
    recompute(result_of(account), cast.supervisor)
    result = result_of(account)
    assert result.data["rate_t_c_ha_a"] == pytest.approx((30 - 20) * 3.75 / 10)
    assert warned(verifier, result.get_absolute_url()) == (1, 1)
    assert warned(verifier, account.get_absolute_url()) == (1, 1)
    cast.approve(waiting)
    assert warned(verifier, result_of(account).get_absolute_url()) == (0, 0)


def test_the_officer_and_the_review_queue_see_a_rate_that_moved_after_submission(
    cast, officer, as_user, banner, site
):
    account = cast.submit(enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES))
    supervisor, queue = as_user(cast.supervisor), reverse("queue", args=[cast.programme.pk])
    assert "0.750 t C/hm²/a" in supervisor.get(queue).text
    begin_round(cast, site)
    assert "3.750 t C/hm²/a" in supervisor.get(queue).text
    assert warned(supervisor, queue) == warned(officer, account.get_absolute_url()) == (1, 1)


def test_a_profile_entered_after_the_result_shows_on_the_accounts_page(cast, officer, banner, site):
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    approved(cast, account)
    profile(cast, site, "P0")
    assert warned(officer, account.get_absolute_url()) == (0, 0)
    profile(cast, site, "P2", year=2020)
    assert warned(officer, account.get_absolute_url()) == (0, 1)
    assert "regions.newer_data" not in [found.code for found in cast.reload(account).warnings()]


def test_densities_and_factors_from_a_partly_approved_survey_say_so(cast, banner, site):
    begin_round(cast, site)
    soils = rows("subgroup area_hm2 sites", ("暗栗钙土", 10, "A"))
    assert "partly_approved" in codes(
        approved(cast, enter(cast, Inventory(region=banner, depth_cm=30), soils=soils)).data
    )
    for end, partly in ((2020, False), (2025, True)):
        records = rows("grassland_type group site start_year end_year", (STEPPE, "禁牧", "A", 2015, end))
        found = approved(cast, enter(cast, FactorSet(region=banner), records=records)).data
        assert ("partly_approved" in codes(found)) == partly


def test_a_typed_rate_without_a_margin_is_named_but_inputs_of_release_1_0_0_give_what_they_gave(cast, banner):
    typed = rows("site area_hm2 rate_t_c_ha_a source", ("A", 10, 0.5, "文献"), ("B", 10, 0.5, "文献"))
    result = approved(cast, enter(cast, WeightedRate(region=banner, **BASIS), sites=typed))
    assert codes(result.data)[0] == "no_site_interval"
    released = {key: result.inputs["tables"][key] for key in ("sites", "grassland_areas")}
    found = calculate("weighted_rate", released, result.inputs["settings"])
    assert codes(found) == ["all_typed", "low_coverage", "sites_without_type"]


def said(result, code):
    found = (each["values"] for each in result.data["warnings"] if each["code"] == f"regions.{code}")
    return next(found, {}).get("sites")


def resurvey(cast, site, year, *points):
    for point in points:
        cast.approve(profile(cast, site, f"P{point}", 30 + point, year))
    jobs.run_pending()


def test_a_round_that_is_partly_entered_is_named_though_nothing_awaits_approval(cast, as_user, banner, site):
    closed_round(cast, site, 3)
    resurvey(cast, site, 2025, 0, 1)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    result = approved(cast, account)
    assert said(result, "partly_entered") == ["A 2025 (2/3)"]
    assert "A 2025 (2/3)" in as_user(cast.verifier).get(result.get_absolute_url()).text
    soils = rows("subgroup area_hm2 sites", ("暗栗钙土", 10, "A"))
    inventory = approved(cast, enter(cast, Inventory(region=banner, depth_cm=30), soils=soils))
    assert said(inventory, "partly_entered") == ["A 2025 (2/3)"]
    resurvey(cast, site, 2025, 2)
    assert said(result_of(account), "partly_entered") is None


def test_without_a_plan_the_survey_before_tells_how_many_profiles_to_expect(cast, banner, site):
    resurvey(cast, site, 2025, 0, 1)
    resurvey(cast, site, 2020, 2, 3)
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES)
    assert said(approved(cast, account), "partly_entered") == ["A 2025 (2/4)"]
    plan(cast, "round", {"name": "x", "year": 2025, "sites": [site.pk], "profiles_per_site": 2}, "manager")
    recompute(result_of(account), cast.supervisor)
    assert said(result_of(account), "partly_entered") is None


def test_a_rate_that_stops_short_of_a_survey_within_the_accounts_years_says_so(cast, banner, site):
    """A correction after 2026 leaves valid rates for 2015–2020 and 2015–2026, and none for 2015–2025."""
    resurvey(cast, site, 2025, 0, 1)
    resurvey(cast, site, 2026, 0, 1)
    corrected = site.profiles.get(year=2025, point="P0")
    review.reopen(corrected, cast.access("supervisor"), "更正")
    cast.approve(corrected)
    jobs.run_pending()
    result = approved(cast, enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES))
    assert result.data["rate_t_c_ha_a"] == pytest.approx(0.75)
    assert said(result, "years_unused") == ["A 2025"]


def test_the_review_queue_drops_a_rate_that_is_under_correction(cast, as_user, banner, site):
    resurvey(cast, site, 2025, 0, 1)
    cast.submit(enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES))
    supervisor, queue = as_user(cast.supervisor), reverse("queue", args=[cast.programme.pk])
    assert "3.938 t C/hm²/a" in supervisor.get(queue).text
    review.reopen(site.profiles.get(year=2025, point="P0"), cast.access("supervisor"), "更正")
    assert "0.750 t C/hm²/a" in supervisor.get(queue).text  # what approving it now would give


def test_an_incomplete_survey_does_not_reach_an_account(cast, banner, site):
    resurvey(cast, site, 2025, 0)
    result = approved(cast, enter(cast, WeightedRate(region=banner, **BASIS), sites=SITES))
    assert result.data["rate_t_c_ha_a"] == pytest.approx(0.75)
    assert said(result, "years_unused") == ["A 2025"]
