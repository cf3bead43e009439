import pytest
from playwright.sync_api import expect

from monitoring.surveys.demo_vegetation import add_species_list
from monitoring.surveys.models import Quadrat
from tests.browsing import fits_the_screen
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site
from tests.monitoring.field.outings import begin, counts, go_online, save
from tests.monitoring.surveys.steps import enter, visit

pytestmark = pytest.mark.browser


@pytest.fixture
def cast(transactional_db):
    return make_cast()


def test_a_quadrat_with_eight_species_is_entered_offline(cast, server, outing):
    site = add_site(cast)
    add_species_list(cast)
    for point, names in (("Q1", ("冷蒿", "狼毒")), ("Q2", ("冷蒿",))):
        enter(
            cast,
            "quadrat",
            visit(site, 2024, point, **{f"species-n{n}-name": v for n, v in enumerate(names)}),
        )
    page = outing.prepare(cast)
    server.stop()
    page.reload()
    assert page.viewport_size["width"] == 360
    page.click("a[href^='#/site/']")
    begin(page, "植被样方")
    for name, text in {"point": "Q1", "frame_m2": "0.25", "cover_percent": "55", "fresh_g": "96"}.items():
        page.fill(f"[name={name}]", text)
    offers, search = page.locator("[data-species-offers] button"), page.locator("[data-species-search]")
    expect(offers.nth(2)).to_be_visible()
    assert offers.all_inner_texts()[:2] == ["冷蒿", "狼毒 · 有毒"]  # last year's, the commoner first

    expected = []
    for cover, (typed, name) in enumerate(
        [
            ("", "冷蒿"),
            ("", "狼毒"),
            ("yc", "羊草"),
            ("DZM", "大针茅"),
            ("cyz", "糙隐子草"),
            ("bingcao", "冰草"),
            ("carex", "黄囊薹草"),
            ("二裂委陵菜", "二裂委陵菜"),
        ],
        3,
    ):
        search.fill(typed)
        offers.first.tap()
        page.keyboard.type(str(cover))  # the new row's cover has the focus
        expected.append((name, cover))
    search.fill("羊草")
    expect(page.locator("[data-species-offers]")).to_have_text("本样方已有该物种。")
    search.fill("")
    expect(page.locator(".unlisted")).to_have_count(1)
    assert fits_the_screen(page)
    save(page)

    page = outing.restart()
    server.start()
    go_online(page)
    counts(page, sent=1)
    quadrat = Quadrat.objects.latest("pk")
    assert list(quadrat.species.values_list("name", "cover_percent")) == expected
    assert (quadrat.frame_m2, quadrat.cover_percent, quadrat.fresh_g) == (0.25, 55, 96)
