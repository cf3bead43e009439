"""The demo programme, which has every kind of record and report, grown to the size of a province."""

import os
import sys
from argparse import Namespace

from benchmarks.province import data
from benchmarks.province.stage import NAME, timed
from grassland.backup import database
from grassland.demo import build_demo
from grassland.recompute import run_batches
from grassland.upgrade import prepare
from monitoring.columns.models import Column
from monitoring.core.computation.results import request_result
from monitoring.core.models import Job, Programme, Result
from monitoring.flux.models import Dataset
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Round
from tests.processes import Installation


def work_off(installation: Installation) -> None:
    command = (
        "manage",
        "shell",
        "--no-imports",
        "-c",
        "from monitoring.core import jobs; jobs.run_pending()",
    )
    for process in [installation.spawn(*command) for _ in range(min(4, os.cpu_count() or 1))]:
        assert process.wait() == 0, installation.output()
    assert not (left := Job.objects.exclude(state=Job.State.DONE).values_list("label", "errors")), left


def run(installation: Installation, options: Namespace) -> int:
    if database.holds_data():
        sys.exit("This installation holds data. Use an empty folder and database.")
    prepare()
    with timed("the demo"):
        cast = build_demo()
        Programme.objects.update(name=NAME)
    count = round(data.SITES * options.share)
    with timed("sites, surveys and columns"):
        sites = data.add_sites(cast, range(count))
        database.analyse()
    with timed("their results"):
        for tally in run_batches(data.results_wanted(cast, sites)):
            assert not tally.left, tally.left
        database.analyse()
    with timed("tower-years: read, processed, approved and computed"):
        data.add_towers(cast, sites, count // data.SITES_PER_TOWER_YEAR)
        work_off(installation)
        for dataset in Dataset.objects.filter(station__code__startswith="NM-"):
            cast.approve(dataset)
        work_off(installation)
    with timed("results of the whole province"):
        survey = Round.objects.get(name=data.round_name(data.YEARS[-1]))
        for kind, params, subject in (
            ("column_table", {}, ""),
            ("soil_stock", {"round": survey.pk, "depth_cm": 30.0}, survey.ref),
            ("restoration", {"activity": data.ACTIVITIES[0], "depth_cm": 30.0}, ""),
        ):
            request_result(kind, cast.programme, cast.supervisor, params, subject=subject)
        work_off(installation)
    database.analyse()
    print(", ".join(f"{m.objects.count():,} {m.__name__}" for m in (Site, Layer, Column, Dataset, Result)))
    return 0
