"""A later survey leaves the results on earlier years in force. A change within their years does not."""

from importlib import import_module

import pytest
from django.apps import apps

from monitoring.core.computation import results
from monitoring.core.models import Job, Result
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.surveys.models import ProvisionalRate, SiteRate, Span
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
def treated(cast):
    """Surveyed in 2020 and 2024, with a result of every scope."""
    place, reference = site(cast, "A", activity="禁牧"), site(cast, "R")
    for where, after in ((place, AFTER), (reference, STEADY)):
        survey(cast, where, 2020, BEFORE)
        survey(cast, where, 2024, after)
    link(cast, place, reference)
    plan = enter(cast, "round", {"name": "2024", "year": 2024, "sites": [place.pk]}, "manager")
    for kind, params, subject in (
        ("soil_change", {"round": plan.pk}, plan.ref),
        ("restoration", {"activity": "禁牧"}, ""),
    ):
        results.request_result(
            kind, cast.programme, cast.supervisor, params | {"depth_cm": 30.0}, subject=subject
        )
    jobs.run_pending()
    return place


def resting_on(place):
    found = list(Result.objects.valid().filter(sources__ref=place.ref).values_list("pk", flat=True))
    assert len(found) == 5  # its stock, its rate, its link, the round and the activity
    return Result.objects.filter(pk__in=found)


def add(cast, place, year, point):
    cast.approve(enter(cast, "profile", visit(place, year, point, **layers(layer()))))


def test_a_later_survey_gets_new_results_and_outdates_none(cast, treated, as_user):
    earlier = resting_on(treated)
    for point in ("P1", "P2", "P3"):
        add(cast, treated, 2025, point)
        jobs.run_pending()
    assert not earlier.filter(stale=True).exists()
    assert [set(result.params) for result in earlier.filter(current=True)] == [{"round", "depth_cm"}]
    rate = SiteRate.objects.get(site=treated)
    assert (rate.to_year, rate.n, rate.result.stale) == (2025, 3, False)
    assert {as_user(cast.verifier).get(result.get_absolute_url()).status_code for result in earlier} == {200}


@pytest.mark.parametrize("change", [2019, 2022, 2024, "a correction"])
def test_replaced_results_still_go_out_of_date(cast, treated, change):
    earlier = resting_on(treated)
    add(cast, treated, 2025, "P1")
    jobs.run_pending()
    if change == "a correction":
        review.reopen(treated.profiles.filter(year=2020).first(), cast.access("supervisor"), "slip")
    else:
        add(cast, treated, change, "P9")
    assert not earlier.filter(stale=False).exists()


def test_approving_while_a_calculation_runs_outdates_only_what_that_gives(cast, treated):
    earlier = resting_on(treated)
    add(cast, treated, 2025, "P1")
    running = list(Job.objects.filter(state="queued"))
    Job.objects.filter(state="queued").update(state="running")
    add(cast, treated, 2025, "P2")
    for job in running:
        results.CALCULATE.work(jobs.Run(job))
    jobs.run_pending()
    assert not earlier.filter(stale=True).exists()
    assert ProvisionalRate.objects.get(site=treated, result__stale=False).n == 2


def test_a_round_at_another_depth_outdates_nothing(cast, treated):
    earlier = resting_on(treated)
    enter(cast, "round", {"name": "x", "year": 2024, "sites": [treated.pk], "depth_cm": 20}, "manager")
    jobs.run_pending()
    assert earlier.valid().count() == 5


def test_a_result_whose_years_are_unknown_goes_out_of_date_until_the_migration_finds_them(cast, treated):
    earlier, stored = resting_on(treated), Span.objects.filter(result__current=True)
    known = set(stored.values_list("result", "last_year"))
    Span.objects.all().delete()
    import_module("monitoring.surveys.migrations.0003_fill_spans").fill(apps, None)
    assert set(stored.values_list("result", "last_year")) == known
    assert {year for _result, year in known} == {2024}

    Span.objects.all().delete()
    add(cast, treated, 2025, "P1")
    assert earlier.filter(stale=True).count() == 4
