"""Invented deployments: four approved, one waiting for review, one returned, one still in the ground."""

import random
from datetime import date
from itertools import pairwise

from monitoring.columns.forms import PREFIXES
from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.computation.results import request_result
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Role
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.methods.columns.mixing import BOTH, CONTROL, LITTER, ROOT
from monitoring.sites.models import Site

PLANT_D13C = {"C3": -26.6, "C4": -12.8}
FILL_D13C = {"C3": -25.3, "C4": -16.2}
SHARES = {CONTROL: 0, ROOT: 0.04, LITTER: 0.014, BOTH: 0.055}


def _deploy(
    demo: Demo, code: str, batch: Batch, year: int, vigour: float | None, cuts: tuple[int, ...] = (0, 30)
) -> Deployment:
    """`vigour` scales the plant input; None leaves the columns in the ground."""
    chance = random.Random(f"{code}{year}")
    site = Site.objects.get(programme=demo.programme, code=code)
    deployment = Deployment(
        programme=demo.programme,
        site=site,
        batch=batch,
        installed=date(year, 5, 8),
        spacing_cm=30,
        settling_days=4,
    )
    deployment.code = deployment.free_code()
    if vigour is not None:
        deployment.retrieved, deployment.carbonate_removed = date(year + 1, 9, 18), True
    demo.create(deployment)
    plant, fill = PLANT_D13C[site.photosynthesis], FILL_D13C[batch.fill_photosynthesis]
    for kind, prefix in PREFIXES.items():
        for number in range(1, 5):
            column = Column(
                deployment=deployment, code=f"{prefix}{number}", type=kind, height_cm=cuts[-1], diameter_cm=8
            )
            column.save_as(demo.field)
            for depth, (top, bottom) in enumerate(pairwise(cuts), 1):
                sample = Sample(deployment=deployment, column=column, top_cm=top, bottom_cm=bottom)
                sample.code = sample.default_code()
                if vigour is not None:
                    _measure(sample, chance, fill, plant, SHARES[kind] * vigour / depth)
                sample.save_as(demo.field)
    return deployment


def _measure(sample: Sample, chance: random.Random, fill: float, plant: float, share: float) -> None:
    def near(value: float, spread: float) -> float:
        return round(chance.gauss(value, spread), 2)

    sample.soc_percent = near(1.1 * (1 + share), 0.012)
    sample.d13c_soil = near(fill + share * (plant - fill), 0.045)
    if sample.column.type in (ROOT, BOTH):
        sample.d13c_root, sample.root_mass_g = near(plant, 0.3), near(1.7, 0.2)
    if sample.column.type in (LITTER, BOTH):
        sample.d13c_litter, sample.litter_mass_g = near(plant - 0.7, 0.3), near(27, 3)
    if sample.column.type == BOTH:
        sample.d13c_mixed = near(plant - 0.3, 0.2)


def build(demo: Demo) -> None:
    c4, c3 = (
        demo.create(
            Batch(
                code=f"{kind}-2024",
                fill_source=source,
                fill_photosynthesis=kind,
                fill_years=25,
                prepared=date(2024, 4, 20),
                bulk_density_g_cm3=1.3,
                initial_soc_percent=1.1,
            )
        )
        for kind, source in (("C4", "连作玉米田（虚构）"), ("C3", "羊草草原（虚构）"))
    )
    for code, vigour in (("XL-01", 1), ("XL-02", 0.5), ("XL-03", 1.3)):
        demo.approve(_deploy(demo, code, c4, 2024, vigour))
    demo.approve(_deploy(demo, "007", c3, 2024, 1.2, (0, 15, 40)))
    demo.submit(_deploy(demo, "XL-04", c4, 2024, 0.8))
    returned = demo.submit(_deploy(demo, "XL-02", c4, 2025, 0.5))
    review.send_back(returned, demo.access(Role.SUPERVISOR), "请对照实验室报告核对 R2 的根系干重。")
    _deploy(demo, "XL-01", c4, 2025, None)
    run_pending(demo.programme)
    request_result("column_table", demo.programme, demo.supervisor, {})
