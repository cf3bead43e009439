"""What a reviewer should know of each waiting record of a large set, worked out once for each site.

A site's `Screening` holds the warnings and values of its submitted records, and the values of the round before.
Its key changes with any record of that kind at the site, so an outdated one is never shown.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from statistics import median
from typing import Any, TypedDict

from django.db.models import Count, Max, Sum, prefetch_related_objects
from django.utils.translation import gettext_lazy as _
from pydantic_core import from_json

from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, Record, Screening, State
from monitoring.core.models.records import Measure
from monitoring.core.sets.filters import has_field
from monitoring.core.sets.loading import acting
from monitoring.core.sql import batches
from monitoring.core.tasks.jobs import Handler, Run, register_handler
from monitoring.core.workflow.corrections import reopenings
from monitoring.methods.notes import Note, NoteJson, note
from monitoring.version import VERSION

SITES_AT_ONCE = 20
LEAST_NEIGHBOURS = 4
# Iglewicz and Hoaglin's rule: 3.5 standard deviations, estimated as the median absolute deviation ÷ 0.6745.
OUTLYING_DEVIATIONS = 3.5 / 0.6745

Values = dict[str, float]  # `measure_key` → value


class Screened(TypedDict):
    ref: str
    stamp: str
    year: int | None
    authors: list[int]  # with those of the records that are approved along with it
    reopened: bool  # it, or one of those, was approved before
    warnings: list[NoteJson]
    oddness: float  # the greatest factor by which an outlying value differs from its neighbours' median
    values: Values


class Earlier(TypedDict):
    """A record of the last survey before a year that is under review."""

    ref: str
    year: int
    before: int
    values: Values


class SiteScreening(TypedDict):
    records: list[Screened]
    earlier: list[Earlier]


def measure_key(measure: Measure) -> str:
    """Such as `soc_g_kg 0 10`."""
    return " ".join([measure.column.key, *(f"{cm:g}" for cm in measure.depth_cm or ())])


def _outliers(neighbours: dict[str, list[Measure]]) -> Iterable[tuple[str, float, Note]]:
    """(ref, factor, warning) for each value far from those of the same site, year and depth."""
    alike = defaultdict(list)
    for ref, measures in neighbours.items():
        for measure in measures:
            alike[measure_key(measure)].append((ref, measure))
    for members in alike.values():
        if len(members) < LEAST_NEIGHBOURS:
            continue
        middle = median(measure.value for _ref, measure in members)
        spread = median(abs(measure.value - middle) for _ref, measure in members)
        for ref, (column, value, tolerance, depth_cm) in members:
            low, high = sorted((value, middle))
            if high > tolerance * low and high - low > OUTLYING_DEVIATIONS * spread:
                warning = note(
                    "sets.outlier",
                    layer="{:g}–{:g} cm ".format(*depth_cm) if depth_cm else "",
                    name=column.name._asdict(),
                    value=float(f"{value:.4g}"),
                    median=float(f"{middle:.4g}"),
                    unit=column.unit,
                    count=len(members),
                )
                yield ref, high / low if low > 0 else tolerance, warning


def screen(kind: Kind, records: Sequence[Record], measures: dict[str, list[Measure]]) -> list[Screened]:
    """Read them with the kind's `prefetch`."""
    compared = kind.compare(records) if kind.compare and records else {}
    under = {record.ref: (record, *record.open_foundations()) for record in records}
    involved = (each for every in under.values() for each in every)
    reopened = {ref for batch in batches(involved) for ref in reopenings(batch)}
    return [
        Screened(
            ref=record.ref,
            stamp=record.stamp(),
            year=getattr(record, "year", None),
            authors=sorted({pk for each in under[record.ref] for pk in each.authors}),
            reopened=any(each.ref in reopened for each in under[record.ref]),
            warnings=[why.as_json() for why in (*record.queued_warnings(), *compared.get(record.pk, ()))],
            oddness=0,
            values={measure_key(measure): measure.value for measure in measures.get(record.ref, ())},
        )
        for record in records
    ]


def _screen_sites(kind: Kind, access: Access, sites: Sequence[int]) -> dict[int, SiteScreening]:
    finished = kind.records(access).filter(site__in=sites, state__in=(State.SUBMITTED, State.APPROVED))
    rounds: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for record in finished.order_by("pk"):
        rounds[record.site_id, getattr(record, "year", 0)].append(record)
    waiting = [record for members in rounds.values() for record in members if record.state == State.SUBMITTED]
    last_before = {
        (site, year): max((then for place, then in rounds if place == site and then < year), default=None)
        for site, year in {(record.site_id, getattr(record, "year", 0)) for record in waiting}
    }
    wanted = {key for key in last_before if key[1]} | {
        (s, then) for (s, _year), then in last_before.items() if then
    }
    measured = [record for key in wanted for record in rounds[key]]
    prefetch_related_objects(list({*waiting, *measured}), *kind.prefetch)
    measures = {record.ref: list(record.measures()) for record in measured}
    screened = {each["ref"]: each for each in screen(kind, waiting, measures)}
    answer = {site: SiteScreening(records=[], earlier=[]) for site in sites}
    for record in waiting:
        answer[record.site_id]["records"].append(screened[record.ref])
    for (site, year), then in last_before.items():
        for ref, factor, warning in _outliers({r.ref: measures.get(r.ref, []) for r in rounds[site, year]}):
            if ref in screened:
                screened[ref]["warnings"].insert(0, warning.as_json())
                screened[ref]["oddness"] = max(screened[ref]["oddness"], factor)
        answer[site]["earlier"] += (
            Earlier(
                ref=r.ref, year=r.year, before=year, values={measure_key(m): m.value for m in measures[r.ref]}
            )
            for r in (rounds[site, then] if then else ())
        )
    return answer


def _keys(kind: Kind, access: Access, sites: Iterable[int]) -> dict[int, str]:
    links = [
        field.name
        for field in kind.model._meta.concrete_fields
        if isinstance(field.related_model, type) and issubclass(field.related_model, Record)
    ]
    totals = [Count("pk"), Max("updated_at"), Sum("version"), *(Sum(f"{name}__version") for name in links)]
    return {
        site: hashlib.sha256(repr([VERSION, *state]).encode()).hexdigest()
        for ids in batches(sites)
        for site, *state in kind.records(access).filter(site__in=ids).values_list("site").annotate(*totals)
    }


class Screenings:
    """Those of one kind at some sites. `missing` lists the sites whose screening has yet to be made."""

    def __init__(self, kind: Kind, access: Access, sites: Iterable[int]) -> None:
        self.kind, self.access, self.keys = kind, access, _keys(kind, access, sites)
        stored = Screening.objects.filter(slug=kind.slug).values_list("unit", "key", "data_json")
        self.by_site: dict[int, SiteScreening] = {
            site: from_json(data)
            for ids in batches(self.keys)
            for site, key, data in stored.filter(unit__in=ids)
            if key == self.keys[site]
        }
        self.missing = sorted(self.keys.keys() - self.by_site.keys())

    def complete(self, progress: Callable[[float], None] = lambda share: None) -> None:
        """The keys were read first, so a record that changes meanwhile leaves its screening outdated."""
        for done, sites in enumerate(batches(self.missing, SITES_AT_ONCE)):
            progress(done * SITES_AT_ONCE / len(self.missing))
            made = {
                site: json.dumps(data) for site, data in _screen_sites(self.kind, self.access, sites).items()
            }
            programme, slug = self.access.programme, self.kind.slug
            Screening.objects.bulk_create(
                [
                    Screening(programme=programme, slug=slug, unit=site, key=self.keys[site], data_json=data)
                    for site, data in made.items()
                ],
                update_conflicts=True,
                update_fields=["key", "data_json"],
                unique_fields=["slug", "unit"],
            )
            self.by_site |= {site: from_json(data) for site, data in made.items()}
        self.missing = []


def _screen_waiting(run: Run) -> None:
    access = acting(run.job)
    for kind in KINDS.values():
        if kind.model.reviewed and has_field(kind, "site"):
            sites = kind.records(access).filter(state=State.SUBMITTED).values("site")
            Screening.objects.filter(programme=access.programme, slug=kind.slug).exclude(
                unit__in=sites
            ).delete()
            Screenings(kind, access, set(sites.values_list("site", flat=True))).complete(run.progress)


SCREEN = register_handler(Handler("screen", _("Checking the records for review"), _screen_waiting))
