"""For a quadrat's page: what follows from its weighings, and its species beside the programme's list."""

from typing import NamedTuple, TypedDict

from monitoring.calculations.outcome_sentences import UNITS, indicator_label
from monitoring.calculations.quadrat_indicators import MeasuredQuadrat
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.sheets.layouts.species import SPECIES_ROW
from monitoring.sheets.spec import Column
from monitoring.surveys.models import Quadrat, Species
from monitoring.surveys.species import names_of
from monitoring.text import Text


class SpeciesLine(NamedTuple):
    name: str
    accepted: str
    listed: bool
    values: list[float | bool | None]


class QuadratFigures(TypedDict):
    indicators: list[tuple[str, str]]
    species: list[SpeciesLine]
    species_columns: list[Column]
    any_unlisted: bool


def quadrat_figures(access: Access, quadrat: Quadrat) -> QuadratFigures:
    rows = [row.input_row() for row in quadrat.species.all()]
    names = names_of(Species.objects.visible_to(access) if rows else ())
    measured = MeasuredQuadrat(quadrat.values(), dict(enumerate(rows)), names)
    indicators = []
    for (indicator, basis), value in measured.indicators(species_surveyed=False).items():
        label = Text(*(indicator_label(indicator, basis.as_json(), language) for language in Text._fields))
        unit = UNITS[indicator]
        indicators.append((say(label), f"{round(value, unit.digits):g} {say(unit.of_value)}".strip()))
    columns = [column for column in SPECIES_ROW.columns[1:] if any(column.key in row for row in rows)]
    lines = [
        SpeciesLine(
            name := row["species"],
            names.accepted(name),
            bool(names.trail(name)) or not access.can_edit,
            [row.get(column.key) for column in columns],
        )
        for row in rows
    ]
    return {
        "indicators": indicators,
        "species": lines,
        "species_columns": columns,
        "any_unlisted": not all(line.listed for line in lines),
    }
