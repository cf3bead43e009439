"""Spread batches of results over this machine's cores."""

import multiprocessing
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import TYPE_CHECKING, Any

from grassland.commands import one_thread_each, start_django

if TYPE_CHECKING:
    from monitoring.core.recomputing import Tally

Batch = tuple[str, int, list[Any]]  # kind, programme, what is wanted


def _run(batch: Batch) -> "Tally":
    from monitoring.core.recomputing import recompute_batch

    return recompute_batch(*batch)


def run_batches(batches: Iterable[Batch], processes: int | None = None) -> Iterator["Tally"]:
    waiting = list(batches)
    processes = min(processes or os.cpu_count() or 1, len(waiting) // 4)  # a process takes seconds to start
    if processes <= 1:
        yield from map(_run, waiting)
        return
    one_thread_each()
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), start_django) as pool:
        yield from pool.map(_run, waiting)
