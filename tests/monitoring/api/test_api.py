import errno
import re
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from monitoring.api.models import Token
from monitoring.api.v1 import api
from monitoring.core.kinds import KINDS
from monitoring.core.models import Attachment, Membership, Result
from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from monitoring.flux.models import DataFile, Station
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile
from tests.monitoring.field.entries import add_site, jpeg

FLUX = "TIMESTAMP_START,TIMESTAMP_END,NEE_VUT_REF,NEE_VUT_REF_QC\n" + "".join(
    f"20240701{h:02}00,20240701{h:02}30,-{h}.5,0\n20240701{h:02}30,20240701{h + 1:02}00,-{h}.7,0\n"
    for h in range(12)
)
ROLES = ("manager", "supervisor", "field", "verifier")


class Caller:
    def __init__(self, cast=None, role="field", scope="write", client=None):
        self.client = client or Client(enforce_csrf_checks=True)
        self.headers = {"Accept-Language": "en"}
        if cast:
            self.headers["Authorization"] = f"Bearer {Token.issue(cast.access(role), 'test', scope)}"

    def __call__(self, method, path, body=None, file=None):
        send, url = getattr(self.client, method), path if path.startswith("http") else f"/api/v1/{path}"
        if file:
            return send(url, {"file": SimpleUploadedFile(*file)}, headers=self.headers)
        if method == "get":
            return send(url, headers=self.headers)
        return send(url, body, content_type="application/json", headers=self.headers)

    def read(self, path):
        reply = self("get", path)
        assert reply.status_code == 200, reply.content
        return reply.json()


@pytest.fixture
def call(cast):
    return Caller(cast)


def profile_body(site, point="P1"):
    layers = [
        {"top_cm": 0, "bottom_cm": 10, "soc_g_kg": 24, "bulk_density_g_cm3": 1.15, "gravel_percent": 2},
        {"top_cm": 10, "bottom_cm": 20, "soc_g_kg": 17, "bulk_density_g_cm3": 1.25, "gravel_percent": 3},
        {"top_cm": 20, "bottom_cm": 40, "soc_g_kg": 11, "bulk_density_g_cm3": 1.32, "gravel_percent": 5},
    ]
    values = {"site": site.pk, "point": point, "date": "2025-08-05", "permanent": True, "bedrock": False}
    return {"uuid": str(uuid.uuid4()), "values": values, "parts": {"layers": layers}}


@pytest.fixture
def approved(cast, call):
    """A profile entered, photographed and submitted through the API, then approved."""
    pk = call("post", "records/profile", profile_body(add_site(cast))).json()["id"]
    version = call("post", f"records/profile/{pk}/photos", file=("pit.jpg", jpeg())).json()["version"]
    assert call("post", f"records/profile/{pk}/submit", {"version": version}).json()["state"] == "submitted"
    profile = cast.approve(Profile.objects.get())
    jobs.run_pending()
    return profile


def test_every_operation_as_anonymous_outsider_each_role_and_each_scope(cast, other_cast, approved, as_user):
    draft, station = add_site(cast, "draft"), cast.create(Station(code="T1", site=approved.site))
    result = Result.objects.get(kind="soil_stock")
    site = f"records/site/{draft.pk}"
    editors, reading = ROLES[:3], ("read", "write")
    # operation: roles, scopes, what an outsider's token gets, and the request
    table = {
        "me": (ROLES, (*reading, "upload"), 200, ("get", "me")),
        "list_kinds": (ROLES, reading, 200, ("get", "kinds")),
        "list_sites": (ROLES, reading, 200, ("get", "sites")),
        "list_records": (ROLES, reading, 200, ("get", "records/profile")),
        "get_record": (ROLES, reading, 404, ("get", f"records/profile/{approved.pk}")),
        "attachment": (ROLES, reading, 404, ("get", f"attachments/{Attachment.objects.get().pk}")),
        "list_results": (ROLES, reading, 200, ("get", "results")),
        "get_result": (ROLES, reading, 404, ("get", f"results/{result.pk}")),
        "result_file": (ROLES, reading, 404, ("get", f"results/{result.pk}/files/{result.files.get().pk}")),
        "list_due": (editors, reading, 200, ("get", "due")),
        "create_record": (editors, ["write"], 422, ("post", "records/profile", profile_body(draft))),
        "change_record": (editors, ["write"], 404, ("patch", site, {"version": 1, "values": {"name": "x"}})),
        "submit_record": (editors, ["write"], 404, ("post", f"{site}/submit", {"version": 1})),
        "add_photo": (editors, ["write"], 404, ("post", f"{site}/photos", None, ("a.jpg", jpeg()))),
        "push_flux_file": (
            editors,
            ["write", "upload"],
            404,
            ("post", f"stations/{station.pk}/files", None, ("a.csv", FLUX.encode())),
        ),
    }
    paths = api.get_openapi_schema()["paths"]
    assert {operation["operationId"] for methods in paths.values() for operation in methods.values()} == set(
        table
    )

    def outcome(caller, request):
        with transaction.atomic():
            reply = caller(*request)
            transaction.set_rollback(True)
        if caller is outsider and reply.status_code == 200 and "items" in reply.json():
            assert reply.json()["items"] == []
        return 200 if reply.status_code in (201, 202) else reply.status_code

    outsider, strangers = Caller(other_cast, "manager"), [Caller(), Caller(client=as_user(cast.manager))]
    members = {(role, "write"): Caller(cast, role) for role in ROLES}
    members |= {("manager", scope): Caller(cast, "manager", scope) for scope in ("read", "upload")}
    for name, (roles, scopes, foreign, request) in table.items():
        assert [outcome(stranger, request) for stranger in strangers] == [401, 401], name
        assert outcome(outsider, request) == foreign, name
        for (role, scope), caller in members.items():
            assert outcome(caller, request) == (200 if role in roles and scope in scopes else 403), (
                name,
                role,
                scope,
            )


def test_a_result_gives_its_figures_until_its_data_is_reopened(cast, call, approved):
    (listed,) = call.read(f"results?kind=soil_stock&subject={approved.site.ref}")["items"]
    result = call.read(f"results/{listed['id']}")
    assert result["data"]["profiles"][0]["stock_t_c_ha"] == pytest.approx(61.4545, abs=1e-4)
    assert approved.ref in [source["ref"] for source in result["sources"]]
    review.reopen(approved, cast.access("supervisor"), "check")
    assert call.read("results")["items"] == []
    assert call.read("results?outdated=true&kind=soil_stock")["items"][0]["stale"] is True
    verifier = Caller(cast, "verifier")
    assert verifier.read("records/profile")["count"] == 0
    hidden = (f"results/{listed['id']}", f"attachments/{Attachment.objects.get().pk}")
    assert [verifier("get", path).status_code for path in hidden] == [404, 404]


def test_a_record_sent_twice_is_stored_once_and_other_values_under_its_uuid_are_refused(cast, call):
    body = profile_body(add_site(cast))
    first, second = call("post", "records/profile", body), call("post", "records/profile", body)
    assert (first.status_code, second.status_code, first.json()) == (201, 200, second.json())
    assert [first.json()["values"][key] for key in ("year", "permanent", "bedrock")] == [2025, True, False]
    body["values"]["point"] = "P2"
    assert call("post", "records/profile", body).status_code == 409
    assert Profile.objects.get().point == "P1"


def test_a_change_keeps_what_is_not_sent_and_is_applied_once(cast, call):
    record = call("post", "records/profile", profile_body(add_site(cast))).json()
    first, second, third = (layer["id"] for layer in record["parts"]["layers"])
    rows = [{"id": first, "soc_g_kg": None, "remove": False}, {"id": third, "remove": True}]
    change = {"version": 1, "parts": {"layers": [*rows, {"top_cm": 20, "bottom_cm": 30}]}}
    path = f"records/profile/{record['id']}"
    assert [call("patch", path, change).status_code for _ in range(2)] == [200, 200]
    now = call.read(path)
    assert [(r["bottom_cm"], r["soc_g_kg"]) for r in now["parts"]["layers"]] == [
        (10, None),
        (20, 17),
        (30, None),
    ]
    assert (now["version"], now["values"]["permanent"], now["parts"]["layers"][1]["id"]) == (2, True, second)

    late = call("patch", path, {"version": 1, "values": {"point": "P9"}})
    assert (late.status_code, late.json()["differences"]) == (
        409,
        [{"input": "point", "stored": "P1", "sent": "P9"}],
    )
    foreign = {"version": 2, "parts": {"layers": [{"id": third, "top_cm": 50, "bottom_cm": 60}]}}
    assert call("patch", path, foreign).status_code == 422


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda row: {"values": {"point": []}}, "point"),
        (lambda row: {"parts": {"layers": [{"id": row, "remove": "true"}]}}, "body.parts"),
        (lambda row: {"parts": {"layers": [{"id": row, "remove": 1}]}}, "body.parts"),
    ],
)
def test_a_change_that_cannot_be_meant_is_refused_by_name(cast, call, change, place):
    record = call("post", "records/profile", profile_body(add_site(cast))).json()
    body = {"version": 1, **change(record["parts"]["layers"][0]["id"])}
    reply = call("patch", f"records/profile/{record['id']}", body)
    assert (reply.status_code, reply.json()["errors"][0]["input"]) == (422, place)


def test_a_value_emptied_through_the_wrong_step_is_refused_rather_than_kept(cast, call):
    values = {"site": add_site(cast).pk, "installed": "2024-05-06"}
    record = call("post", "records/deployment", {"values": values}).json()
    path, sample = f"records/deployment/{record['id']}", record["parts"]["samples"][0]["id"]

    def send(version, step, value):
        parts = {"samples": [{"id": sample, "d13c_soil": value}]}
        status = call("patch", path, {"version": version, "step": step, "parts": parts}).status_code
        return status, call.read(path)["parts"]["samples"][0]["d13c_soil"]

    assert send(1, "laboratory", -15.2) == (200, -15.2)
    assert send(2, "edit", None) == (422, -15.2)
    assert send(2, "laboratory", None) == (200, None)


def test_a_full_disk_is_explained_and_the_request_can_be_repeated(cast, call, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = f"records/site/{add_site(cast).pk}/photos"
    with monkeypatch.context() as patch:
        patch.setattr("django.core.files.storage.default_storage.save", full)
        reply = call("post", path, file=("pit.jpg", jpeg()))
    assert (reply.status_code, "disk" in reply.json()["detail"]) == (507, True)
    assert call("post", path, file=("pit.jpg", jpeg())).status_code == 201


@pytest.mark.parametrize(("since", "count"), [("0001-01-01T00:00:00", 1), ("9999-12-31T23:59:59-08:00", 0)])
def test_the_earliest_and_latest_times_filter_like_any_other(cast, call, since, count):
    add_site(cast)
    assert call.read(f"sites?updated_since={since}")["count"] == count


def test_every_kind_is_listed_searched_and_filtered_by_site_or_says_that_it_cannot_be(cast, call):
    site = add_site(cast)
    for slug, kind in KINDS.items():
        assert call.read(f"records/{slug}?q=nothing")["items"] == []
        expected = 200 if "site" in kind.filters else 422
        assert call("get", f"records/{slug}?site={site.pk}").status_code == expected


def test_a_locked_record_and_another_roles_kind_cannot_be_changed(call, approved):
    change = {"version": approved.version, "values": {"point": "P9"}}
    assert call("patch", f"records/profile/{approved.pk}", change).status_code == 409
    assert call("post", "records/round", {"values": {"name": "x"}}).status_code == 403


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ({"values": {"code": "A", "latitude": 95, "longitude": 116}}, "latitude"),
        ({"values": {"code": "A", "latitude": 43}}, "longitude"),
        ({"values": {"code": "A", "area_hm2": "inf"}}, "area_hm2"),
        ({"values": {"code": "A", "area_hm2": True}}, "area_hm2"),
        ({"values": {"code": "A", "state": "approved"}}, "state"),
        ({"values": {"code": [1, 2]}}, "code"),
        ({"values": {"code": "A"}, "parts": {"layers": [{"top_cm": 0}]}}, "layers-n0-top_cm"),
        ({"values": {}}, "code"),
        ({"code": "A"}, "body.code"),
    ],
)
def test_bad_values_are_refused_by_name(call, body, place):
    reply = call("post", "records/site", body)
    assert (reply.status_code, reply.json()["errors"][0]["input"], Site.objects.count()) == (422, place, 0)


def test_a_yes_or_no_is_never_guessed(cast, call):
    body = profile_body(add_site(cast))
    body["values"]["bedrock"] = "no"
    assert call("post", "records/profile", body).json()["errors"][0]["input"] == "bedrock"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("nothing", 404),
        ("records/nothing", 404),
        (f"records/site/{10**30}", 404),
        ("sites?limit=0", 422),
        ("sites?q=%00", 422),
        ("sites?stat=draft", 422),
        ("records/batch?site=1", 422),
    ],
)
def test_a_bad_request_is_answered_in_json(call, path, status):
    reply = call("get", path)
    assert (reply.status_code, bool(reply.json()["detail"])) == (status, True)


def test_pages_hold_every_record_once_at_a_steady_number_of_queries(cast, call):
    site = add_site(cast)
    for number in range(7):
        call("post", "records/profile", profile_body(site, f"P{number}"))
    points, address = [], f"records/profile?limit=3&site={site.pk}&state=draft&updated_since=2020-01-01T00:00"
    while address:
        page = call.read(address)
        points += [item["values"]["point"] for item in page["items"]]
        address = page["next"]
    assert (points, page["count"]) == ([f"P{number}" for number in range(7)], 7)

    def queries(limit):
        with CaptureQueriesContext(connection) as made:
            call.read(f"records/profile?limit={limit}")
        return len(made)

    assert queries(1) == queries(7)


def test_kinds_state_the_forms_own_limits(call):
    kinds = {kind["kind"]: kind for kind in call.read("kinds")}
    density = next(f for f in kinds["profile"]["parts"]["layers"] if f["key"] == "bulk_density_g_cm3")
    assert set(kinds) == set(KINDS)
    assert density["limits"] == {"low": 0, "high": 2.65, "low_open": True, "high_open": False}
    assert kinds["deployment"]["steps"] == ["edit", "retrieve", "laboratory"]


def test_a_station_pushes_a_file_once_and_learns_its_status(cast):
    station = cast.create(Station(code="T1", site=add_site(cast)))
    logger = Caller(cast, scope="upload")

    def push(content):
        return logger("post", f"stations/{station.pk}/files", file=("flux.csv", content))

    assert push(FLUX.encode()).json()["status"] == "reading"
    jobs.run_pending()
    assert (push(FLUX.encode()).json()["status"], DataFile.objects.count()) == ("merged", 1)
    assert station.datasets.get().year == 2024
    assert push(b"").status_code == 422


def test_a_token_is_shown_once_follows_its_owners_role_and_can_be_revoked(cast, as_user):
    page, client = f"/p/{cast.programme.pk}/tokens/", as_user(cast.field)
    secret = client.post(page, {"name": "script", "scope": "write"}).context["secret"]
    token = Token.objects.get()
    assert secret not in client.get(page).text
    assert secret not in repr(vars(token))
    call = Caller()
    call.headers["Authorization"] = f"Bearer {secret}"
    membership = Membership.objects.filter(user=cast.field)

    def statuses():
        return call("get", "me").status_code, call("post", "records/site", {"values": {}}).status_code

    assert statuses() == (200, 422)
    membership.update(role="verifier")
    assert statuses() == (200, 403)
    membership.update(active=False)
    assert statuses() == (401, 401)
    membership.update(role="field", active=True)
    assert not as_user(cast.supervisor).get(page).context["tokens"]
    as_user(cast.manager).post(f"{page}{token.pk}/revoke/")
    assert statuses() == (401, 401)


def test_the_description_and_its_page_need_no_login_and_come_in_both_languages(db, client):
    description = client.get("/api/v1/openapi.json").json()
    assert description["paths"]["/api/v1/sites"]["get"]["summary"] == "列出样地"
    shapes = description["components"]["schemas"].values()
    fields = [about for shape in shapes for about in shape["properties"].values() if "description" in about]
    assert fields and [f for f in fields if not re.search("[一-鿿]", f["description"])] == []
    assert "跳过的条数；<code>next</code> 中已带上" in client.get("/api/v1/docs").text
    client.cookies["django_language"] = "en"
    page = client.get("/api/v1/", follow=True).text
    assert "List the sites" in page and "Items in a page" in page and "The frozen tables" in page
    assert all(path in page for path in description["paths"])


def test_answers_are_readable_utf8_whatever_they_quote(call):
    assert "轻牧" in call("post", "records/site", {"values": {"code": "轻牧"}}).text
    for body in ({"values": {"code": "\ud800"}}, {"values": {"\ud800": "x"}}, {"\ud800": 1}):
        reply = call("post", "records/site", body)
        assert (reply.status_code, "detail" in reply.json()) == (422, True)


@pytest.mark.parametrize(
    ("path", "body", "status", "chinese", "english"),
    [
        ("sites?limit=501", None, 422, "不能大于 500", "at most 500"),
        ("sites?limit=x", None, 422, "应为整数", "whole number"),
        ("sites?state=x", None, 422, "'returned', 'approved'。", "one of: 'draft'"),
        ("sites?updated_since=x", None, 422, "写作 %2B", "as %2B"),
        ("records/site", {"code": "A"}, 422, "没有这个键", "no such key"),
        ("records/site", {"uuid": "1"}, 422, "应为 UUID", "Send a UUID"),
        ("records/site", "[]", 422, "应为 JSON 对象", "JSON object"),
        ("records/site", {"parts": {"a": [{"remove": "no"}]}}, 422, "不加引号", "without quotes"),
        ("records/site/1/submit", {}, 422, "缺少此项", "required"),
        ("records/site", '{\n"values": }', 400, "第 2 行第 11 个字符", "line 2, character 11"),
        ("records/site", '{"values": {"code": "样地"}}'.encode("gbk"), 400, "UTF-8 编码", "in UTF-8"),
    ],
)
def test_a_malformed_request_is_explained_in_both_languages(call, path, body, status, chinese, english):
    for language, words in (("zh-CN", chinese), ("en", english)):
        call.headers["Accept-Language"] = language
        reply = call("get" if body is None else "post", path, body)
        assert (reply.status_code, words in reply.text) == (status, True), reply.text


@pytest.mark.parametrize(
    ("language", "wrong_method", "wrong_address"),
    [("zh", "不接受 DELETE", "地址"), ("en", "does not take DELETE", "The address is wrong")],
)
def test_a_wrong_method_or_address_is_an_error_like_any_other(cast, language, wrong_method, wrong_address):
    call = Caller(cast)
    call.headers["Accept-Language"] = language
    reply = call("delete", "records/site")
    assert (reply.status_code, reply["Allow"]) == (405, "GET, POST")
    assert wrong_method in reply.json()["detail"]
    assert wrong_address in call("get", "no/such/address").json()["detail"]
