"""What the offline page tells a team before and during a trip, and the labels that they print."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from monitoring.surveys.models import Profile, Quadrat, Round
from tests.browsing import PHONE, log_in, watch
from tests.cast import make_cast
from tests.monitoring.field.entries import Phone, add_site, layers, new_entry
from tests.monitoring.field.outings import begin, counts, go_online, save, take_sites

pytestmark = pytest.mark.browser
LAYOUT = """(labels) => labels.map((label) => {
  const range = new Range();
  range.selectNodeContents(label.querySelector("strong"));
  return [range.getClientRects().length, label.scrollHeight <= label.clientHeight];
})"""


@pytest.fixture
def cast(transactional_db):
    return make_cast()


@pytest.fixture
def page(cast, live_server, browser):
    """Without the service worker, behind which a request cannot be held up."""
    faults = []
    with browser.new_context(base_url=live_server.url, service_workers="block", **PHONE) as context:
        watch(page := context.new_page(), faults)
        yield log_in(page, "field")
    assert faults == []


def test_a_download_counts_its_sites_and_an_interrupted_one_can_be_finished(cast, page):
    sites = [add_site(cast, f"XL-0{number}") for number in (1, 2, 3)]
    page.route(f"**/sites/{sites[1].pk}/", lambda route: None)
    page.goto(f"/field/?p={cast.programme.pk}")
    page.click("a[href='#/take']")
    page.click("text=全部下载")
    expect(page.locator("#view .btn-primary")).to_have_text("正在下载 2/3…")
    page.goto("/field/")
    expect(page.locator("#download")).to_contain_text("还有 2 个样地未下载：XL-02、XL-03")
    page.unroute_all()
    page.click("text=继续下载")
    expect(page.locator("a[href^='#/site/']")).to_have_count(3)
    expect(page.locator("#download")).to_have_count(0)


def test_a_site_shows_its_round_and_mistakes_are_corrected_on_the_phone(cast, page):
    today, site = timezone.localdate(), add_site(cast, latitude=43.552777778, longitude=116.67)
    cast.create(Round(name="夏季", year=today.year, profiles_per_site=0, quadrats_per_site=2)).sites.add(site)
    page.goto(f"/field/?p={cast.programme.pk}")
    take_sites(page)
    page.context.set_offline(True)
    page.click("a[href^='#/site/']")
    expect(page.locator("#view")).to_contain_text("43.552778°, 116.67°")
    begin(page, "样方")
    page.fill("[name=point]", "Q1")
    page.fill("[name=date]", str(later := today + timedelta(30)))
    page.click("#save")
    expect(page.locator(".field:has([name=date]) .problem")).to_contain_text(f"{later} 还没有到")
    expect(page.locator("#queue")).to_contain_text("本机草稿 1")
    page.fill("[name=date]", str(today))
    expect(page.locator(".field:has([name=date]) .problem")).to_have_count(0)
    save(page)
    target = page.locator("li:has-text('计划 2 个')")
    expect(target).to_contain_text("已入库 0 个 · 本机另有 1 个")

    cast.create(Quadrat(site=site, point="Q1", year=today.year))  # a teammate was quicker
    page.context.set_offline(False)
    go_online(page)
    expect(page.locator("[data-state=refused] .btn")).to_have_text(["修改"])
    page.click("[data-state=refused] .btn")
    page.fill("[name=point]", "Q2")
    save(page)
    counts(page, sent=1)
    expect(target.locator(".small")).to_have_text("计划 2 个，已入库 2 个")


def test_a_label_has_its_code_on_one_line(cast, page, as_user):
    phone = Phone(cast, as_user(cast.field))
    for code in ("A", "B-XILINGOL-2", "C-锡林郭勒白音锡勒牧场", "D" * 40):
        site = add_site(cast, code, name="白音锡勒围封样地")
        phone.store(
            new_entry("profile", site=str(site.pk), point="P1", date="2025-08-05", **layers((10, 20)))
        )
    chosen = "".join(f"&record={profile.pk}" for profile in Profile.objects.all())
    page.goto(f"{phone.root}labels/sheet/?kind=profile{chosen}")
    page.emulate_media(media="print")
    *usual, longest = page.locator(".label").evaluate_all(LAYOUT)
    assert usual == [[1, True]] * 3
    assert longest[0] <= 2 and longest[1]
