import io

import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browsing import click, fits_the_screen, open_menu_entry
from tests.monitoring.surveys.steps import site

pytestmark = pytest.mark.browser

# Carbon in g/kg at each point. Over 0–30 cm at 1.2 g/cm³, site A gains 1.8 t C/hm²/a.
CARBON = {2020: {"A": (20, 22), "R": (20, 22)}, 2024: {"A": (22.05, 23.95), "R": (20.05, 21.95)}}


def cell(page, row, name):
    return page.locator(".layers tbody tr").nth(row).locator(f"[name$='-{name}']")


def plan_round(page, base, year):
    page.goto(f"{base}round/new/")
    page.get_by_label("轮次名称").fill(f"{year} 年调查")
    page.get_by_label("调查年份").fill(str(year))
    if year == 2020:  # the next round starts from this one
        for label, value in (("剖面数", "2"), ("样方数", "0"), ("各土层下限", "30"), ("每层平行样数", "1")):
            page.get_by_label(label).fill(value)
        click(page, "全选所列样地")
    expect(page.locator(".site-tools output")).to_have_text("已选 2 块")
    click(page, "保存")
    expect(page.locator("#progress h2")).to_have_text("2 块样地中已完成 0 块")
    return page.url


def enter_profile(phone, round_url, year, code, number, carbon):
    phone.goto(round_url)
    phone.get_by_label(f"土壤剖面 {code}").click()
    phone.wait_for_load_state()
    expect(phone.get_by_label("调查日期")).to_have_value("")  # today lies outside the round
    phone.get_by_label("调查日期").fill(f"{year}-08-01")
    phone.get_by_label("样点编号").fill(f"P{number}")
    phone.check("[data-unfold]")
    cell(phone, 0, "gravel_percent").fill("0")
    if year == 2020:
        phone.get_by_label("固定样点").check()
    else:
        expect(phone.get_by_label("固定样点")).to_be_checked()
        cell(phone, 0, "soc_g_kg").fill(str(carbon * 10))
        cell(phone, 0, "soc_g_kg").blur()
        expect(phone.locator(".earlier.slip")).to_contain_text(f"2020 年：{CARBON[2020][code][number - 1]} ⚠")
    cell(phone, 0, "soc_g_kg").fill(str(carbon))
    cell(phone, 0, "bulk_density_g_cm3").fill("1.2")
    expect(phone.locator(".earlier.slip")).to_have_count(0)
    click(phone, "保存")
    click(phone, "提交审核")
    expect(phone.locator("h1 .state")).to_have_text("已提交")
    return phone.url


def test_two_rounds_from_the_phone_to_a_verdict(live):
    base = f"/p/{live.cast.programme.pk}/"
    treated, reference = site(live.cast, "A", activity="禁牧"), site(live.cast, "R")
    supervisor, phone = live.page("supervisor"), live.page("field", phone=True)
    for year, sites in CARBON.items():
        round_url = plan_round(supervisor, base, year)
        for code, values in sites.items():
            for number, carbon in enumerate(values, 1):
                supervisor.goto(enter_profile(phone, round_url, year, code, number, carbon))
                supervisor.locator("button[value=approve]").click()
                supervisor.wait_for_load_state()
        phone.goto(round_url)
        expect(phone.locator("#progress h2")).to_have_text("2 块样地中已完成 2 块")
        assert fits_the_screen(phone)

    open_menu_entry(supervisor, "土壤与植被调查", "修复成效")
    supervisor.get_by_role("link", name="为样地指定对照").click()
    supervisor.get_by_label("修复样地").select_option(str(treated.pk))
    supervisor.get_by_label("对照样地").select_option(str(reference.pk))
    click(supervisor, "保存")
    expect(supervisor.locator("main").get_by_role("link", name="修复成效评价")).to_be_visible()
    phone.goto(f"{base}surveys/outcomes/")
    outcome = phone.locator("[data-site=A]")
    expect(outcome.locator("[data-verdict]")).to_have_text("显著增加")
    expect(phone.locator("#activities [data-verdict]")).to_have_text("无法判定")
    assert fits_the_screen(phone)
    outcome.get_by_role("link", name="+1.80").click()
    expect(phone.locator("main")).to_contain_text("土壤碳较对照显著增加")
    with phone.expect_download(timeout=60_000) as arriving:
        phone.locator("a[href$='.zh.xlsx']").first.click()
    assert "各土层计算" in openpyxl.load_workbook(io.BytesIO(arriving.value.path().read_bytes())).sheetnames


def test_a_profile_with_rings_parallels_bedrock_and_a_photograph_on_a_phone(live):
    place, phone = site(live.cast, "A"), live.page("field", phone=True)
    phone.goto(f"/p/{live.cast.programme.pk}/profile/new/?site={place.pk}")
    phone.get_by_label("样点编号").fill("P1")
    phone.check("[data-unfold]")
    phone.get_by_label("填有机质").check()
    phone.get_by_label("由环刀土干重和容积计算容重").check()
    expect(cell(phone, 0, "soc_g_kg")).to_be_hidden()
    cell(phone, 0, "ring_volume_cm3").fill("100")
    for row, mass in enumerate(("110", "120", "130", "150")):
        cell(phone, row, "ring_dry_mass_g").fill(mass)
    for row, matter in ((0, "34.48"), (3, "17.24")):
        cell(phone, row, "som_g_kg").fill(matter)
        cell(phone, row, "gravel_percent").fill("0")
    cell(phone, 3, "bottom_cm").fill("18")
    for row in (6, 9):
        phone.locator(".layers tbody tr").nth(row).get_by_label("移除本层").check()
    phone.click("details.fold summary")
    phone.get_by_label("剖面到达基岩").check()
    photo = io.BytesIO()
    Image.new("RGB", (8, 8)).save(photo, "JPEG")
    phone.get_by_label("照片").set_input_files(
        {"name": "剖面.jpg", "mimeType": "image/jpeg", "buffer": photo.getvalue()}
    )
    assert fits_the_screen(phone)
    click(phone, "保存")
    expect(phone.locator("#preview strong")).to_have_text("0–18 cm: 36.0 t C/hm²")
    expect(phone.get_by_text("-P1-10-3")).to_be_attached()
    expect(phone.locator(".photos img")).to_have_count(1)
    assert fits_the_screen(phone)

    click(phone, "编辑")
    phone.get_by_role("button", name="每层增加一个平行样").click()
    phone.get_by_role("button", name="增加一层").click()
    depths = phone.locator(".layers [name$='-bottom_cm']").evaluate_all(
        "found => found.map(input => input.value)"
    )
    assert depths == ["10"] * 4 + ["18"] * 4 + ["26"] * 4
