"""50 users on PostgreSQL, or 10 on SQLite, each posting forms without a pause. Every value is read back."""

import random
import re
import secrets
import time
import uuid
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

from django.db import connection

from benchmarks.province.data import EDGES_CM
from benchmarks.province.stage import logged_in, percentile, province, serving
from monitoring.core.demo_cast import Demo
from monitoring.core.kinds import KINDS
from monitoring.core.models import Membership, User
from monitoring.sites.models import Site
from monitoring.surveys.forms.profiles import LayerRow
from monitoring.surveys.models import Layer, Quadrat
from tests.processes import Installation
from tests.visitor import Visitor

TARGET_PER_S, WITH_PAGE_PER_S = 60, 45
# name → (the kind, whether the saved record's page is then fetched as a browser would)
RUNS = {
    "quadrat": ("quadrat", False),
    "quadrat, then its page": ("quadrat", True),
    "profile of 10 layers": ("profile", False),
    "profile of 10 layers, then its page": ("profile", True),
}


def field_team(cast: Demo, count: int) -> list[User]:
    users = [User.objects.get_or_create(username=f"field-{number}")[0] for number in range(count)]
    for user in users:
        Membership.objects.get_or_create(programme=cast.programme, user=user, role="field")
    return users


def fields(slug: str, value: float) -> dict[str, object]:
    """As the page sends them without a photograph: the empty inputs too, and the guards against a double save."""
    form = dict.fromkeys(KINDS[slug].form("new").base_fields, "")
    form |= {"_uuid": uuid.uuid4(), "_save": secrets.token_hex(9)}
    if slug == "quadrat":
        return form | {
            "cover_percent": 45,
            "shoot_g_m2": value,
            "root_g_m2": 1100,
            "root_depth_cm": 30,
            "litter_g_m2": 40,
        }
    rows = [
        dict.fromkeys(LayerRow.base_fields, "")
        | {"top_cm": top, "bottom_cm": bottom, "soc_g_kg": value, "bulk_density_g_cm3": 1.2}
        for (top, bottom), _parallel in product(pairwise(EDGES_CM), (1, 2))
    ]
    return form | {f"layers-new{n}-{name}": cell for n, row in enumerate(rows) for name, cell in row.items()}


def save_many(
    cast: Demo, visitors: list[Visitor], slug: str, follow: bool, each: int
) -> tuple[float, list[float], int]:
    """(forms a second, each one's milliseconds, values lost or wrong)"""
    sites, mark = list(Site.objects.values_list("pk", flat=True)), secrets.token_hex(3)
    sent = {f"{mark}-{n}": round(10 + n / 1000, 3) for n in range(len(visitors) * each)}

    def work(number: int) -> list[float]:
        times = []
        for point in list(sent)[number :: len(visitors)]:
            start = time.perf_counter()
            form = fields(slug, sent[point]) | {
                "site": random.choice(sites),
                "point": point,
                "date": "2025-08-06",
            }
            page = visitors[number].post(f"/p/{cast.programme.pk}/{slug}/new/", form, plain=True).location
            if follow:
                assert visitors[number].get(page).status == 200
            visitors[number].cookies.pop("messages", None)  # the page shows and clears them
            times.append(1000 * (time.perf_counter() - start))
        return times

    start = time.perf_counter()
    with ThreadPoolExecutor(len(visitors)) as pool:
        times = [ms for own in pool.map(work, range(len(visitors))) for ms in own]
    rate = len(times) / (time.perf_counter() - start)
    if slug == "quadrat":
        stored, expected = (
            Quadrat.objects.filter(point__startswith=mark).values_list("point", "shoot_g_m2"),
            1,
        )
    else:
        stored, expected = (
            Layer.objects.filter(profile__point__startswith=mark).values_list("profile__point", "soc_g_kg"),
            10,
        )
    return rate, times, abs(len(sent) * expected - sum(sent[point] == value for point, value in stored))


def run(installation: Installation, options: Namespace) -> int:
    cast, postgres, missed = province(), connection.vendor == "postgresql", False
    with serving(installation):
        visitors = [logged_in(installation, user) for user in field_team(cast, 50 if postgres else 10)]
        for name, (slug, follow) in RUNS.items():
            if not re.search(options.only, name):
                continue
            save_many(cast, visitors, slug, follow, 1)  # to warm up
            rate, times, lost = save_many(cast, visitors, slug, follow, options.requests)
            print(f"{name}: {len(visitors)} users, {len(times)} forms, {rate:.0f} a second,", end=" ")
            print(f"p95 {percentile(times, 95):.0f} ms, {lost} values lost", flush=True)
            missed |= bool(lost) or (postgres and rate < (WITH_PAGE_PER_S if follow else TARGET_PER_S))
    locked = installation.output().count("database is locked")
    print(f'"database is locked": {locked}')
    return missed or bool(locked)
