"""A region's sequestration rate as the area-weighted mean of its sites'."""

import math
from collections.abc import Sequence

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.borrowed_rates import borrowed
from monitoring.calculations.region_inputs import ends, input_tables, notes_json, site_rates, spans_zero
from monitoring.calculations.schemas.weighted_rate import (
    WeightedMean,
    WeightedRate,
    WeightedRateInputs,
    WeightedSiteRow,
)
from monitoring.calculations.weak_sites import EVIDENCE, evidence_notes
from monitoring.methods.notes import note
from monitoring.methods.regions.weighting import SiteRate, coverage, weighted_rate
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts import region_rates, regions
from monitoring.text import Text


def _mean(rows: Sequence[WeightedSiteRow], rates: Sequence[SiteRate], members: list[int]) -> WeightedMean:
    mean = weighted_rate([rates[i].rate for i in members], [rows[i]["area_hm2"] for i in members])
    return {
        "rows": members,
        "n": len(members),
        "area_hm2": mean.area_hm2,
        "rate_t_c_ha_a": mean.value,
        "ci95_t_c_ha_a": ends(mean.ci95),
        "between_sites_ci95_t_c_ha_a": ends(mean.between_sites.ci95),
        "measurement_ci95_t_c_ha_a": ends(mean.measurement.ci95),
    }


def run(inputs: WeightedRateInputs, workspace: Workspace) -> WeightedRate:
    rows = inputs.tables["sites"]
    rates, notes = site_rates(rows, inputs.settings, region_rates.WEIGHTED_RATES)
    grassland = {row["grassland_type"]: row["area_hm2"] for row in inputs.tables.get("grassland_areas", ())}
    members: dict[str | None, list[int]] = {}
    for index, row in enumerate(rows):
        members.setdefault(row.get("grassland_type"), []).append(index)
    types = {name: _mean(rows, rates, indices) for name, indices in members.items()}
    share, coverage_notes = coverage({name: mean["area_hm2"] for name, mean in types.items()}, grassland)
    whole = _mean(rows, rates, list(range(len(rows))))
    rate, interval, area = whole["rate_t_c_ha_a"], whole["ci95_t_c_ha_a"], whole["area_hm2"]
    notes += coverage_notes
    if len(rows) == 1:
        notes.append(note("regions.one_site"))
    if spans_zero(interval):
        notes.append(note("regions.includes_zero"))
    return {
        **whole,
        "rate_t_co2_ha_a": rate * CO2_PER_C,
        "total_t_c_a": rate * area,
        "total_ci95_t_c_a": interval and [end * area for end in interval],
        "grassland_hm2": math.fsum(grassland.values()) or None,
        "represented_share": share,
        "weights": [row["area_hm2"] / area for row in rows],
        "types": [
            {"grassland_type": name, "grassland_hm2": grassland.get(name or ""), **mean}
            for name, mean in types.items()
        ],
        "warnings": notes_json([*evidence_notes(inputs.tables), *notes]),
    }


CALCULATION = Calculation(
    "weighted_rate",
    Text("Regional sequestration rate by area weighting", "区域固碳速率（面积加权法）"),
    Text("草地固碳速率监测技术规程 §5.1, eq. 2", "《草地固碳速率监测技术规程》5.1 式（2）"),
    input_tables(region_rates.WEIGHTED_RATES, regions.GRASSLAND_AREAS, *EVIDENCE),
    run,
    region_rates.RATE_SETTINGS,
    borrowed,
)
