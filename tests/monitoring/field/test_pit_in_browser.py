"""A team at a pit, with a phone of 360 × 740 px."""

import pytest
from playwright.sync_api import expect

from monitoring.core.models import Attachment
from monitoring.surveys.models import Profile
from tests.browsing import PHONE, click, fits_the_screen, log_in
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site, jpeg
from tests.monitoring.field.outings import counts, go_online

pytestmark = pytest.mark.browser
TWO_SCREENS = 2 * PHONE["viewport"]["height"]
# Whatever the page receives from the hand, but for characters.
COUNT_TAPS = """window.taps = 0;
addEventListener("pointerdown", () => taps++, true);
addEventListener("keydown", ({key}) => key.length > 1 && taps++, true);"""


@pytest.fixture
def cast(transactional_db):
    return make_cast()


def stand_at(page, latitude, longitude, accuracy=4):
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": latitude, "longitude": longitude, "accuracy": accuracy})


def form_bottom(page):
    return page.evaluate(
        "document.querySelector('form[data-record-form]').getBoundingClientRect().bottom + scrollY"
    )


def test_the_field_part_of_a_profile_takes_two_screens_and_at_most_twelve_taps(cast, server, outing):
    site = add_site(cast)
    page = outing.prepare(cast)
    server.stop()
    page.reload()
    stand_at(page, 43.55, 116.67)
    page.evaluate(COUNT_TAPS)

    def write(name, digits):
        page.tap(f"[name={name}]")
        page.keyboard.type(digits)

    page.tap("a[href^='#/site/']")
    page.tap("#view:has-text('本样地的记录') button:has-text('土壤剖面')")
    page.wait_for_selector("#save")
    assert form_bottom(page) <= TWO_SCREENS and fits_the_screen(page)
    expect(page.locator("[name$=-soc_g_kg]:visible")).to_have_count(0)
    write("point", "7")
    page.tap("text=使用当前位置")
    expect(page.locator("[name=accuracy_m]")).to_have_value("4")
    with page.expect_file_chooser() as camera:
        page.tap("button:text-is('拍照')")
    camera.value.set_files({"name": "image.jpg", "mimeType": "image/jpeg", "buffer": jpeg()})
    write("layers-new0-sample_code", "098")
    write("layers-new0-ring_code", "41")
    page.tap("[data-number-on]")
    page.tap("#save")
    counts(page, waiting=1)
    camera_taps = 2  # the shutter, and accepting the picture
    assert page.evaluate("taps") + camera_taps <= 12

    server.start()
    go_online(page)
    counts(page, sent=1)
    profile = Profile.objects.get()
    assert (profile.site, profile.point, profile.latitude, profile.accuracy_m) == (site, "7", 43.55, 4)
    assert Attachment.objects.filter(ref=profile.ref).count() == 1
    depths = [ends for ends in ((0, 10), (10, 20), (20, 30), (30, 50)) for _parallel in range(3)]
    assert list(profile.layers.values_list("top_cm", "bottom_cm", "sample_code", "ring_code")) == [
        (*ends, f"{98 + n:03}", str(41 + n)) for n, ends in enumerate(depths)
    ]


def test_adding_another_keeps_the_site_and_date_but_not_the_point(cast, live_server, new_page):
    site = add_site(cast)
    page = log_in(new_page(live_server.url, phone=True), "field")
    page.goto(f"/p/{cast.programme.pk}/profile/new/")
    assert form_bottom(page) <= TWO_SCREENS
    page.select_option("[name=site]", str(site.pk))
    page.fill("[name=point]", "P1")
    page.fill("[name=date]", "2025-08-05")
    page.locator(".layers tbody tr").nth(10).get_by_label("移除本层").check()
    click(page, "保存并再建一条")
    expect(page.locator(".notice.success:visible")).to_contain_text("P1")
    shown = [page.input_value(f"[name={name}]") for name in ("site", "date", "point")]
    assert shown == [str(site.pk), "2025-08-05", ""]
    assert Profile.objects.get().layers.last().bottom_cm == 30
