"""The soil carbon sink of an administrative unit after QX/T 810—2025."""

import math
from collections.abc import Iterator, Sequence

from monitoring.calculations import Calculation, Workspace, factors, survey_inputs
from monitoring.calculations.assessment_unit import (
    Tables,
    background_basis,
    build_unit,
    depth_cm,
    measured_name,
    share_rows,
    tables_of,
)
from monitoring.calculations.other_areas import comparing_areas
from monitoring.calculations.region_inputs import ends, input_tables, notes_json, spans_zero, unusual
from monitoring.calculations.schemas.assessment import (
    ActivityArea,
    Assessment,
    AssessmentInputs,
    FactorUsed,
    StandardErrors,
    StockTerm,
    TypeSink,
    Uncertainty,
)
from monitoring.calculations.weak_sites import EVIDENCE
from monitoring.methods.notes import Note, note
from monitoring.methods.sink import stock, uncertainty
from monitoring.methods.sink.areas import Area
from monitoring.methods.sink.stock import Cell, Quantity, Unit
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts import sink
from monitoring.sheets.layouts.regions import settings
from monitoring.sheets.spec import Column, Values
from monitoring.text import Text

USUAL_PERIOD_YEARS = 20
UNMANAGED = Text("unmanaged land", "未管理草地")
_INPUT_NAMES = {
    "background": Text("background density of {}", "{}的本底碳密度"),
    "measured": Text("measured density of {}", "{}的实测碳密度"),
    "factor": Text("factor of {}", "{}的系数"),
    "area": Text("area of {}", "{}的面积"),
}


def _named(item: Quantity | Area) -> dict[str, str]:
    role, parts = (
        ("area", (str(item.year), item.activity)) if isinstance(item, Area) else (item.role, item.name)
    )
    return {
        key: text.format("·".join(filter(None, parts))) for key, text in _INPUT_NAMES[role]._asdict().items()
    }


def _uncertainty(
    unit: Unit, cells: Sequence[Cell], value: float, seed: int, notes: list[Note]
) -> Uncertainty:
    """With `complete` false, the figures leave out the inputs that have no interval."""
    lacking = uncertainty.without_interval(cells)
    quantities, areas = uncertainty.inputs_of(cells)
    known = len(quantities) + len(areas) > len(lacking)
    if lacking:
        notes.append(note("sink.partial_uncertainty", inputs=[_named(item) for item in lacking]))
    standard: StandardErrors | None = None
    if undefined := uncertainty.undefined_by_standard(cells):
        notes.append(note("sink.standard_undefined", inputs=[_named(item) for item in undefined]))
    elif known:
        below, above = uncertainty.as_standard(cells, unit.end - unit.start)
        standard = {
            "ci95_t_c_a": [value - below, value + above],
            "percent": [100 * below / abs(value), 100 * above / abs(value)] if value else None,
        }
    shared = ends(uncertainty.shared_errors(cells, unit.start, unit.end, seed)) if known else None
    if spans_zero(shared):
        notes.insert(0, note("sink.includes_zero"))
    return {
        "complete": not lacking,
        "as_standard": standard,
        "shared_errors": {"ci95_t_c_a": shared, "draws": uncertainty.DRAWS, "seed": seed} if shared else None,
    }


def _measured_notes(tables: Tables, cells: Sequence[Cell]) -> Iterator[Note]:
    used = {cell.measured.name for cell in cells if cell.measured}
    for row in tables["densities"]:
        if measured_name(row) not in used:
            activity = row.get("activity") or UNMANAGED._asdict()
            yield note(
                "sink.measured_unused", type=row["grassland_type"], activity=activity, year=row.get("year")
            )
    ways: dict[tuple[str, str | None], set[bool]] = {}
    for cell in cells:
        ways.setdefault((cell.land.grassland_type, cell.activity), set()).add(cell.measured is not None)
    for (name, activity), kinds in ways.items():
        if len(kinds) > 1:
            yield note("sink.measured_one_year", type=name, activity=activity or UNMANAGED._asdict())


def _area_json(area: Area) -> ActivityArea:
    return {
        "year": area.year,
        "activity": area.activity,
        "grassland_type": area.grassland_type,
        "source": area.source,
        "area_hm2": area.area_hm2,
        "original_hm2": area.original_hm2,
        "reported_grassland_hm2": area.reported_grassland_hm2,
        "rows": list(area.rows),
        "ci95_hm2": ends(area.ci95),
    }


def _factor_json(factor: Quantity, typed_row: int | None) -> FactorUsed:
    limits = uncertainty.standard_limits(factor) if factor.ci95 else None
    return {
        "grassland_type": factor.name[0],
        "group": factor.name[1],
        "factor": factor.value,
        "ci95": ends(factor.ci95),
        "standard_uncertainty_percent": [100 * limit for limit in limits] if limits else None,
        "row": typed_row,
    }


def _cell_json(cell: Cell, unit: Unit, tables: Tables) -> StockTerm:
    measured = [measured_name(row) for row in tables["densities"]]
    spreads = [uncertainty.cell_spread(cell, side) for side in (uncertainty.LOWER, uncertainty.UPPER)]
    return {
        "year": cell.year,
        "grassland_type": cell.land.grassland_type,
        "activity": cell.activity,
        "area": unit.areas.index(cell.parts[0][0]) if cell.activity else None,
        "area_hm2": float(cell.area_hm2()),
        "measured_row": measured.index(cell.measured.name) if cell.measured else None,
        "management_factor": None if cell.measured else cell.management.value if cell.management else 1,
        "degradation_factor": None if cell.measured else cell.degradation(),
        "density_t_c_ha": cell.density_t_c_ha(),
        "stock_t_c": cell.stock_t_c,
        "standard_spread_t_c": spreads if math.isfinite(sum(spreads)) else None,
    }


def _type_json(row: Values, land: stock.Land, unit: Unit, cells: Sequence[Cell], tables: Tables) -> TypeSink:
    name, years = land.grassland_type, (unit.start, unit.end)
    own = [cell for cell in cells if cell.land is land]
    start, end = (stock.stock_t_c(own, year) for year in years)
    return {
        "grassland_type": name,
        "area_hm2": land.area_hm2,
        "share": land.area_hm2 / unit.area_hm2,
        "basis": background_basis(row),
        "density_t_c_ha": land.background.value,
        "stock_start_t_c": start,
        "stock_end_t_c": end,
        "sink_t_c_a": stock.sink_t_c_a(start, end, unit.end - unit.start),
        "grades": [
            {"year": year, "row": index, "grade": grade, "share": share}
            for year in years
            for index in share_rows(tables["degradation"], name, year)
            if (share := unit.shares[name, year][grade := tables["degradation"][index]["grade"]])
        ],
    }


def run(inputs: AssessmentInputs, workspace: Workspace) -> Assessment:
    """An administrative unit's stocks in t C and its sink in t C/a, with the verdict and both intervals.

    ΔC = (S_T − S_T0) / Y, where the start year T0 is the assessment year T less the period Y.

    Source: QX/T 810—2025 §4.2 to §8, and Appendix A.

    Args:
        inputs: the tables of an assessment, in the units that their keys name, and the settings `year` and
            `period_years`.
        workspace: of the job. No file is written.
    """
    tables = tables_of(inputs)
    end, period = inputs.settings["year"], inputs.settings["period_years"]
    typed = {(row["grassland_type"], row["group"]): index for index, row in enumerate(tables["factors"])}
    names = {row["grassland_type"] for row in tables["types"]}
    derived = factors.derive(inputs, lambda key: key[0] in names and key not in typed)
    unit, notes = build_unit(tables, end - period, end, derived["groups"])
    cells = stock.cells(unit)
    first, last = (stock.stock_t_c(cells, year) for year in (unit.start, end))
    listed = [stock.stock_t_c(cells, year, listed_only=True) for year in (unit.start, end)]
    value = stock.sink_t_c_a(first, last, period)
    notes += unusual(tables, *sink.ASSESSMENT)
    notes += _measured_notes(tables, cells)
    for row in tables["records"]:
        if (row["grassland_type"], row["group"]) in typed:
            notes.append(note("sink.typed_factor_wins", type=row["grassland_type"], group=row["group"]))
    if typed and period != USUAL_PERIOD_YEARS:
        notes.append(note("sink.factor_period", period=period))
    errors = _uncertainty(unit, cells, value, inputs.settings.get("seed", sink.SEED), notes)
    return {
        "start_year": unit.start,
        "year": end,
        "period_years": period,
        "depth_cm": depth_cm(tables),
        "area_hm2": unit.area_hm2,
        "stock_start_t_c": first,
        "stock_end_t_c": last,
        "sink_t_c_a": value,
        "sink_t_co2_a": value * CO2_PER_C,
        "ci95_t_c_a": shared["ci95_t_c_a"]
        if errors["complete"] and (shared := errors["shared_errors"])
        else None,
        "verdict": stock.verdict(value),
        "listed_only_stocks_t_c": listed,
        "listed_only_sink_t_c_a": stock.sink_t_c_a(listed[0], listed[1], period),
        "uncertainty": errors,
        "types": [
            _type_json(row, land, unit, cells, tables)
            for row, land in zip(tables["types"], unit.lands, strict=True)
        ],
        "areas": [_area_json(area) for area in unit.areas],
        "factors": [
            _factor_json(factor, typed.get(key))
            for key, factor in sorted(unit.factors.items())
            if any(factor in cell.quantities for cell in cells)
        ],
        "cells": [_cell_json(cell, unit, tables) for cell in cells],
        "appendix_a": derived,
        "warnings": notes_json(notes) + derived["warnings"],
    }


CALCULATION = comparing_areas(
    Calculation(
        "assessment",
        Text("Grassland soil carbon sink assessment", "草地土壤碳汇评估"),
        Text("QX/T 810—2025 §5–§8, eq. 1–11", "QX/T 810—2025 第 5—8 章，公式（1）—（11）"),
        {**input_tables(*sink.ASSESSMENT, *EVIDENCE), "layers": survey_inputs.LAYERS},
        run,
        settings(
            sink.ASSESSMENT_YEAR, sink.PERIOD, Column("seed", Text("Random seed", "随机种子"), "integer")
        ),
    )
)
