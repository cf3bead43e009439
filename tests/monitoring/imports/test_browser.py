"""From a laboratory's untidy file to stored drafts, in Chromium."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from monitoring.columns.models import Sample
from monitoring.core.imports import flow
from monitoring.core.models import Job
from monitoring.surveys.models import Profile
from tests.browsing import fits_the_screen
from tests.monitoring.imports.steps import LAYER_HEADER, approve_all, bring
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


def test_an_import_of_400_profiles_is_undone_in_three_clicks(live):
    rows = (f"S{n // 20},P{n % 20},2020,{top},{top + 10},10,1.2\n" for n in range(400) for top in (0, 10, 20))
    bring(live.cast, "soil-layers", LAYER_HEADER + "".join(rows))
    approve_all(live.cast, Profile.objects.filter(site__code="S3", point="P7"))
    page = live.page("field")
    page.goto(f"/p/{live.cast.programme.pk}/")
    clicks = []
    page.expose_function("clicked", lambda: clicks.append(1))
    page.add_init_script("addEventListener('pointerdown', () => clicked(), true)")
    page.reload()
    page.locator("nav").get_by_role("link", name="导入表格").click(delay=50)
    page.get_by_role("link", name="撤销", exact=True).click(delay=50)
    expect(page.locator("#staying")).to_contain_text("S3 · 2020 · P7")
    page.get_by_role("button", name="确认撤销").click(delay=50)
    expect(page.locator("main")).to_contain_text("导入已撤销：删除 418 条记录")
    assert len(clicks) == 3
    assert [str(profile) for profile in Profile.objects.all()] == ["S3 · 2020 · P7"]
    assert Job.objects.get(handler="undo_import").state == "done"
