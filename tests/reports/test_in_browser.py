import pytest
from playwright.sync_api import expect

from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from tests.browsing import fits_the_screen, open_menu_entry
from tests.monitoring.columns.entry import enter
from tests.processes import wait_until
from tests.reports.helpers import pdf_text

pytestmark = pytest.mark.browser


def test_a_supervisor_drafts_and_issues_on_a_phone_and_a_verifier_uploads_the_package(
    live, as_user, settings
):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, "testserver"]
    live.cast.approve(enter(as_user(live.cast.field), live.cast))
    run_pending()
    result = wait_until(Result.objects.first)
    page = live.page("supervisor", phone=True)
    page.goto(result.get_absolute_url())
    chart = page.locator("figure img")
    chart.scroll_into_view_if_needed()
    expect(chart).to_have_js_property("naturalWidth", 792)
    assert fits_the_screen(page)
    with page.expect_download() as draft:
        page.get_by_role("link", name="PDF", exact=True).click()
    assert "草稿" in pdf_text(draft.value.path().read_bytes())

    page.get_by_role("link", name="签发报告", exact=True).click()
    page.get_by_role("button", name="签发（签发人").click()
    fingerprint = page.locator("#fingerprint").inner_text()
    assert fits_the_screen(page)
    with page.expect_download() as package:
        page.get_by_role("link", name="核查包").click()

    page = live.page("verifier")
    open_menu_entry(page, "结果与报告", "上传核查")
    page.set_input_files("[name=package]", package.value.path())
    page.get_by_role("button", name="上传并核查").click()
    expect(page.locator(".verdict-good")).to_contain_text("核查通过")
    expect(page.get_by_text(fingerprint)).to_be_visible()
