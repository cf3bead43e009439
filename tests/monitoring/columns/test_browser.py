import csv
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browsing import PASTE, click, fits_the_screen, log_in, open_menu_entry
from tests.cast import PASSWORD
from tests.monitoring.columns.entry import VALUES, example_rows, install
from tests.processes import Installation

pytestmark = pytest.mark.browser


def follow(page, words):
    page.locator("main").get_by_role("link", name=words).first.click()
    page.wait_for_load_state()


def add_member(manager, new_page, url, username, role, phone=False):
    open_menu_entry(manager, "项目设置", "成员")
    manager.get_by_label("用户名").fill(username)
    manager.get_by_label("姓名").fill(username)
    manager.get_by_label("角色").select_option(label=role)
    click(manager, "添加并显示初始密码")
    page = log_in(new_page(url, phone), username, manager.inner_text("#new-password"))
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", PASSWORD)
    click(page, "保存")
    return page


def download(page, name):
    with page.expect_download(timeout=60_000) as arriving:
        page.locator(".page-head").get_by_role("link", name=name).click()
    return arriving.value.path()


def test_from_an_empty_installation_to_a_downloaded_table_1(tmp_path, new_page):
    with Installation(tmp_path) as installation:
        installation.serve()
        manager = new_page(installation.url)
        manager.goto(re.search(r"http\S+/setup/\S+", installation.output())[0])
        for name, value in {
            "username": "admin",
            "password1": PASSWORD,
            "password2": PASSWORD,
            "programme": "试点",
        }.items():
            manager.fill(f"[name={name}]", value)
        click(manager, "保存")
        team = add_member(manager, new_page, installation.url, "batu", "野外队员", phone=True)
        supervisor = add_member(manager, new_page, installation.url, "saren", "审核员")

        # The home page leads the team through each step, on a phone.
        follow(team, "添加第一个样地")
        team.get_by_label("样地编号").fill("XL-01")
        team.get_by_label("样地名称").fill("<b>x</b>")
        team.get_by_label("优势植物光合类型").select_option("C3")
        team.get_by_label("刈牧强度/作物种类").fill("=1+1")
        click(team, "保存")
        expect(team.locator("h1")).to_contain_text("XL-01 <b>x</b>")
        team.goto("/")
        follow(team, "登记填充土批次")
        team.get_by_label("填充土批次").fill("C4-2024")
        team.get_by_label("初始容重").fill("1.3")
        click(team, "保存")
        expect(team.locator("h1")).to_contain_text("C4-2024")
        team.goto("/")
        follow(team, "安放监测柱")
        for name in ("site", "batch"):
            team.select_option(f"[name={name}]", index=1)
        team.get_by_label("安放日期").fill("2024-05-06")
        for kind in ("control", "root", "litter", "both"):
            team.fill(f"[name={kind}_columns]", "4")
        assert fits_the_screen(team)
        click(team, "保存")
        click(team, "回收监测柱")
        team.get_by_label("取样日期").fill("2025-09-18")
        expect(team.locator(".grid select").first).to_have_value("intact")
        click(team, "保存")
        expect(team.locator("h1")).to_have_text("实验室结果")
        expect(team.locator("[name$=-bulk_density_g_cm3]").first).to_be_hidden()
        block = "\n".join("\t".join(row[key] for key in VALUES) for row in example_rows("XL-01"))
        team.get_by_label("CK1 0–30 cm 有机碳含量").evaluate(PASTE, block.replace("-16.83", "-18.63"))
        assert fits_the_screen(team)
        click(team, "保存")
        click(team, "提交审核")
        expect(team.locator("h1")).to_contain_text("已提交")

        supervisor.reload()
        follow(supervisor, "等待审核")
        follow(supervisor, "XL-01-240506")
        supervisor.fill("#reason", "R1 的数字写反了")
        click(supervisor, "退回")
        expect(supervisor.locator("h1")).to_contain_text("已退回")

        team.goto("/")
        follow(team, "被退回的记录")
        expect(team.locator("main")).to_contain_text("R1 的数字写反了")
        follow(team, "XL-01-240506")
        click(team, "实验室结果")
        team.get_by_label("R1 0–30 cm 填充物").fill("-16.83")
        click(team, "保存")
        click(team, "提交审核")
        expect(team.locator("h1")).to_contain_text("已提交")

        supervisor.reload()
        expect(supervisor.locator("#preview")).to_contain_text("182.6")
        click(supervisor, "批准")
        follow(supervisor, "植物向土壤输入有机碳量")  # appears when the worker has finished
        expect(supervisor.locator("main")).to_contain_text("贝叶斯")
        open_menu_entry(supervisor, "监测柱", "表 1：有机碳输入量")
        click(supervisor, "导出本表")
        with download(supervisor, "XLSX").open("rb") as stream:
            sheet = openpyxl.load_workbook(stream, data_only=True).worksheets[0]
        with download(supervisor, "CSV").open(encoding="utf-8-sig") as stream:
            lines = [line for line in csv.reader(stream) if line[:1] == ["XL-01"]]

    expected = pytest.approx([31.56612, 182.55613, 272.07044], abs=1e-4)
    rows = [row for row in sheet.values if row[0] == "XL-01"]
    assert sheet["A1"].value == "表1 刈牧草地/农地植物向土壤输入有机碳量化监测"
    assert sheet.page_setup.paperSize == int(sheet.PAPERSIZE_A4)
    pathways = ("枯落物输入", "根系输入", "根系和枯落物输入")
    assert [row[:4] for row in rows] == [("XL-01", "C3", f"{name}\n0–30 cm", "=1+1") for name in pathways]
    assert [row[4] for row in rows] == expected
    assert [float(line[4]) for line in lines] == expected
    assert "根系输入；2024-05-06 至 2025-09-18；n = 4；95%置信区间 100.0～265.1" in rows[1][5]


def test_the_grid_by_keyboard(live, as_user):
    deployment = install(as_user(live.cast.field), live.cast)
    page = live.page("field")
    page.goto(deployment.step_url("laboratory"))
    page.get_by_label("CK1 0–30 cm 有机碳含量").focus()
    for typed, key in (("1.09", "Enter"), ("1.11", "ArrowRight"), ("-163", "ArrowUp"), ("-16.22", "Enter")):
        page.keyboard.type(typed)
        page.keyboard.press(key)
    expect(page.locator(".problem")).to_have_text("超出合理范围，应为 -50～10 ‰")
    page.keyboard.type("-16.3")
    # A block that would put a value where a control has no cell is not pasted at all.
    page.get_by_label("CK3 0–30 cm 有机碳含量").evaluate(PASTE, "1.2\t-16.1\t-26.5")
    click(page, "保存")
    expect(page.locator("h1")).to_contain_text("XL-01-240506")
    stored = deployment.samples.values_list("soc_percent", "d13c_soil")[:3]
    assert list(stored) == [(1.09, -16.22), (1.11, -16.3), (None, None)]
