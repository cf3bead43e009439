"""Soil carbon density of each profile, and each site's pool and ecosystem carbon density by year."""

from collections.abc import Sequence

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations import survey_inputs as shared
from monitoring.calculations.schemas.soil_stock import (
    CurveJson,
    ExtensionJson,
    ProfileStock,
    SoilStock,
    SoilStockInputs,
    YearStock,
)
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.survey_soil import Pit, carbon_basis, gather_pits, mean_profile, soil_notes
from monitoring.calculations.survey_vegetation import Vegetation, gather_vegetation
from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE, POOLS, sum_of_means
from monitoring.methods.notes import Refusal, note
from monitoring.methods.outcome import scaled
from monitoring.methods.soil import Profile, profile_density_t_c_ha
from monitoring.methods.soil_extension import Curve, Extension, extend_profile
from monitoring.methods.stats import mean_estimate
from monitoring.methods.survey_design import plot_notes
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.text import Text

_CURVE_POINTS = 24


def _curve_json(curve: Curve) -> CurveJson:
    return {"form": curve.form, "a": curve.a, "b": curve.b, "r": curve.r, "s": curve.s}


def _extension_json(extension: Extension, profile: Profile, depth_cm: float) -> ExtensionJson:
    start_cm = profile.layers[0].bottom_cm / 2
    steps = [start_cm + (depth_cm - start_cm) * (i / _CURVE_POINTS) ** 2 for i in range(_CURVE_POINTS + 1)]
    return {
        "from_cm": profile.bottom_cm,
        "added_t_c_ha": extension.added_t_c_ha,
        "share": extension.added_t_c_ha / (extension.added_t_c_ha + profile.measured_t_c_ha()),
        "carbon": _curve_json(extension.carbon),
        "density": _curve_json(extension.density) if extension.density else None,
        "candidates": [{**_curve_json(curve), "admissible": fit} for curve, fit in extension.candidates],
        "curve": [[at_cm, extension.carbon.at(at_cm)] for at_cm in steps],
    }


def _profile_json(pit: Pit, profile: Profile, depth_cm: float, extend: bool) -> ProfileStock:
    measured = pit.as_json(profile, depth_cm)
    if extend and not (profile.reaches(depth_cm) or profile.on_bedrock):
        extension = extend_profile(profile, depth_cm)
        return {
            **measured,
            "estimated": True,
            "extension": _extension_json(extension, profile, depth_cm),
            "stock_t_c_ha": profile.measured_t_c_ha() + extension.added_t_c_ha,
        }
    stock_t_c_ha = profile_density_t_c_ha(profile, depth_cm)
    return {**measured, "estimated": False, "extension": None, "stock_t_c_ha": stock_t_c_ha}


def _site_year(
    year: int | None,
    usable: Sequence[tuple[Pit, Profile]],
    profiles: Sequence[ProfileStock],
    vegetation: Vegetation,
    area_hm2: float | None,
    depth_cm: float,
) -> YearStock:
    values = dict(vegetation.pools)
    if profiles:
        values["soil"] = {profile["point"]: profile["stock_t_c_ha"] for profile in profiles}
    pools = {pool: mean_estimate(list(values[pool].values())) for pool in POOLS if pool in values}
    notes = [*soil_notes(year, usable, depth_cm), *vegetation.notes, *plot_notes(area_hm2)]
    if estimated := [profile["point"] for profile in profiles if profile["estimated"]]:
        notes.insert(0, note("surveys.extended", year=year, points=estimated))
    if "matter" in carbon_basis(usable):
        notes.append(note("surveys.from_matter", year=year))
    if len(profiles) == 1:
        notes.append(note("surveys.one_profile", year=year))
    soil = pools.get("soil")
    return {
        "year": year,
        "area_hm2": area_hm2,
        "estimated": bool(estimated),
        "pools": {pool: estimate_json(estimate) for pool, estimate in pools.items()},
        "root_depth_cm": vegetation.root_depth_cm,
        "soil_pool_t_c": estimate_json(scaled(soil, area_hm2)) if soil and area_hm2 else None,
        "ecosystem": estimate_json(sum_of_means([values[pool] for pool in pools])),
        "mean_profile": mean_profile(profile for _, profile in usable),
        "warnings": [warning.as_json() for warning in notes],
    }


def run(inputs: SoilStockInputs, workspace: Workspace) -> SoilStock:
    depth_cm, extend = inputs.settings["depth_cm"], bool(inputs.settings.get("extend"))
    share = inputs.settings.get("plant_carbon_share", ASSUMED_CARBON_SHARE)
    pits = gather_pits(inputs.tables["layers"])
    plants = gather_vegetation(inputs.tables.get("quadrats", ()), share, inputs.tables.get("species", ()))
    places = {row["site"]: row for row in inputs.tables.get("sites", ())}
    if not pits and not plants:
        raise Refusal(note("surveys.nothing_measured"))
    output: SoilStock = {
        "depth_cm": depth_cm,
        "sites": [],
        "profiles": [],
        "quadrats": [],
        "skipped": [],
        "warnings": [],
    }
    for site in pits | plants:
        place = places.get(site, {"site": site})
        for year in sorted({*pits.get(site, ()), *plants.get(site, ())}, key=lambda year: year or 0):
            usable, profiles = [], []
            for pit in pits.get(site, {}).get(year, ()):
                try:
                    profile = pit.profile(depth_cm)
                    profiles.append(_profile_json(pit, profile, depth_cm, extend))
                    usable.append((pit, profile))
                except Refusal as refusal:
                    output["skipped"].append(pit.skipped(refusal.notes[0]))
            vegetation = plants.get(site, {}).get(year, Vegetation())
            if profiles or vegetation.pools:
                summary = _site_year(year, usable, profiles, vegetation, place.get("area_hm2"), depth_cm)
                output["sites"].append({"site": site, "record": place.get("record"), **summary})
            output["profiles"] += profiles
            output["quadrats"] += vegetation.quadrats
    output["warnings"] = shared.omissions(inputs, len(output["skipped"]))
    return output


CALCULATION = Calculation(
    "soil_stock",
    Text("Soil and ecosystem carbon density", "土壤与生态系统碳密度"),
    Text(
        "草地土壤固碳核算技术规程 (draft) §5.5.1, eq. 1; QX/T 810—2025 eq. 3–4; Jin et al. (2001) §2.3",
        "《草地土壤固碳核算技术规程》（草案）5.5.1 式（1）；QX/T 810—2025 式（3）、式（4）；金峰等（2001）2.3",
    ),
    shared.TABLES,
    run,
    shared.settings_sheet(plans.DEPTH, shared.EXTEND, shared.CARBON_SHARE),
)
