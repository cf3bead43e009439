"""The offline page says that it is ready only where it works, and elsewhere says what to do."""

import pytest
from playwright.sync_api import expect

from tests.browsing import log_in
from tests.cast import make_cast
from tests.monitoring.field.entries import add_site
from tests.monitoring.field.outings import begin

pytestmark = pytest.mark.browser
BROKEN_FORMS = """const select = Element.prototype.querySelectorAll;
Element.prototype.querySelectorAll = function (selector) {
  return select.call(this, selector === "[data-rows]" ? ":unknown" : selector);
};"""
FULL_DISK = """const put = IDBObjectStore.prototype.put;
IDBObjectStore.prototype.put = function (item) {
  if (this.name === "entries") throw new DOMException("", "QuotaExceededError");
  return put.call(this, item);
};"""
WECHAT = "Object.defineProperty(navigator, 'userAgent', {value: 'Mozilla/5.0 MicroMessenger/8.0.49'});"
BEFORE_86 = "delete String.prototype.replaceAll;"


@pytest.fixture
def cast(transactional_db):
    return make_cast()


@pytest.mark.parametrize(
    ("handicap", "place", "advice"),
    [
        (BROKEN_FORMS, "#alarm", "不要清除浏览器数据"),
        (FULL_DISK, "#alarm", "存储"),
        (WECHAT, "#browser-wechat", "在浏览器中打开"),
        (BEFORE_86, "#browser-old", "升级浏览器"),
    ],
    ids=["forms", "storage", "wechat", "old"],
)
def test_where_it_cannot_work_it_is_not_ready(cast, outing, handicap, place, advice):
    outing.page.add_init_script(handicap)
    page = log_in(outing.page, "field")
    page.goto(f"/p/{cast.programme.pk}/field/")
    page.wait_for_selector("#view .choices-grid")
    page.evaluate("navigator.serviceWorker.ready.then(() => null)")
    expect(page.locator(place)).to_be_visible()
    expect(page.locator(place)).to_contain_text(advice)
    expect(page.locator("#ready:not([data-ready])")).to_have_text("尚不能离线使用。")


def test_the_trial_leaves_nothing_and_buttons_work_as_in_safari_14(cast, outing):
    site = add_site(cast)
    outing.page.add_init_script(
        "delete SubmitEvent.prototype.submitter; delete HTMLFormElement.prototype.requestSubmit;"
    )
    page = outing.prepare(cast)
    assert page.evaluate("field.store.all('entries')") == []
    begin(page, "样方")
    page.select_option("[name=site]", str(site.pk))
    page.fill("[name=point]", "Q1")
    page.click("#another")
    expect(page.locator("[name=point]")).to_have_value("")
    expect(page.locator("[name=site]")).to_have_value(str(site.pk))
