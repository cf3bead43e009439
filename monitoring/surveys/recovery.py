"""Feed the vegetation calculation from approved quadrats, and keep each link's verdict for the pages.

Parameters name a `link` or an `activity`. A link's verdict stops at its last complete survey.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import MAXYEAR
from typing import NotRequired, TypedDict, cast

from django.db.models import Exists, OuterRef, Q

from monitoring.calculations.quadrat_indicators import SpeciesNames
from monitoring.calculations.schemas.vegetation import Contrast, EffectSummary, Recovery
from monitoring.core.computation.results import Gathered, NothingToGather, Params
from monitoring.core.models import Programme, Result, State
from monitoring.methods.notes import NoteJson, note
from monitoring.sites.models import Site
from monitoring.surveys.models import Quadrat, ReferenceLink, Span, Species, VegetationOutcome
from monitoring.surveys.producers import Surveyed, held_links, place_rows, sides_of, with_excluded

_LINK_KEYS = ("site", "reference", "activity", "from_year", "to_year", "record")


class Summary(TypedDict):
    """What the outcomes pages show of one link, without reading its result."""

    effects: list[EffectSummary]
    contrasts: list[Contrast]  # only where there is no effect: each indicator's latest
    warnings: list[NoteJson]
    complete_year: NotRequired[int | None]  # the complete survey that its comparison of years ends in
    incomplete_year: NotRequired[int | None]  # the survey that it waits for, or includes provisionally


class SpeciesList:
    """A programme's list, read once for any number of results."""

    def __init__(self, programme: Programme) -> None:
        self._entries = {entry.name: entry for entry in Species.objects.filter(programme=programme)}
        self.names = SpeciesNames(entry.input_row() for entry in self._entries.values())

    def entries_for(self, written: Iterable[str]) -> list[Species]:
        """The entries of these names, and those that they were merged into."""
        used = {row["name"] for name in set(written) for row in self.names.trail(name)}
        return [self._entries[name] for name in sorted(used)]


def _gather(links: Sequence[ReferenceLink], read: Surveyed, listed: SpeciesList, label: str) -> Gathered:
    sites = sides_of(links)
    rows, incomplete = held_links(links, read.quadrat_completeness)
    until: dict[Site, int] = {}  # a survey that is held back is no source, so its progress outdates nothing
    for link, row in zip(links, rows, strict=True):
        last = row["to_year"] if row["to_year"] != link.to_year else MAXYEAR
        until |= {site: max(last, until.get(site, 0)) for site in sides_of([link])}
    by_site = [
        read.visits(Quadrat, [site], until[site]) for site in sorted(until, key=lambda site: site.code)
    ]
    quadrats = [quadrat for approved, _ in by_site for quadrat in approved]
    waiting = sum(count for _, count in by_site)
    if not quadrats:
        raise NothingToGather(note("surveys.nothing_measured"))
    species = read.species_rows(quadrats)
    entries = listed.entries_for(row["species"] for row in species)
    tables = {
        "links": [{key: row[key] for key in _LINK_KEYS} for row in rows],
        "sites": place_rows(quadrats),
        "quadrats": [quadrat.input_row() for quadrat in quadrats],
    }
    if species:
        tables |= {"species": species, "species_list": [entry.input_row() for entry in entries]}
    settings = {"unapproved": waiting, "unsurveyed": 0, **incomplete}
    gathered = Gathered(label, [*links, *quadrats, *entries], tables, settings)
    return with_excluded(gathered, read.excluded(sites, Quadrat))


def _links_of_activity(programme: Programme, activity: str) -> list[ReferenceLink]:
    """A pair of sites that is linked at several soil depths counts once."""
    links = ReferenceLink.objects.filter(programme=programme, activity=activity, retired=False)
    for side in ("site", "reference"):  # a site with nothing approved has no place in a verifier's report
        surveyed = Exists(Quadrat.objects.approved().filter(site=OuterRef(side)))
        links = links.filter(Q(**{f"{side}__state": State.APPROVED}) | surveyed)
    pairs: dict[tuple[int, int], ReferenceLink] = {}
    for link in links.select_related("site", "reference").order_by("depth_cm"):
        pairs.setdefault((link.site_id, link.reference_id), link)
    return sorted(pairs.values(), key=str)


def read_links(programme: Programme, wanted: Sequence[Params]) -> Callable[[Params], Gathered]:
    every = ReferenceLink.objects.filter(programme=programme).select_related("site", "reference")
    links = every.in_bulk([params["link"] for params in wanted])
    read, listed = Surveyed(sides_of(links.values())), SpeciesList(programme)

    def gather(params: Params) -> Gathered:
        if (link := links.get(params["link"])) is None:
            raise NothingToGather(note("surveys.nothing_measured"))
        return _gather([link], read, listed, str(link))

    return gather


def gather_vegetation(programme: Programme, params: Params) -> Gathered:
    if "link" in params:
        return read_links(programme, [params])(params)
    links = _links_of_activity(programme, params["activity"])
    return _gather(links, Surveyed(sides_of(links)), SpeciesList(programme), params["activity"])


def _outcome(result: Result) -> VegetationOutcome:
    recovery = cast(Recovery, result.data)
    (link,) = recovery["links"]
    effects = [
        cast(
            EffectSummary, {key: value for key, value in change.items() if key not in ("treated", "control")}
        )
        for change in recovery["changes"]
    ]
    latest = {contrast["indicator"]: contrast for contrast in recovery["contrasts"]}
    incomplete = {w["code"]: cast(int | None, w["values"].get("survey")) for w in recovery["warnings"]}
    provisional = incomplete.get("surveys.provisional_year")
    reached = max((change["to_year"] for change in recovery["changes"]), default=None)
    summary: Summary = {
        "complete_year": None if provisional else reached,
        "incomplete_year": provisional or incomplete.get("surveys.held_year"),
        "effects": effects,
        "contrasts": [] if effects else list(latest.values()),
        "warnings": link["warnings"] + recovery["warnings"],
    }
    return VegetationOutcome(
        programme_id=result.programme_id,
        result=result,
        link_id=result.params["link"],
        verdict=link["verdict"],
        summary=summary,
    )


def index_vegetation(*results: Result) -> None:
    Span.objects.bulk_create(
        Span(result=result, last_year=max(survey["year"] for survey in result.data["surveys"]))
        for result in results
    )
    outcomes = [_outcome(result) for result in results if "link" in result.params]
    VegetationOutcome.objects.filter(link__in=[outcome.link_id for outcome in outcomes]).delete()
    VegetationOutcome.objects.bulk_create(outcomes)
