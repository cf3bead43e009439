import pytest
from django.core.cache import caches

from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from tests.monitoring.columns.entry import enter


@pytest.fixture
def deployment(cast, as_user):
    """The worked example's site XL-01, approved and computed."""
    caches["reports"].clear()
    caches["large_results"].clear()
    approved = cast.approve(enter(as_user(cast.field), cast))
    run_pending()
    return approved


@pytest.fixture
def result(deployment):
    return Result.objects.get()
