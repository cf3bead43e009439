"""An officer's way through a regional account, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browsing import fits_the_screen

pytestmark = pytest.mark.browser


def fill_row(page, index, **values):
    row = page.locator(".grid tbody tr").nth(index)
    for name, value in values.items():
        control = row.locator(f"[name$='-{name}']")
        (control.select_option if control.evaluate("e => e.tagName") == "SELECT" else control.fill)(
            str(value)
        )


def save(page):
    assert fits_the_screen(page)
    page.get_by_role("button", name="保存", exact=True).click()


def open_step(page, key):
    page.locator(f"#{key}").get_by_role("link", name="填写").click()


def test_from_an_empty_programme_to_an_assessment_report(live):
    page, hub = live.page("field", phone=True), f"/p/{live.cast.programme.pk}/accounts/"
    page.goto(hub)
    page.get_by_role("link", name="添加区域").click()
    page.fill("[name=name]", "示例旗")
    page.select_option("[name=level]", "banner")
    fill_row(page, 0, grassland_type="温性草原", area_hm2=1000)
    save(page)
    page.locator("section", has=page.get_by_role("heading", name="区域核算")).get_by_role(
        "link", name="新建"
    ).click()
    page.locator(".method", has_text="草地土壤碳汇评估").get_by_role("link", name="新建").click()
    page.fill("[name=year]", "2025")
    save(page)

    open_step(page, "types")
    fill_row(page, 0, density_t_c_ha=50)
    save(page)
    open_step(page, "activities")
    fill_row(page, 0, activity="禁牧", area_hm2=100)
    fill_row(page, 1, activity="禁牧", area_hm2=400)
    save(page)
    expect(page.get_by_text("缺少温性草原“禁牧”的变化系数")).to_be_visible()
    open_step(page, "factors")
    fill_row(page, 0, factor=1.2)
    save(page)
    expect(page.locator("#preview")).to_contain_text("150 t C/a")
    assert fits_the_screen(page)
    address = page.url
    page.get_by_role("button", name="提交审核").click()
    expect(page.get_by_role("button", name="撤回")).to_be_visible()

    desk = live.page("supervisor")
    desk.goto(address)
    desk.get_by_role("button", name="批准").click()
    desk.wait_for_load_state()
    desk.goto(address)
    desk.get_by_role("link", name="草地土壤碳汇评估 · 示例旗 2025").first.click()
    expect(desk.get_by_text("评估区域草地土壤表现为碳汇")).to_be_visible()
    expect(desk.get_by_text("得到 900 t C/a")).to_be_visible()
