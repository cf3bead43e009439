"""One grid for the weighings and laboratory values of a site or round."""

import json
import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from monitoring.core.workflow.history import timeline
from monitoring.surveys.models import Layer, Quadrat, QuadratSpecies, Round
from monitoring.surveys.views import laboratory
from tests.browsing import PASTE, click, fits_the_screen
from tests.monitoring.surveys.steps import enter, layer, layers, own_field, site, visit


def dug(cast, place, point, year=2025):
    """A profile as it comes from the field: two layers, with bags `<site><point>a` and `…b`."""
    rows = (
        {
            "top_cm": top,
            "bottom_cm": top + 15,
            "sample_code": f"{place.code}{point}{letter}",
            "ring_code": letter,
        }
        for top, letter in ((0, "a"), (15, "b"))
    )
    return enter(cast, "profile", visit(place, year, point, **layers(*rows)))


def address(cast, query=""):
    return f"{reverse('surveys:laboratory', args=[cast.programme.pk])}?{query}"


def cell(code, key):
    sample = Layer.objects.get(sample_code=code)
    return f"{sample.profile_id}:layers-{sample.pk}-{key}"


def send(client, url, changes, **more):
    return client.post(url, {"changes": json.dumps(changes), **more})


def stored(*keys):
    return {code: tuple(rest) for code, *rest in Layer.objects.values_list("sample_code", *keys)}


def test_a_round_lists_its_open_samples_in_order_and_pages_keep_a_profile_whole(cast, as_user, monkeypatch):
    inside, outside = site(cast, "A"), site(cast, "B")
    survey = cast.create(Round(name="夏季", year=2025))
    survey.sites.add(inside)
    for place, point, year in (
        (inside, "10", 2025),
        (inside, "9", 2025),
        (inside, "1", 2020),
        (outside, "1", 2025),
    ):
        dug(cast, place, point, year)
    cast.approve(enter(cast, "profile", visit(inside, 2025, "2", **layers(layer()))))

    def codes(query):
        lines = as_user(cast.field).get(address(cast, query)).context["lines"]
        return [line.codes[0] for line, _cells in lines]

    assert codes(f"round={survey.pk}") == ["A9a", "A9b", "A10a", "A10b"]
    assert codes(f"site={outside.pk}") == ["B1a", "B1b"]
    monkeypatch.setattr(laboratory, "LINES_A_PAGE", 3)
    assert codes(f"round={survey.pk}&page=2") == ["A10a", "A10b"]
    assert send(as_user(cast.field), address(cast, f"round={survey.pk}"), {}).url.endswith("page=2")


def test_one_impossible_value_stores_nothing_and_is_named(cast, as_user):
    place, client = site(cast, "A"), as_user(cast.field)
    first, _second = dug(cast, place, "1"), dug(cast, place, "2")
    changes = {cell("A1a", "soc_g_kg"): ["", "2.1"], cell("A2b", "bulk_density_g_cm3"): ["", "12"]}
    (fault,) = send(client, address(cast), changes).context["faults"]
    assert fault.place.startswith("A · 2025 · 2 · 15–30 cm")
    assert set(stored("soc_g_kg", "bulk_density_g_cm3").values()) == {(None, None)}

    changes[cell("A2b", "bulk_density_g_cm3")][1] = "１。2"
    reply = send(client, address(cast, f"site={place.pk}"), changes, lab_method="hj658")
    assert reply.url == f"/p/{cast.programme.pk}/profile/?site={place.pk}"
    assert re.search(r"notice warning[^>]*>A · 2025 · 1：.*2\.1", client.get(reply.url).text)  # a percentage?
    assert (stored("soc_g_kg")["A1a"], stored("bulk_density_g_cm3")["A2b"]) == ((2.1,), (1.2,))
    assert {change.new for change in timeline(cast.reload(first))[0].changes} == {
        "2.1",
        "燃烧氧化-滴定法（HJ 658）",
    }


def test_a_colleagues_value_is_replaced_only_after_it_has_been_shown(cast, as_user):
    dug(cast, site(cast, "A"), "1")
    carbon, gravel = cell("A1a", "soc_g_kg"), cell("A1a", "gravel_percent")
    send(as_user(cast.supervisor), address(cast), {carbon: ["", "18"], gravel: ["", "3"]})
    reply = send(as_user(cast.field), address(cast), {carbon: ["", "21"]})
    assert "18" in reply.context["faults"][0].message and stored("soc_g_kg")["A1a"] == (18,)
    for _sent_twice in range(2):
        assert (
            send(as_user(cast.field), address(cast), reply.context["refused"]["changes"]).status_code == 302
        )
    assert stored("soc_g_kg", "gravel_percent")["A1a"] == (21, 3)


def test_a_locked_record_or_another_programmes_is_not_changed(cast, other_cast, as_user):
    cast.approve(enter(cast, "profile", visit(site(cast, "A"), **layers(layer(sample_code="ours")))))
    dug(other_cast, site(other_cast, "Z"), "1")
    changes = {cell("ours", "soc_g_kg"): ["20", "33"], cell("Z1a", "soc_g_kg"): ["", "44"]}
    locked, foreign = send(as_user(cast.field), address(cast), changes).context["faults"]
    assert "33" in locked.message and "Z" not in foreign.place
    assert stored("soc_g_kg") == {"ours": (20,), "Z1a": (None,), "Z1b": (None,)}


def test_quadrats_and_their_species_are_weighed_in_it(cast, as_user):
    typed = {
        "frame_m2": "0.25",
        "cover_percent": "40",
        "species-n0-name": "羊草",
        "species-n0-cover_percent": "40",
    }
    enter(cast, "quadrat", visit(site(cast, "A"), **typed))
    client = as_user(cast.field)
    for name, key, text in (("quadrats", "fresh_g", "80"), ("species", "dry_g", "31.5")):
        ((line, _cells),) = client.get(address(cast, f"of={name}")).context["lines"]
        assert send(client, address(cast, f"of={name}"), {line.prefix + key: ["", text]}).status_code == 302
    assert (Quadrat.objects.get().fresh_g, QuadratSpecies.objects.get().dry_g) == (80, 31.5)


@pytest.mark.browser
def test_the_keyboard_and_pasted_blocks_fill_it_and_a_draft_keeps_them(live):
    cast, page = live.cast, live.page("field")
    own_field(cast, "layer", "pH", minimum="0", maximum="14", stage="laboratory")
    place = site(cast, "A")
    first, _second = dug(cast, place, "1"), dug(cast, place, "2")
    alerts = []
    page.on("dialog", lambda dialog: alerts.append(dialog.message))

    def box(code, key):
        return page.locator(f"[name='{cell(code, key)}']")

    page.goto(first.get_absolute_url())
    click(page, "填写化验值")
    by_code, by_ring = (page.locator("td.code input").nth(n) for n in (0, 1))
    by_code.evaluate(PASTE, "样品编号\t有机碳\r\nA2b\t9\r\n")
    by_ring.evaluate(PASTE, "a\t9\r\n")
    box("A2b", "soc_g_kg").evaluate(PASTE, "9\r\n9\r\n")
    expect(page.locator(".changed")).to_have_count(0)
    assert len(alerts) == 3 and "样品编号" in alerts[0]
    by_code.evaluate(PASTE, "A2b\t14\t1.4\r\nA1a\t21\t1.1\r\nA2a\t23\t1.3\r\nA1b\t12\t1.2\r\n")
    box("A1a", "x_ph").evaluate(PASTE, "7.1\r\n7.2\r\n/\r\n74\r\n")
    expect(page.locator(".problem")).to_contain_text("0～14")
    box("A1a", "gravel_percent").focus()
    page.keyboard.type("5")
    page.keyboard.press("Enter")
    page.keyboard.type("0")
    page.keyboard.press("Control+d")
    expect(page.locator("#changed")).to_contain_text("15")
    page.reload()
    expect(page.locator("[data-draft-restored]")).to_be_visible()
    click(page, "保存")
    page.click(".notice.error a")
    expect(box("A2b", "x_ph")).to_be_focused()
    box("A2b", "x_ph").fill("7.4")
    page.set_viewport_size({"width": 360, "height": 740})
    assert fits_the_screen(page)
    click(page, "保存")
    expect(page.locator("h1")).to_have_text("土壤剖面")
    assert stored("soc_g_kg", "bulk_density_g_cm3", "gravel_percent", "custom") == {
        "A1a": (21, 1.1, 5, {"x_ph": 7.1}),
        "A1b": (12, 1.2, 0, {"x_ph": 7.2}),
        "A2a": (23, 1.3, 0, None),
        "A2b": (14, 1.4, 0, {"x_ph": 7.4}),
    }
    assert page.evaluate("Object.keys(localStorage).filter((key) => key.startsWith('draft:'))") == []
    page.goto(first.get_absolute_url())
    expect(page.locator("main")).to_contain_text("7.2")
