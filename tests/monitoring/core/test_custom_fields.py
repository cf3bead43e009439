"""A programme's own fields: defined by a manager, entered like any value, and kept out of every figure."""

import json

import pytest
from django.urls import reverse

from monitoring.core.custom.forms import CustomFieldForm
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow.history import timeline
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer
from tests.monitoring.api.test_api import Caller
from tests.monitoring.field.entries import Phone, new_entry
from tests.monitoring.surveys.steps import enter, errors, layer, layers, own_field, site, visit


@pytest.fixture
def ph(cast):
    return own_field(cast, "layer", "pH", minimum="0", maximum="14", stage="laboratory")


def retire(cast, as_user, field, **data):
    as_user(cast.manager).post(reverse("custom:retire", args=[cast.programme.pk, field.pk]), data)


def test_each_type_is_entered_shown_and_logged(cast, as_user):
    own_field(cast, "site", "坡度", unit="°", minimum="0", maximum="90")
    own_field(cast, "site", "坡向", name_en="Aspect", type="choice", choices="阳坡\r\n\r\n阴坡 ")
    own_field(cast, "site", "<b>牧户", type="text")
    own_field(cast, "site", "围封日期", type="date")
    typed = {"x_po_du": "１２.5", "x_aspect": "阴坡", "x_b_mu_hu": "=1+1<i>", "x_wei_feng_ri_qi": "2017/5/1"}
    place = cast.reload(enter(cast, "site", {"code": "A", **typed}))
    assert place.custom == typed | {"x_po_du": 12.5, "x_wei_feng_ri_qi": "2017-05-01"}
    page = as_user(cast.field).get(place.get_absolute_url()).text
    assert all(text in page for text in ("坡度 (°)", "12.5", "&lt;b&gt;牧户", "=1+1&lt;i&gt;", "2017-05-01"))

    enter(cast, "site", {"x_po_du": "0", "x_aspect": ""}, instance=place)
    changes = [(c.label, c.old, c.new) for c in timeline(cast.reload(place))[0].changes]
    assert changes == [("坡度 (°)", "12.5", "0"), ("坡向", "阴坡", "—")]
    bad = {"x_po_du": "91", "x_aspect": "东", "x_wei_feng_ri_qi": "五月"}
    assert set(errors(cast, "site", bad, instance=cast.reload(place))) == set(bad)


def test_another_programme_does_not_get_it(cast, other_cast, as_user):
    own_field(cast, "site", "坡度")
    assert "坡度" in as_user(cast.field).get(f"/p/{cast.programme.pk}/site/new/").text
    assert "坡度" not in as_user(other_cast.field).get(f"/p/{other_cast.programme.pk}/site/new/").text


def test_a_figure_neither_reads_it_nor_moves_with_it(cast, as_user, ph):
    own_field(cast, "profile", "坡度")
    data = visit(site(cast, "A"), x_po_du="7", **layers(layer(x_ph="8.25", ring_code="R77")))
    cast.approve(enter(cast, "profile", data))
    run_pending()
    before = [(r.pk, r.inputs, r.data) for r in Result.objects.valid()]
    assert before and not any(word in json.dumps(before) for word in ("x_ph", "x_po_du", "R77"))

    change = {"name": "酸碱度", "minimum": "2", "maximum": "12"}
    reply = as_user(cast.manager).post(reverse("custom:edit", args=[cast.programme.pk, ph.pk]), change)
    assert reply.status_code == 302
    retire(cast, as_user, ph)
    run_pending()
    assert [(r.pk, r.inputs, r.data) for r in Result.objects.valid()] == before
    assert Layer.objects.get().custom == {"x_ph": 8.25}


def test_retiring_keeps_stored_values_and_those_still_on_a_phone(cast, as_user):
    slope = own_field(cast, "site", "坡度")
    place = enter(cast, "site", {"code": "A", "x_po_du": "5"})
    retire(cast, as_user, slope)
    client = as_user(cast.field)
    assert "坡度" not in client.get(place.step_url()).text
    client.post(place.step_url(), {"_version": place.version, "code": "A", "name": "新名"})
    Phone(cast, client).store(new_entry("site", code="B", x_po_du="9"))
    assert list(Site.objects.order_by("code").values_list("name", "custom")) == [
        ("新名", {"x_po_du": 5}),
        ("", {"x_po_du": 9}),
    ]
    assert "坡度" in client.get(place.get_absolute_url()).text
    retire(cast, as_user, slope, restore="")
    assert "坡度" in client.get(place.step_url()).text


@pytest.mark.parametrize(
    ("definition", "blamed"),
    [
        ({"name": "PH "}, "name"),
        ({"name": "pH", "target": "profile"}, "name"),
        ({"name": "有机碳含量"}, "name"),
        ({"name_en": "soc_g_kg"}, "name_en"),
        ({"minimum": "5", "maximum": "1"}, "maximum"),
        ({"minimum": "nan"}, "minimum"),
        ({"type": "choice"}, "choices"),
        ({"type": "text", "unit": "g"}, "unit"),
    ],
)
def test_an_unsound_definition_is_refused(cast, ph, definition, blamed):
    data = {"target": "layer", "name": "全氮", "type": "number"} | definition
    assert list(CustomFieldForm(data, access=cast.access("manager")).errors) == [blamed]


def test_a_definition_cannot_turn_against_its_stored_values(cast):
    nitrogen = own_field(cast, "layer", "全氮", unit="g/kg")
    enter(cast, "profile", visit(site(cast, "A"), **layers(layer(x_quan_dan="2.4"))))

    def edited(**change):
        return CustomFieldForm({"name": "全氮", **change}, access=cast.access("manager"), instance=nitrogen)

    assert "A · 2020 · P1 0–30 cm" in edited(maximum="2").non_field_errors()[0]
    nitrogen.refresh_from_db()
    saved = edited(unit="%", type="text", target="site").save()
    assert (saved.unit, saved.type, saved.target) == ("g/kg", "number", "layer")


def test_the_api_describes_takes_and_returns_it(cast, ph):
    call = Caller(cast)
    profile = next(kind for kind in call.read("kinds") if kind["kind"] == "profile")
    described = profile["parts"]["layers"][-1]
    assert (described["key"], described["custom"], described["limits"]["high"]) == ("x_ph", True, 14)
    body = {"values": visit(site(cast, "A")), "parts": {"layers": [layer(x_ph=15)]}}
    assert call("post", "records/profile", body).json()["errors"][0]["input"] == "layers-n0-x_ph"
    body["parts"]["layers"][0]["x_ph"] = 7.5
    assert call("post", "records/profile", body).status_code == 201
    assert call.read("records/profile")["items"][0]["parts"]["layers"][0]["x_ph"] == 7.5


def test_a_list_shows_sorts_and_filters_by_it(cast, as_user):
    own_field(cast, "site", "坡度")
    own_field(cast, "site", "<i>坡向", name_en="Aspect", type="choice", choices="阳坡\n1")
    for code, slope, aspect in (("A", "10", "阳坡"), ("B", "9.5", "1"), ("C", "100", "阳坡")):
        enter(cast, "site", {"code": code, "x_po_du": slope, "x_aspect": aspect})

    def listed(**query):
        reply = as_user(cast.field).get(f"/p/{cast.programme.pk}/site/", query)
        assert "&lt;i&gt;坡向" in reply.text and "<i>" not in reply.text
        return [row.get_cell("x_po_du") for row in reply.context["table"].page.object_list]

    assert listed(sort="x_po_du") == ["9.5", "10", "100"]
    assert listed(x_aspect="阳坡") == ["10", "100"]
    assert listed(x_aspect="1") == ["9.5"]
