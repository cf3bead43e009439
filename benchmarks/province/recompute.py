"""`grassland manage recompute`, from start to exit."""

import time
from argparse import Namespace

from benchmarks.province.stage import province
from monitoring.core.models import Result
from tests.processes import Installation

TARGET_S = 120
KINDS = ("column_input", "column_table", "grazing_comparison", "soil_stock", "soil_change", "restoration")


def run(installation: Installation, options: Namespace) -> int:
    province()
    every = Result.objects.filter(current=True, kind__in=KINDS)
    every.update(stale=True)  # so that every one is stored again, as after an upgrade
    start = time.perf_counter()
    print(installation.succeed("manage", "recompute", *(f"--kind={kind}" for kind in KINDS)), end="")
    seconds = time.perf_counter() - start
    many = every.exclude(params__has_any_keys=["deployment", "site", "link"]).count()
    print(f"{seconds:8.1f} s  {every.count():,} results, of which {many} cover many sites")
    assert not every.filter(stale=True).exists()
    return seconds >= TARGET_S
