"""A round's deadline and people, on its page, the due list and each member's home page."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from monitoring.field import due
from monitoring.surveys import schedule
from monitoring.surveys.models import Team
from monitoring.surveys.views.rounds import progress
from tests.monitoring.surveys.steps import enter, errors, site


@pytest.fixture
def sites(cast):
    return [site(cast, code) for code in ("S-A", "S-B", "S-C")]


def plan(cast, sites, deadline, **more):
    values = {"name": "Round", "year": deadline.year, "deadline": deadline, "quadrats_per_site": 0}
    return enter(cast, "round", values | {"sites": [each.pk for each in sites]} | more, "manager")


def test_sites_are_assigned_together_to_a_team_or_a_person(cast, other_cast, sites, as_user):
    survey = plan(cast, sites, timezone.localdate())
    client, url = as_user(cast.supervisor), reverse("surveys:schedule", args=[cast.programme.pk, survey.pk])
    client.post(url, {"form": "team", "team-name": "一队 <b>", "team-members": [cast.field.pk]})
    team = Team.objects.get()
    client.post(url, {"form": "assign", "to": f"team:{team.pk}", "sites": [each.pk for each in sites]})
    client.post(url, {"form": "assign", "to": f"user:{cast.manager.pk}", "sites": [sites[0].pk]})
    refused = client.post(
        url, {"form": "assign", "to": f"user:{other_cast.field.pk}", "sites": [sites[1].pk]}
    )
    assert "to" in refused.context["assignment"].errors and "一队 &lt;b&gt;" in refused.text
    assert schedule.own_sites(survey, cast.field) == {sites[1].pk, sites[2].pk}
    assert schedule.own_sites(survey, cast.manager) == {sites[0].pk}

    field = as_user(cast.field)
    listed = field.get(reverse("field:due", args=[cast.programme.pk]), {"mine": "on"}).context["lines"]
    assert [(name, person) for _task, name, _url, person in listed] == [
        ("S-B", team.name),
        ("S-C", team.name),
    ]
    assert "?stage=mine" in field.get(reverse("home", args=[cast.programme.pk])).text
    assert [row["site"] for row in progress(cast.access("field"), survey)["rows"]] == [*sites[1:], sites[0]]

    following = plan(cast, sites[:2], timezone.localdate() + timedelta(366))
    assert schedule.assignees(following) == {sites[0].pk: str(cast.manager), sites[1].pk: team.name}


def test_sites_are_late_after_the_deadline_until_the_round_is_closed(cast, sites):
    deadline, access = timezone.localdate() - timedelta(400), cast.access("supervisor")
    survey = plan(cast, sites, deadline)
    assert {(task.status, task.closes) for task in due.tasks(access)} == {("overdue", deadline)}
    assert progress(access, survey)["late"] == 3
    schedule.set_deadline(survey, timezone.localdate() + timedelta(5), cast.supervisor)
    assert {task.status for task in due.tasks(access)} == {"due"}
    assert progress(access, survey)["late"] == 0
    schedule.set_closed(survey, True, cast.supervisor)
    assert due.tasks(access) == []


def test_a_deadline_before_the_year_is_refused(cast, sites):
    values = {"name": "x", "year": 2024, "deadline": "2023-09-30", "sites": [sites[0].pk]}
    assert list(errors(cast, "round", values, "manager")) == ["deadline"]
