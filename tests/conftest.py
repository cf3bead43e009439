"""The fixed cast of users, and logged-in clients."""

import pytest
from django.test import Client

from tests.cast import make_cast

pytest_plugins = ["tests.browsing"]


@pytest.fixture
def cast(db):
    """A programme with one member in each role. See `monitoring.core.demo_cast.Demo` for its helpers."""
    return make_cast()


@pytest.fixture
def other_cast(db):
    """A second programme, whose members are outsiders to the first."""
    return make_cast("other-")


@pytest.fixture
def as_user():
    def logged_in(user, language=None):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        if language:
            client.cookies["django_language"] = language
        return client

    return logged_in


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
        # Tests that share a costly fixture go to one core: those of a file, or of these whole folders.
        shared = item.path.parent.name in ("demo", "operation")
        item.add_marker(
            pytest.mark.xdist_group(item.path.parent.name if shared else item.nodeid.split("::")[0])
        )
