"""Accessibility, weight and position."""

import gzip
from datetime import datetime

import pytest
from playwright.sync_api import expect

from monitoring.columns.models import Deployment
from monitoring.flux.models import Station
from monitoring.sites.models import Site
from tests.browsing import Live, fits_the_screen
from tests.monitoring.field.entries import Phone, add_site, new_entry
from tests.monitoring.field.outings import add_photo, begin, counts, save, take_sites
from tests.shared import ROOT

pytestmark = pytest.mark.browser
AXE = ROOT / "tests" / "vendor" / "axe-core" / "axe.min.js"
SERIOUS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
  .filter((v) => ["serious", "critical"].includes(v.impact)).map((v) => `${v.id}: ${v.nodes[0].html}`)"""
# A checkbox's target is its label.
SMALL_TARGETS = """() => [...document.querySelectorAll("a[href], button, input, select, textarea, summary")]
  .filter((e) => e.checkVisibility()).map((e) => (e.type === "checkbox" && e.closest("label")) || e)
  .filter((e) => Math.min(e.offsetWidth, e.offsetHeight) < 44).map((e) => e.outerHTML.slice(0, 150))"""
WITHOUT_KEYPAD = """() => [...document.querySelectorAll("[data-number]:not([type=hidden])")].filter((e) => {
  const negative = !(JSON.parse(e.dataset.limits ?? "{}").low >= 0) || JSON.parse(e.dataset.limits).low === null;
  return e.inputMode !== "decimal" || (negative && !e.closest(".signed")?.querySelector("button"));
}).map((e) => e.name)"""


@pytest.fixture
def live(live_server, transactional_db, new_page):
    """Without a worker, which nothing here needs."""
    return Live(live_server.url, new_page)


def faults_of(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate(SERIOUS) + page.evaluate(SMALL_TARGETS) + page.evaluate(WITHOUT_KEYPAD)
    return found if fits_the_screen(page) else [*found, "wider than the screen"]


def test_field_pages_are_accessible_and_light(live, as_user):
    cast = live.cast
    site = add_site(cast, latitude=43.55, longitude=116.67)
    cast.create(Station(code="T1", site=site))
    client = as_user(cast.field)
    Phone(cast, client).store(new_entry("deployment", site=str(site.pk), installed="2024-05-06"))
    page, root = live.page("field", phone=True), f"/p/{cast.programme.pk}/field/"
    faults, fetched = {}, set()
    page.on("response", lambda reply: reply.ok and fetched.add(reply.url))

    def inspect(name):
        faults[name] = faults_of(page)

    def kilobytes():
        """Everything fetched since the last call, without a cache."""
        bodies = [page.request.get(url).body() for url in list(fetched) if url.startswith("http")]
        fetched.clear()
        return sum(len(gzip.compress(body, 6)) for body in bodies) / 1000

    weights = {}
    for name in ("due/", "map/", "labels/", f"labels/sheet/?record={Deployment.objects.get().pk}"):
        page.goto(root + name)
        weights[name] = kilobytes()
        inspect(name)
    page.goto(root)
    take_sites(page)
    weights["offline"] = kilobytes()
    for screen, shown in (("take", "#view .items"), ("map", ".site-label"), (f"site/{site.pk}", "li.record")):
        page.goto(f"{page.url.partition('#')[0]}#/{screen}")
        page.wait_for_selector(shown)
        inspect(screen)
    for title in ("安放", "回收", "样方", "剖面", "维护", "编辑"):
        begin(page, title)
        add_photo(page, 1)
        page.wait_for_selector(".gallery img[src]")
        inspect(title)
        page.go_back()
    page.click("#back")
    page.wait_for_selector("[data-state=draft]")
    inspect("queue")
    print(weights)
    assert not any(faults.values()), str(faults)
    assert 40 < min(weights.values()) <= max(weights.values()) < 300


def test_position_signs_todays_date_and_the_notice_without_https(live):
    site = add_site(live.cast)
    page = live.page("field", phone=True)
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 43.5512, "longitude": 116.6701, "accuracy": 4.2})
    page.goto(f"/p/{live.cast.programme.pk}/field/")
    expect(page.locator("#https")).to_be_hidden()
    begin(page, "样地")
    page.fill("[name=code]", "GPS")
    page.click("text=使用当前位置")
    expect(page.locator("[name=accuracy_m]")).to_have_value("4.2")
    page.fill("[name=elevation_m]", "154")
    page.click(".signed:has([name=elevation_m]) button")
    save(page)
    counts(page, sent=1)
    stored = Site.objects.values_list("latitude", "longitude", "accuracy_m", "elevation_m").get(code="GPS")
    assert stored == (43.5512, 116.6701, 4.2, -154)

    page.click("#view a:text-is('GPS')")
    begin(page, "编辑")
    page.click("text=按度分秒输入")
    for box, text in zip(
        page.locator(".field:has([name=latitude]) .dms input").all(), ("43", "33", "36"), strict=True
    ):
        box.fill(text)
    expect(page.locator("[name=latitude]")).to_have_value("43.56")
    expect(page.locator("[name=accuracy_m]")).to_have_value("")

    page.clock.set_fixed_time(datetime(2031, 8, 5, 12))
    page.click("#back")
    begin(page, "样方")
    expect(page.locator("[name=date]")).to_have_value("2031-08-05")
    assert str(site) not in page.locator("[name=site]").inner_text()  # it was not taken along

    page.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    page.reload()
    expect(page.locator("#https")).to_contain_text("离线使用需要 HTTPS")


def test_the_page_notices_flight_mode(live):
    page = live.page("field", phone=True)
    page.goto(f"/p/{live.cast.programme.pk}/field/")
    connected = page.get_by_text("已连接服务器")
    expect(connected).to_be_visible()
    page.context.set_offline(True)
    expect(connected).to_be_hidden()
    page.context.set_offline(False)
    expect(connected).to_be_visible()
