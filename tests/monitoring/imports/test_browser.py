"""From a laboratory's untidy file to stored drafts, in Chromium."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from monitoring.columns.models import Sample
from monitoring.core.imports import flow
from monitoring.core.models import Job, Result
from monitoring.surveys.models import Profile
from tests.browsing import click, fits_the_screen, open_menu_entry
from tests.monitoring.imports.steps import LAYER_HEADER, approve_all, bring
from tests.processes import wait_until
from tests.reports.helpers import pdf_text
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
    expect(page.locator(".problems li")).to_have_count(1)
    expect(page.locator(".question")).to_have_count(2)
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


# Point → organic carbon (g/kg) in 2015 at 0–10, 10–20 and 20–30 cm, and what the top layer gained by 2020.
CARBON = {
    "1": ((20, 14, 9), 2.0),
    "2": ((26, 17, 11), 2.5),
    "3": ((16, 12, 7), 1.5),
    "4": ((23, 15, 10), 2.0),
}


def wide_workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for year in (2015, 2020):
        sheet = book.create_sheet(f"{year}年")
        sheet.append(["围封草地土壤调查表"])
        sheet.append(["样点", "有机碳(g/kg)", None, None, "容重(g/cm3)", None, None, "坡度"])
        sheet.append([None, *["0-10cm", "10-20cm", "20-30cm"] * 2])
        for cells in ("A1:H1", "A2:A3", "B2:D2", "E2:G2", "H2:H3"):
            sheet.merge_cells(cells)
        for point, ((top, *deeper), gain) in CARBON.items():
            sheet.append([point, top + gain * (year == 2020), *deeper, 1.2, 1.3, 1.4, 3])
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_an_untouched_wide_workbook_becomes_an_issued_rate_report(live):
    page = live.page("field")
    page.goto(f"/p/{live.cast.programme.pk}/imports/soil-layers/")
    send(page, "围封样地.xlsx", wide_workbook())
    page.locator(".records tbody tr").nth(1).hover()
    expect(page.locator(".own-grid .lit")).to_have_text(["1", "14", "1.3"])
    page.get_by_label("所有行的样地编号").fill("XL-01")
    click(page, "用于所有行")
    click(page, "是固定样点，按配对法比较")
    expect(page.locator(".counts .added")).to_have_text(["1", "8", "24"])
    click(page, "确认导入")
    imported = page.url
    click(page, "去提交审核")
    page.locator("button[value=submit]").click()
    wait_until(lambda: not Profile.objects.filter(state="draft").exists())

    page = live.page("supervisor")
    page.goto(imported)
    click(page, "去整批审核")
    page.locator("button[value=approve]").click()
    wait_until(Result.objects.valid().filter(kind="soil_change").exists)
    open_menu_entry(page, "土壤与植被调查", "固碳速率")
    page.locator("main a[href*='/results/']").first.click()
    click(page, "签发报告")
    page.get_by_role("button", name="签发（签发人").click()
    expect(page.locator("#fingerprint")).to_be_visible()
    # 2 g/kg × 1.2 g/cm³ × 10 cm × 0.1 = 2.4 t C/hm² in 5 years. Paired: ± 3.182 × 0.0490.
    report = pdf_text(downloaded(page, page.get_by_role("link", name="PDF").first))
    assert [text for text in ("XL-01", "配对", "0.480", "0.324", "0.636") if text not in report] == []
