"""Feed the survey calculations from approved records.

Parameters name a `site` or a `round`, and `depth_cm`; for restoration a `link`, or an `activity` and
`depth_cm`. Any other setting appears only where it is not the default, so one question has one result.
A site's rate stops at its last complete survey, unless `to_year` or `provisional` asks for more.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import MAXYEAR
from functools import cached_property, partial
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from monitoring.calculations import plain
from monitoring.calculations.excluded_visits import EXCLUDED
from monitoring.core.computation.results import Gathered, NothingToGather, Params
from monitoring.core.models import Programme, Record, State
from monitoring.core.sql import batches
from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE
from monitoring.methods.notes import Refusal, note
from monitoring.sites.models import Site
from monitoring.surveys.completeness import Completeness
from monitoring.surveys.models import (
    Layer,
    Profile,
    Quadrat,
    QuadratSpecies,
    ReferenceLink,
    Round,
    Visit,
)

DEFAULTS: dict[str, dict[str, Any]] = {
    "soil_stock": {"extend": False, "plant_carbon_share": ASSUMED_CARBON_SHARE},
    "soil_change": {
        "from_year": None,
        "to_year": None,
        "design": "marked",
        "plant_carbon_share": ASSUMED_CARBON_SHARE,
    },
}
_UNREAD = ("uuid", "created_at", "updated_at", "authors", "custom")  # slow to parse, and no result needs them


def _layers_by_profile(profiles: Iterable[Profile]) -> dict[int, list[dict[str, Any]]]:
    keys = [key for key in Layer.sheet.by_key if key != "ring_code"]
    layers: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for ids in batches(profile.pk for profile in profiles):
        for row in Layer.objects.filter(profile__in=ids).values_list(*keys, "profile_id"):
            layers[row[-1]].append(dict(zip(keys, row, strict=False)))
    return layers


def _place(visit: Any) -> tuple[str, int, int, str]:
    return visit.site.code, visit.year, len(visit.point), visit.point


def with_excluded(found: Gathered, visits: Sequence[Any]) -> Gathered:
    """They are sources too, so that counting one again outdates the result."""
    if not visits:
        return found
    tables = {**found.tables, EXCLUDED.key: [visit.exclusion_row() for visit in visits]}
    return replace(found, records=[*found.records, *visits], tables=tables)


class Surveyed:
    """The profiles, layers and quadrats of some sites, each read once for any number of results."""

    def __init__(self, sites: Iterable[Site], when: Q | None = None) -> None:
        self.sites, self._when = {site.pk: site for site in sites}, when or Q()
        self._read: dict[Any, dict[int, list[Any]]] = {}

    def _by_site(self, model: Any) -> dict[int, list[Any]]:
        if model not in self._read:
            by_site = self._read[model] = defaultdict(list)
            for ids in batches(self.sites):
                for visit in model.objects.filter(self._when, site__in=ids).defer(*_UNREAD):
                    visit.site = self.sites[visit.site_id]
                    by_site[visit.site_id].append(visit)
        return self._read[model]

    def _at(self, model: Any, sites: Iterable[Site]) -> list[Any]:
        return [visit for pk in {site.pk for site in sites} for visit in self._by_site(model)[pk]]

    @cached_property
    def completeness(self) -> Completeness:
        return Completeness(self.sites)

    @cached_property
    def quadrat_completeness(self) -> Completeness:
        return Completeness(self.sites, Quadrat)

    def excluded(self, sites: Sequence[Site], *models: Any) -> list[Any]:
        """The approved profiles or quadrats of these sites that a reviewer has ruled out."""
        at_sites = (visit for model in models for visit in self._at(model, sites))
        return sorted((v for v in at_sites if v.excluded and v.state == State.APPROVED), key=_place)

    def visits(self, model: Any, sites: Iterable[Site], until: int = MAXYEAR) -> tuple[list[Any], int]:
        """The approved profiles or quadrats of these sites that count, and how many more their years have."""
        so_far = [visit for visit in self._at(model, sites) if visit.year <= until]
        approved = sorted((v for v in so_far if v.state == State.APPROVED and not v.excluded), key=_place)
        latest = max((visit.year for visit in approved), default=0)
        return approved, sum(visit.state != State.APPROVED and visit.year <= latest for visit in so_far)

    @cached_property
    def _layers(self) -> dict[int, list[dict[str, Any]]]:
        return _layers_by_profile(self.visits(Profile, self.sites.values())[0])

    def layer_rows(self, profiles: Sequence[Profile]) -> list[dict[str, Any]]:
        return [row for profile in profiles for row in profile.layer_rows(self._layers[profile.pk])]

    @cached_property
    def _species(self) -> dict[int, list[QuadratSpecies]]:
        species = defaultdict(list)
        for ids in batches(quadrat.pk for quadrat in self.visits(Quadrat, self.sites.values())[0]):
            for row in QuadratSpecies.objects.filter(quadrat__in=ids):
                species[row.quadrat_id].append(row)
        return species

    def species_rows(self, quadrats: Iterable[Quadrat]) -> list[dict[str, Any]]:
        return [row for quadrat in quadrats for row in quadrat.species_rows(self._species[quadrat.pk])]


def layer_rows(profiles: Sequence[Profile]) -> list[dict[str, Any]]:
    """A calculation's table of layers."""
    layers = _layers_by_profile(profiles)
    return [row for profile in profiles for row in profile.layer_rows(layers[profile.pk])]


def approved_profiles(sites: Sequence[Site]) -> list[Profile]:
    """With `layer_rows`, what another app needs to compute from these sites' soil."""
    return Surveyed(sites).visits(Profile, sites)[0]


def _label(name: str, depth_cm: float, *more: object) -> str:
    return " · ".join(str(part) for part in (name, f"0–{depth_cm:g} cm", *more) if part)


def _reach(
    read: Surveyed, sites: Sequence[Site], params: Params, to_year: int | None
) -> tuple[int, int | None]:
    """The last year that a rate may read, and the year of the incomplete survey that it includes, if any."""
    if to_year:
        complete = all(read.completeness.is_complete(site.pk, to_year) for site in sites)
        return MAXYEAR, None if complete else to_year
    headline, latest, provisional = read.completeness.years(sites[0].pk)
    if not headline or (headline == latest and not provisional):
        return MAXYEAR, None
    if provisional or params.get("provisional") or params.get("from_year", 0) >= headline:
        return MAXYEAR, latest
    return headline, None


def _gather_sites(kind: str, programme: Programme, params: Params, read: Surveyed | None = None) -> Gathered:
    settings = {
        "depth_cm": params["depth_cm"],
        **{key: params.get(key, v) for key, v in DEFAULTS[kind].items()},
    }
    plan: list[Record] = []
    when = Q()
    if "site" in params:
        sites = [
            read.sites[params["site"]] if read else Site.objects.get(programme=programme, pk=params["site"])
        ]
        name = sites[0].code
    else:
        if not (survey := Round.objects.filter(programme=programme, pk=params["round"]).first()):
            raise Refusal(note("surveys.nothing_measured"))
        plan, sites, name = [survey], list(survey.sites.all()), survey.name
        when = (
            Q(year=survey.year) if kind == "soil_stock" else Q(year__lte=settings["to_year"] or survey.year)
        )
        if kind == "soil_change":
            settings["to_year"] = settings["to_year"] or survey.year
    read = read or Surveyed(sites, when)
    until = MAXYEAR
    if kind == "soil_change":
        until, provisional_year = _reach(read, sites, params, settings["to_year"])
        if provisional_year:
            settings["provisional_year"] = provisional_year
    profiles, waiting = read.visits(Profile, sites, until)
    quadrats, more = read.visits(Quadrat, sites, until)
    if not profiles and not quadrats:
        raise NothingToGather(note("surveys.nothing_measured"))
    surveyed = {visit.site.code: visit.site for visit in (*profiles, *quadrats)}
    tables = {
        "sites": [
            {"site": code, "area_hm2": site.area_hm2, "record": site.ref} for code, site in surveyed.items()
        ],
        "layers": read.layer_rows(profiles),
        "quadrats": [quadrat.input_row() for quadrat in quadrats],
    }
    if species := read.species_rows(quadrat for quadrat in quadrats if quadrat.shoot_g_m2 is None):
        tables["species"] = species
    settings |= {"unapproved": waiting + more, "unsurveyed": len(sites) - len(surveyed)}
    label = _label(name, params["depth_cm"], *_chosen(params))
    gathered = Gathered(label, [*plan, *profiles, *quadrats], tables, settings)
    return with_excluded(gathered, read.excluded(sites, Profile, Quadrat))


def _chosen(params: Params) -> Iterator[str]:
    """The settings that set a result apart from the site's standard one, alike in both languages."""
    if "from_year" in params or "to_year" in params:
        yield f"{params.get('from_year', '…')}–{params.get('to_year', '…')}"
    if params.get("provisional"):
        yield "暂定 provisional"
    if params.get("extend"):
        yield "Jin 2001"
    if "design" in params:
        yield "Δ t" if params["design"] == "paired" else "Welch"
    if "plant_carbon_share" in params:
        yield f"C {params['plant_carbon_share']:g}"


def read_sites(kind: str, programme: Programme, wanted: Sequence[Params]) -> Callable[[Params], Gathered]:
    read = Surveyed(Site.objects.filter(programme=programme, pk__in=[params["site"] for params in wanted]))
    return partial(_gather_sites, kind, programme, read=read)


def gather_stock(programme: Programme, params: Params) -> Gathered:
    return _gather_sites("soil_stock", programme, params)


def gather_change(programme: Programme, params: Params) -> Gathered:
    return _gather_sites("soil_change", programme, params)


def links_of(programme: Programme, params: Params) -> QuerySet[ReferenceLink]:
    links = ReferenceLink.objects.filter(programme=programme).select_related("site", "reference")
    if "link" in params:
        return links.filter(pk=params["link"])
    for side in ("site", "reference"):  # a site with nothing approved has no place in a verifier's report
        surveyed = Exists(Profile.objects.approved().filter(site=OuterRef(side)))
        links = links.filter(Q(**{f"{side}__state": State.APPROVED}) | surveyed)
    return links.filter(activity=params["activity"], depth_cm=params["depth_cm"], retired=False)


def sides_of(links: Iterable[ReferenceLink]) -> list[Site]:
    return [site for link in links for site in (link.site, link.reference)]


def place_rows(visits: Iterable[Visit]) -> list[dict[str, Any]]:
    """What decides whether the sites of these approved visits are alike."""
    return [
        {"site": site.code, "record": site.ref}
        | plain({key: getattr(site, key) for key in ("grassland_type", "latitude", "longitude")})
        for site in dict.fromkeys(visit.site for visit in visits)
    ]


def held_links(
    links: Sequence[ReferenceLink], completeness: Completeness
) -> tuple[list[dict[str, Any]], dict[str, int]]:
    """The links' rows, each ending at its last complete survey, and the settings that name an incomplete one."""
    rows, settings = [link.input_row() for link in links], {}
    for link, row in zip(links, rows, strict=True):
        headline, latest, provisional = completeness.years(link.site_id, link.reference_id)
        if link.to_year:
            if not all(completeness.is_complete(site.pk, link.to_year) for site in sides_of([link])):
                settings["provisional_year"] = link.to_year
        elif headline and latest and (provisional or headline != latest):
            if provisional or (link.from_year or 0) >= headline:
                settings["provisional_year"] = latest
            else:
                row["to_year"], settings["held_year"] = headline, latest
    return rows, settings


def _gather_links(links: Sequence[ReferenceLink], read: Surveyed, name: str) -> Gathered:
    profiles, waiting = read.visits(Profile, sides_of(links))
    rows, incomplete = held_links(links, read.completeness)
    settings = {"unapproved": waiting, "unsurveyed": 0, **incomplete}
    tables = {"links": rows, "layers": read.layer_rows(profiles)}
    tables["sites"] = place_rows(profiles)
    label = _label(name or str(links[0]), links[0].depth_cm)
    gathered = Gathered(label, [*links, *profiles], tables, settings)
    return with_excluded(gathered, read.excluded(sides_of(links), Profile))


def gather_restoration(programme: Programme, params: Params) -> Gathered:
    if not (links := sorted(links_of(programme, params), key=lambda link: link.site.code)):
        raise Refusal(note("surveys.nothing_measured"))
    return _gather_links(links, Surveyed(sides_of(links)), params.get("activity", ""))


def read_links(programme: Programme, wanted: Sequence[Params]) -> Callable[[Params], Gathered]:
    every = ReferenceLink.objects.filter(programme=programme).select_related("site", "reference")
    links = every.in_bulk([params["link"] for params in wanted])
    read = Surveyed(sides_of(links.values()))
    return lambda params: _gather_links([links[params["link"]]], read, "")
