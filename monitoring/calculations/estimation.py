"""The change in sown grassland's soil carbon, estimated from reference stocks and management factors."""

import math
from collections.abc import Sequence

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.region_inputs import input_tables, notes_json
from monitoring.calculations.schemas.estimation import (
    Estimation,
    EstimationInputs,
    ParcelPools,
    ParcelRow,
    ValueUsed,
)
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.regions import estimation as method
from monitoring.methods.sink.stock import verdict
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts.regions import END_YEAR, START_YEAR, settings
from monitoring.sheets.layouts.soil_accounts import OVERRIDES, PARCELS
from monitoring.text import Text


def _parcel(row: ParcelRow, overrides: Sequence[method.Override], years: int) -> ParcelPools:
    name = row["parcel"]

    def looked_up(item: str) -> ValueUsed:
        if (index := method.chosen_override(overrides, name, item)) is not None:
            value = overrides[index].value
        elif item == method.REFERENCE:
            value = method.reference_stock_t_c_ha(name, row.get("climate"), row.get("soil"))
        else:
            value = method.PRACTICE_FACTORS[item]
        return {"item": item, "value": value, "override": index}

    def pool_t_c(factors: Sequence[ValueUsed]) -> float:
        land_use, tillage, organic = (factor["value"] for factor in factors)
        return method.pool_t_c(reference["value"], land_use, tillage, organic, row["area_hm2"])

    reference = looked_up(method.REFERENCE)
    start = [looked_up(item) for item in (row["start_land_use"], row["start_tillage"], row["start_input"])]
    end = [looked_up(item) for item in (row["end_land_use"], row["end_tillage"], row["end_input"])]
    return {
        "parcel": name,
        "reference": reference,
        "start": start,
        "start_t_c": pool_t_c(start),
        "end": end,
        "end_t_c": pool_t_c(end),
        "change_t_c_a": method.annual_change_t_c_a(pool_t_c(start), pool_t_c(end), years),
    }


def _depth_cm(parcels: Sequence[ParcelPools], overrides: Sequence[method.Override]) -> float | None:
    depths = {}
    for parcel in parcels:
        row = parcel["reference"]["override"]
        depths[method.TABLE_DEPTH_CM if row is None else overrides[row].depth_cm] = parcel["parcel"]
    if len(depths) > 1:
        raise Refusal(note("regions.mixed_depths", found=list(depths), sites=list(depths.values())))
    return next(iter(depths))


def _notes(
    rows: Sequence[ParcelRow], parcels: Sequence[ParcelPools], overrides: int, years: int
) -> list[Note]:
    from_table = [row for row, p in zip(rows, parcels, strict=True) if p["reference"]["override"] is None]
    used = {value["override"] for p in parcels for value in (p["reference"], *p["start"], *p["end"])}
    unused = len(set(range(overrides)) - used)
    notes = []
    if unused:
        notes.append(note("regions.unused_override", count=unused))
    if years < method.TRANSITION_YEARS:
        notes.append(note("regions.short_period", years=years))
    if from_table:
        notes.append(note("regions.table_depth"))
    if any(row["soil"] != "sandy" for row in from_table):
        notes.append(note("regions.table_clays"))
    return notes


def run(inputs: EstimationInputs, workspace: Workspace) -> Estimation:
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
    start, end = math.fsum(p["start_t_c"] for p in parcels), math.fsum(p["end_t_c"] for p in parcels)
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
    Text(
        "草地土壤固碳核算技术规程 (draft) §6, Appendix A",
        "《草地土壤固碳核算技术规程》（草案）第 6 章、附录 A",
    ),
    input_tables(PARCELS, OVERRIDES),
    run,
    settings(START_YEAR, END_YEAR),
)
