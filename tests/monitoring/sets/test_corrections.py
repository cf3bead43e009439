"""One correction for many records."""

from collections import Counter
from io import BytesIO

import openpyxl
import pytest

from monitoring.columns.models import Column, Sample
from monitoring.core.kinds import KINDS
from monitoring.core.models import CorrectionSet, Job, Result
from monitoring.core.sets.applying import apply_correction
from monitoring.core.sets.forms import SetValueForm
from monitoring.core.sets.proposing import Edit, propose_correction
from monitoring.core.sets.values import targets_of
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.core.workflow.history import timeline
from monitoring.methods.notes import Refusal
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile, SiteStock
from tests.monitoring.columns.entry import enter
from tests.monitoring.imports.steps import body, bring
from tests.monitoring.sets.season import approved, many, profile, sheet, submitted, ticks, url
from tests.monitoring.surveys.steps import own_field

BEFORE = (20.3 + 15.3 + 10.3) * 1.25
AFTER = (20.3 * 1.1 + 15.3 + 10.3) * 1.25
TOPSOIL = {"target": "layer.soc_g_kg", "factor": "1.1", "bottom_cm": "10"}


def set_value(client, cast, records, change=TOPSOIL):
    fields = {"kind": records[0].slug, "record": ticks(records), "reason": "标准曲线有误", "confirmed": ""}
    return many(client, cast, "set_value", **fields, **change)


def decide(client, cast, action, **more):
    reply = client.post(url(cast, "sets:decide", CorrectionSet.objects.last().pk), {"action": action, **more})
    run_pending()
    return client.get(reply.url)


def stocks():
    valid = SiteStock.objects.filter(result__stale=False, year=2020)
    return list(valid.order_by("site__code").values_list("soil_t_c_ha", flat=True))


def topsoil():
    return list(Layer.objects.filter(top_cm=0, profile__site__code="S1").values_list("soc_g_kg", flat=True))


def test_approved_values_stay_in_force_until_someone_else_approves(cast, as_user, supervisor):
    approved(cast, as_user, sheet())
    history, manager = Layer.history.count(), as_user(cast.manager, "en")
    page = set_value(supervisor, cast, Profile.objects.filter(site__code="S1"))
    assert "5 value(s) × 1.1" in page.text and ">20.1</td>" in page.text and ">22.11</td>" in page.text
    (figure,) = page.context["correction"].effect["figures"]
    assert (figure["before"], figure["after"]) == pytest.approx((BEFORE, AFTER))
    assert stocks() == pytest.approx([BEFORE, BEFORE]) and Layer.history.count() == history
    assert "New values have been proposed" in manager.get(profile("S1", "P1").get_absolute_url()).text

    assert "You proposed this correction" in decide(supervisor, cast, "apply").text
    decide(as_user(cast.field), cast, "apply")
    assert topsoil() == [20.1, 20.2, 20.3, 20.4, 20.5]

    last_job = Job.objects.last().pk
    assert "Records corrected: 5." in decide(manager, cast, "apply").text
    assert topsoil() == [22.11, 22.22, 22.33, 22.44, 22.55] and stocks() == pytest.approx([AFTER, BEFORE])
    assert Job.objects.filter(pk__gt=last_job).count() == 1
    approval, edit, *_earlier = timeline(profile("S1", "P1"))
    assert (approval.event.action, approval.event.user, approval.changes) == ("approve", cast.manager, [])
    assert (edit.event.user, edit.event.reason) == (cast.supervisor, "标准曲线有误")
    assert [(change.old, change.new) for change in edit.changes] == [("20.1", "22.11")]
    assert "already been applied" in decide(manager, cast, "apply").text and topsoil()[0] == 22.11


def test_an_outdated_result_names_the_correction_that_outdated_it(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=1))
    before = SiteStock.objects.get().result
    set_value(team, cast, [profile("S1", "P2")])
    decide(supervisor, cast, "apply")
    page = supervisor.get(before.get_absolute_url())
    causes = [(label, event.reason) for label, event in page.context["causes"].corrections]
    assert causes == [("S1 · 2020 · P2", "标准曲线有误")]
    assert "None of its records" not in page.text


def test_a_large_correction_is_a_job_and_shows_a_verdict_that_turns(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=11, years=(2020, 2024)))
    page = set_value(
        team, cast, Profile.objects.filter(year=2020), {"target": "layer.soc_g_kg", "factor": "1.2"}
    )
    first = page.context["figures"][0]
    assert first.turned and first.before.endswith("Gain") and first.after.endswith("Loss")
    rows = list(
        openpyxl.load_workbook(BytesIO(body(team.get(page.request["PATH_INFO"] + "?export")))).active.values
    )
    assert len(rows) == 1 + 165 and rows[1][3:] == ("20.1", "24.12")
    last_job = Job.objects.last().pk
    decide(supervisor, cast, "apply")
    handlers = Job.objects.filter(pk__gt=last_job).values_list("handler", flat=True)
    assert Counter(handlers) == {"apply-correction": 1, "calculate": 22}
    assert stocks() == pytest.approx([BEFORE * 1.2] * 11)
    assert not Result.objects.filter(current=True, stale=True).exists()


def test_a_record_changed_meanwhile_stops_the_whole_correction(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=1))
    set_value(team, cast, Profile.objects.all())
    review.reopen(profile("S1", "P5"), cast.access("supervisor"), "复测")
    page = decide(supervisor, cast, "apply")
    assert "S1 · 2020 · P5 has changed since" in page.text and "Approve the correction" not in page.text
    assert topsoil() == [20.1, 20.2, 20.3, 20.4, 20.5] and profile("S1", "P1").version == 3
    assert "Only the person who proposed" in decide(supervisor, cast, "again").text
    decide(team, cast, "again")
    decide(supervisor, cast, "apply")
    assert topsoil() == [22.11, 22.22, 22.33, 22.44, 20.5]
    assert list(CorrectionSet.objects.order_by("pk").values_list("state", flat=True)) == [
        "withdrawn",
        "applied",
    ]


def test_a_returned_correction_changes_nothing_and_reaches_its_author(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=1))
    set_value(team, cast, Profile.objects.all())
    assert "标准曲线有误" in supervisor.get(url(cast, "queue")).text
    decide(supervisor, cast, "return", reason="请附实验室说明")
    decide(supervisor, cast, "apply")
    assert topsoil()[0] == 20.1 and "请附实验室说明" in team.get(url(cast, "home")).text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"target": "layer.soc_g_kg", "factor": "100"}, "Another 5 are not shown"),
        ({"target": "layer.soc_g_kg", "value": "1", "factor": "2"}, "exactly one way"),
        ({"target": "layer.soc_g_kg"}, "exactly one way"),
        ({"target": "layer.gravel_percent", "value": "0"}, "nothing to correct"),
        ({"target": "profile.excluded", "value": "x"}, "valid choice"),
    ],
)
def test_bad_values_are_refused_and_the_reason_is_kept(cast, team, change, message):
    bring(cast, "soil-layers", sheet(sites=1))
    page = set_value(team, cast, Profile.objects.all(), change)
    assert message in page.text and "标准曲线有误" in page.text and not CorrectionSet.objects.exists()


def test_values_that_would_not_pass_review_are_not_applied(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=1, points=2))
    page = set_value(team, cast, Profile.objects.all(), {"target": "layer.soc_g_kg", "empty": "on"})
    assert "With these values it cannot be applied" in page.text
    decide(supervisor, cast, "apply")
    assert topsoil() == [20.1, 20.2] and CorrectionSet.objects.get().state == "waiting"


def test_drafts_need_no_approval_and_own_fields_can_be_set(cast, team, supervisor):
    key = own_field(cast, "layer", "pH", maximum=14).key
    bring(cast, "soil-layers", sheet(sites=1, points=2))
    page = set_value(
        team, cast, Profile.objects.all(), {"target": f"layer.{key}", "value": "7.5", "top_cm": "20"}
    )
    assert ">7.5</td>" in page.text and "标准曲线有误" not in supervisor.get(url(cast, "queue")).text
    decide(team, cast, "apply")
    assert list(Layer.objects.values_list("custom", flat=True)) == [None, None, {key: 7.5}] * 2


def test_whoever_corrects_a_submitted_record_cannot_approve_it(cast, as_user, supervisor):
    submitted(cast, as_user, sheet(sites=1, points=1))
    set_value(supervisor, cast, Profile.objects.all())
    decide(as_user(cast.manager), cast, "apply")
    assert (
        "You entered or edited" in many(supervisor, cast, "approve", record=ticks(Profile.objects.all())).text
    )


def test_correcting_a_site_renews_the_results_that_rest_on_it(cast, as_user, team, supervisor):
    approved(cast, as_user, sheet(sites=1))
    set_value(team, cast, Site.objects.all(), {"target": "site.area_hm2", "value": "10"})
    decide(supervisor, cast, "apply")
    assert SiteStock.objects.get(result__stale=False).pool_t_c == pytest.approx(BEFORE * 10)


def test_parts_can_be_added_with_parts_of_their_own(cast, as_user):
    deployment = cast.approve(enter(as_user(cast.field), cast))
    pattern = deployment.samples.filter(column__type="control").first()
    column = Column(deployment=deployment, code="CK9", type="control", height_cm=30, diameter_cm=8)
    sample = Sample(deployment=deployment, column=column, **pattern.values() | {"code": "new"})
    edits = [Edit(deployment, column), Edit(deployment, sample)]
    apply_correction(propose_correction(cast.access("field"), edits, "漏录"), cast.access("supervisor"))
    assert Sample.objects.get(code="new").column.code == "CK9"


def test_two_records_cannot_be_corrected_into_one(cast, as_user):
    approved(cast, as_user, sheet(sites=1, points=2))
    moved = profile("S1", "P2")
    moved.point = "P1"
    correction = propose_correction(cast.access("field"), [Edit(moved, moved)], "编号有误")
    with pytest.raises(Refusal, match=r"sets\.clash"):
        apply_correction(correction, cast.access("supervisor"))


def test_every_field_that_is_offered_has_a_form(cast):
    offered = [(kind, key) for kind in KINDS.values() for key in targets_of(kind, cast.programme)]
    for kind, key in offered:
        assert 'name="value"' in str(SetValueForm(cast.access("manager"), kind, {"target": key}, bound=False))
    keys = {key for _kind, key in offered}
    assert {"sample.d13c_soil", "quadrat.cover_percent", "site.area_hm2", "batch.bulk_density_g_cm3"} <= keys
    assert not keys & {"column.excluded", "profile.point", "dataset.ustar", "station.utc_offset_h"}
