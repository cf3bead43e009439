"""Submitting, approving, returning and deleting sets."""

from collections import Counter

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from monitoring.core.models import Event, Job, Membership, SetStep
from monitoring.core.sets import steps
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile, SiteStock
from tests.monitoring.imports.steps import bring
from tests.monitoring.sets.season import approved, many, profile, sheet, stamps_on, submitted, ticks, url


def states(model=Profile):
    return Counter(model.objects.values_list("state", flat=True))


def group(client, cast):
    return stamps_on(client.get(url(cast, "sets:group")))


def test_a_large_set_is_a_job_that_computes_each_result_once(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=6, years=(2020, 2024)))
    assert states() == {"submitted": 60} and states(Site) == {"submitted": 6}
    reply = supervisor.post(
        url(cast, "review-many"), {"action": "approve", "record": group(supervisor, cast)}
    )
    assert "<progress" in supervisor.get(reply.url).text and states() == {"submitted": 60}
    run_pending()
    assert "Records approved: 66." in supervisor.get(reply.url).text
    asked = Job.objects.filter(handler="calculate").values_list("params__kind", flat=True)
    assert Counter(asked) == {"soil_stock": 6, "soil_change": 6}
    stocks = SiteStock.objects.filter(year=2020).values_list("soil_t_c_ha", flat=True)
    assert list(stocks) == pytest.approx([(20.3 + 15.3 + 10.3) * 1.25] * 6)
    events = Event.objects.filter(ref=profile("S3", "P2").ref).values_list(
        "action", "user__username", "version"
    )
    assert list(events) == [("import", "field", 1), ("submit", "field", 2), ("approve", "supervisor", 3)]


def test_submitting_takes_no_query_for_each_record(cast, team):
    def queries(year, points):
        bring(cast, "soil-layers", sheet(points=points, years=(year,)))
        with CaptureQueriesContext(connection) as captured:
            team.post(url(cast, "review-many"), {"action": "submit", "all": "on"})
        return len(captured)

    queries(2019, 1)
    assert queries(2020, 2) == queries(2021, 20) and states() == {"submitted": 46}


def test_held_records_stay_with_those_that_rest_on_them(cast, as_user, supervisor):
    submitted(cast, as_user, sheet())
    held = [profile("S1", "P1").ref, Site.objects.get(code="S2").ref]
    page = many(supervisor, cast, "approve", record=group(supervisor, cast), hold=held)
    assert "Records approved: 5." in page.text and page.text.count("which you held back") == 5
    assert states() == {"approved": 4, "submitted": 6} and profile("S1", "P1").state == "submitted"


def test_only_what_the_reviewer_saw_is_approved(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=1))
    seen = group(supervisor, cast)
    review.withdraw(profile("S1", "P2"), cast.access("field"))
    cast.submit(profile("S1", "P2"))
    submitted(cast, as_user, sheet(sites=1, years=(2024,)))
    page = many(supervisor, cast, "approve", record=seen, all="on")
    assert "Someone changed S1 · 2020 · P2" in page.text
    assert states() == {"approved": 4, "submitted": 6}


def test_a_record_that_changes_between_check_and_write_is_left(cast, as_user, supervisor, monkeypatch):
    submitted(cast, as_user, sheet(sites=11))
    check = steps.Checked._leave_blocked

    def check_then_withdraw(self):
        check(self)
        if (record := profile("S1", "P1")).state == "submitted":
            review.withdraw(record, cast.access("field"))

    monkeypatch.setattr(steps.Checked, "_leave_blocked", check_then_withdraw)
    assert (
        "Someone changed S1 · 2020 · P1"
        in many(supervisor, cast, "approve", record=group(supervisor, cast)).text
    )
    assert states() == {"approved": 54, "draft": 1}


def test_nobody_approves_their_own_entries_in_a_set(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=1))
    submitted(cast, as_user, sheet(sites=1, points=2, years=(2024,)), "supervisor")
    page = many(supervisor, cast, "approve", record=group(supervisor, cast))
    assert page.text.count("You entered or edited") == 2 and states() == {"approved": 5, "submitted": 2}

    cast.programme.allow_self_approval = True
    cast.programme.save()
    Membership.objects.filter(user=cast.manager).update(active=False)
    many(supervisor, cast, "approve", record=group(supervisor, cast))
    assert Event.objects.filter(action="self_approve").count() == 2


def test_a_job_acts_in_the_role_that_its_user_has_when_it_runs(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=11))
    supervisor.post(url(cast, "review-many"), {"action": "approve", "record": group(supervisor, cast)})
    Membership.objects.filter(user=cast.supervisor).update(role="field")
    run_pending()
    assert states() == {"submitted": 55}
    assert "Your role cannot" in supervisor.get(SetStep.objects.last().get_absolute_url()).text


def test_a_returned_set_is_submitted_again_whole(cast, as_user, team, supervisor):
    submitted(cast, as_user, sheet())
    assert "Give a reason" in many(supervisor, cast, "return", record=group(supervisor, cast)).text
    many(supervisor, cast, "return", record=group(supervisor, cast), reason="单位有误")
    assert set(Profile.objects.values_list("state", "review_reason")) == {("returned", "单位有误")}
    many(team, cast, "submit", all="on", query="returned")
    assert states() == {"submitted": 10} and states(Site) == {"submitted": 2}


def test_incomplete_records_and_lookalikes_are_named_and_left(cast, team):
    extra = "\nS1,p1,2020,yes,0,10,20,1.25,0\nS1,P9,2020,yes,0,10,,1.25,0\ns1,P1,2020,yes,0,10,20,1.25,0"
    bring(cast, "soil-layers", sheet(sites=1) + extra)
    page = many(team, cast, "submit", all="on")
    left = {left["label"]: left["why"][1]["code"] for left in page.context["step"].left}
    assert left.pop("S1 · 2020 · P9") and states() == {"submitted": 5, "draft": 3}
    assert left == {
        "S1 · 2020 · p1": "surveys.twin_point",
        "s1": "sites.twin",
        "s1 · 2020 · P1": "sites.twin",
    }


def test_all_that_match_keeps_to_the_filter_and_spares_colleagues(cast, team):
    bring(cast, "soil-layers", sheet(points=30, years=(2020, 2024)))
    bring(cast, "soil-layers", sheet(sites=1, points=32), "manager")
    listed = team.get(url(cast, "records:list", "profile"), {"q": "P32"}).text
    assert "data-colleagues" in listed and ">manager</td>" in listed
    matching = {"all": "on", "kind": "profile", "query": "year=2020"}
    many(team, cast, "submit", **matching)
    assert states() == {"submitted": 60, "draft": 62} and profile("S1", "P31").state == "draft"
    many(team, cast, "submit", colleagues="on", **matching)
    assert states() == {"submitted": 62, "draft": 60}


def test_drafts_are_deleted_together_with_their_history(cast, team):
    bring(cast, "soil-layers", sheet())
    cast.submit(profile("S2", "P1"))
    review.withdraw(Site.objects.get(code="S2"), cast.access("field"))
    gone = profile("S1", "P1")
    question = many(team, cast, "delete", all="on")
    assert "Drafts to delete: 11" in question.text and Profile.objects.count() == 10
    page = many(team, cast, "delete", record=stamps_on(question), confirmed="")
    assert "Drafts deleted: 10." in page.text and "Other records refer to S2" in page.text
    assert (Site.objects.count(), Profile.objects.count(), Layer.objects.count()) == (1, 1, 3)
    assert Layer.history.filter(history_type="-", history_user=cast.field).count() == 27
    assert Event.objects.get(ref=gone.ref, action="delete").reason == "S1 · 2020 · P1"


def test_a_used_or_locked_record_is_not_deleted(cast, as_user, team):
    approved(cast, as_user, sheet(sites=1, points=2))
    review.reopen(profile("S1", "P1"), cast.access("supervisor"), "复测")
    page = many(team, cast, "delete", record=ticks(Profile.objects.all()), confirmed="")
    assert "cannot be deleted" in page.text and "already been submitted or approved" in page.text
    assert Layer.objects.count() == 6


@pytest.mark.parametrize("action", ["submit", "delete", "set_value"])
def test_another_programmes_records_are_out_of_reach(cast, other_cast, team, action):
    theirs = changes.create(Site(code="X"), other_cast.programme, other_cast.field)
    change = {"kind": "site", "target": "site.name", "value": "x", "reason": "x", "confirmed": ""}
    many(team, cast, action, record=ticks([theirs]), **change)
    assert Site.objects.values_list("version", "name").get() == (1, "")
