"""Profiles that were entered for the wrong site."""

import io

from django.core.management import call_command
from django.urls import reverse

from monitoring.core.computation import results
from monitoring.core.models import Job, Result
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.regions.models import Region, WeightedRate
from tests.monitoring.regions import steps as accounts
from tests.monitoring.regions.test_rates import BASIS, SITES
from tests.monitoring.surveys.steps import enter, site, survey


def reopen(cast, profile):
    review.reopen(cast.reload(profile), cast.access("supervisor"), "样地填错")


def move(cast, profile, place):
    cast.approve(enter(cast, "profile", {"site": place.pk}, instance=cast.reload(profile)))
    jobs.run_pending()


def test_a_site_that_loses_its_only_profile_has_no_result_and_awaits_none(cast, as_user):
    wrong, right, client = site(cast, "A"), site(cast, "B"), as_user(cast.supervisor, "en")
    (profile,) = survey(cast, wrong, 2020, [20])
    result = Result.objects.get(subject=wrong.ref)
    reopen(cast, profile)
    move(cast, profile, right)
    page = client.get(wrong.get_absolute_url()).context
    assert (list(page["results"]), page["jobs"]) == ([], [])
    stocks = client.get(reverse("surveys:stocks", args=[cast.programme.pk])).context
    assert ([row.record.site for row in stocks["table"].page.object_list], stocks["missing"]) == ([right], 0)
    text = client.get(result.get_absolute_url()).text
    assert "Do not rely on it" in text and "样地填错" in text
    call_command("recompute", stdout=io.StringIO())

    survey(cast, wrong, 2020, [10])
    assert wrong.stocks.get(result__stale=False).soil_t_c_ha == 36


def test_a_result_still_awaits_its_only_profile_while_that_is_corrected(cast):
    (profile,) = survey(cast, site(cast, "A"), 2020, [20])
    reopen(cast, profile)
    results.recompute(Result.objects.get(), cast.supervisor)
    jobs.run_pending()
    assert Result.objects.get().current


def test_an_account_says_that_the_emptied_site_has_no_rate(cast):
    wrong, right = site(cast, "A"), site(cast, "B")
    profiles = survey(cast, wrong, 2020, [20]) + survey(cast, wrong, 2025, [21])
    region = cast.create(Region(name="示例旗", level="banner"))
    account = accounts.enter(cast, WeightedRate(region=region, **BASIS), sites=SITES[:1])
    accounts.approved(cast, account)
    for profile in profiles:
        reopen(cast, profile)
    for profile in profiles:
        move(cast, profile, right)
    assert accounts.result_of(account).stale
    failed = Job.objects.filter(state="failed")
    assert {(job.subject, job.errors[0]["code"]) for job in failed} == {(account.ref, "regions.no_rate")}
