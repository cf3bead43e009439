"""A region's soil organic carbon stock from the areas and densities of its soil types."""

import math
from collections import Counter
from collections.abc import Sequence

from monitoring.calculations import Calculation, Inputs, Workspace, soil_stock, survey_inputs
from monitoring.calculations.other_areas import comparing_areas
from monitoring.calculations.region_inputs import ends, input_tables, notes_json, unusual, with_margin
from monitoring.calculations.schemas.inventory import Inventory, InventoryInputs, ProfileUsed, SoilUnitRow
from monitoring.calculations.schemas.soil_stock import ProfileStock, SoilStockSettings
from monitoring.calculations.schemas.surveys import SkippedProfile
from monitoring.calculations.weak_sites import EVIDENCE, evidence_notes
from monitoring.methods.notes import Refusal, note
from monitoring.methods.outcome import scaled
from monitoring.methods.regions.inventory import (
    T_HM2_PER_KG_M2,
    SoilUnit,
    profile_density,
    subgroups,
    total_stock,
)
from monitoring.methods.stats import Estimate
from monitoring.sheets.layouts.regions import settings
from monitoring.sheets.layouts.soil_accounts import SOIL_UNITS, named_sites
from monitoring.sheets.layouts.survey_plans import DEPTH
from monitoring.text import Text

USUAL_DEPTH_CM = 100


def _depth_cm(rows: Sequence[SoilUnitRow], stated: float | None) -> float:
    """The account's depth, else the one that every row states, else 1 m."""
    named = {
        row.get("depth_cm") or stated or USUAL_DEPTH_CM: row.get("genus") or row["subgroup"] for row in rows
    }
    if len(depths := sorted({*named, *filter(None, [stated])})) > 1:
        raise Refusal(note("regions.mixed_depths", found=depths, sites=list(named.values())))
    return depths[0] if depths else USUAL_DEPTH_CM


def _surveyed(
    inputs: InventoryInputs, depth_cm: float, workspace: Workspace
) -> tuple[list[ProfileUsed], list[SkippedProfile]]:
    """The profiles of each named site's latest usable year, and those left out since."""
    sites = Counter(site for row in inputs.tables["soils"] for site in named_sites(row))
    if twice := [site for site, count in sites.items() if count > 1]:
        raise Refusal(note("regions.site_twice", sites=twice))
    profiles: list[ProfileStock] = []
    skipped: list[SkippedProfile] = []
    if layers := inputs.tables.get("layers"):
        options: SoilStockSettings = {"depth_cm": depth_cm, "extend": inputs.settings.get("extend")}
        stocks = soil_stock.run(Inputs({"layers": layers}, options), workspace)
        profiles, skipped = stocks["profiles"], stocks["skipped"]
    latest = {profile["site"]: profile["year"] for profile in profiles}  # years ascend
    if lacking := [site for site in sites if site not in latest]:
        raise Refusal(note("regions.no_profiles", sites=lacking))
    used = [_used(profile) for profile in profiles if profile["year"] == latest[profile["site"]]]
    return used, [p for p in skipped if (p["year"] or 0) >= (latest.get(p["site"]) or 0)]


def _used(profile: ProfileStock) -> ProfileUsed:
    return {
        "site": profile["site"],
        "point": profile["point"],
        "year": profile["year"],
        "record": profile["record"],
        "stock_t_c_ha": profile["stock_t_c_ha"],
        "estimated": profile["estimated"],
    }


def _density(row: SoilUnitRow, profiles: Sequence[ProfileUsed]) -> Estimate | None:
    if (typed := row.get("density_kg_m2")) is not None:
        percent = row.get("uncertainty_percent")
        return with_margin(typed, None if percent is None else typed * percent / 100)
    by_site = {
        site: [p["stock_t_c_ha"] / T_HM2_PER_KG_M2 for p in profiles if p["site"] == site]
        for site in named_sites(row)
    }
    return profile_density(by_site) if by_site else None


def run(inputs: InventoryInputs, workspace: Workspace) -> Inventory:
    """A region's soil carbon in t C, by subgroup, by soil group and in all.

    M = Σ A × T × 10

    Source: Jin et al. (2001) §2.2, and §3, Table 2.

    Args:
        inputs: the table `soils`, with areas A in hm² and densities T in kg C/m², or with profiles that give
            T.
        workspace: of the job. No file is written.
    """
    rows = inputs.tables["soils"]
    depth_cm = _depth_cm(rows, inputs.settings.get("depth_cm"))
    profiles, skipped = _surveyed(inputs, depth_cm, workspace)
    units = [
        SoilUnit(
            row.get("soil_group"), row["subgroup"], row.get("genus"), row["area_hm2"], _density(row, profiles)
        )
        for row in rows
    ]
    parts, notes = subgroups(units)
    notes += unusual(inputs.tables, SOIL_UNITS)
    total = total_stock(parts)
    area = math.fsum(part.area_hm2 for part in parts)
    density = scaled(total, 1 / (area * T_HM2_PER_KG_M2))
    if estimated := sum(profile["estimated"] for profile in profiles):
        notes.append(note("regions.extended", count=estimated))
    if total.ci95 is None:
        count = sum(unit.density is not None and unit.density.ci95 is None for unit in units)
        notes.append(note("regions.no_inventory_interval", count=count))
    groups: dict[str, list[float]] = {}
    for part in parts:
        groups.setdefault(part.soil_group or part.name, []).append(part.stock.value)
    return {
        "depth_cm": depth_cm,
        "total_t_c": total.value,
        "ci95_t_c": ends(total.ci95),
        "area_hm2": area,
        "density_kg_m2": density.value,
        "ci95_kg_m2": ends(density.ci95),
        "estimated": bool(estimated),
        "subgroups": [
            {
                "soil_group": part.soil_group,
                "subgroup": part.name,
                "area_hm2": part.area_hm2,
                "density_kg_m2": part.density.value,
                "stock_t_c": part.stock.value,
                "ci95_t_c": ends(part.stock.ci95),
                "rows": part.members,
                "area_rows": part.area_from,
            }
            for part in parts
        ],
        "soil_groups": [
            {"soil_group": name, "stock_t_c": math.fsum(stocks)} for name, stocks in groups.items()
        ],
        "units": [
            {
                "density_kg_m2": unit.density.value if unit.density else None,
                "ci95_kg_m2": ends(unit.density.ci95) if unit.density else None,
                "sites": named_sites(row),
            }
            for unit, row in zip(units, rows, strict=True)
        ],
        "profiles": profiles,
        "skipped": skipped,
        "warnings": notes_json([*evidence_notes(inputs.tables), *notes]),
    }


CALCULATION = comparing_areas(
    Calculation(
        "inventory",
        Text("Soil organic carbon stock by soil type", "土壤有机碳储量（土壤类型法）"),
        Text(
            "Jin et al. (2001), 土壤有机碳密度及储量的统计研究, §2.2",
            "金峰等（2001）《土壤有机碳密度及储量的统计研究》2.2",
        ),
        {**input_tables(SOIL_UNITS, *EVIDENCE), "layers": survey_inputs.LAYERS},
        run,
        settings(DEPTH, survey_inputs.EXTEND),
    )
)
