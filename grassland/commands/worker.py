"""`grassland worker`: a Celery worker for installations with Redis. Other flags go to Celery."""

import sys
from collections.abc import Sequence

from grassland.commands import one_thread_each, start_django


def main(argv: Sequence[str]) -> int:
    one_thread_each()
    start_django()

    from django.conf import settings

    from grassland.celery import app

    if not settings.REDIS_URL and "--help" not in argv:
        print(
            "Set REDIS_URL to run a separate worker. Without it, `grassland serve` runs the jobs.",
            file=sys.stderr,
        )
        return 1
    pool = ["--pool=solo"] if sys.platform == "win32" else []
    app.worker_main(["worker", "--loglevel=INFO", "--without-mingle", "--without-gossip", *pool, *argv])
    return 0
