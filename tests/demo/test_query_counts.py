"""No page makes more queries because there are more rows."""

from collections import Counter

from django.core.cache import caches
from django.db import connection

from benchmarks.province import addresses, data
from monitoring.core.computation.recomputing import recompute_batch
from monitoring.flux.models import Maintenance, Station

# A query for each row shows as one statement repeated. Each drop-down or badge may repeat one a few times.
MOST_REPEATS = 4


def grow(demo, numbers):
    sites = data.add_sites(demo, numbers)
    stations = [Station(code=f"{site.code}-T", site=site) for site in sites]
    data.enter(demo, stations)
    data.enter(demo, [Maintenance(station=station, cleaned=True) for station in stations], "draft")
    for batch in data.results_wanted(demo, sites):
        assert not recompute_batch(*batch).left


def statements(client, pages):
    found = {}
    caches["reports"].clear()
    for name, url in pages.items():
        seen = Counter()

        def count(execute, sql, *rest, seen=seen):
            seen[sql] += 1
            return execute(sql, *rest)

        with connection.execute_wrapper(count):
            if client.get(url).status_code == 200:
                found[name] = seen
    return found


def test_query_counts_do_not_grow_with_rows(demo, as_user):
    client = as_user(demo.manager)
    grow(demo, range(6))
    pages = addresses.overviews(demo)
    pages |= {name: urls[0] for name, urls in addresses.details(demo, 1).items() if "result" not in name}
    before = statements(client, pages)
    grow(demo, range(6, 18))
    after = statements(client, pages)

    assert len(before) > 80
    assert {
        name: (before[name].total(), now.total())
        for name, now in after.items()
        if now.total() > before[name].total()
    } == {}
    # This also covers the kinds of record that only the demo has.
    assert {name: now.most_common(1) for name, now in after.items() if max(now.values()) > MOST_REPEATS} == {}
