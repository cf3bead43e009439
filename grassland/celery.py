"""The Celery application, and the worker that runs inside the embedded server."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery, signals

from grassland.commands import SETTINGS

os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("grassland")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.worker_ready.connect
def _watch_jobs(**_: Any) -> None:
    from monitoring.core.tasks.recovery import start_watch

    start_watch(threading.Event())


@contextmanager
def embedded_worker() -> Iterator[None]:
    """Run tasks on threads of this process. Jobs that an earlier process left unfinished run again."""
    from celery.worker import state

    from monitoring.core.tasks.recovery import recover, start_watch

    worker = app.WorkController(
        pool="threads",
        concurrency=3,
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    thread = threading.Thread(target=worker.start, name="worker", daemon=True)
    stop = threading.Event()
    thread.start()
    recover(everything=True)
    start_watch(stop)
    try:
        yield
    finally:
        stop.set()
        state.should_stop = 0  # an exit code: Celery's own way to ask its loop to end
        thread.join(10)
        state.should_stop = None
