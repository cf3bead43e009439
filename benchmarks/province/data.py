"""The invented province. Rows are written in bulk, with the history and events that entering them leaves.

Each site has two soil surveys of 5 profiles × 5 layers × 2 parallels and one deployment of 12 columns. Every
second site is restored, with its neighbour as the reference, and every fifth has quadrats.
"""

import random
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise, product

from django.db import transaction
from django.utils import timezone

from monitoring.columns.forms import PREFIXES
from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.computation.recomputing import BATCH, Wanted
from monitoring.core.demo_cast import Demo
from monitoring.core.imports import bulk
from monitoring.core.models import Event, Record, State
from monitoring.core.sql import batches
from monitoring.flux import invented
from monitoring.flux.models import Maintenance, Station
from monitoring.flux.uploads import add_file
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile, Quadrat, ReferenceLink, Round

SITES, SITES_PER_TOWER_YEAR = 5000, 50
YEARS, EDGES_CM, TOWER_YEARS = (2019, 2024), (0, 10, 20, 30, 50, 100), range(2020, 2025)
USES, ACTIVITIES = ("轻度放牧", "中度放牧", "重度放牧"), ("围栏封育", "补播", "轮牧", "休牧")
D13C_SHIFTS = {"control": 0, "root": -0.45, "litter": -0.15, "root+litter": -0.6}


def enter(cast: Demo, records: Sequence[Record], state: str = State.APPROVED) -> None:
    if not records:
        return
    steps = [("import", cast.field), ("submit", cast.field), ("approve", cast.supervisor)]
    steps = steps[: {State.DRAFT: 1, State.SUBMITTED: 2, State.APPROVED: 3}[State(state)]]
    for record in records:
        record.programme, record.created_by, record.updated_by = cast.programme, cast.field, steps[-1][1]
        record.state, record.version = state, len(steps)
        record.authors = [] if state == State.APPROVED else [cast.field.pk]
    bulk.create(type(records[0]), records, cast.field)
    for version, (action, user) in enumerate(steps, 1):
        event = Event(programme=cast.programme, version=version, action=action, user=user)
        bulk.insert(event, ["ref"], ([record.ref] for record in records))


def _site(number: int, draw: random.Random) -> Site:
    treated = number % 2 == 0
    return Site(
        code=f"NM-{number:05}",
        name=f"样地 {number}",
        region=f"第 {number // 50 + 1} 旗",
        latitude=round(draw.uniform(41, 49), 5),
        longitude=round(draw.uniform(108, 121), 5),
        area_hm2=draw.randrange(20, 400),
        grassland_type=("温性草原", "温性草甸草原", "温性荒漠草原")[number // 2 % 3],
        photosynthesis="C3",
        management="禁牧" if treated else USES[number // 2 % 3],
        activity=ACTIVITIES[number // 2 % 4] if treated else "",
    )


def _layers(profile: Profile, draw: random.Random) -> Iterator[Layer]:
    gain = 0.25 * (profile.year - YEARS[0]) if profile.site.activity else 0.0
    surface = draw.gauss(21, 1) + gain
    for (top, bottom), replicate in product(pairwise(EDGES_CM), (1, 2)):
        layer = Layer(profile=profile, top_cm=top, bottom_cm=bottom, replicate=replicate, gravel_percent=2)
        layer.soc_g_kg = round(surface * 0.975**top * draw.gauss(1, 0.03), 2)
        layer.bulk_density_g_cm3 = round(draw.gauss(1.18 + top / 250, 0.02), 2)
        layer.sample_code = layer.default_code(profile)
        yield layer


def _survey(
    cast: Demo, sites: Sequence[Site], year: int, points: int, draw: random.Random, state: str
) -> None:
    when = {"year": year, "date": date(year, 8, 6), "permanent": True}
    profiles = [
        Profile(site=site, point=f"P{n + 1}", lab_method="hj658", **when)
        for site in sites
        for n in range(points)
    ]
    enter(cast, profiles, state)
    bulk.create(Layer, [layer for profile in profiles for layer in _layers(profile, draw)], cast.field)
    quadrats = [Quadrat(site=site, point=f"Q{n + 1}", **when) for site in sites[::5] for n in range(points)]
    for quadrat in quadrats:
        quadrat.shoot_g_m2, quadrat.litter_g_m2 = draw.randrange(80, 220), draw.randrange(20, 70)
        quadrat.root_g_m2, quadrat.root_depth_cm = draw.randrange(900, 1400), 30
    enter(cast, quadrats, state)


def _sample(column: Column, draw: random.Random) -> Sample:
    sample = Sample(deployment=column.deployment, column=column, top_cm=0, bottom_cm=30)
    sample.code, sample.soc_percent = sample.default_code(), round(draw.gauss(1.12, 0.012), 2)
    sample.d13c_soil = round(draw.gauss(-16.2 + D13C_SHIFTS[column.type], 0.045), 2)
    if "root" in column.type:
        sample.d13c_root, sample.root_mass_g = (
            round(draw.gauss(-26.6, 0.3), 2),
            round(draw.gauss(1.7, 0.2), 2),
        )
    if "litter" in column.type:
        sample.d13c_litter, sample.litter_mass_g = (
            round(draw.gauss(-27.3, 0.3), 2),
            round(draw.gauss(27, 3), 1),
        )
    return sample


def _deploy(cast: Demo, sites: Sequence[Site], batch: Batch, draw: random.Random) -> None:
    when = {"installed": date(2023, 5, 6), "retrieved": date(2024, 9, 18), "carbonate_removed": True}
    deployments = [Deployment(code=f"{site.code}-230506", site=site, batch=batch, **when) for site in sites]
    enter(cast, deployments)
    columns = [
        Column(deployment=deployment, code=f"{prefix}{n}", type=kind, height_cm=30, diameter_cm=8)
        for deployment in deployments
        for kind, prefix in PREFIXES.items()
        for n in (1, 2, 3)
    ]
    bulk.create(Column, columns, cast.field)
    bulk.create(Sample, [_sample(column, draw) for column in columns], cast.field)


def round_name(year: int) -> str:
    return f"{year} 年全省调查"


@transaction.atomic
def add_sites(cast: Demo, numbers: range) -> list[Site]:
    """Approved sites with their measurements. One in ten also has a newer profile waiting for review."""
    draw = random.Random(numbers.start)
    batch = Batch(code=f"C4-{numbers.start}", fill_photosynthesis="C4", fill_years=25, bulk_density_g_cm3=1.3)
    sites = [_site(number, draw) for number in numbers]
    enter(cast, [batch])
    enter(cast, sites)
    for some in batches(sites, 250):
        for year in YEARS:
            _survey(cast, some, year, 5, draw, State.APPROVED)
        _deploy(cast, some, batch, draw)
    _survey(cast, sites[::10], YEARS[-1] + 1, 1, draw, State.SUBMITTED)
    _survey(cast, sites[5::10], YEARS[-1] + 1, 1, draw, State.DRAFT)
    pairs = zip(sites[::2], sites[1::2], strict=False)
    enter(cast, [ReferenceLink(site=a, reference=b, activity=a.activity) for a, b in pairs], State.DRAFT)
    for year in {
        *YEARS,
        YEARS[-1] + 1,
        timezone.localdate().year,
    }:  # this year's makes work due at every site
        plan = Round.objects.filter(programme=cast.programme, name=round_name(year)).first()
        (plan or cast.create(Round(name=round_name(year), year=year))).sites.add(*sites)
    return sites


def add_towers(cast: Demo, sites: Sequence[Site], tower_years: int) -> None:
    """Towers of up to five years each, sent as logger files. Their jobs are left waiting."""
    for number, years in enumerate(batches(range(tower_years), len(TOWER_YEARS))):
        site = sites[number]
        Site.objects.filter(pk=site.pk).update(latitude=invented.LATITUDE, longitude=invented.LONGITUDE)
        station = cast.approve(
            cast.create(Station(code=f"{site.code}-T", site=site, started=date(2019, 10, 1)))
        )
        days = (timezone.localdate() - timedelta(days=14 * n + number) for n in range(26 * len(years)))
        enter(cast, [Maintenance(station=station, date=day, cleaned=True) for day in days], State.DRAFT)
        for seed, year in zip(years, TOWER_YEARS, strict=False):
            series = invented.invent(f"{year}-01-01", f"{year + 1}-01-01", seed=seed)
            add_file(station, cast.field, f"{station.code}-{year}.csv", invented.tower_file(series))


def results_wanted(cast: Demo, sites: Sequence[Site]) -> Iterator[tuple[str, int, list[Wanted]]]:
    """Batches of what approving these sites' records would have asked for."""
    for ids in batches((site.pk for site in sites), BATCH):
        deployments, links = (
            m.objects.filter(site__in=ids).order_by("pk") for m in (Deployment, ReferenceLink)
        )
        own = [({"site": pk, "depth_cm": 30.0}, f"site:{pk}") for pk in ids]
        for kind, requests in (
            ("column_input", [({"deployment": record.pk}, record.ref) for record in deployments]),
            ("soil_stock", own),
            ("soil_change", own),
            ("restoration", [({"link": record.pk}, record.ref) for record in links]),
        ):
            yield kind, cast.programme.pk, [Wanted(*request, cast.supervisor.pk) for request in requests]
