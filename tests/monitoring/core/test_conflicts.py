import pytest

from monitoring.columns.models import Column
from monitoring.core.workflow.changes import Conflict
from monitoring.sites.forms import SiteForm
from monitoring.sites.models import Site
from tests.monitoring.columns.entry import install, save


def opened(client, record, step="edit"):
    """What a browser would send back from the untouched form."""
    form = client.get(record.step_url(step)).context["form"]
    return form.stored() | form.guards()


def resent(reply):
    form = reply.context["form"]
    return form.data.dict() | form.guards()


def test_the_second_save_shows_both_sides_and_loses_neither(cast, as_user):
    site = cast.create(Site(code="A", area_hm2=10))
    first, second = as_user(cast.field), as_user(cast.supervisor)
    mine = opened(second, site) | {"area_hm2": "30", "region": "mine"}
    first.post(site.step_url(), opened(first, site) | {"area_hm2": "20", "name": "theirs"})

    reply = second.post(site.step_url(), mine)
    differences = [(d.name, d.stored, d.typed, d.clash) for d in reply.context["form"].differences]
    assert differences == [("name", "theirs", "", False), ("area_hm2", "20", "30", True)]
    assert Site.objects.values_list("area_hm2", "region").get() == (20, "")

    second.post(site.step_url(), resent(reply))
    assert Site.objects.values_list("area_hm2", "name", "region").get() == (30, "theirs", "mine")


def test_two_people_filling_different_cells_of_one_grid_both_keep_theirs(cast, as_user):
    first, second = as_user(cast.field), as_user(cast.supervisor)
    deployment = install(first, cast)
    sample = deployment.samples.first()
    mine = opened(second, deployment, "laboratory") | {f"samples-{sample.pk}-soc_percent": "1.1"}
    save(first, deployment, "laboratory", **{f"samples-{sample.pk}-d13c_soil": "-16.2"})
    url = deployment.step_url("laboratory")
    second.post(url, resent(second.post(url, mine)))
    sample.refresh_from_db()
    assert (sample.soc_percent, sample.d13c_soil) == (1.1, -16.2)


def test_rows_that_someone_else_removed_return_only_if_edited(cast, as_user):
    first, second = as_user(cast.field), as_user(cast.supervisor)
    deployment = install(first, cast)
    edited, untouched = deployment.columns.all()[:2]
    mine = opened(second, deployment) | {f"columns-{edited.pk}-diameter_cm": "9"}
    save(first, deployment, "edit", **{f"columns-{c.pk}-remove": "on" for c in (edited, untouched)})
    second.post(deployment.step_url(), resent(second.post(deployment.step_url(), mine)))
    assert list(Column.objects.filter(code__in=["CK1", "CK2"]).values_list("code", "diameter_cm")) == [
        ("CK1", 9)
    ]


def test_of_two_valid_forms_on_one_version_only_the_first_commits(cast):
    cast.create(Site(code="A"))
    forms = [SiteForm(access=cast.access("field"), instance=Site.objects.get()) for _ in range(2)]
    for form, name in zip(forms, ("first", "second"), strict=True):
        form.bind({"_version": 1, "name": name})
        assert form.is_valid()
    forms[0].commit()
    with pytest.raises(Conflict):
        forms[1].commit()
    assert Site.objects.get().name == "first"


def test_a_new_form_sent_twice_stores_one_record(cast, as_user):
    client, url = as_user(cast.field, "en"), f"/p/{cast.programme.pk}/site/new/"
    fields = client.get(url).context["form"].guards() | {"code": "A"}
    client.post(url, fields)
    assert "has been saved already" in client.post(url, fields).text
    assert Site.objects.count() == 1


def test_a_code_is_unique_within_its_programme_only(cast, other_cast, as_user):
    other_cast.create(Site(code="A"))
    client, url = as_user(cast.field, "en"), f"/p/{cast.programme.pk}/site/new/"
    assert client.post(url, {"code": "A"}).status_code == 302
    assert "A site with this code exists" in client.post(url, {"code": "A"}).text


def test_a_form_cannot_point_into_another_programme(cast, other_cast, as_user):
    theirs = other_cast.create(Site(code="SECRET"))
    for value in (theirs.pk, theirs.uuid):
        reply = as_user(cast.field).post(f"/p/{cast.programme.pk}/deployment/new/", {"site": value})
        assert list(reply.context["form"].errors) == ["site"]
        assert "SECRET" not in reply.text
