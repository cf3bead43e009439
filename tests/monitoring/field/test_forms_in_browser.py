"""What the scripts of every record form do with typed and pasted values."""

import pytest
from playwright.sync_api import expect

from monitoring.core.models import Attachment
from monitoring.sites.models import Site
from tests.browsing import PASTE, log_in
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site
from tests.monitoring.field.outings import add_photo

pytestmark = pytest.mark.browser


@pytest.fixture
def cast(transactional_db):
    return make_cast()


@pytest.fixture
def page(cast, live_server, new_page):
    return log_in(new_page(live_server.url), "field")


def test_pasting_and_the_arrow_keys_pass_over_hidden_columns(cast, page):
    page.goto(f"/p/{cast.programme.pk}/profile/new/?site={add_site(cast).pk}")
    page.check("[data-unfold]")
    names = ("soc_g_kg", "som_g_kg", "bulk_density_g_cm3", "ring_dry_mass_g", "gravel_percent")
    carbon, _matter, density, *_ = cells = [page.locator(f"[name=layers-new0-{name}]") for name in names]
    assert [cell.is_visible() for cell in cells] == [True, False, True, False, True]
    carbon.evaluate(PASTE, "24\t1.15\t2\r\n")
    assert [cell.input_value() for cell in cells] == ["24", "", "1.15", "", "2"]
    carbon.press("End")
    carbon.press("ArrowRight")
    expect(density).to_be_focused()
    page.locator("[name$=-soc_g_kg]").last.press("Enter")
    expect(density).to_be_focused()


def test_coordinates_typed_while_waiting_for_a_fix_are_not_replaced_by_it(cast, page):
    page.clock.install()
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 43.5, "longitude": 116.6, "accuracy": 2000})
    page.goto(f"/p/{cast.programme.pk}/site/new/")
    page.click("text=使用当前位置")
    expect(page.locator(".position")).to_contain_text("±2000 m")
    page.fill("[name=latitude]", "43.5512")
    page.fill("[name=longitude]", "116.6701")
    page.clock.fast_forward(61_000)
    names = ("latitude", "longitude", "accuracy_m")
    assert [page.input_value(f"[name={name}]") for name in names] == ["43.5512", "116.6701", ""]
    expect(page.locator(".position button").first).to_have_text("使用当前位置")


def test_enter_in_the_box_that_narrows_a_list_does_not_save_the_form(cast, page):
    sites = [add_site(cast, f"XL-{number:02}") for number in range(31)]
    page.goto(f"/p/{cast.programme.pk}/quadrat/new/?site={sites[0].pk}")
    page.evaluate("addEventListener('submit', (event) => { event.preventDefault(); window.sent = true; })")
    box = page.locator(".field:has([name=site]) [type=search]")
    box.fill("XL-30")
    box.press("Enter")
    assert page.evaluate("window.sent") is None
    expect(page.locator("[name=site]")).to_be_focused()


def test_a_form_with_an_input_named_method_is_saved_after_logging_in_again_elsewhere(cast, page):
    log_in(page, "supervisor").goto(f"/p/{cast.programme.pk}/weighted-rate/new/")
    expect(page.locator("[data-draft] [name=method]").first).to_be_attached()
    log_in(page.context.new_page(), "supervisor")
    with page.expect_response(lambda reply: reply.request.method == "POST") as saving:
        page.click(".save-bar .btn-primary")
    assert saving.value.status == 200  # the form with what it lacks, not the refusal of its token


def test_a_form_goes_as_multipart_only_with_a_file_or_without_scripts(cast, page, browser, live_server):
    name = "轻牧 & 1+1=2 %41"

    def send(page, code, photo=False):
        page.goto(f"{live_server.url}/p/{cast.programme.pk}/site/new/")
        page.fill("[name=code]", code)
        page.fill("[name=name]", name)
        if photo:
            add_photo(page, 1)
        with page.expect_response(lambda reply: reply.request.method == "POST") as saving:
            page.click(".save-bar .btn-primary")
        page.wait_for_selector(".notice.success:visible")
        photos = Attachment.objects.filter(ref=Site.objects.get(code=code, name=name).ref).count()
        return saving.value.request.headers["content-type"].partition(";")[0], photos

    assert send(page, "A") == ("application/x-www-form-urlencoded", 0)
    assert send(page, "B", photo=True) == ("multipart/form-data", 1)
    with browser.new_context(java_script_enabled=False, storage_state=page.context.storage_state()) as plain:
        assert send(plain.new_page(), "C", photo=True) == ("multipart/form-data", 1)
