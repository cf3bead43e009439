"""The same tower-years (read, screened, u* with 200 resamples, filled, stored) on one worker and on two."""

import time
from argparse import Namespace
from collections.abc import Sequence

from celery import Celery

from benchmarks.province.stage import province, with_redis
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Job
from monitoring.core.tasks.jobs import enqueue
from monitoring.flux.models import Dataset
from monitoring.flux.tasks import PROCESS
from tests.processes import Installation

TARGET, MOST = 1.6, 30


def seconds_for(cast: Demo, datasets: Sequence[int], broker: Celery) -> float:
    ids = [enqueue(PROCESS, cast.programme, cast.supervisor, {"dataset": pk}).pk for pk in datasets]
    start, jobs = time.perf_counter(), Job.objects.filter(pk__in=ids)
    for pk in ids:  # this process itself was started without Redis
        broker.send_task("grassland.run_job", (pk,), queue=PROCESS.queue)
    while jobs.filter(finished_at=None).exists():
        assert time.perf_counter() - start < 900
        time.sleep(0.2)
    assert not jobs.exclude(state=Job.State.DONE).exists()
    return time.perf_counter() - start


def run(installation: Installation, options: Namespace) -> int:
    cast, seconds = province(), []
    datasets = list(
        Dataset.objects.filter(station__code__startswith="NM-").values_list("pk", flat=True)[:MOST]
    )
    with (
        with_redis(installation),
        Celery(broker=installation.environment["REDIS_URL"], set_as_current=False) as broker,
    ):
        for count in (1, 2):
            installation.worker("long")
            seconds_for(cast, datasets[: 2 * count], broker)  # to warm up
            seconds.append(seconds_for(cast, datasets, broker))
            print(f"{seconds[-1]:8.1f} s  {len(datasets)} tower-years, workers: {count}", flush=True)
    print(f"Two workers are {seconds[0] / seconds[1]:.2f} times as fast as one.")
    return seconds[0] / seconds[1] < TARGET
