import pytest
from playwright.sync_api import expect

from monitoring.surveys.models import Layer
from tests.browsing import click, fits_the_screen
from tests.monitoring.surveys.steps import site
from tests.monitoring.surveys.test_browser import cell

pytestmark = pytest.mark.browser


def test_depths_units_and_removals_in_the_grid_of_layers(live):
    place, phone = site(live.cast, "A"), live.page("field", phone=True)
    rows = phone.locator(".layers tbody tr")

    def put(row, name, value):
        cell(phone, row, name).fill(value)
        cell(phone, row, name).blur()

    phone.goto(f"/p/{live.cast.programme.pk}/profile/new/?site={place.pk}")
    phone.get_by_label("样点编号").fill("P1")
    put(0, "bottom_cm", "150")  # a slip, which the layer below does not follow
    put(0, "bottom_cm", "15")
    expect(cell(phone, 5, "top_cm")).to_have_value("15")
    put(3, "top_cm", "12")
    expect(phone.locator(".overlap")).to_contain_text("12–15 cm")
    click(phone, "保存")
    expect(cell(phone, 3, "top_cm")).to_be_focused()
    put(3, "top_cm", "17")
    expect(phone.locator(".gap")).to_contain_text("15–17 cm")
    put(3, "top_cm", "15")
    phone.check("[data-unfold]")
    put(0, "soc_g_kg", "2.1")
    expect(phone.locator(".unit-slip")).to_be_visible()
    assert fits_the_screen(phone)
    put(0, "soc_g_kg", "21")
    expect(phone.locator(".unit-slip, .gap, .overlap")).to_have_count(0)

    put(3, "gravel_percent", "4")
    rows.nth(3).get_by_label("移除此样").check()
    for row in (6, 9):
        rows.nth(row).get_by_label("移除本层").check()
    click(phone, "保存")
    expect(phone.locator("#preview")).to_be_visible()
    stored = Layer.objects.values_list("top_cm", "bottom_cm", "gravel_percent")
    assert list(stored) == [(0, 15, None)] * 3 + [(15, 20, 4), (15, 20, None)]
