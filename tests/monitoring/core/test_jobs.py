from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from monitoring.core.computation import results
from monitoring.core.models import Job, Result
from monitoring.core.tasks import jobs
from monitoring.core.tasks.recovery import recover
from monitoring.core.workflow import review
from tests.monitoring.columns.entry import enter


@pytest.fixture
def deployment(cast, as_user):
    return cast.approve(enter(as_user(cast.field), cast))


def meddle(monkeypatch, during):
    """Let something happen after the job has read its inputs and before it stores its result."""
    producer = results.PRODUCERS["column_input"]

    def gather(*arguments):
        gathered = producer.gather(*arguments)
        monkeypatch.undo()
        during()
        return gathered

    monkeypatch.setitem(results.PRODUCERS, "column_input", replace(producer, gather=gather))


def test_a_job_delivered_twice_stores_one_result(deployment):
    job = Job.objects.get()
    jobs.execute(job.pk)
    jobs.execute(job.pk)
    assert Result.objects.count() == 1


def test_asking_again_without_a_change_keeps_the_result(cast, deployment):
    jobs.run_pending()
    again = results.recompute(Result.objects.get(), cast.supervisor)
    jobs.run_pending()
    again.refresh_from_db()
    assert again.url == Result.objects.valid().get().get_absolute_url()


def test_data_reopened_during_the_calculation_gives_no_result(cast, deployment, monkeypatch, as_user):
    meddle(monkeypatch, lambda: review.reopen(deployment, cast.access("supervisor"), "wait"))
    jobs.run_pending()
    assert not Result.objects.exists()
    assert (
        "Results use approved data only" in as_user(cast.field, "en").get(deployment.get_absolute_url()).text
    )


def test_a_run_that_lost_its_claim_stores_nothing(deployment, monkeypatch):
    meddle(monkeypatch, lambda: recover(everything=True))
    jobs.execute(Job.objects.get().pk)
    assert not Result.objects.exists()
    jobs.run_pending()
    assert (Result.objects.count(), Job.objects.get().attempts) == (1, 2)


def test_a_crash_is_shown_in_plain_words_and_can_be_retried(cast, deployment, monkeypatch, as_user):
    meddle(monkeypatch, lambda: 1 / 0)
    jobs.run_pending()
    client, job = as_user(cast.supervisor, "en"), Job.objects.get()
    page = client.get(job.get_absolute_url()).text
    assert "your data is unchanged" in page and "ZeroDivision" not in page
    retried = client.post(f"{job.get_absolute_url()}retry/").url
    assert "<progress" in client.get(retried).text
    jobs.run_pending()
    assert client.get(retried).url == Result.objects.get().get_absolute_url()
    assert "Not completed" not in client.get(deployment.get_absolute_url()).text


@pytest.mark.parametrize(
    ("silent_s", "attempts", "state"), [(5, 1, "running"), (90, 1, "queued"), (90, 3, "failed")]
)
def test_a_silent_job_is_queued_again_but_not_for_ever(deployment, silent_s, attempts, state):
    Job.objects.update(
        state="running", attempts=attempts, alive_at=timezone.now() - timedelta(seconds=silent_s)
    )
    recover()
    assert Job.objects.get().state == state
