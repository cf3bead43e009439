"""The documented production shape, behind nginx with the shipped configuration and a real certificate."""

import re

import pytest

from tests.operation import steps
from tests.operation.seed import PASSWORD
from tests.processes import free_port, wait_until
from tests.services import tls_proxy
from tests.shared import ROOT
from tests.visitor import Visitor

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def site(production):
    port, production.plain_port = free_port(), free_port()
    production.public = f"https://localhost:{port}"
    production.environment |= {"GRASSLAND_URL": production.public, "GRASSLAND_UPLOAD_MB": "1"}
    production.welcome = production.succeed("manage", "prepare")
    production.gunicorn("--workers", "2")
    with tls_proxy(production.folder, port, production.plain_port, production.port) as tls:
        production.visitor = lambda source="127.0.0.1": Visitor(production.public, tls, source)
        yield production


@pytest.fixture(scope="module")
def supervisor(site):
    return site.visitor().log_in("supervisor", PASSWORD)


def test_the_deployment_check_is_clean(site):
    checked = site.succeed("manage", "check", "--deploy", "--fail-level", "WARNING")
    assert checked.strip() == "System check identified no issues (0 silenced)."


def test_the_printed_link_leads_to_the_first_administrator(site):
    path = re.search(rf"{site.public}(/setup/\w+/)", site.welcome)[1]
    assert "创建" in site.visitor().get(path).text


def test_pages_and_cookies_are_for_https_only(site, supervisor):
    page = supervisor.get("/p/1/")
    assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
    assert page.headers["Content-Security-Policy"].startswith("default-src 'self'")
    assert supervisor.cookies["sessionid"]["secure"] and supervisor.cookies["sessionid"]["httponly"]
    assert supervisor.cookies["csrftoken"]["secure"]
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text)
    assert assets and {supervisor.get(asset).status for asset in assets} == {200}
    for url in (f"http://localhost:{site.plain_port}", site.url):
        assert Visitor(url).get("/login/").location == f"{site.public}/login/"


def test_other_hosts_and_origins_are_refused(supervisor):
    assert supervisor.get("/p/1/", {"Host": "elsewhere.invalid"}).status == 400
    fields = {"code": "by-proxy"}
    assert supervisor.post("/p/1/site/new/", fields, {"Origin": "https://elsewhere.invalid"}).status == 403
    assert supervisor.post("/p/1/site/new/", fields).status == 302


def test_failed_logins_lock_out_their_own_address_only(site):
    guesser = site.visitor("127.0.0.2")
    for number in range(5):
        guesser.try_login("manager", "wrong", {"X-Forwarded-For": f"127.0.1.{number}"})
    assert guesser.try_login("manager", PASSWORD).status == 429
    assert site.sql("SELECT host(ip_address) FROM axes_accessattempt") == [("127.0.0.2",)]
    site.visitor("127.0.0.3").log_in("manager", PASSWORD)


def test_an_upload_above_the_limit_is_explained(supervisor):
    """The file is larger than any socket's buffer, so nginx is still sending it when it is refused."""
    for _attempt in range(10):
        reply = supervisor.post("/p/1/imports/columns/", {"file": ("large.csv", bytes(30 * 1024**2))})
        assert reply.status == 413 and "1 MB" in reply.text


def test_a_refusal_that_needs_no_look_at_the_upload_reaches_its_sender(site):
    for _attempt in range(50):
        assert site.visitor().request("POST", "/nowhere/", bytes(1000 * 1024)).status == 404


def test_stored_files_come_only_through_permission_checks(site, supervisor):
    ((path,),) = site.sql("SELECT content FROM core_storedfile WHERE name = '测定.csv'")
    for guess in (f"/{path}", f"/files/{path}", f"/media/{path}", f"/static/../files/{path}"):
        assert supervisor.get(guess).status in (400, 404)
    assert site.visitor().get("/p/1/imports/1/original/").location.startswith("/login/")
    assert supervisor.get("/p/1/imports/1/original/").body == (site.data / "files" / path).read_bytes()


def test_long_jobs_have_their_own_queue_and_workers_share_the_files(site, supervisor):
    site.worker("default")
    steps.approve(supervisor, 2)
    steps.assert_one_right_result(site, 2)
    job = supervisor.post("/p/1/results/2/issue/", {"language": "zh"}).location
    steps.approve(supervisor, 3)
    wait_until(lambda: steps.job_of(site, 3)[0] == "done")
    assert site.sql("SELECT queue, state FROM core_job WHERE subject = 'result:2'") == [("long", "queued")]

    site.worker("long")
    steps.wait_for_jobs(site)
    assert supervisor.get(f"{supervisor.get(job).location}package.zip").body.startswith(b"PK")


def test_every_variable_that_the_product_reads_is_documented():
    sources = [path for top in ("grassland", "monitoring", "reports") for path in (ROOT / top).rglob("*.py")]
    read = {
        name for path in sources for name in re.findall(r'"(GRASSLAND_[A-Z_]+)"', path.read_text("utf-8"))
    }
    documented = (ROOT / "docs" / "deployment.md").read_text("utf-8")
    assert len(read) > 5
    assert [name for name in read if f"`{name}`" not in documented] == []
