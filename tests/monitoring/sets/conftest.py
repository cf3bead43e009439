import pytest


@pytest.fixture
def team(cast, as_user):
    return as_user(cast.field, "en")


@pytest.fixture
def supervisor(cast, as_user):
    return as_user(cast.supervisor, "en")
