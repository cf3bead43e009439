"""A season of 400 profiles in Chromium, with every click counted from the home page."""

import pytest
from playwright.sync_api import expect

from monitoring.core.models import CorrectionSet, Job
from monitoring.surveys.models import Layer, Profile, SiteStock
from reports.models import IssuedReport
from tests.browsing import fits_the_screen
from tests.monitoring.imports.steps import bring
from tests.monitoring.sets.season import carbon, sheet, url
from tests.processes import wait_until

pytestmark = pytest.mark.browser
SEASON = {"sites": 10, "points": 20, "years": (2020, 2024)}


class Hands:
    """Counts a click for each link, button, box, file chosen and field typed in, and two for a drop-down."""

    def __init__(self, cast):
        self.cast, self.clicks = cast, 0

    def start(self, page):
        self.page = page
        page.goto(url(self.cast, "home"))

    def press(self, *names):
        for name in names:
            main = self.page.locator("main")
            self.click(main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name)).first)

    def click(self, control):
        self.clicks += 1
        control.click()
        self.page.wait_for_load_state()

    def type(self, label, text):
        self.clicks += 1
        self.page.get_by_label(label).fill(text)

    def choose(self, label, option):
        self.clicks += 2
        self.page.get_by_label(label).select_option(option)

    def upload(self, content):
        self.click(self.page.locator("nav").get_by_role("link", name="导入表格"))
        self.press("土壤剖面分层")
        self.clicks += 1
        file = {"name": "土壤.csv", "mimeType": "text/csv", "buffer": content.encode()}
        self.page.set_input_files("[name=file]", file)
        self.press("上传并预览")

    def read(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=120_000)
        assert fits_the_screen(self.page)


def jobs_end():
    wait_until(lambda: not Job.objects.exclude(state="done").exists(), what="the jobs")


def test_from_a_file_to_a_report_in_20_clicks_and_a_correction_of_40_in_10(live):
    team, supervisor, hands = live.page("field"), live.page("supervisor"), Hands(live.cast)
    hands.start(team)
    hands.upload(sheet(**SEASON))
    hands.press("确认导入", "提交审核", "提交勾选的记录")
    hands.read("已提交 410 条记录")
    hands.start(supervisor)
    hands.press("等待审核", "土壤.csv")
    hands.read("本批 410 条记录")
    hands.press("整批批准")
    hands.read("已批准 410 条记录")
    jobs_end()
    hands.press("查看结果")
    hands.click(supervisor.locator("main tbody tr", has_text="S1 ·").get_by_role("link").first)
    hands.press("签发报告", "签发")
    wait_until(IssuedReport.objects.exists, what="the report")
    report = IssuedReport.objects.get()
    hands.read(report.number)
    assert hands.clicks <= 20

    def diluted(site, *rest):
        return round(carbon(site, *rest) * (1.1 if site == 1 else 1), 4)

    hands.clicks = 0
    hands.start(team)
    hands.upload(sheet(**SEASON, value=diluted))
    hands.type("更正原因", "稀释倍数有误")
    hands.press("提交更正")
    jobs_end()
    hands.start(supervisor)
    hands.press("待批准的更正单")
    hands.read("将更正 40 条记录")
    hands.read(report.number)
    hands.press("批准更正")
    hands.read("已更正 40 条记录")
    assert hands.clicks <= 10
    jobs_end()
    stock = SiteStock.objects.get(site__code="S1", year=2020, result__stale=False)
    assert stock.soil_t_c_ha == pytest.approx((21.05 + 16.05 + 11.05) * 1.25 * 1.1)
    assert IssuedReport.objects.get().result.stale


def test_ticking_holding_back_and_setting_a_value_on_a_phone(live):
    bring(live.cast, "soil-layers", sheet(sites=1, points=55))
    bring(live.cast, "soil-layers", sheet(sites=1, points=56), "manager")
    hands = Hands(live.cast)
    hands.start(team := live.page("field", phone=True))
    team.goto(url(live.cast, "records:list", "profile"))
    team.get_by_label("全选", exact=True).check()
    expect(team.locator("[name=record]:checked")).to_have_count(49)  # not the manager's draft
    team.get_by_label("全选符合条件的 56 条").check()
    hands.press("统一改值")
    hands.choose("要修改的项目", "layer.gravel_percent")
    hands.type("新值", "4")
    hands.type("原因", "补测砾石")
    hands.read("已选 55 条记录")
    hands.press("提出更正", "确认修改草稿")
    hands.read("已更正 55 条记录")
    assert (
        Layer.objects.filter(gravel_percent=4).count() == 165
        and not CorrectionSet.objects.get().needs_approval
    )

    team.goto(url(live.cast, "unfinished"))
    team.get_by_label("全选符合条件的").check()
    hands.press("提交勾选的记录")
    hands.read("已提交 56 条记录")
    hands.start(supervisor := live.page("supervisor", phone=True))
    hands.press("等待审核", "测定.csv")
    for turn in ("下一页", "整批批准"):
        supervisor.get_by_label("暂缓 S1 · 2020").first.check()
        hands.read("本批 56 条记录")
        hands.press(turn)
    hands.read("暂缓的 2 条")
    assert Profile.objects.filter(state="approved").count() == 53
    jobs_end()
