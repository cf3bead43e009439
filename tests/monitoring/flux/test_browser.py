import pytest
from django.utils import timezone
from playwright.sync_api import expect

from monitoring.core.models import Job
from monitoring.flux.invented import invent, tower_file
from monitoring.flux.models import Dataset, Processing, Station
from monitoring.sites.models import Site
from tests.browsing import fits_the_screen
from tests.reports.helpers import workbook

pytestmark = pytest.mark.browser


def downloaded_year(page, link):
    """The year's row of Table 1, and how many of its rows are days."""
    with page.expect_download() as download:
        link.click()
    rows = list(workbook(download.value.path().read_bytes()).worksheets[0].values)
    return next(row for row in rows if "年" in row), sum("日" in row for row in rows)


def test_a_year_goes_from_the_loggers_file_to_table_1(live):
    site = live.cast.create(Site(code="S1", longitude=116.67, latitude=43.55))
    series = invent("2024-01-01", "2025-01-01")
    truth = -series["truth"].sum() * 1800 * 12.011e-6

    page = live.page("field", phone=True)
    page.goto(f"/p/{site.programme_id}/station/new/?site={site.pk}")
    page.fill("[name=code]", "T1")
    page.get_by_role("button", name="保存", exact=True).click()
    logger = {"name": "2024.csv", "mimeType": "text/csv", "buffer": tower_file(series)}
    page.set_input_files("[name=uploads]", logger)
    page.get_by_role("button", name="上传", exact=True).click()
    page.get_by_role("link", name="查看 2024 年").click()
    expect(page.locator("#series")).to_have_attribute("data-records", "17568")
    expect(page.locator(".plot canvas")).to_have_count(6)
    expect(page.locator("#choices")).to_contain_text("不作 u* 过滤")
    assert fits_the_screen(page)
    year, days = downloaded_year(page, page.get_by_role("link", name="表 1（XLSX）"))
    assert (year[4], days, year[-1]) == (pytest.approx(truth, abs=6), 366, "草稿")
    page.get_by_role("button", name="提交审核").click()
    expect(page.locator("h1")).to_contain_text("已提交")

    address, page = page.url, live.page("supervisor")
    page.goto(address)
    expect(page.locator("#series")).to_have_attribute("data-records", "17568")
    for _ in range(4):
        page.get_by_role("button", name="放大").click()
    expect(page.locator("[name=start]")).to_have_value("2024-07-01T07:00")
    page.fill("#exclude [name=reason]", "镜面结露")
    page.get_by_role("button", name="剔除一个时段").click()
    expect(page.locator("main")).to_contain_text("2024-07-01 07:00 – 2024-07-02 17:00 · 镜面结露")
    page.get_by_role("button", name="批准", exact=True).click()
    page.get_by_role("link", name="草地固碳速率（直接测量法）").click()
    final, days = downloaded_year(page, page.get_by_role("link", name="XLSX").first)
    assert (final[2], days) == (pytest.approx(truth, abs=6), 366)
    assert final[2] != year[4]


def test_a_job_that_ends_does_not_take_away_the_file_just_chosen(live):
    site = live.cast.create(Site(code="S1"))
    station = live.cast.create(Station(site=site, code="T1"))
    year = live.cast.create(Dataset(station=station, year=2024))
    Processing.objects.create(dataset=year)
    page = live.page("field")
    january = tower_file(invent("2024-01-01", "2024-01-03"))
    job = Job.objects.create(
        programme=site.programme,
        requested_by=station.created_by,
        handler="flux-read",
        subject=year.ref,
        key="held",
        state=Job.State.RUNNING,
        alive_at=timezone.now(),
    )
    page.goto(station.get_absolute_url())
    page.set_input_files("[name=uploads]", {"name": "2.csv", "mimeType": "text/csv", "buffer": january})
    Job.objects.filter(pk=job.pk).update(state=Job.State.DONE)
    expect(page.get_by_role("link", name="刷新页面")).to_be_visible()
    assert page.input_value("[name=uploads]").endswith("2.csv")
