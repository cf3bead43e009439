"""Undoing an import."""

import pytest
from django.urls import reverse

from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.imports import undoing
from monitoring.core.models import Attachment
from monitoring.core.tasks import jobs
from monitoring.core.workflow import changes, review
from monitoring.core.workflow.history import timeline
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile, Round
from tests.monitoring.imports.steps import LAYER_HEADER, approve_all, bring
from tests.shared import EXAMPLES

FIRST = LAYER_HEADER + "A,P1,2020,0,30,10,1.2\nA,P2,2020,0,30,11,1.2\n"
SECOND = LAYER_HEADER + "A,P1,2020,0,30,15,1.2\nA,P1,2020,30,50,5,1.4\nB,P1,2020,0,30,12,1.1\n"


def undo(cast, upload, role="field"):
    undoing.start(upload, cast.access(role))


def layers():
    return sorted(Layer.objects.values_list("profile__site__code", "profile__point", "top_cm", "soc_g_kg"))


def staying(upload):
    return {str(record): reason for record, reason in undoing.foresee(upload).staying}


def test_new_records_go_and_changed_ones_return_even_if_submitted(cast):
    bring(cast, "soil-layers", FIRST)
    second = bring(cast, "soil-layers", SECOND)
    for pk in Profile.objects.filter(point="P1").values_list("pk", flat=True):
        review.submit(Profile.objects.get(pk=pk), cast.access("field"))
    undo(cast, second)
    assert layers() == [("A", "P1", 0, 10), ("A", "P2", 0, 11)]
    assert [site.code for site in Site.objects.all()] == ["A"]
    assert (second.state, second.removed, second.restored, second.records.count()) == ("undone", 2, 1, 0)
    assert not Attachment.objects.filter(file=second.file).exists()
    profile = Profile.objects.get(point="P1")
    last = timeline(profile)[0]
    assert (profile.state, last.event.action) == ("draft", "undo")
    assert ("15", "10") in [(change.old, change.new) for change in last.changes]
    bring(cast, "soil-layers", SECOND)
    assert len(layers()) == 4


def test_imports_are_undone_from_the_last_to_the_first(cast):
    first, second = bring(cast, "soil-layers", FIRST), bring(cast, "soil-layers", SECOND)
    assert staying(first) == {"A · 2020 · P1": "edited", "A": "needed"}
    undo(cast, second)
    undo(cast, first)
    assert (Site.objects.count(), Layer.objects.count()) == (0, 0)


def test_what_was_edited_approved_or_is_needed_stays_and_is_named(cast, as_user):
    upload = bring(cast, "soil-layers", FIRST + "B,P1,2020,0,30,9,1.2\nC,P1,2020,0,30,9,1.2\n")
    with changes.editing(edited := Profile.objects.get(point="P2"), cast.field):
        edited.remarks = "复核"
        edited.save_as(cast.field)
    approve_all(cast, Profile.objects.filter(site__code="B"))
    survey = changes.create(Round(name="2020", year=2020), cast.programme, cast.supervisor)
    survey.sites.add(Site.objects.get(code="C"))
    assert staying(upload) == {
        "A": "needed",
        "B": "approved",
        "C": "needed",
        "A · 2020 · P2": "edited",
        "B · 2020 · P1": "approved",
    }
    client, url = as_user(cast.field, "en"), reverse("imports:undo", args=[cast.programme.pk, upload.pk])
    assert "will be removed: 2." in client.get(url).text
    shown = client.post(url, follow=True).text
    assert all(text in shown for text in ("Records removed: 2.", "Edited since: 1", ">A · 2020 · P2<"))
    assert layers() == [("A", "P2", 0, 11), ("B", "P1", 0, 9)]


def test_records_that_point_to_each_other_go_together(cast):
    undo(cast, bring(cast, "columns", (EXAMPLES / "columns.gbk.csv").read_bytes()))
    assert [model.objects.count() for model in (Site, Batch, Deployment, Column, Sample)] == [0] * 5


def test_a_colleagues_import_is_undone_only_by_a_reviewer(cast, as_user):
    upload = bring(cast, "sites", "site\nA\n", role="manager")
    url = reverse("imports:undo", args=[cast.programme.pk, upload.pk])
    assert (as_user(cast.field).post(url).status_code, Site.objects.count()) == (403, 1)
    assert (as_user(cast.supervisor).post(url).status_code, Site.objects.count()) == (302, 0)


@pytest.mark.parametrize("fails", [False, True])
def test_a_job_undoes_all_or_nothing(cast, monkeypatch, fails):
    bring(cast, "soil-layers", FIRST)
    first, upload, second = layers(), bring(cast, "soil-layers", SECOND), layers()
    monkeypatch.setattr(undoing, "IN_REQUEST_RECORDS", 0)
    if fails:
        monkeypatch.setattr(undoing, "delete_all", lambda *_: 1 / 0)
    undo(cast, upload)
    assert layers() == second
    jobs.run_pending()
    upload.refresh_from_db()
    expected = ("done", "failed", second) if fails else ("undone", "done", first)
    assert (upload.state, upload.job.state, layers()) == expected
