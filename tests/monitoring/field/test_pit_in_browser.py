"""A team at a pit, with a phone of 360 × 740 px."""

import io

import pytest
import segno
from playwright.sync_api import expect

from monitoring.core.models import Attachment
from monitoring.sites import points
from monitoring.surveys.models import Profile
from tests.browsing import PHONE, click, fits_the_screen, log_in
from tests.cast import make_cast
from tests.monitoring.field.entries import Phone, add_site, jpeg, layers, new_entry
from tests.monitoring.field.outings import begin, counts, go_online, save

pytestmark = pytest.mark.browser
TWO_SCREENS = 2 * PHONE["viewport"]["height"]
# Whatever the page receives from the hand, but for characters.
COUNT_TAPS = """window.taps = 0;
addEventListener("pointerdown", () => taps++, true);
addEventListener("keydown", ({key}) => key.length > 1 && taps++, true);"""

FILM = """(picture) => new Promise((stopped, fail) => {
  navigator.mediaDevices.getUserMedia = async () => {
    const image = Object.assign(new Image(), {src: picture});
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), {width: 640, height: 480});
    const context = canvas.getContext("2d");
    const stream = canvas.captureStream();
    setInterval(() => (stream.getTracks()[0].readyState === "ended" ? stopped() : context.drawImage(image, 100, 60)), 100);
    return stream;
  };
  setTimeout(() => fail("the camera is still on"), 30000);
  location.hash = "/scan";
})"""


@pytest.fixture
def cast(transactional_db):
    return make_cast()


def stand_at(page, latitude, longitude, accuracy=4):
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": latitude, "longitude": longitude, "accuracy": accuracy})


def form_bottom(page):
    return page.evaluate(
        "document.querySelector('form[data-record-form]').getBoundingClientRect().bottom + scrollY"
    )


def test_the_field_part_of_a_profile_takes_two_screens_and_at_most_twelve_taps(cast, server, outing):
    site = add_site(cast)
    page = outing.prepare(cast)
    server.stop()
    page.reload()
    stand_at(page, 43.55, 116.67)
    page.evaluate(COUNT_TAPS)

    def write(name, digits):
        page.tap(f"[name={name}]")
        page.keyboard.type(digits)

    page.tap("a[href^='#/site/']")
    page.tap("#view:has-text('本样地的记录') button:has-text('土壤剖面')")
    page.wait_for_selector("#save")
    assert form_bottom(page) <= TWO_SCREENS and fits_the_screen(page)
    expect(page.locator("[name$=-soc_g_kg]:visible")).to_have_count(0)
    write("point", "7")
    page.tap("text=使用当前位置")
    expect(page.locator("[name=accuracy_m]")).to_have_value("4")
    with page.expect_file_chooser() as camera:
        page.tap("button:text-is('拍照')")
    camera.value.set_files({"name": "image.jpg", "mimeType": "image/jpeg", "buffer": jpeg()})
    write("layers-new0-sample_code", "098")
    write("layers-new0-ring_code", "41")
    page.tap("[data-number-on]")
    page.tap("#save")
    counts(page, waiting=1)
    camera_taps = 2  # the shutter, and accepting the picture
    assert page.evaluate("taps") + camera_taps <= 12

    questions = []
    page.on("dialog", lambda dialog: questions.append(dialog.message))
    begin(page, "土壤剖面")
    page.fill("[name=point]", "8")
    page.fill("[name=layers-new0-sample_code]", "109")  # the last bag of the first profile
    save(page)
    assert len(questions) == 1

    server.start()
    go_online(page)
    counts(page, sent=1, refused=1)
    profile = Profile.objects.get()
    assert (profile.site, profile.point, profile.latitude, profile.accuracy_m) == (site, "7", 43.55, 4)
    assert Attachment.objects.filter(ref=profile.ref).count() == 1
    depths = [ends for ends in ((0, 10), (10, 20), (20, 30), (30, 50)) for _parallel in range(3)]
    assert list(profile.layers.values_list("top_cm", "bottom_cm", "sample_code", "ring_code")) == [
        (*ends, f"{98 + n:03}", str(41 + n)) for n, ends in enumerate(depths)
    ]


def test_adding_another_keeps_the_site_and_date_but_not_the_point(cast, live_server, new_page):
    site = add_site(cast)
    page = log_in(new_page(live_server.url, phone=True), "field")
    page.goto(f"/p/{cast.programme.pk}/profile/new/")
    assert form_bottom(page) <= TWO_SCREENS
    page.select_option("[name=site]", str(site.pk))
    page.fill("[name=point]", "P1")
    page.fill("[name=date]", "2025-08-05")
    page.locator(".layers tbody tr").nth(10).get_by_label("移除本层").check()
    click(page, "保存并再建一条")
    expect(page.locator(".notice.success:visible")).to_contain_text("P1")
    shown = [page.input_value(f"[name={name}]") for name in ("site", "date", "point")]
    assert shown == [str(site.pk), "2025-08-05", ""]
    assert Profile.objects.get().layers.last().bottom_cm == 30


def test_walking_back_to_a_permanent_point_and_on_to_a_planned_one(
    cast, server, outing, as_user, monkeypatch
):
    site, phone = add_site(cast), Phone(cast, as_user(cast.field))
    for year, latitude, accuracy in ((2020, "45", "3"), (2023, "45.0002", "25")):
        where = {"latitude": latitude, "longitude": "116", "accuracy_m": accuracy, "permanent": "on"}
        entry = new_entry(
            "profile", site=str(site.pk), point="北/1", date=f"{year}-08-05", **where, **layers((0, 30))
        )
        phone.store(entry | {"photos": ["pit.jpg"]}, {"pit.jpg": jpeg(year - 2000)})
    planned = [points.Point("北/1", 40, 110), points.Point("P2", 45.01, 116)]
    monkeypatch.setattr(points, "POINT_SOURCES", [*points.POINT_SOURCES, lambda access, site: planned])
    outing.prepare(cast)
    server.stop()
    page = outing.restart()
    # At 45° a degree of latitude is 111,132 m and one of longitude 78,847 m: 300 m to the south, 400 m to the west.
    stand_at(page, 45 + 300 / 111_132, 116 + 400 / 78_847)
    page.click("a[href^='#/site/']")
    page.click("a[href^='#/walk/']:has-text('北/1')")
    expect(page.locator("#distance")).to_have_text("500 m")
    expect(page.locator("#bearing")).to_have_text("西南 233°")
    expect(page.get_by_alt_text("2023 年的照片")).to_have_js_property("naturalWidth", 64 + 23)
    stand_at(page, 45.00002, 116, accuracy=900)
    expect(page.locator("#fix")).to_contain_text("只有 ±900 m")
    stand_at(page, 45.00002, 116)
    expect(page.locator("#fix")).to_contain_text("已到达")
    page.click("text=录入此点")
    expect(page.locator("[name=point]")).to_have_value("北/1")
    expect(page.locator("[name=permanent]")).to_be_checked()
    expect(page.locator("[name=latitude]")).to_have_value("")  # it is measured, never copied
    save(page)
    expect(page.locator("li:has-text('今年已录入') a")).to_have_text("土壤剖面 · 北/1")
    page.click("a[href^='#/walk/']:has-text('P2')")
    expect(page.locator(".course")).to_have_text("1.1 km北 0°")


def test_a_label_is_scanned_and_the_guide_is_read_without_signal(cast, server, outing, as_user):
    entry = new_entry("deployment", site=str(add_site(cast).pk), installed="2024-05-06", code="D1")
    address = Phone(cast, as_user(cast.field)).store(entry)["record"]["url"]
    page = outing.prepare(cast)
    server.stop()
    page.reload()

    def photograph(text):
        picture = io.BytesIO()
        segno.make_qr(text, error="q").save(picture, "png", scale=40)
        page.set_input_files(
            "#label-photo", {"name": "a.png", "mimeType": "image/png", "buffer": picture.getvalue()}
        )

    page.click("text=扫描标签")
    for text, answer in (
        ("某牧场", "不是本系统的标签"),
        (f"{server.url}/p/1/profile/99/", "本机没有该标签的记录"),
    ):
        photograph(text)
        expect(page.locator("#scan-status")).to_contain_text(answer)
    photograph(f"https://earlier-address.example{address}")
    expect(page.locator("#view .panel").first.locator("li.record")).to_contain_text("D1")

    label = segno.make_qr(server.url + address, error="q").png_data_uri(scale=6)
    page.evaluate(FILM, label)  # until the page has switched the camera off again
    expect(page.locator("#view .panel").first.locator("li.record")).to_contain_text("D1")

    page.click("#guide")
    expect(page.locator("h1")).to_have_text("野外工作")
    page.goto("/field/#/guide/README.md")
    page.click(".manual a[href^='#/guide/columns.md']")
    expect(page.locator("h1")).to_contain_text("监测柱")
