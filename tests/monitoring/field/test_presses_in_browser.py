"""A button that moves between the press and the release is not clicked, and nothing says so."""

import pytest
from playwright.sync_api import expect

from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Quadrat
from tests.browsing import click
from tests.monitoring.surveys.steps import site
from tests.monitoring.surveys.test_browser import cell

pytestmark = pytest.mark.browser
TALL = {"width": 1280, "height": 3000}  # the whole form shows, so Save stands below it and does not stick


def press_at_the_edge(page, button, edge):
    box = button.bounding_box()
    page.mouse.click(box["x"] + 10, box["y"] + (2 if edge == "top" else box["height"] - 2), delay=30)


def test_the_page_is_at_rest_as_soon_as_an_input_has_the_focus(live):
    page = live.page("field", phone=True)
    page.emulate_media(reduced_motion="no-preference")
    page.goto(f"/p/{live.cast.programme.pk}/region/new/")
    in_view = "(input) => (input.focus(), input.getBoundingClientRect().bottom <= innerHeight)"
    assert page.locator("[name$=-area_hm2]").last.evaluate(in_view)
    assert page.evaluate("scrollY") > 0


def test_save_takes_the_press_that_clears_a_message_above_it(live):
    page = live.page("field")
    page.set_viewport_size(TALL)
    page.goto(f"/p/{live.cast.programme.pk}/site/new/")
    for name, value in {"code": "A", "name": "甲", "latitude": "435", "longitude": "116.6"}.items():
        page.fill(f"[name={name}]", value)
    expect(page.locator(".problem")).to_be_visible()
    page.fill("[name=latitude]", "43.5")
    press_at_the_edge(page, page.locator(".save-bar .btn-primary"), "bottom")
    expect(page.locator(".notice.success:visible")).to_be_visible()
    assert Site.objects.get().latitude == 43.5


def test_what_follows_from_the_last_value_typed_is_saved_with_it(live):
    page = live.page("field")
    page.set_viewport_size(TALL)
    page.goto(f"/p/{live.cast.programme.pk}/profile/new/?site={site(live.cast, 'A').pk}")
    page.get_by_label("样点编号").fill("P1")
    cell(page, 0, "bottom_cm").fill("15")
    press_at_the_edge(page, page.locator(".save-bar .btn-primary"), "top")
    expect(page.locator("#preview")).to_be_visible()
    assert sorted(set(Layer.objects.values_list("top_cm", "bottom_cm")))[:2] == [(0, 15), (15, 20)]


def test_ticking_the_box_right_after_a_permanent_points_code_leaves_it_ticked(live):
    place, page = site(live.cast, "A"), live.page("field", phone=True)
    live.cast.create(Quadrat(site=place, point="Q1", year=2020, permanent=True, shoot_g_m2=100))
    Quadrat.objects.update(state="approved")
    page.goto(f"/p/{live.cast.programme.pk}/quadrat/new/?site={place.pk}")
    page.wait_for_selector(".earlier", state="attached")
    page.fill("[name=point]", "Q1")
    page.tap("[name=permanent]")
    click(page, "保存")
    assert Quadrat.objects.get(state="draft").permanent
