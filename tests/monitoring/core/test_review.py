import pytest

from monitoring.core.models import Event, Membership
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from monitoring.core.workflow.history import timeline
from monitoring.methods.notes import Refusal
from monitoring.sites.models import Site
from tests.monitoring.columns.entry import act, enter, install, save


def state(record):
    return type(record).objects.get(pk=record.pk).state


@pytest.fixture
def site(cast):
    return cast.create(Site(code="A", area_hm2=10))


@pytest.fixture
def team(cast, as_user):
    return as_user(cast.field, "en")


@pytest.fixture
def supervisor(cast, as_user):
    return as_user(cast.supervisor, "en")


def test_a_return_needs_a_reason_which_the_team_sees(site, team, supervisor):
    act(team, site, "submit")
    assert "Give a reason" in act(supervisor, site, "return").text
    act(supervisor, site, "return", "area looks wrong")
    assert state(site) == "returned"
    assert "area looks wrong" in team.get(f"/p/{site.programme_id}/unfinished/").text
    act(team, site, "submit")
    assert "area looks wrong" in supervisor.get(f"/p/{site.programme_id}/review/").text


def test_a_field_user_cannot_approve(site, team):
    act(team, site, "submit")
    assert act(team, site, "approve").status_code == 403
    many = {"action": "approve", "record": f"{site.ref}@2"}
    assert team.post(f"/p/{site.programme_id}/review/many/", many).status_code == 403
    assert state(site) == "submitted"


def test_whoever_edited_a_record_cannot_approve_it(cast, site, team, supervisor, as_user):
    save(supervisor, site, "edit", area_hm2="11")
    save(team, site, "edit", name="later edit")
    act(team, site, "submit")
    assert "Another supervisor or manager" in act(supervisor, site, "approve").text
    act(as_user(cast.manager), site, "approve")
    assert state(site) == "approved"


def test_nor_through_a_record_that_rests_on_it(cast, team, supervisor):
    deployment = enter(team, cast)
    save(supervisor, deployment.batch, "edit", bulk_density_g_cm3="1.6")
    act(team, deployment, "submit")
    assert "You entered or edited fill XL-01" in act(supervisor, deployment, "approve").text
    assert {state(deployment), state(deployment.site), state(deployment.batch)} == {"submitted"}


def test_self_approval_works_only_for_the_sole_reviewer_and_is_recorded(cast):
    cast.programme.allow_self_approval = True
    site, manager = changes.create(Site(code="A"), cast.programme, cast.manager), cast.access("manager")
    review.submit(site, manager)
    with pytest.raises(Refusal):
        review.approve(site, manager)
    Membership.objects.filter(user=cast.supervisor).update(active=False)
    review.approve(site, manager)
    assert Event.objects.last().action == "self_approve"


def test_a_supervisor_approves_only_the_version_that_they_saw(cast, site, team, supervisor):
    seen = cast.submit(site).stamp()
    act(team, site, "withdraw")
    save(team, site, "edit", area_hm2="1000")
    act(team, site, "submit")
    reply = supervisor.post(
        f"{site.get_absolute_url()}review/", {"action": "approve", "stamp": seen}, follow=True
    )
    assert "after you opened it" in reply.text
    assert state(site) == "submitted"


def test_approved_data_is_locked_and_a_late_save_keeps_its_values(cast, site, team):
    cast.approve(site)
    reply = save(team, site, "edit", area_hm2="77.5")
    assert "approved and locked" in reply.text and 'value="77.5"' in reply.text
    assert "approved and locked" in act(team, site, "delete").text
    assert Site.objects.get().area_hm2 == 10


def test_what_a_result_used_cannot_be_deleted_even_when_reopened(cast, team, supervisor):
    deployment = cast.approve(enter(team, cast))
    run_pending()
    for record in (deployment, deployment.batch, deployment.site):
        act(supervisor, record, "reopen", "correction")
        assert "cannot be deleted" in act(supervisor, record, "delete").text
        assert state(record) == "draft"
    save(team, deployment, "edit", **{f"columns-{deployment.columns.first().pk}-remove": "on"})
    assert deployment.columns.count() == 16


def test_an_unused_draft_can_be_deleted_once_nothing_refers_to_it(cast, team):
    deployment = install(team, cast)
    assert "Other records refer to" in act(team, deployment.site, "delete").text
    act(team, deployment, "delete")
    act(team, deployment.site, "delete")
    assert not Site.objects.exists()


def test_the_queue_previews_results_and_approves_several_that_share_a_site(cast, team, supervisor):
    deployment = cast.submit(enter(team, cast))
    page = supervisor.get(f"/p/{cast.programme.pk}/review/")
    assert "182.6 g/m² (95% interval 100.0 to 265.1)" in page.text and "The interval includes 0" in page.text
    ticked = [f"{item['record'].ref}@{item['record'].stamp()}" for item in page.context["items"]]
    reply = supervisor.post(
        f"/p/{cast.programme.pk}/review/many/", {"action": "approve", "record": ticked}, follow=True
    )
    assert "Records approved: 3" in reply.text
    assert state(deployment) == "approved"


def test_history_says_who_changed_which_value(cast, team, supervisor, settings):
    deployment = enter(team, cast)
    sample = deployment.samples.get(column__code="R1")
    save(supervisor, deployment, "laboratory", **{f"samples-{sample.pk}-d13c_soil": "-16.38"})
    latest = timeline(deployment)[0]
    assert latest.event.user == cast.supervisor
    assert [(c.part, c.old, c.new) for c in latest.changes] == [("XL-01-240506-R1-0-30", "-16.83", "-16.38")]


def test_a_verifier_sees_no_reopened_value_through_a_record_that_rests_on_it(cast, team, supervisor, as_user):
    deployment, verifier = cast.approve(enter(team, cast)), as_user(cast.verifier)
    assert verifier.get(deployment.get_absolute_url()).status_code == 200
    act(supervisor, deployment.batch, "reopen", "correction")
    assert verifier.get(deployment.get_absolute_url()).status_code == 404
