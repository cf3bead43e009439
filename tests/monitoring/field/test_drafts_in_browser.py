"""Drafts on the ordinary form pages."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from monitoring.flux.models import Maintenance, Station
from monitoring.surveys.models import Profile, Quadrat
from tests.browsing import log_in
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site

pytestmark = pytest.mark.browser


@pytest.fixture
def cast(transactional_db):
    return make_cast()


@pytest.fixture
def page(cast, live_server, new_page):
    return log_in(new_page(live_server.url, phone=True), "field")


def press_save(page):
    with page.expect_navigation():
        page.click(".save-bar .btn-primary")


def save_without_hearing_back(page):
    page.locator("[data-draft]").evaluate(
        """async (form) => {
          await fetch("", { method: "POST", body: new FormData(form), redirect: "manual" });
          document.cookie = "saved_draft=; max-age=0; path=/";
        }"""
    )


def test_a_draft_outlives_an_expired_login_for_that_user_only(cast, page):
    address = f"/p/{cast.programme.pk}/profile/new/?site={add_site(cast).pk}"
    page.goto(address)
    page.fill("[name=point]", "P7")
    page.click("[data-add-layer]")
    page.check("[data-unfold]")
    page.locator("[name$='-soc_g_kg']").last.fill("3.5")
    Session.objects.all().delete()
    press_save(page)

    log_in(page, "supervisor")
    while "/new/" not in page.url or "/login/" in page.url:
        page.go_back()  # where a browser would put back what was typed
    expect(page.locator("[name=point]")).to_have_value("")
    log_in(page, "field").goto(address)
    expect(page.locator("[data-draft-restored]")).to_be_visible()
    press_save(page)
    deepest = Profile.objects.get(point="P7").layers.last()
    assert (deepest.top_cm, deepest.replicate, deepest.soc_g_kg) == (50, 3, 3.5)
    page.go_back()
    expect(page.locator("[name=point]")).to_have_value("")


def test_a_form_whose_reply_was_lost_is_stored_once(cast, page):
    station = cast.create(Station(code="T1", site=add_site(cast)))
    page.goto(address := f"/p/{cast.programme.pk}/maintenance/new/?station={station.pk}")
    page.check("[name=cleaned]")
    save_without_hearing_back(page)
    page.goto(address)
    expect(page.locator("[data-draft-saved] a")).to_have_attribute(
        "href", Maintenance.objects.get().get_absolute_url()
    )
    expect(page.locator("[name=cleaned]")).not_to_be_checked()

    page.check("[name=calibrated]")
    save_without_hearing_back(page)
    press_save(page)
    assert page.url.endswith(Maintenance.objects.get(calibrated=True).get_absolute_url())

    page.goto(address)
    page.check("[name=stopped]")
    save_without_hearing_back(page)
    page.fill("[name=technician]", "巴特尔")
    for _ in range(2):  # the warning is not used up by leaving the page
        page.goto(address)
        press_save(page)
        expect(page.locator("[data-twin]")).to_contain_text("已经保存过")
    assert Maintenance.objects.count() == 3


def test_a_draft_comes_back_as_typed_and_outlives_another_tabs_save(cast, page):
    site = add_site(cast)
    cast.create(Quadrat(site=site, point="Q1", year=2020, permanent=True, shoot_g_m2=100))
    Quadrat.objects.update(state="approved")
    page.goto(address := f"/p/{cast.programme.pk}/quadrat/new/?site={site.pk}")
    other = page.context.new_page()
    other.goto(address)
    other.fill("[name=point]", "Q2")
    other.fill("[name=height_cm]", "80")
    other.locator("[name=height_cm]").blur()

    page.wait_for_selector(".earlier", state="attached")
    page.fill("[name=point]", "Q1")
    page.press("[name=point]", "Tab")
    expect(page.locator("[name=permanent]")).to_be_checked()
    page.uncheck("[name=permanent]")
    other.wait_for_selector("[data-draft]:not([data-kept])")
    press_save(other)
    assert Quadrat.objects.filter(point="Q2").exists()

    page.reload()
    page.wait_for_selector(".earlier", state="attached")
    expect(page.locator("[name=point]")).to_have_value("Q1")
    assert not page.is_checked("[name=permanent]")


@pytest.mark.parametrize("by_the_link", [False, True])
def test_going_back_after_a_corrected_error_leaves_no_draft(cast, page, by_the_link):
    def refused_then_saved(cover):
        page.fill("[name=cover_percent]", "160")
        press_save(page)
        if by_the_link:
            page.click(".notice.error a")
        page.fill("[name=cover_percent]", cover)
        press_save(page)
        page.go_back()
        page.wait_for_selector("[data-draft]:not([data-bound]) [name=_save]", state="attached")
        expect(page.locator("[data-draft-restored]")).to_be_hidden()

    page.goto(address := f"/p/{cast.programme.pk}/quadrat/new/?site={add_site(cast).pk}")
    page.fill("[name=point]", "Q2")
    refused_then_saved("60")
    page.goto(address)
    expect(page.locator("[name=point]")).to_have_value("")

    page.goto(f"{Quadrat.objects.get().get_absolute_url()}edit/")
    refused_then_saved("70")
    expect(page.locator("[name=cover_percent]")).to_have_value("70")
    page.fill("[name=cover_percent]", "75")
    press_save(page)
    assert Quadrat.objects.get().cover_percent == 75


def test_going_back_to_a_refused_form_brings_what_was_typed_since(cast, page):
    page.goto(f"/p/{cast.programme.pk}/quadrat/new/?site={add_site(cast).pk}")
    page.fill("[name=cover_percent]", "160")
    press_save(page)
    page.fill("[name=cover_percent]", "60")
    page.goto(f"/p/{cast.programme.pk}/")
    page.go_back()
    expect(page.locator("[name=cover_percent]")).to_have_value("60")


def test_a_saved_form_that_the_browser_kept_in_memory_opens_afresh(cast, page):
    page.goto(f"/p/{cast.programme.pk}/quadrat/new/?site={add_site(cast).pk}")
    page.fill("[name=point]", "Q2")
    page.press("[name=point]", "Tab")
    save_without_hearing_back(page)
    # Playwright turns that memory off. This is what the next page does, and then the browser on Back.
    page.evaluate(
        "localStorage.clear(); dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))"
    )
    expect(page.locator("[name=point]")).to_have_value("")
