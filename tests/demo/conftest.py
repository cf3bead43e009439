"""Tests in this package share one demo programme, built once and rolled back after the last of them."""

import pytest
from django.db import transaction

from grassland.demo import build_demo


@pytest.fixture(scope="package")
def built_demo(django_db_setup, django_db_blocker):
    outer = transaction.atomic()
    with django_db_blocker.unblock():
        outer.__enter__()
    try:
        with django_db_blocker.unblock():
            built = build_demo()
        yield built
    finally:
        with django_db_blocker.unblock():
            transaction.set_rollback(True)
            outer.__exit__(None, None, None)


@pytest.fixture
def demo(built_demo, db):
    return built_demo
