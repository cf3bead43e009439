"""One user, one request at a time. Record and result pages are each time another, seen for the first time."""

import re
import shutil
import time
from argparse import Namespace
from itertools import cycle, islice

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.province import addresses
from benchmarks.province.stage import logged_in, percentile, province, serving, timed
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Job, Result
from monitoring.core.tasks import jobs
from reports.page import is_large
from reports.tasks import request_layout
from tests.processes import Installation, wait_until
from tests.visitor import Visitor

TARGET_MS, MEDIAN_TARGET_MS, WARM_UP = 200, 30, 6
CHART = re.compile(r'"(/p/[^"]+/charts/[^"]+\.png)"')
AS_VERIFIER = (
    "home",
    "overview:sites",
    "list of site",
    "list of profile",
    "list of reference",
    "reports:results",
    "surveys:outcomes",
)


def milliseconds(visitor: Visitor, url: str) -> float:
    start = time.perf_counter()
    reply = visitor.get(url)
    assert reply.status == 200, (url, reply.status)
    return 1000 * (time.perf_counter() - start)


def stand_in_for_autovacuum() -> None:
    """It is on by default. Without it, the dead rows of the other steps would be timed too."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            if cursor.execute("SHOW autovacuum").fetchone() == ("off",):
                print("Autovacuum is off, so the database is vacuumed first.")
                cursor.execute("VACUUM ANALYZE")


def lay_out_large_results(cast: Demo) -> None:
    """The cache starts empty, so the jobs that follow these results' calculations are run again."""
    for result in Result.objects.filter(programme=cast.programme).valid().brief():
        if addresses.of_many_sites(result) and is_large(result):
            with timed(f"the job that lays out {result.kind}, with its charts, in both languages"):
                jobs.execute(request_layout(result).pk)


def run(installation: Installation, options: Namespace) -> int:
    cast, client = province(), Client(SERVER_NAME="127.0.0.1")
    client.force_login(cast.manager, backend="django.contrib.auth.backends.ModelBackend")
    stand_in_for_autovacuum()
    shutil.rmtree(installation.data / "cache", ignore_errors=True)
    details = addresses.details(cast, options.requests + WARM_UP)
    if any("many sites" in name and re.search(options.only, name) for name in details):
        lay_out_large_results(cast)
    with serving(installation):
        manager, verifier = logged_in(installation, cast.manager), logged_in(installation, cast.verifier)
        pages: dict[str, tuple[Visitor, list[str]]] = {}
        for name, url in addresses.overviews(cast).items():
            if (reply := manager.get(url)).status in (302, 405):
                continue
            pages[name] = manager, [url]
            if b"page=2" in reply.body:
                variants = {
                    k: q for k, q in addresses.VARIANTS.items() if k != "search" or b'name="q"' in reply.body
                }
                pages |= {f"{name}, {how}": (manager, [f"{url}?{query}"]) for how, query in variants.items()}
            if name in AS_VERIFIER:
                pages[f"{name}, as verifier"] = verifier, [url]
        pages |= {name: (manager, [url]) for name, url in addresses.narrowed(cast).items()}
        pages |= {name: (manager, urls) for name, urls in details.items()}

        first_views = {}
        for name, (_visitor, (url, *_)) in list(pages.items()):
            if "many sites" in name and re.search(options.only, name):
                first_views[name] = milliseconds(manager, url)
                if charts := CHART.findall(manager.get(url).text):
                    pages[f"{name}: its charts"] = manager, charts
                    first_views[f"{name}: its charts"] = max(milliseconds(manager, each) for each in charts)
        wait_until(lambda: not Job.objects.filter(state__in=("queued", "running")).exists(), seconds=600)

        print(f"{'median':>8}{'p95 ms':>8}{'queries':>8}")
        slowest = {}
        for name, (visitor, urls) in pages.items():
            if not re.search(options.only, name):
                continue
            remark = f" (first view: {first_views[name]:.0f} ms)" if name in first_views else ""
            times = [milliseconds(visitor, url) for url in islice(cycle(urls), WARM_UP + options.requests)][
                WARM_UP:
            ]
            client.cookies["sessionid"] = visitor.cookies["sessionid"].value
            with CaptureQueriesContext(connection) as queries:
                client.get(urls[0])
            slowest[name] = percentile(times, 95)
            missed = "  MISSED" if slowest[name] >= TARGET_MS else ""
            print(
                f"{percentile(times, 50):8.0f}{slowest[name]:8.0f}{len(queries):8}  {name}{remark}{missed}",
                flush=True,
            )
    within = sum(ms < TARGET_MS for ms in slowest.values())
    print(f"{within} of {len(slowest)} under {TARGET_MS} ms at p95. The median page's p95 is", end=" ")
    median = percentile(list(slowest.values()), 50)
    print(f"{median:.0f} ms (target {MEDIAN_TARGET_MS}), and the slowest's {max(slowest.values()):.0f} ms.")
    return within < len(slowest) or (not options.only and median >= MEDIAN_TARGET_MS)
