"""From approved rounds to the net figure and the next round, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browsing import click, fits_the_screen
from tests.monitoring.projects.steps import surveyed
from tests.monitoring.regions.test_browser import fill_row

pytestmark = pytest.mark.browser


def save(page):
    assert fits_the_screen(page)
    click(page, "保存")


def test_from_approved_rounds_to_the_net_figure_without_retyping_a_code_or_an_area(live):
    """By hand: gain 2062.5, SE 922.4, df 1.471, t(2/3) = 0.5270, so 1576.4 × 0.88 − 10 of leakage is left."""
    surveyed(live.cast)
    page, home = live.page("field", phone=True), f"/p/{live.cast.programme.pk}/project/"
    page.goto(home)
    click(page, "由样地生成")
    assert fits_the_screen(page)
    click(page, "添加勾选的碳层")

    click(page, "＋ 添加年度记录")
    expect(page.locator("[name=year]")).to_have_value("2016")
    page.fill("[name=until]", "2020")
    fill_row(page, 0, scenario="baseline", item="sheep", amount=900, days=180)
    fill_row(page, 1, scenario="project", item="sheep", amount=100, days=90)
    save(page)
    click(page, "返回项目碳汇核算")

    click(page, "＋ 新建一期核算")
    page.fill("[name=risk_source]", "风险评估表")
    save(page)
    expect(page.get_by_text("项目情景的绵羊少于基线")).to_be_visible()
    click(page, "编辑")
    page.fill("[name=leakage_t_co2e_a]", "10")
    page.fill("[name=leakage_source]", "牧户调查")
    save(page)
    expect(page.locator(".net-figure strong")).to_have_text("1,377")
    expect(page.locator("#checklist")).to_contain_text("对照样地少于 3 块")
    assert fits_the_screen(page)
    address = page.url
    click(page, "提交审核")
    expect(page.get_by_role("button", name="撤回")).to_be_visible()

    desk = live.page("supervisor")
    desk.goto(address)
    desk.get_by_role("button", name="批准").click()
    desk.wait_for_load_state()
    desk.goto(address)
    desk.get_by_role("link", name="项目碳汇核算（估算值，非碳信用）").first.click()
    expect(desk.get_by_text("估算项目每年净碳汇量为 1,377 t CO₂e")).to_be_visible()
    desk.goto(home)
    click(desk, "规划下一轮调查")
    save(desk)
    expect(desk.locator("#plan")).to_contain_text("个随机样点")
    expect(desk.get_by_text("没有边界，未抽取样点")).to_be_visible()
