"""Spread results over this machine's cores."""

import gc
import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from grassland.commands import one_thread_each, start_django

if TYPE_CHECKING:
    from monitoring.core.computation.recomputing import Tally

Batch = tuple[str, int, list[Any]]  # kind, programme, what is wanted


def run_batch(batch: Batch) -> "Tally":
    from monitoring.core.computation.recomputing import recompute_batch

    return recompute_batch(*batch)


def _start() -> None:
    start_django()
    gc.freeze()
    gc.set_threshold(1_000_000)  # a calculation makes millions of rows and hardly a cycle


@contextmanager
def sharing(worth: int, processes: int | None = None) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` over as many processes as the work is `worth`: each takes seconds to start."""
    processes = min(processes or os.cpu_count() or 1, worth)
    if processes <= 1:
        yield map
        return
    one_thread_each()
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start) as pool:
        yield pool.map


def run_batches(batches: Iterable[Batch], processes: int | None = None) -> Iterator["Tally"]:
    waiting = list(batches)
    with sharing(len(waiting) // 4, processes) as spread:
        yield from spread(run_batch, waiting)
