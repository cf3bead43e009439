"""Queue and run background jobs. However often a job is delivered, its writes are committed once."""

import errno
import hashlib
import json
import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from celery import shared_task
from django.conf import settings
from django.db import DatabaseError, close_old_connections, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from monitoring.core.models import Job, Programme, User
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.table import Problem, SheetErrors

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

logger = logging.getLogger(__name__)
MAX_STORED_ERRORS = 200
_broker_paused_until = 0.0


class ClaimLost(Exception):
    """The job was given to another run, which will finish it."""


class Run:
    """One attempt at a job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._reported = time.monotonic()

    def mine(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, claim=self.job.claim, state=Job.State.RUNNING)

    def progress(self, share: float) -> None:
        """Report the share done, 0 to 1. Cheap enough to call in a loop."""
        if time.monotonic() - self._reported > 0.5:
            self._reported = time.monotonic()
            self.mine().update(progress=min(1, max(0, share)), alive_at=timezone.now())

    @contextmanager
    def finishing(self) -> Iterator[Job]:
        """Do the job's writes in here: they commit together with its completion. Set `job.url` inside."""
        with transaction.atomic():
            if not self.mine().update(state=Job.State.DONE, progress=1, finished_at=timezone.now()):
                raise ClaimLost
            yield self.job
            Job.objects.filter(pk=self.job.pk).update(url=self.job.url, label=self.job.label[:300])


@dataclass(frozen=True)
class Handler:
    """`work` raises Refusal or SheetErrors to fail in plain words."""

    name: str
    title: "StrOrPromise | Callable[[Job], str]"
    work: Callable[[Run], None]
    queue: str = "default"  # or "long"


HANDLERS: dict[str, Handler] = {}


def register_handler(handler: Handler) -> Handler:
    HANDLERS[handler.name] = handler
    return handler


def title_of(job: Job) -> str:
    title = HANDLERS[job.handler].title
    return title(job) if callable(title) else str(title)


def job_key(programme_id: int, handler: str, params: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps([programme_id, handler, params], sort_keys=True).encode()).hexdigest()


@transaction.atomic(savepoint=False)
def enqueue(
    handler: Handler,
    programme: Programme,
    user: User,
    params: Mapping[str, Any],
    *,
    label: str = "",
    subject: str = "",
    queue: str | None = None,
) -> Job:
    """Record a job and send it once the transaction commits. An equal job that still waits is reused."""
    key = job_key(programme.pk, handler.name, params)
    # The row lock keeps a worker from starting that job before this transaction's changes are visible.
    if waiting := Job.objects.select_for_update().filter(key=key, state=Job.State.QUEUED).last():
        return waiting
    job = Job.objects.create(
        programme=programme,
        handler=handler.name,
        params=dict(params),
        key=key,
        queue=queue or handler.queue,
        label=label[:300],
        subject=subject,
        requested_by=user,
        sent_at=timezone.now(),
    )
    transaction.on_commit(partial(send, job.pk, job.queue))
    return job


def send(job_id: int, queue: str) -> bool:
    """Tell the workers. If the broker is down the job waits in the table, and is sent again later."""
    global _broker_paused_until
    if time.monotonic() >= _broker_paused_until:
        try:
            run_job.apply_async((job_id,), queue=queue)
        except Exception as error:
            logger.warning("Job %s waits for the broker: %s", job_id, error)
            # A broker that hangs costs one time-out, not one for each job of a bulk approval.
            _broker_paused_until = time.monotonic() + settings.JOB_LEASE_SECONDS / 6
        else:
            return True
    Job.objects.filter(pk=job_id).update(sent_at=None)
    return False


def retry(job: Job, user: User) -> Job:
    """A failed job stays in the list; its retry is a new one."""
    handler = HANDLERS[job.handler]
    return enqueue(
        handler, job.programme, user, job.params, label=job.label, subject=job.subject, queue=job.queue
    )


@shared_task(name="grassland.run_job")
def run_job(job_id: int) -> None:
    close_old_connections()
    try:
        execute(job_id, heartbeat=True)
    finally:
        if not settings.REDIS_URL:
            connection.close()  # a thread of the embedded worker


def execute(job_id: int, heartbeat: bool = False) -> None:
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    claim = uuid.uuid4()
    if not waiting.update(
        state=Job.State.RUNNING, claim=claim, attempts=F("attempts") + 1, alive_at=timezone.now(), progress=0
    ):
        return
    job = Job.objects.select_related("programme", "requested_by").filter(pk=job_id, claim=claim).first()
    if job is None:
        return
    run, over = Run(job), threading.Event()
    if heartbeat:
        threading.Thread(target=_beat, args=(run, over), daemon=True).start()
    try:
        HANDLERS[job.handler].work(run)
        run.mine().update(state=Job.State.DONE, progress=1, finished_at=timezone.now())
    except ClaimLost:
        pass
    except Exception as error:
        errors = [_stored(problem) for problem in _explain(error, job)[:MAX_STORED_ERRORS]]
        run.mine().update(state=Job.State.FAILED, errors=errors, finished_at=timezone.now())
    finally:
        over.set()


def run_pending(programme: Programme | None = None) -> None:
    """Run what waits, in this thread, until nothing does. For the demo and for commands."""
    waiting = Job.objects.filter(state=Job.State.QUEUED).order_by("pk")
    if programme:
        waiting = waiting.filter(programme=programme)
    while job_id := waiting.values_list("pk", flat=True).first():
        execute(job_id)


def _beat(run: Run, over: threading.Event) -> None:
    while not over.wait(settings.JOB_LEASE_SECONDS / 4):
        with suppress(DatabaseError):
            run.mine().update(alive_at=timezone.now())
        connection.close()


def out_of_space(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
    return isinstance(error, DatabaseError) and any(
        s in str(error) for s in ("disk is full", "No space left")
    )


def _explain(error: Exception, job: Job) -> list[Problem]:
    if isinstance(error, Refusal):
        return [Problem(why) for why in error.notes]
    if isinstance(error, SheetErrors):
        return list(error.problems)
    logger.error("Job %s (%s) failed", job.pk, job.handler, exc_info=error)
    if out_of_space(error):
        return [Problem(note("core.no_space"))]
    return [
        Problem(
            note("core.no_memory") if isinstance(error, MemoryError) else note("core.crashed", job=job.pk)
        )
    ]


def _stored(problem: Problem) -> dict[str, Any]:
    place = {"sheet": problem.sheet, "row": problem.row, "column": problem.column, "value": problem.value}
    text = json.dumps({**problem.note.as_json(), "place": place}, default=str)
    return dict(json.loads(text.replace("\\u0000", "\\ufffd")))  # PostgreSQL's JSON has no NUL


def problems_of(job: Job) -> list[Problem]:
    return [Problem(Note.from_json(error), **error.get("place", {})) for error in job.errors]
