"""What the steps share."""

import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import connection
from django.test import Client

from grassland.upgrade import prepare
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Programme, Role, User
from tests.processes import Installation
from tests.services import Redis
from tests.visitor import Visitor

NAME = "全省监测（虚构数据）"


def province() -> Demo:
    """The benchmarks change data, so they run on nothing but what `generate` made."""
    if list(Programme.objects.values_list("name", "is_demo")) != [(NAME, True)]:
        sys.exit("This is not a generated province. Run `generate` on an empty folder and database first.")
    prepare(backup=False)  # it may have been generated before the latest migration
    return Demo(
        Programme.objects.get(), **{role: User.objects.get(username=f"demo-{role}") for role in Role.values}
    )


@contextmanager
def with_redis(installation: Installation) -> Iterator[None]:
    with Redis(installation.folder) as redis:
        installation.environment["REDIS_URL"] = redis.url
        try:
            yield
        finally:
            installation.kill()


@contextmanager
def serving(installation: Installation) -> Iterator[None]:
    """The production shape on PostgreSQL, and the embedded server on SQLite."""
    if connection.vendor == "sqlite":
        installation.serve()
        yield
        return
    with with_redis(installation):
        installation.succeed("manage", "prepare")
        installation.gunicorn()
        installation.worker()
        yield


def logged_in(installation: Installation, user: User) -> Visitor:
    client, visitor = Client(), Visitor(installation.url)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    visitor.cookies["sessionid"] = client.cookies["sessionid"].value
    assert visitor.get("/csrf/").status == 200
    return visitor


def percentile(values: Sequence[float], percent: float) -> float:
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{time.perf_counter() - start:8.1f} s  {what}", flush=True)
