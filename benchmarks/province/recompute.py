"""`grassland manage recompute`, from start to exit."""

import time
from argparse import Namespace

from benchmarks.province.stage import province, timed
from monitoring.core.models import Result
from tests.processes import Installation

TARGET_S = 120
KINDS = ("column_input", "soil_stock", "soil_change", "restoration")
MANY_SITES = ("column_table", "grazing_comparison")


def run(installation: Installation, options: Namespace) -> int:
    province()
    current = Result.objects.filter(current=True)
    own = current.filter(kind__in=KINDS, params__has_any_keys=["deployment", "site", "link"])
    own.update(stale=True)  # as after an upgrade: every one is computed and stored
    start = time.perf_counter()
    print(
        installation.succeed("manage", "recompute", "--stale", *(f"--kind={kind}" for kind in KINDS)), end=""
    )
    seconds = time.perf_counter() - start
    print(f"{seconds:8.1f} s  the {own.count():,} results of single deployments, sites and links")
    assert not own.filter(stale=True).exists()

    current.filter(kind__in=(*KINDS, *MANY_SITES)).exclude(pk__in=own).update(stale=True)
    with timed("then the results that cover many sites, and the regional ones built on any of these"):
        print(installation.run("manage", "recompute", "--stale").stdout, end="")
    return seconds >= TARGET_S
