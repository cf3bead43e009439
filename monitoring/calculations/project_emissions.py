"""A project's yearly records, turned into its emission reduction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from monitoring.calculations.schemas.project import (
    ActivityRow,
    EmissionLine,
    FactorRow,
    ProjectInputs,
    UnitEmission,
)
from monitoring.methods.notes import Refusal, note
from monitoring.methods.projects import emissions
from monitoring.methods.projects.emissions import ANIMALS, NEEDED, End, OwnFactor


@dataclass(frozen=True)
class Emissions:
    units: list[UnitEmission]
    lines: list[EmissionLine]
    reduction_t_co2e_a: float
    recorded: bool  # False: nothing at all is known of the activities

    @property
    def shrunk(self) -> list[str]:
        """The kinds of animal of which the project had fewer in some year."""
        fewer = {line["item"] for line in self.lines if line["project"] < line["baseline"] * (1 - 1e-9)}
        return [item for item in ANIMALS if item in fewer]


def _own(row: FactorRow) -> OwnFactor:
    ends = [end for end in (row.get("low"), row.get("value"), row.get("high")) if end is not None]
    if not ends:
        raise Refusal(note("projects.value_or_range"))
    return OwnFactor(row.get("item"), row["factor"], min(ends), max(ends))


def _recorded_years(inputs: ProjectInputs) -> set[int | None]:
    """Every year of the period, or {None} for rows that hold in each. A year left out would count as 0."""
    years = {row.get("year") for row in inputs.tables.get("activities", ())}
    years |= {row["year"] for row in inputs.tables.get("years", ())}
    if years <= {None}:
        return years
    if None in years:
        raise Refusal(note("projects.some_years"))
    stated = sorted(year for year in years if year)
    first, last = inputs.settings.get("from_year"), inputs.settings.get("to_year")
    if first and last and (missing := sorted(set(range(first + 1, last + 1)) - years)):
        raise Refusal(note("projects.years_missing", years=missing))
    if not len(stated) == stated[-1] - stated[0] + 1 == inputs.settings["years"]:
        raise Refusal(note("projects.years_differ", years=stated, length=inputs.settings["years"]))
    return years


def _total(rows: Sequence[ActivityRow]) -> float:
    return math.fsum(
        emissions.quantity(row["item"], row["amount"], row.get("days"), row.get("burnt_percent"))
        for row in rows
    )


def emission_reduction(inputs: ProjectInputs) -> Emissions:
    rows, settings, years = inputs.tables.get("activities", []), inputs.settings, _recorded_years(inputs)
    own = [_own(row) for row in inputs.tables.get("factors", ())]
    grouped: dict[tuple[int | None, str], list[int]] = {}
    for index, row in enumerate(rows):
        grouped.setdefault((row.get("year"), row["item"]), []).append(index)
    units: dict[tuple[str, End], UnitEmission] = {}
    lines: list[EmissionLine] = []
    for year, item in sorted(grouped, key=lambda key: (key[0] or 0, list(NEEDED).index(key[1]))):
        baseline_rows = [i for i in grouped[year, item] if rows[i]["scenario"] == "baseline"]
        project_rows = [i for i in grouped[year, item] if rows[i]["scenario"] == "project"]
        baseline, project = (_total([rows[i] for i in side]) for side in (baseline_rows, project_rows))
        counted = emissions.counted_quantity(item, baseline, project, bool(settings.get("herd_evidence")))
        replaced = emissions.replacing(item, own)
        ranged = any(own[index].low != own[index].high for index in replaced.values())
        end: End = "low" if ranged and counted < baseline else "high"
        if (item, end) not in units:
            factors = emissions.chosen_factors(item, settings.get("climate") or "dry", own, end)
            t_co2e = emissions.emission_per_unit(item, factors)
            units[item, end] = {
                "item": item,
                "end": end,
                "factors": factors,
                "own": replaced,
                "t_co2e": t_co2e,
            }
        lines.append(
            {
                "year": year,
                "item": item,
                "baseline_rows": baseline_rows,
                "project_rows": project_rows,
                "baseline": baseline,
                "project": project,
                "counted": counted,
                "unit": list(units).index((item, end)),
                "reduction_t_co2e": (baseline - counted) * units[item, end]["t_co2e"],
            }
        )
    total = math.fsum(line["reduction_t_co2e"] for line in lines)
    return Emissions(list(units.values()), lines, total / max(1, len(years)), bool(years))
