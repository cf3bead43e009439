"""Installations made from one seed, as SQLite with the embedded server or in the production shape."""

import shutil
from contextlib import ExitStack

import pytest

from tests.processes import Installation, postgres_database
from tests.services import Redis

LEASE = {"GRASSLAND_JOB_LEASE_SECONDS": "4"}


@pytest.fixture(scope="session")
def seeded(tmp_path_factory):
    """Never changed: tests copy its data folder or restore its backup."""
    installation = Installation(tmp_path_factory.mktemp("seeded"))
    installation.succeed("manage", "prepare")
    installation.python("from tests.operation.seed import seed; seed()")
    installation.backup = installation.folder / "seed.zip"
    installation.succeed("backup", installation.backup)
    return installation


@pytest.fixture
def embedded(seeded, tmp_path):
    with Installation(tmp_path / "embedded", **LEASE) as installation:
        shutil.copytree(seeded.data, installation.data)
        yield installation


@pytest.fixture(scope="module")
def production(seeded, tmp_path_factory):
    """PostgreSQL and Redis, with no process started yet."""
    folder = tmp_path_factory.mktemp("production")
    with ExitStack() as stack:
        redis, database = stack.enter_context(Redis(folder)), stack.enter_context(postgres_database())
        installation = stack.enter_context(
            Installation(folder, DATABASE_URL=database, REDIS_URL=redis.url, **LEASE)
        )
        installation.redis = redis
        installation.succeed("restore", seeded.backup)
        yield installation
