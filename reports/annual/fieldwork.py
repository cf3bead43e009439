"""An annual report's sites, with the year's work at each, and the boundaries on its map."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import cast

from django.db.models import Count, Max

from monitoring.calculations.annual_inputs import WORK
from monitoring.calculations.schemas.annual import OutlineRow, SiteRow
from monitoring.columns.models import Deployment
from monitoring.core.models import State
from monitoring.flux.models import Dataset
from monitoring.projects.models import Stratum
from monitoring.regions.models import Region
from monitoring.sites.models import Site
from monitoring.surveys.models import COUNTED, Profile, Quadrat, ReferenceLink, Round, Visit
from reports.annual.models import AnnualReport

_OUTLINE_DETAIL = 300  # a boundary is drawn to within this fraction of its extent


def _work(report: AnnualReport) -> dict[str, Counter[int]]:
    """Each count by site. Where two rounds plan a site, the larger plan counts."""
    own, year = {"programme": report.programme_id}, report.year
    work: dict[str, Counter[int]] = defaultdict(Counter)
    for key, model in (("profiles", Profile), ("quadrats", Quadrat)):
        plans = Round.objects.filter(**own, year=year).values_list("sites")
        work[f"planned_{key}"].update(dict(plans.annotate(Max(f"{key}_per_site"))))
        visits = model.objects.filter(COUNTED, **own, year=year).values_list("site", "state")
        for site, state, count in visits.annotate(Count("pk")).order_by():
            work[key if state == State.APPROVED else "waiting"][site] += count
    for key in ("installed", "retrieved"):
        deployments = Deployment.objects.filter(**own, **{f"{key}__year": year}).approved()
        work[key].update(deployments.values_list("site", flat=True))
    datasets = Dataset.objects.filter(**own, year=year).approved()
    work["stations"].update(datasets.values_list("station__site", flat=True))
    return work


def site_rows(report: AnnualReport, sites: Sequence[Site]) -> list[SiteRow]:
    links = ReferenceLink.objects.filter(programme=report.programme_id, retired=False)
    references, work = set(links.values_list("reference", flat=True)), _work(report)
    rows = [
        {
            "site": site.code,
            "role": "reference" if site.pk in references else "treated" if site.activity else "other",
            "activity": site.activity or None,
            "area_hm2": site.area_hm2,
            "latitude": site.latitude,
            "longitude": site.longitude,
            **{column.key: work[column.key][site.pk] for column in WORK},
            "record": site.ref,
        }
        for site in sites
    ]
    return cast(list[SiteRow], rows)


def excluded_visits(report: AnnualReport, sites: Collection[int]) -> Iterator[Visit]:
    for model in (Profile, Quadrat):
        visits = model.objects.filter(programme=report.programme_id, year=report.year).approved()
        ruled_out = visits.exclude(COUNTED).select_related("site").order_by("site__code", "point")
        yield from (visit for visit in ruled_out if visit.site_id in sites)


def _bounded(report: AnnualReport, sites: Collection[int]) -> Iterator[Region | Stratum]:
    regions = Region.objects.filter(programme=report.programme_id).approved().exclude(boundary=None)
    yield from (regions.filter(name=report.region) if report.region else regions).order_by("name")
    strata = Stratum.objects.filter(programme=report.programme_id).approved().exclude(boundary=None)
    for stratum in strata.prefetch_related("members__site").order_by("stratum"):
        if all(site.pk in sites for site in stratum.sites("project")):
            yield stratum


def outlines(report: AnnualReport, sites: Collection[int]) -> Iterator[tuple[Region | Stratum, OutlineRow]]:
    import shapely

    for record in _bounded(report, sites):
        if (shape := record.shape()) is not None and not record.open_foundations():
            west, south, east, north = shape.bounds
            simple = shape.simplify(max(east - west, north - south) / _OUTLINE_DETAIL)
            row: OutlineRow = {
                "name": str(record),
                "kind": "region" if isinstance(record, Region) else "stratum",
                "lines": shapely.to_wkt(simple.boundary, rounding_precision=5),
                "record": record.ref,
            }
            yield record, row
