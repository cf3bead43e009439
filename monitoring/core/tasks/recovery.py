"""Finish what a dead worker or a lost message left behind. No broker does this for us."""

import logging
import threading
from datetime import timedelta

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from monitoring.core.models import Job
from monitoring.core.tasks.jobs import send
from monitoring.methods.notes import note

logger = logging.getLogger(__name__)
MAX_ATTEMPTS = 3
RESEND_AT_ONCE = 200


def recover(everything: bool = False) -> None:
    """Queue silent jobs again and resend those that have waited too long.

    `everything` is for a process that knows it is the only worker, with a broker that starts empty.
    """
    now = timezone.now()
    cutoff = now if everything else now - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    silent = Job.objects.filter(state=Job.State.RUNNING, alive_at__lte=cutoff)
    if silent.exists():
        _release(silent)
    overdue = Job.objects.filter(Q(sent_at=None) | Q(sent_at__lte=cutoff), state=Job.State.QUEUED)
    jobs = overdue.order_by("pk").values_list("pk", "queue")
    for job_id, queue in list(jobs if everything else jobs[:RESEND_AT_ONCE]):
        Job.objects.filter(pk=job_id).update(sent_at=now)
        if not send(job_id, queue):
            return


@transaction.atomic
def _release(silent: QuerySet[Job]) -> None:
    # A locked row is a job that is committing. Waiting for it would hold up the recovery of all others.
    ids = list(silent.select_for_update(skip_locked=True).values_list("pk", flat=True))
    lost = Job.objects.filter(pk__in=ids, state=Job.State.RUNNING)
    lost.filter(attempts__gte=MAX_ATTEMPTS).update(
        state=Job.State.FAILED, errors=[note("core.interrupted").as_json()], finished_at=timezone.now()
    )
    lost.update(state=Job.State.QUEUED, claim=None, sent_at=None)


def start_watch(stop: threading.Event) -> None:
    def watch() -> None:
        while not stop.wait(settings.JOB_LEASE_SECONDS / 6):
            try:
                recover()
            except Exception:
                logger.exception("Could not look for interrupted jobs")
            finally:
                connection.close()

    threading.Thread(target=watch, name="job-watch", daemon=True).start()
