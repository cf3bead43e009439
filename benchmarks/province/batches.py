"""Submit, approve and correct one imported season through the pages, from the request to the end of its job.

The results that a step asks for are computed before the next step, and timed apart.
"""

import random
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from django.urls import reverse

from benchmarks.province.pages import milliseconds
from benchmarks.province.stage import logged_in, percentile, province, serving, timed
from grassland.backup import database
from monitoring.core.imports.flow import import_file
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import CorrectionSet, Job, SetStep, State
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile
from tests.processes import Installation

STEP_TARGET_S, PAGE_TARGET_MS = 30, 500
SITES, POINTS, LAYERS = 200, 10, 10
HEADER = "site,point,year,permanent,top_cm,bottom_cm,soc_g_kg,bulk_density_g_cm3,gravel_percent"


def season(prefix: str, year: int, sites: int) -> bytes:
    draw, lines = random.Random(year), [HEADER]
    for site in range(sites):
        for point in range(1, POINTS + 1):
            surface = draw.gauss(21, 1)
            for top in range(0, 10 * LAYERS, 10):
                carbon, density = (
                    surface * 0.975**top * draw.gauss(1, 0.03),
                    draw.gauss(1.18 + top / 250, 0.02),
                )
                lines.append(
                    f"{prefix}{site:03},P{point},{year},yes,{top},{top + 10},{carbon:.2f},{density:.2f},2"
                )
    return "\n".join(lines).encode()


def wait_for(handler: str = "") -> None:
    """Until no job of this handler is left; without one, until none at all is."""
    jobs = Job.objects.filter(handler=handler) if handler else Job.objects.all()
    while jobs.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING)).exists():
        time.sleep(0.1)
    assert not (failed := jobs.filter(state=Job.State.FAILED).values_list("handler", "errors")), failed


def run(installation: Installation, options: Namespace) -> int:
    cast, slowest, page_ms = province(), 0.0, 0.0
    prefix, sites = f"B{Site.objects.count()}-", round(SITES * options.share)
    many = reverse("review-many", args=[cast.programme.pk])

    def step(name: str, request: Callable[[], object], *handlers: str) -> None:
        nonlocal slowest
        start = time.perf_counter()
        request()
        for handler in handlers:
            wait_for(handler)
        slowest = max(slowest, seconds := time.perf_counter() - start)
        print(f"{seconds:8.1f} s  {name}", flush=True)

    with serving(installation):
        field, supervisor = logged_in(installation, cast.field), logged_in(installation, cast.supervisor)
        for year in (2020, 2025):  # the second is reviewed beside the first
            with timed(f"(import {sites * POINTS:,} profiles of {year})"):
                content = season(prefix, year, sites)
                upload = import_file(IMPORTERS["soil-layers"], cast.access("field"), f"{year}.csv", content)
                database.analyse()
            drafts = {"action": "submit", "all": "on", "query": f"upload={upload.pk}"}
            step("submit, and check for review", partial(field.post, many, drafts), "set-step", "screen")
            group = f"{reverse('sets:group', args=[cast.programme.pk])}?upload={upload.pk}"
            for name, url in (("queue", reverse("queue", args=[cast.programme.pk])), ("group", group)):
                times = [milliseconds(supervisor, url) for _ in range(options.requests)]
                page_ms = max(page_ms, percentile(times, 95))
                print(
                    f"{percentile(times, 50):7.0f} ms  {name} page (95th percentile {percentile(times, 95):.0f})"
                )
            seen = {"action": "approve", **supervisor.get(group).hidden("record")}
            step("approve", partial(supervisor.post, many, seen), "set-step")
            with timed("(their results)"):
                wait_for()
        profiles = Profile.objects.filter(site__code__startswith=prefix, year=2025)
        assert profiles.filter(state=State.APPROVED).count() == sites * POINTS

        change = {"target": "layer.soc_g_kg", "factor": "1.05", "reason": "calibration", "confirmed": ""}
        chosen = {"action": "set_value", "kind": "profile", "all": "on", "query": f"q={prefix}&year=2025"}
        step("propose a new value for every layer", lambda: field.post(many, chosen | change), "set-step")
        with timed("(work out its effect)"):
            wait_for()
        correction = CorrectionSet.objects.latest("pk")
        assert SetStep.objects.latest("pk").done == correction.records.count() == sites * POINTS
        print(f"{milliseconds(supervisor, correction.get_absolute_url()):7.0f} ms  correction page")
        decide = reverse("sets:decide", args=[cast.programme.pk, correction.pk])
        step(
            "approve the correction", lambda: supervisor.post(decide, {"action": "apply"}), "apply-correction"
        )
        assert CorrectionSet.objects.filter(pk=correction.pk, state=CorrectionSet.State.APPLIED).exists()
        with timed("(their results)"):
            wait_for()
    return slowest >= STEP_TARGET_S or page_ms >= PAGE_TARGET_MS
