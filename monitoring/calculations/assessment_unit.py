"""The tables of a QX/T 810 assessment, checked against each other and put together."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from monitoring.calculations.schemas.assessment import AssessmentInputs
from monitoring.calculations.schemas.factors import GroupFactor
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.sink import density
from monitoring.methods.sink.areas import Statistic, activity_areas
from monitoring.methods.sink.factors import DEPTH_CM
from monitoring.methods.sink.stock import Land, Quantity, Unit
from monitoring.methods.stats import Interval
from monitoring.sheets.layouts import sink
from monitoring.sheets.spec import Values

Tables = Mapping[str, Sequence[Values]]


def _mismatches(tables: Tables) -> Iterator[Note]:
    """Rows that would be counted twice, or silently never. Spare factors and records do no harm."""
    known = {None, *(row["grassland_type"] for row in tables["types"])}
    for sheet in (sink.TYPES, sink.ACTIVITIES, sink.DEGRADATION, sink.FACTORS, sink.DENSITIES):
        rows, title = tables[sheet.key], sheet.title._asdict()
        for key, count in Counter(tuple(map(row.get, sheet.identity)) for row in rows).items():
            if count > 1:
                yield note("sink.repeated_row", table=title, row=[part for part in key if part])
        unknown = {row.get("grassland_type") for row in rows} - known
        if unknown and sheet is not sink.FACTORS:
            yield note("sink.unknown_type", table=title, types=sorted(map(str, unknown)))


def depth_cm(tables: Tables) -> float:
    depths = sorted({row.get("depth_cm") or DEPTH_CM for row in (*tables["types"], *tables["densities"])})
    if len(depths) > 1:
        raise Refusal(note("sink.mixed_depths", depths=depths))
    return float(depths[0])


def _around(value: float, row: Values) -> Interval | None:
    percent = row.get("uncertainty_percent")
    return None if percent is None else (value * (1 - percent / 100), value * (1 + percent / 100))


def background_basis(row: Values) -> str:
    """§5.1: the measured density, else eq. 3 from carbon, else eq. 3 and 4 from organic matter."""
    return "density" if row.get("density_t_c_ha") else "carbon" if row.get("soc_percent") else "matter"


def _land(row: Values, depth: float) -> Land:
    value, basis = row.get("density_t_c_ha"), background_basis(row)
    if value is None:
        if basis == "carbon":
            soc = row["soc_percent"] / 100
        else:
            share = (row.get("carbon_in_som_percent") or 0) / 100 or density.CARBON_IN_ORGANIC_MATTER
            soc = density.soc_from_organic_matter(row["som_percent"] / 100, share)
        gravel = (row.get("gravel_percent") or 0) / 100
        value = density.background_density_t_c_ha(soc, depth, row["bulk_density_g_cm3"], gravel)
    name = row["grassland_type"]
    return Land(name, row["area_hm2"], Quantity("background", (name,), value, _around(value, row)))


def share_rows(rows: Sequence[Values], grassland_type: str, year: int) -> list[int]:
    """A type's shares of that year, else those that name no year."""
    for stated in (year, None):
        positions = [
            i for i, r in enumerate(rows) if (r["grassland_type"], r.get("year")) == (grassland_type, stated)
        ]
        if positions:
            return positions
    return []


def _shares(
    rows: Sequence[Values], names: Sequence[str], years: Sequence[int], notes: list[Note]
) -> dict[tuple[str, int], dict[str, float]]:
    graded = {row["grassland_type"] for row in rows}
    if plain := [name for name in names if name not in graded]:
        notes.append(note("sink.no_degradation", types=plain))
    shares = {}
    problems: list[Note] = []
    for name, year in ((name, year) for name in names if name in graded for year in years):
        own = {rows[i]["grade"]: rows[i]["share_percent"] / 100 for i in share_rows(rows, name, year)}
        try:
            if not own:
                raise Refusal(note("sink.shares_missing", type=name, year=year))
            shares[name, year], rescaled = density.whole_shares(own, name, year)
            notes += rescaled
        except Refusal as refusal:
            problems += refusal.notes
    if problems:
        raise Refusal(*problems)
    return shares


def measured_name(row: Values) -> tuple[str, ...]:
    return row["grassland_type"], row.get("activity") or "", str(row.get("year") or "")


def _measured(rows: Sequence[Values], years: Sequence[int]) -> dict[tuple[str, str | None, int], Quantity]:
    """A density without a year serves both as one input, unless a year has its own."""
    densities = {}
    for row in sorted(rows, key=lambda row: row.get("year") or 0):
        value = row["density_t_c_ha"]
        quantity = Quantity("measured", measured_name(row), value, _around(value, row))
        for year in years:
            if row.get("year") in (None, year):
                densities[row["grassland_type"], row.get("activity"), year] = quantity
    return densities


def _factors(typed: Sequence[Values], derived: Sequence[Values]) -> dict[tuple[str, str], Quantity]:
    factors = {}
    for row in (*derived, *typed):
        key = (row["grassland_type"], row["group"])
        low, high = row.get("factor_ci95") or (row.get("factor_low"), row.get("factor_high"))
        factors[key] = Quantity(
            "factor", key, row["factor"], None if low is None or high is None else (low, high)
        )
    return factors


def tables_of(inputs: AssessmentInputs) -> Tables:
    tables = {sheet.key: cast(Tables, inputs.tables).get(sheet.key, ()) for sheet in sink.ASSESSMENT}
    if not tables["types"]:
        raise Refusal(note("sink.no_types"))
    if not tables["activities"] and not any(
        row.get("year") for row in (*tables["degradation"], *tables["densities"])
    ):
        raise Refusal(note("sink.nothing_to_compare"))
    if problems := list(_mismatches(tables)):
        raise Refusal(*problems)
    return tables


def build_unit(
    tables: Tables, start: int, end: int, derived: Sequence[GroupFactor]
) -> tuple[Unit, list[Note]]:
    """`derived` are the groups of Appendix A."""
    depth, years = depth_cm(tables), (start, end)
    lands = [_land(row, depth) for row in tables["types"]]
    keys = ("area_hm2", "grassland_type", "reported_grassland_hm2", "parent_area_hm2")
    statistics = [
        Statistic(row["year"], row["activity"], *map(row.get, keys)) for row in tables["activities"]
    ]
    areas, notes = activity_areas(statistics, math.fsum(land.area_hm2 for land in lands), start, end)
    shares = _shares(tables["degradation"], [land.grassland_type for land in lands], years, notes)
    computed = [row for row in tables["types"] if background_basis(row) != "density"]
    if stoneless := [row["grassland_type"] for row in computed if row.get("gravel_percent") is None]:
        notes.append(note("sink.no_gravel", types=stoneless))
    if depth != DEPTH_CM:
        notes.append(note("sink.unusual_depth", depth=depth))
    if not statistics:
        notes.append(note("sink.no_activities"))
    factors = _factors(tables["factors"], derived)
    return Unit(start, end, lands, areas, factors, shares, _measured(tables["densities"], years)), notes
