"""Each site's stock-difference rate between two years, at fixed depth and at equivalent soil mass."""

from collections.abc import Mapping

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations import survey_inputs as shared
from monitoring.calculations.schemas.soil_change import (
    PeriodChange,
    SiteChange,
    SkippedSite,
    SoilChange,
    SoilChangeInputs,
    SoilChangeSettings,
)
from monitoring.calculations.schemas.surveys import SiteName
from monitoring.calculations.survey_change import (
    SiteSoil,
    Years,
    change_json,
    choose_years,
    compare,
    paired_alternative,
    paired_points,
    pairing_notes,
)
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.survey_soil import gather_pits
from monitoring.calculations.survey_vegetation import Vegetation, gather_vegetation
from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE, PLANT_POOLS
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.outcome import scaled
from monitoring.methods.stock_change import Change, ecosystem_rate, pool_change
from monitoring.methods.survey_design import plot_notes
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.text import Text


def _plant_changes(
    first: Vegetation, second: Vegetation, years: Years, design: str
) -> tuple[dict[str, Change], list[Note]]:
    """Only pools that both years measured, and roots only to the same depth."""
    changes, notes = {}, []
    for pool in PLANT_POOLS:
        if (pool in first.pools) != (pool in second.pools):
            notes.append(note("surveys.pool_in_one_year", pool=pool, year=years[pool in second.pools]))
        elif pool not in first.pools:
            continue
        elif pool == "root" and first.root_depth_cm != second.root_depth_cm:
            notes.append(note("surveys.root_depths", first=first.root_depth_cm, second=second.root_depth_cm))
        else:
            marks = [{point: point in v.permanent for point in v.pools[pool]} for v in (first, second)]
            points = paired_points(design, *marks)
            before, after = first.pools[pool], second.pools[pool]
            if points:
                if unpaired := sorted({*before, *after} - set(points)):
                    notes.append(note("surveys.unpaired_quadrats", pool=pool, points=unpaired))
                before = {point: before[point] for point in points}
            changes[pool] = pool_change(before, after, years[1] - years[0], bool(points))
            if (pool in first.assumed) != (pool in second.assumed):
                notes.append(note("surveys.share_changed", pool=pool))
    return changes, [*notes, *first.notes, *second.notes] if changes else notes


def _site(
    soil: SiteSoil,
    plants: Mapping[int | None, Vegetation],
    area_hm2: float | None,
    settings: SoilChangeSettings,
) -> PeriodChange:
    named, design = (settings.get("from_year"), settings.get("to_year")), settings["design"]
    plant_years = [year for year, grown in plants.items() if year is not None and grown.pools]
    years = choose_years(soil.usable, *named) or choose_years(plant_years, *named)
    if years is None:
        raise Refusal(note("surveys.not_two_years", depth=soil.depth_cm, years=sorted(soil.usable) or None))
    first, second = (plants.get(year, Vegetation()) for year in years)
    changes, notes = _plant_changes(first, second, years, design)
    compared, pool_t_c_a = None, None
    if all(year in soil.usable for year in years):
        comparison = compare(soil, years, design)
        changes["soil"] = comparison.change.fixed_depth
        soil.skipped += comparison.skipped
        notes = [*comparison.notes(), *notes]
        if design == "marked" and (paired := paired_alternative(soil, comparison)):
            notes = [*pairing_notes("surveys.rate_if_paired", paired.change.equal_mass.rate), *notes]
        compared = comparison.as_json()
        if area_hm2:
            pool_t_c_a = estimate_json(scaled(changes["soil"].rate, area_hm2))  # ΔSCOP
    elif changes:
        notes.insert(0, note("surveys.soil_not_compared", depth=soil.depth_cm))
    else:
        raise Refusal(note("surveys.no_shared_pools", first=years[0], second=years[1]))
    return {
        "from_year": years[0],
        "to_year": years[1],
        "area_hm2": area_hm2,
        "soil": compared,
        "soil_pool_t_c_a": pool_t_c_a,
        "pools": {
            pool: {**change_json(change), "points": [list(change.first), list(change.second)]}
            for pool, change in changes.items()
        },
        "ecosystem": estimate_json(ecosystem_rate(list(changes.values()))),
        "quadrats": first.quadrats + second.quadrats,
        "history": soil.history(),
        "years_without_vegetation": [year for year in range(years[0], years[1] + 1) if year not in plants],
        "warnings": [warning.as_json() for warning in (*notes, *plot_notes(area_hm2))],
    }


def run(inputs: SoilChangeInputs, workspace: Workspace) -> SoilChange:
    settings = inputs.settings
    first, second = settings.get("from_year"), settings.get("to_year")
    if first is not None and second is not None and first >= second:
        raise Refusal(note("surveys.year_order", first=first, second=second))
    pits = gather_pits(inputs.tables["layers"])
    share = settings.get("plant_carbon_share", ASSUMED_CARBON_SHARE)
    plants = gather_vegetation(inputs.tables.get("quadrats", ()), share, inputs.tables.get("species", ()))
    places = {row["site"]: row for row in inputs.tables.get("sites", ())}
    sites: list[SiteChange] = []
    skipped_sites: list[SkippedSite] = []
    skipped = []
    for site in pits | plants:
        place = places.get(site, {"site": site})
        name: SiteName = {"site": site, "record": place.get("record")}
        soil = SiteSoil(pits.get(site, {}), settings["depth_cm"])
        try:
            sites.append({**name, **_site(soil, plants.get(site, {}), place.get("area_hm2"), settings)})
        except Refusal as refusal:
            skipped_sites.append({**name, "reason": refusal.notes[0].as_json()})
        named = first is not None and second is not None
        skipped += [pit for pit in soil.skipped if not named or pit["year"] in (first, second, None)]
    return {
        "depth_cm": settings["depth_cm"],
        "sites": sites,
        "skipped": skipped,
        "skipped_sites": skipped_sites,
        "warnings": shared.omissions(inputs, len(skipped)),
    }


CALCULATION = Calculation(
    "soil_change",
    Text("Carbon sequestration rate by stock difference", "库差法固碳速率"),
    Text(
        "草地固碳速率监测技术规程 §4.2.5, eq. 1; 草地土壤固碳核算技术规程 (draft) §5.5.2, eq. 2",
        "《草地固碳速率监测技术规程》4.2.5 式（1）；《草地土壤固碳核算技术规程》（草案）5.5.2 式（2）",
    ),
    shared.TABLES,
    run,
    shared.settings_sheet(plans.DEPTH, plans.FROM_YEAR, plans.TO_YEAR, shared.DESIGN, shared.CARBON_SHARE),
)
