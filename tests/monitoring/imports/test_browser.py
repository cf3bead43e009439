"""From a laboratory's untidy file to stored drafts, in Chromium."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from monitoring.columns.models import Sample
from monitoring.core.imports import flow
from tests.browsing import fits_the_screen
from tests.shared import EXAMPLES

pytestmark = pytest.mark.browser


def send(page, name, content):
    page.set_input_files(
        "[name=file]", {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )
    page.get_by_role("button", name="上传并预览").click()


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_bytes()


def test_mark_correct_map_and_confirm(live, monkeypatch):
    clean = (EXAMPLES / "columns.gbk.csv").read_bytes().decode("gbk")
    untidy = (
        clean.replace("草地编号", "地块")
        .replace("有机碳含量（g/kg）", "有机碳")
        .replace(",10.9,", ",<0.1,", 1)
    )
    page = live.page("field", phone=True)
    page.goto(f"/p/{live.cast.programme.pk}/deployment/")
    page.get_by_role("link", name="导入：监测柱测定记录").click()
    assert downloaded(page, page.get_by_role("link", name="空白模板")).startswith(b"PK")
    send(page, "测定.csv", untidy.encode("gbk"))
    expect(page.locator(".problems li")).to_have_count(3)
    assert fits_the_screen(page)

    marked = downloaded(page, page.get_by_role("button", name="下载标注后的文件"))
    book = openpyxl.load_workbook(io.BytesIO(marked))
    assert "检出限" in book.worksheets[0]["L4"].comment.text
    book.worksheets[0]["L4"] = 10.9
    book.save(corrected := io.BytesIO())

    monkeypatch.setattr(flow, "IN_REQUEST_BYTES", 0)  # from here on, through the worker
    page.get_by_role("link", name="上传另一个文件").click()
    send(page, "测定-已改.xlsx", corrected.getvalue())
    page.get_by_label("地块 读作").select_option(label="样地编号")
    page.get_by_label("有机碳 单位").select_option("g/kg")
    page.get_by_role("button", name="按此重新读取").click()
    expect(page.locator(".counts .added")).to_have_text(["3", "3", "40", "52"])
    assert fits_the_screen(page)
    page.get_by_role("button", name="确认导入").click()
    page.get_by_role("link", name="查看记录").click()
    page.get_by_role("link", name="XL-01-240506").click()
    assert downloaded(page, page.get_by_role("link", name="测定-已改.xlsx")) == corrected.getvalue()
    expect(page.locator("main")).to_contain_text("1.09")
    assert Sample.objects.count() == 52
