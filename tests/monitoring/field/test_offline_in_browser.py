import hashlib
from datetime import date

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from monitoring.columns.models import Deployment
from monitoring.core.models import Attachment
from monitoring.core.workflow import changes
from monitoring.field import release
from monitoring.flux.models import Maintenance, Station
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile, Quadrat
from tests.browsing import log_in
from tests.cast import PASSWORD, make_cast
from tests.monitoring.field.entries import Phone, add_site, jpeg, new_entry
from tests.monitoring.field.outings import add_photo, begin, counts, download, go_online, save

pytestmark = pytest.mark.browser


@pytest.fixture
def cast(transactional_db):
    return make_cast()


@pytest.fixture
def site(cast):
    return add_site(cast, name="轻牧样地", elevation_m=1200)


def photo_of(record):
    return Attachment.objects.get(ref=record.ref).file.sha256


def test_fifty_records_made_offline_survive_a_restart_and_lost_replies(cast, site, server, outing, as_user):
    station = cast.create(Station(code="T1", site=site))
    for code in ("D1", "D2"):
        entry = new_entry("deployment", site=str(site.pk), installed="2024-05-06", code=code)
        Phone(cast, as_user(cast.field)).store(entry)
    page = outing.prepare(cast)
    server.stop()
    page.reload()
    expected = []  # (model, lookup, values); the index is the number of its photograph

    def enter(model, lookup, values, again=False, **typed):
        for name, text in typed.items():
            page.fill(f"[name={name}]", text)
        add_photo(page, len(expected))
        expected.append((model, lookup, values))
        if again:
            form = page.query_selector("form")
            page.click("#another")
            form.wait_for_element_state("hidden")
        else:
            save(page)

    def series(title, count, prepare=lambda: None):
        begin(page, title)
        prepare()
        return [(n, n < count - 1) for n in range(count)]

    for n, again in series("样地", 8):
        enter(Site, {"code": f"N{n}"}, {"elevation_m": -n}, again, code=f"N{n}", elevation_m=f"-{n}")
    for n, again in series("样方", 24, lambda: page.select_option("[name=site]", label="N3")):
        values = {"site__code": "N3", "fresh_g": n + 100.5}
        enter(Quadrat, {"point": f"Q{n}"}, values, again, point=f"Q{n}", fresh_g=f"{n + 100.5}")
    page = outing.restart()
    counts(page, waiting=32)
    for n, again in series("剖面", 5, lambda: page.select_option("[name=site]", str(site.pk))):
        typed = {"point": f"P{n}", "layers-new0-ring_code": f"2{n}"}
        enter(Profile, {"point": f"P{n}"}, {"layers__ring_code": f"2{n}"}, again, **typed)
    for n, again in series("安", 5, lambda: page.select_option("[name=site]", str(site.pk))):
        enter(Deployment, {"code": f"E{n}"}, {"spacing_cm": 20 + n}, again, code=f"E{n}", spacing_cm=f"2{n}")
    for n, again in series("维护", 6, lambda: page.select_option("[name=station]", str(station.pk))):
        page.check("[name=cleaned]")
        enter(
            Maintenance,
            {"technician": f"巴特尔{n}"},
            {"station": station, "cleaned": True},
            again,
            technician=f"巴特尔{n}",
        )
    page.click(f"#view a:text-is('{site}')")
    for code in ("D1", "D2"):
        page.click(f"li.record:has-text('{code}') button:has-text('回收')")
        values = {"retrieved": date(2025, 9, 20), "version": 2}
        enter(Deployment, {"code": code}, values, retrieved="2025-09-20")

    page = outing.restart()
    counts(page, waiting=50, sent=0, draft=0)
    server.lose = lambda number: number % 3 == 1
    server.start()
    go_online(page)
    counts(page, waiting=0, refused=0, sent=50)

    assert (len(expected), server.received - server.lost) == (50, 50)
    assert server.lost >= 20
    totals = {model: model.objects.count() for model in (Site, Quadrat, Profile, Deployment, Maintenance)}
    assert totals == {Site: 1 + 8, Quadrat: 24, Profile: 5, Deployment: 5 + 2, Maintenance: 6}
    for number, (model, lookup, values) in enumerate(expected):
        assert photo_of(model.objects.get(**lookup, **values)) == hashlib.sha256(jpeg(number)).hexdigest()
    assert page.evaluate("field.store.all('photos')") == []


def test_drafts_an_expired_login_a_refusal_and_a_conflict_lose_nothing(cast, site, server, outing):
    page = outing.prepare(cast)
    server.stop()

    begin(page, "样地")
    page.locator("[name=code]").press_sequentially("XL-0")
    page.fill("[name=area_hm2]", "-5")
    add_photo(page, 1)
    page.wait_for_selector("form[data-kept] .gallery img[src]")
    page.reload()
    expect(page.locator("[name=code]")).to_have_value("XL-0")
    expect(page.locator(".gallery img")).to_have_count(1)
    page.click("#save")
    expect(page.locator(".problem:has-text('> 0')")).to_be_visible()
    counts(page, draft=1, waiting=0)
    page.fill("[name=area_hm2]", "5")
    page.fill("[name=code]", "XL-01")
    with page.expect_event("dialog", lambda dialog: "编号相同" in dialog.message):  # and saved all the same
        save(page)

    page.goto(site.get_absolute_url())  # as a label's QR code does
    begin(page, "编辑")
    page.fill("[name=elevation_m]", "1300")
    page.fill("[name=region]", "我填的")
    save(page)
    expect(page.locator("#heading")).to_have_text(str(site))
    expect(page.locator("#message")).to_contain_text("已保存在本机")
    expect(page.locator("#view [data-state=waiting]")).to_have_count(1)  # this site's, not the new site
    page.click("#back")

    with changes.editing(site, cast.supervisor):
        site.elevation_m, site.region, site.name = 1250, "他填的", "改名"
        site.save_as(cast.supervisor)
    Session.objects.all().delete()
    server.start()
    go_online(page)
    page.click("#login a")
    assert (server.received, Site.objects.count()) == (0, 1)
    page.fill("[name=username]", "field")
    page.fill("[name=password]", PASSWORD)
    page.click("main button")
    counts(page, refused=2, waiting=0)

    page.click("[data-state=refused] a")
    expect(page.locator(".field:has([name=area_hm2]) input")).to_have_value("5")
    expect(page.locator("form .notice.error")).to_contain_text("编号")
    page.fill("[name=code]", "XL-02")
    save(page)
    page.click("[data-state=conflict] a")
    clash = page.locator("#differences li:has-text('海拔')")
    expect(clash).to_contain_text("服务器上：1250")
    expect(clash).to_contain_text("您填的：1300")
    clash.get_by_role("button").click()
    save(page)
    counts(page, sent=2, refused=0)
    page.click("#full-site")
    page.wait_for_url(f"**/p/{cast.programme.pk}/")
    expect(page.locator("#unsent")).to_be_hidden()
    assert list(
        Site.objects.order_by("code").values_list("code", "name", "region", "elevation_m", "area_hm2")
    ) == [
        ("XL-01", "改名", "我填的", 1250, None),
        ("XL-02", "", "", None, 5),
    ]
    assert Attachment.objects.count() == 1


def test_a_correction_after_a_lost_reply_and_the_queue_as_a_file(
    downloads, cast, site, server, outing, new_page, tmp_path
):
    page = outing.prepare(cast)
    server.lose = lambda number: True
    begin(page, "样地")
    page.fill("[name=code]", "A")
    add_photo(page, 1)
    save(page)
    page.wait_for_selector("#connection[data-state=offline]")
    assert Site.objects.filter(code="A").exists()
    outing.context.set_offline(True)
    page.click("[data-state=waiting] a")
    page.fill("[name=code]", "B")
    add_photo(page, 2)
    save(page)
    (queue := tmp_path / "queue.jsonl").write_bytes(
        download(page, "#view button:has-text('存为文件')", downloads)
    )

    server.lose = lambda number: False
    computer = log_in(new_page(server.url), "field")
    computer.goto(f"/p/{cast.programme.pk}/field/")
    computer.wait_for_selector("#queue-file")
    (cut := tmp_path / "cut.jsonl").write_bytes(queue.read_bytes()[:-40])
    computer.set_input_files("#queue-file", cut)
    expect(computer.locator("#message")).to_contain_text("不完整")
    computer.set_input_files("#queue-file", queue)
    counts(computer, sent=1, waiting=0)
    assert (Site.objects.filter(code="B").count(), Attachment.objects.count()) == (1, 2)

    outing.context.set_offline(False)
    counts(page, sent=1, waiting=0)
    assert list(Site.objects.exclude(pk=site.pk).values_list("code", "version")) == [("B", 2)]


def test_a_later_queue_file_brings_the_save_and_the_photographs_that_an_earlier_one_lacked(
    downloads, cast, server, new_page, tmp_path
):
    def device():
        page = log_in(new_page(server.url), "field")
        page.goto(f"/p/{cast.programme.pk}/field/")
        page.wait_for_selector("#queue-file")
        page.context.set_offline(True)
        return page

    def carry(damage=lambda content: content):
        content = download(phone, "#view button:has-text('存为文件')", downloads)
        (queue := tmp_path / "queue.jsonl").write_bytes(damage(content))
        computer.evaluate("field.views.tell('')")
        computer.set_input_files("#queue-file", queue)
        computer.wait_for_selector("#message .notice")
        (entry,) = computer.evaluate("field.store.entries()")
        return entry["state"], len(entry["photos"]), len(computer.evaluate("field.store.all('photos')"))

    phone, computer = device(), device()
    begin(phone, "样地")
    phone.fill("[name=code]", "A")
    phone.click("#back")
    assert carry() == ("draft", 0, 0)
    phone.click("[data-state=draft] a")
    save(phone)
    assert carry() == ("waiting", 0, 0)
    phone.click("[data-state=waiting] a")
    add_photo(phone, 1)
    save(phone)
    assert carry(lambda content: content.replace(b'"data":"', b'"data":"?')) == ("waiting", 1, 0)
    assert carry() == ("waiting", 1, 1)


def test_failing_storage_an_upgrade_and_a_second_user_leave_the_queue_alone(
    downloads, cast, site, server, outing, monkeypatch
):
    outing.context.add_init_script(
        """const open = IDBDatabase.prototype.transaction, put = IDBObjectStore.prototype.put;
        IDBDatabase.prototype.transaction = function (...a) { window.connection = this; return open.apply(this, a); };
        IDBObjectStore.prototype.put = function (...a) {
          if (window.full) throw new DOMException("", "QuotaExceededError");
          return put.apply(this, a);
        };"""
    )
    page = outing.prepare(cast)
    server.stop()
    begin(page, "样地")
    page.evaluate("connection.close()")
    page.fill("[name=code]", "私人草稿")
    counts(page, draft=1)
    expect(page.locator("#alarm")).to_be_hidden()

    page.evaluate("window.full = true")
    page.fill("[name=name]", "只在屏幕上")
    page.click("#save")
    expect(page.locator("#alarm")).to_contain_text("未能保存")
    assert "只在屏幕上" in download(page, "#alarm button", downloads).decode()
    page.evaluate("window.full = false")
    save(page)
    expect(page.locator("#alarm")).to_be_hidden()

    page.click("#log-out")
    expect(page.locator("#view")).to_contain_text("登录")
    assert "私人草稿" not in page.content()

    (old_cache,) = page.evaluate("caches.keys()")
    words = release.words
    monkeypatch.setattr(release, "words", lambda: words() | {"new_record": "新版本"})
    server.start()
    page.goto(f"/p/{cast.programme.pk}/")
    assert "/login/" in page.url
    log_in(page, "supervisor").goto(f"/p/{cast.programme.pk}/field/")
    expect(page.locator("#view")).to_contain_text("新版本")
    page.wait_for_selector("#connection[data-state=online]")
    counts(page, waiting=0, draft=0)
    assert "私人草稿" not in page.content()
    assert site.name not in page.content()
    assert server.received == 0
    (new_cache,) = page.evaluate("caches.keys()")
    assert new_cache != old_cache
    page.goto(f"/p/{cast.programme.pk}/")
    expect(page.locator("#unsent")).to_be_hidden()

    log_in(page, "field")
    expect(page.locator("#unsent strong")).to_have_text("1")
    page.click("#unsent a")
    counts(page, sent=1)
    assert Site.objects.get(code="私人草稿", name="只在屏幕上").created_by == cast.field
