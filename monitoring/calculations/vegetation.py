"""Vegetation recovery: each site's indicators, and their change beside a reference site's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations import survey_inputs as shared
from monitoring.calculations.excluded_visits import EXCLUDED
from monitoring.calculations.quadrat_indicators import SpeciesNames, measured_quadrats
from monitoring.calculations.schemas.vegetation import (
    ActivityVerdict,
    Change,
    Recovery,
    VegetationInputs,
    VegetationTables,
)
from monitoring.calculations.vegetation_comparison import Pair, activity_verdict
from monitoring.calculations.vegetation_surveys import INDICATORS, site_years
from monitoring.methods.notes import Note, NoteJson, Refusal, note
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sheets.layouts.species import SPECIES_LIST
from monitoring.text import Text

_PLANNED = ("site", "reference", "activity", "from_year", "to_year")
LINKS = replace(plans.LINKS, columns=(*(plans.LINKS[key] for key in _PLANNED), common.RECORD))
LISTED = replace(SPECIES_LIST, columns=(*SPECIES_LIST.columns, common.RECORD))


def _unlisted(tables: VegetationTables) -> Iterator[Note]:
    if "species_list" in tables:
        names = SpeciesNames(tables["species_list"])
        written = dict.fromkeys(row["species"] for row in tables.get("species", ()))
        if unlisted := [name for name in written if not names.trail(name)]:
            yield note("vegetation.unlisted", names=unlisted)


def _activities(pairs: list[Pair], changes: list[Change]) -> Iterator[ActivityVerdict]:
    of_link = [pair.link.get("activity") or "" for pair in pairs]
    for activity in sorted(set(of_link) - {""}):
        own = {place: change for place, change in enumerate(changes) if of_link[change["link"]] == activity}
        yield activity_verdict(activity, own)


def run(inputs: VegetationInputs, workspace: Workspace) -> Recovery:
    tables = inputs.tables
    quadrats = measured_quadrats(
        tables["quadrats"], tables.get("species", ()), tables.get("species_list", ())
    )
    by_site = site_years(quadrats)
    surveys = [survey for years in by_site.values() for survey in years.values()]
    pairs = []
    for row, link in enumerate(tables.get("links", ())):
        if link["site"] == link["reference"]:
            raise Refusal(note("surveys.own_reference"))
        pairs.append(Pair(row, link, by_site.get(link["site"], {}), by_site.get(link["reference"], {})))
    figures = dict(each for survey in surveys for each in survey.figures())
    contrasts = [contrast for pair in pairs for contrast in pair.contrasts]
    changes = [change for pair in pairs for change in pair.changes]
    for compared in (contrasts, changes):
        compared.sort(key=lambda each: INDICATORS.index(each["indicator"]))
    places = shared.places(tables.get("sites", ()))
    return {
        "quadrats": [figures[row] for row in range(len(quadrats))],
        "surveys": [
            {
                "site": survey.site,
                "year": survey.year,
                "quadrats": len(survey.quadrats),
                "warnings": [each.as_json() for each in survey.notes()],
            }
            for survey in surveys
        ],
        "sites": [mean for indicator in INDICATORS for survey in surveys if (mean := survey.mean(indicator))],
        "contrasts": contrasts,
        "changes": changes,
        "links": [
            pair.verdict(shared.unlike_places(places, pair.link["site"], pair.link["reference"]))
            for pair in pairs
        ],
        "activities": list(_activities(pairs, changes)),
        "warnings": [*shared.omissions(inputs), *(each.as_json() for each in _unlisted(tables))],
    }


def placed_warnings(output: Recovery) -> Iterator[tuple[NoteJson, Sequence[object]]]:
    """Every warning on a link, a survey or a quadrat, with the site, year and quadrat that it concerns."""
    for link in output["links"]:
        yield from ((warning, [link["site"]]) for warning in link["warnings"])
    surveys = output["surveys"]
    for survey in surveys:
        for warning in survey["warnings"]:
            if all(warning in other["warnings"] for other in surveys):
                yield warning, []
            else:  # some name their year themselves
                yield warning, [survey["site"], None if "year" in warning["values"] else survey["year"]]
    for quadrat in output["quadrats"]:
        for warning in quadrat["warnings"]:
            routine = warning["code"] == "vegetation.shared_subsample"  # a team's practice, not a slip
            yield warning, [quadrat["site"], quadrat["year"], None if routine else quadrat["point"]]


CALCULATION = Calculation(
    "vegetation",
    Text("Vegetation recovery", "植被恢复成效评价"),
    Text(
        "Quadrats after 草地固碳速率监测技术规程 §4.2.2 to §4.2.4; "
        "no standard covers the comparison with a reference site",
        "样方调查按《草地固碳速率监测技术规程》4.2.2～4.2.4 进行；与对照样地的比较尚无标准规定",
    ),
    {
        "links": LINKS,
        "sites": shared.PLACES,
        "quadrats": shared.QUADRATS,
        "species": shared.SPECIES,
        "species_list": LISTED,
        EXCLUDED.key: EXCLUDED,
    },
    run,
    shared.settings_sheet(),
)
