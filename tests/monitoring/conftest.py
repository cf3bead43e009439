"""A reviewer's ruling on a profile or quadrat."""

import pytest
from django.urls import reverse

from monitoring.core.tasks import jobs
from monitoring.core.workflow import review
from tests.monitoring.surveys.steps import REASON


@pytest.fixture
def rule(cast, as_user):
    """Press the record's button for excluding it, or for counting it again."""

    def press(record, user=cast.supervisor, **fields):
        url = reverse("surveys:exclude", args=[cast.programme.pk, record.slug, record.pk])
        fields = {"reason": REASON, "stamp": cast.reload(record).stamp(), **fields}
        return as_user(user).post(url, fields, follow=True)

    return press


@pytest.fixture
def overturn(cast, rule):
    def correct(record):
        review.reopen(cast.reload(record), cast.access("supervisor"), "复核")
        rule(record)
        cast.approve(cast.reload(record))
        jobs.run_pending()

    return correct
