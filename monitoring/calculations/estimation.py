"""The change in sown grassland's soil carbon, estimated from reference stocks and management factors."""

import math
from collections.abc import Sequence
from typing import Any

from monitoring.calculations import Calculation, Inputs, Workspace
from monitoring.calculations.region_inputs import input_tables, notes_json
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.regions import estimation as method
from monitoring.methods.sink.stock import verdict
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts.regions import END_YEAR, START_YEAR, settings
from monitoring.sheets.layouts.soil_accounts import MOMENTS, OVERRIDES, PARCELS, PRACTICES
from monitoring.sheets.spec import Values
from monitoring.text import Text


def _parcel(row: Values, overrides: Sequence[method.Override], years: int) -> dict[str, Any]:
    """Each value comes with `override`: the row of the measured value that replaced the table's, if any."""
    name = row["parcel"]

    def looked_up(item: str) -> dict[str, Any]:
        if (index := method.chosen_override(overrides, name, item)) is not None:
            value = overrides[index].value
        elif item == method.REFERENCE:
            value = method.reference_stock_t_c_ha(name, row.get("climate"), row.get("soil"))
        else:
            value = method.PRACTICE_FACTORS[item]
        return {"item": item, "value": value, "override": index}

    found: dict[str, Any] = {"parcel": name, "reference": looked_up(method.REFERENCE)}
    for moment in MOMENTS:
        found[moment] = [looked_up(row[f"{moment}_{practice}"]) for practice in PRACTICES]
        land_use, tillage, organic = (factor["value"] for factor in found[moment])
        pool = method.pool_t_c(found["reference"]["value"], land_use, tillage, organic, row["area_hm2"])
        found[f"{moment}_t_c"] = pool
    return found | {"change_t_c_a": method.annual_change_t_c_a(found["start_t_c"], found["end_t_c"], years)}


def _depth_cm(parcels: Sequence[Any], overrides: Sequence[method.Override]) -> float | None:
    depths = {}
    for parcel in parcels:
        row = parcel["reference"]["override"]
        depths[method.TABLE_DEPTH_CM if row is None else overrides[row].depth_cm] = parcel["parcel"]
    if len(depths) > 1:
        raise Refusal(note("regions.mixed_depths", found=list(depths), sites=list(depths.values())))
    return next(iter(depths))


def _notes(rows: Sequence[Values], parcels: Sequence[Any], overrides: int, years: int) -> list[Note]:
    from_table = [row for row, p in zip(rows, parcels, strict=True) if p["reference"]["override"] is None]
    used = {value["override"] for p in parcels for value in (p["reference"], *p["start"], *p["end"])}
    unused = len(set(range(overrides)) - used)
    return [
        *[note("regions.unused_override", count=unused)] * bool(unused),
        *[note("regions.short_period", years=years)] * (years < method.TRANSITION_YEARS),
        *[note("regions.table_depth")] * bool(from_table),
        *[note("regions.table_clays")] * any(row["soil"] != "sandy" for row in from_table),
    ]


def run(inputs: Inputs, workspace: Workspace) -> dict[str, Any]:
    rows, years = inputs.tables["parcels"], inputs.settings["end_year"] - inputs.settings["start_year"]
    if not rows or years <= 0:
        raise Refusal(note("regions.no_period" if rows else "regions.no_parcels"))
    overrides = [
        method.Override(row["item"], row["value"], row.get("parcel"), row.get("depth_cm"))
        for row in inputs.tables.get("overrides", ())
    ]
    if unknown := {each.parcel for each in overrides if each.parcel} - {row["parcel"] for row in rows}:
        raise Refusal(note("regions.unknown_parcel", parcels=sorted(unknown)))
    parcels = [_parcel(row, overrides, years) for row in rows]
    start, end = (math.fsum(parcel[f"{moment}_t_c"] for parcel in parcels) for moment in MOMENTS)
    change = 0.0 if math.isclose(start, end, rel_tol=1e-12) else method.annual_change_t_c_a(start, end, years)
    area = math.fsum(row["area_hm2"] for row in rows)
    return {
        "depth_cm": _depth_cm(parcels, overrides),
        "area_hm2": area,
        "start_t_c": start,
        "end_t_c": end,
        "divisor_years": method.divisor_years(years),
        "change_t_c_a": change,
        "change_t_co2_a": change * CO2_PER_C,
        "rate_t_c_ha_a": change / area,
        "ci95_t_c_a": None,  # the tables give no errors
        "verdict": verdict(change),
        "parcels": parcels,
        "warnings": notes_json(_notes(rows, parcels, len(overrides), years)),
    }


CALCULATION = Calculation(
    "estimation",
    Text("Soil carbon sequestration by the estimation method", "草地土壤固碳核算（估算法）"),
    Text("草地土壤固碳核算技术规程 §6, Appendix A", "《草地土壤固碳核算技术规程》第 6 章、附录 A"),
    input_tables(PARCELS, OVERRIDES),
    run,
    settings(START_YEAR, END_YEAR),
)
