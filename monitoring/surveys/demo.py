"""Invented rounds from 2017 on: a clear gain, an undetectable change and a compaction artefact."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from monitoring.core.computation.results import request_result
from monitoring.core.demo_cast import Demo
from monitoring.core.imports import bulk
from monitoring.core.models import Event, Record, State
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes
from monitoring.sites.models import Site
from monitoring.surveys.demo_vegetation import SHOOTS_G_M2, add_species_list, enter_quadrat
from monitoring.surveys.models import Layer, Profile, Quadrat, ReferenceLink, Round, Visit
from monitoring.surveys.tasks import renew_link, renew_site

SOIL_YEARS = (2017, 2021, 2025)
BOTTOMS_CM = (10, 20, 30, 50)
POINTS = 5
FALL_OFF_G_CM2 = 38


@dataclass(frozen=True)
class Story:
    surface_g_kg: float
    gain_a: float = 0.0  # g/kg at the surface, each year
    packing_a: float = 0.0  # the share by which bulk density rises each year
    patchiness: float = 0.02
    reference: str = ""
    years: tuple[int, ...] = SOIL_YEARS


STORIES = {
    "XL-01": Story(22, 0.04, patchiness=0.07, reference="XL-02"),
    "XL-02": Story(19),
    "XL-03": Story(21, 0.36, -0.003, reference="XL-02"),
    "XL-04": Story(21, 0, 0.017, reference="XL-02"),
    "XW-01": Story(27, 0.31, reference="XW-02", years=(2017, 2025)),
    "XW-02": Story(26, -0.03, years=(2017, 2025)),
    "AB-01": Story(15, 0.27, reference="AB-02", years=(2017, 2025)),
    "AB-02": Story(14, -0.02, years=(2017, 2025)),
}
PAIRS = (("XW", "西乌珠穆沁旗", 44.52, 117.61, 1010), ("AB", "阿巴嘎旗", 43.98, 114.93, 1130))


def _add_sites(demo: Demo) -> None:
    for prefix, region, latitude, longitude, elevation_m in PAIRS:
        for number, (name, use, activity) in enumerate(
            (("围封样地", "禁牧", "围栏封育"), ("放牧对照", "重度放牧", "")), 1
        ):
            place = {
                "latitude": latitude + number / 100,
                "longitude": longitude + number / 80,
                "elevation_m": elevation_m,
            }
            site = Site(code=f"{prefix}-0{number}", name=name, region=region, area_hm2=60 * number, **place)
            site.grassland_type, site.photosynthesis, site.degradation = "温性草原", "C3", "中度"
            site.management, site.activity, site.remarks = use, activity, "虚构的演示数据"
            demo.approve(demo.create(site))


def _layers(profile: Profile, story: Story, measured: bool) -> Iterator[Layer]:
    """Carbon falls off with the mass of soil above it, so that packing moves none."""
    spot, chance = random.Random(f"{profile.site.code}{profile.point}"), random.Random(str(profile))
    years = profile.year - SOIL_YEARS[0]
    surface = (story.surface_g_kg * spot.gauss(1, 0.07) + story.gain_a * years) * chance.gauss(
        1, story.patchiness
    )
    packed, above = spot.gauss(1.18, 0.03) * (1 + story.packing_a * years), 0.0
    for top, bottom in pairwise((0, *BOTTOMS_CM)):
        density, gravel = packed + top / 250, round(spot.uniform(1, 3) + top / 10)
        mass = (bottom - top) * density * (1 - gravel / 100)
        fall = math.exp(-above / FALL_OFF_G_CM2) - math.exp(-(above + mass) / FALL_OFF_G_CM2)
        above += mass
        for replicate in (1, 2, 3):
            layer = Layer(profile=profile, top_cm=top, bottom_cm=bottom, replicate=replicate)
            layer.sample_code, layer.gravel_percent = (
                layer.default_code(profile),
                gravel if replicate == 1 else None,
            )
            if measured:
                layer.soc_g_kg = round(surface * FALL_OFF_G_CM2 * fall / mass * chance.gauss(1, 0.025), 2)
                layer.bulk_density_g_cm3 = round(density * chance.gauss(1, 0.015), 2)
            yield layer


def _at(site: Site, year: int, number: int, prefix: str) -> dict[str, object]:
    position = {
        name: round((getattr(site, name) or 0) + number * 0.0002, 5) for name in ("latitude", "longitude")
    }
    return {
        "site": site,
        "point": f"{prefix}{number}",
        "year": year,
        "date": date(year, 8, 6),
        "permanent": True,
        **position,
    }


def _profile(demo: Demo, site: Site, year: int, number: int, measured: bool = True) -> Profile:
    profile = demo.create(Profile(**_at(site, year, number, "P"), pattern="five_point", lab_method="hj658"))
    bulk.create(Layer, list(_layers(profile, STORIES[site.code], measured)), demo.field)
    return profile


def _quadrat(demo: Demo, site: Site, year: int, number: int) -> Quadrat:
    return enter_quadrat(demo, Quadrat(**_at(site, year, number, "Q")))


def _pass_review(demo: Demo, record: Record) -> None:
    """The steps of a review, without asking for the site's results after each of many records."""
    changes.advance(record, demo.field, Event.Action.SUBMIT, state=State.SUBMITTED)
    changes.advance(record, demo.supervisor, Event.Action.APPROVE, state=State.APPROVED, authors=[])


def _round(demo: Demo, year: int, name: str, sites: list[Site]) -> Round:
    survey = demo.create(
        Round(name=f"{year} 年{name}", year=year, quadrats_per_site=0 if name == "土壤调查" else 5)
    )
    survey.sites.set(sites)
    return survey


def build(demo: Demo) -> None:
    _add_sites(demo)
    sites = {site.code: site for site in Site.objects.filter(programme=demo.programme, code__in=STORIES)}
    add_species_list(demo)
    clipped = [sites[code] for code in SHOOTS_G_M2]
    grazed = clipped[:3]
    visits: list[Visit] = []
    for year in SOIL_YEARS:
        surveyed = [sites[code] for code, story in STORIES.items() if year in story.years]
        latest = _round(demo, year, "土壤调查", surveyed)
        visits += [_profile(demo, site, year, n + 1) for site in surveyed for n in range(POINTS)]
        if year != SOIL_YEARS[1]:
            visits += [_quadrat(demo, site, year, n + 1) for site in clipped for n in range(POINTS)]
    for visit in visits:
        _pass_review(demo, visit)
    for code, story in STORIES.items():
        renew_site(sites[code], demo.supervisor, soil=False)
        if story.reference:
            link = ReferenceLink(
                site=sites[code], reference=sites[story.reference], activity=sites[code].activity
            )
            renew_link(demo.create(link), demo.manager)
    for kind, params, subject in (
        ("soil_stock", {"round": latest.pk}, latest.ref),
        ("soil_stock", {"site": sites["XW-01"].pk, "depth_cm": 100.0, "extend": True}, sites["XW-01"].ref),
        ("restoration", {"activity": "围栏封育"}, ""),
    ):
        request_result(kind, demo.programme, demo.supervisor, {"depth_cm": 30.0} | params, subject=subject)
    request_result("vegetation", demo.programme, demo.supervisor, {"activity": "围栏封育"})
    request_result("grazing_comparison", demo.programme, demo.supervisor, {"baseline": "重度放牧"})
    run_pending(demo.programme)

    _round(demo, 2026, "植被与土壤补充调查", grazed)
    demo.submit(_profile(demo, grazed[0], 2026, 1))
    _profile(demo, grazed[0], 2026, 2, measured=False)
    demo.submit(_quadrat(demo, grazed[0], 2026, 1))
