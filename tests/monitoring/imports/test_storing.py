"""What an import stores, and what it leaves alone."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from monitoring.core.imports import bulk, flow, saving
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import Attachment, Event, Term
from monitoring.core.workflow import changes, review
from monitoring.core.workflow.history import timeline
from monitoring.sites.models import Site
from tests.monitoring.imports.steps import bring, counts, refusals

SITES = "样地编号,名称,面积(亩)\n007,北坡,150\nB,=1+1,\n"


def stored(cast):
    sites = Site.objects.filter(programme=cast.programme).order_by("code")
    return list(sites.values_list("code", "name", "area_hm2"))


def previewed(cast, content):
    upload = flow.begin(IMPORTERS["sites"], cast.access("field"), "s.csv", content.encode())
    flow.preview(upload, cast.access("field"))
    return upload


def test_rows_become_drafts_with_history_and_their_original(cast):
    bring(cast, "sites", SITES)
    assert stored(cast) == [("007", "北坡", 10), ("B", "=1+1", None)]
    site = Site.objects.get(code="007")
    assert (site.state, site.version, site.authors, site.created_by) == (
        "draft",
        1,
        [cast.field.pk],
        cast.field,
    )
    past = site.history.get()
    assert (past.history_type, past.history_user, past.area_hm2) == ("+", cast.field, 10)
    with Attachment.objects.get(ref=site.ref).file.content.open() as original:
        assert original.read() == SITES.encode()


def test_importing_twice_changes_nothing(cast):
    bring(cast, "sites", SITES)
    before = (list(Site.objects.values()), Site.history.count(), Event.objects.count())
    assert counts(bring(cast, "sites", SITES)) == [(0, 0, 2)]
    assert (list(Site.objects.values()), Site.history.count(), Event.objects.count()) == before


def test_a_change_is_logged_and_an_empty_cell_changes_nothing(cast):
    bring(cast, "sites", SITES)
    upload = bring(cast, "sites", "site,name,area_hm2\n007,,12\nB,,\nC,,\n", "supervisor")
    assert counts(upload) == [(1, 1, 1)]
    assert stored(cast)[0] == ("007", "北坡", 12)
    site = Site.objects.get(code="007")
    assert (site.version, set(site.authors)) == (2, {cast.field.pk, cast.supervisor.pk})
    last = timeline(site)[0]
    assert (last.event.action, last.event.user, last.event.version) == ("import", cast.supervisor, 2)
    assert [(change.old, change.new) for change in last.changes] == [("10", "12")]


@pytest.mark.parametrize(("step", "code"), [("approve", "change_approved"), ("submit", "change_submitted")])
def test_locked_data_may_be_repeated_but_a_difference_refuses_the_whole_file(cast, step, code):
    bring(cast, "sites", SITES)
    getattr(cast, step)(Site.objects.get(code="007"))
    assert counts(bring(cast, "sites", SITES + "C,,\n")) == [(1, 0, 2)]
    before = stored(cast)
    assert refusals(cast, "sites", "site,area_hm2\nD,1\n007,11\n") == [(code, 3, "area_hm2")]
    assert stored(cast) == before


def test_another_programmes_codes_are_not_touched(cast, other_cast):
    bring(other_cast, "sites", SITES)
    assert counts(bring(cast, "sites", "site,name\n007,南坡\n")) == [(1, 0, 0)]
    assert stored(other_cast)[0] == ("007", "北坡", 10)


def test_terms_are_stored_under_their_listed_names(cast):
    term = Term.objects.filter(programme=cast.programme, list="grassland_type").exclude(name_en="").first()
    bring(cast, "sites", f"site,grassland_type\nA,{term.name_en.upper()}\nB,自定类型\n")
    assert [site.grassland_type for site in Site.objects.order_by("code")] == [term.name, "自定类型"]


def test_an_edit_after_the_preview_gives_a_new_preview_and_no_import(cast):
    bring(cast, "sites", SITES)
    upload = previewed(cast, "site,area_hm2\n007,11\nC,1\n")
    site = Site.objects.get(code="007")
    with changes.editing(site, cast.supervisor):
        site.area_hm2 = 99
        site.save_as(cast.supervisor)
    flow.confirm(upload, cast.access("field"), upload.digest)
    upload.refresh_from_db()
    assert (upload.state, upload.preview["overtaken"], stored(cast)[0][2], len(stored(cast))) == (
        "ready",
        True,
        99,
        2,
    )
    flow.confirm(upload, cast.access("field"), upload.digest)
    assert (stored(cast)[0][2], len(stored(cast))) == (11, 3)


def test_a_submission_between_planning_and_writing_stops_the_import(cast):
    bring(cast, "sites", SITES)
    upload = previewed(cast, "site,area_hm2\nC,1\n007,11\n")

    def writing():
        review.submit(Site.objects.get(code="007"), cast.access("field"))
        return flow.transaction.atomic()

    flow.confirm(upload, cast.access("field"), upload.digest, writing=writing)
    assert (upload.state, upload.preview["corrected"], upload.correction) == ("ready", 1, None)
    assert stored(cast) == [("007", "北坡", 10), ("B", "=1+1", None)]


def test_a_failure_while_writing_leaves_nothing(cast, monkeypatch):
    def full_disk(*arguments):
        raise OSError

    monkeypatch.setattr(saving.bulk, "insert", full_disk)
    with pytest.raises(OSError):
        bring(cast, "sites", SITES)
    assert (Site.objects.count(), Site.history.count()) == (0, 0)


def test_queries_go_by_the_batch_and_not_by_the_row(cast):
    def queries(name):
        with CaptureQueriesContext(connection) as captured:
            bring(cast, "sites", "site,name\n" + "".join(f"S{i},{name}\n" for i in range(400)))
        return len(captured)

    assert queries("added") < 45
    assert queries("changed") < 45


def test_a_missing_year_is_said_once_and_missing_gravel_is_previewed(cast):
    text = "样地,样点,土层,有机碳(%),容重,石头\nA,P1,0-10,1.5,1.2,30\nA,P1,10-20,1.1,1.3,30\n"
    assert refusals(cast, "soil-layers", text) == [("no_year_given", 2, "")]
    upload = bring(cast, "soil-layers", text, constants={"year": 2024})
    assert "imports.no_gravel" in [said["code"] for said in upload.preview["notes"]]


def test_new_instances_share_no_default(cast):
    make = bulk.maker(Site, programme=cast.programme)
    one, other = make(), make()
    one.authors.append(1)
    assert (other.authors, other.programme, other.state) == ([], cast.programme, "draft")
    assert one.uuid != other.uuid
