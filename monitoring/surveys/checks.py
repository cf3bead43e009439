"""What a team and its supervisor should see about one profile or quadrat, before any result is computed."""

import math
from collections.abc import Iterator, Sequence

from monitoring.calculations.quadrat_indicators import MeasuredQuadrat
from monitoring.calculations.survey_soil import Pit, soil_notes
from monitoring.calculations.survey_vegetation import counted_root_depth_cm
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.soil import Sample
from monitoring.methods.stats import mean
from monitoring.sheets.layouts.surveys import QUADRATS
from monitoring.sheets.spec import Values

_TOPMOST_CM = 0.01
_NEEDED = {"carbon": "soc_g_kg", "bulk_density": "bulk_density_g_cm3", "gravel": "gravel_percent"}
# (bulk density in g/cm³ from which it holds, least likely topsoil carbon in g/kg), densest first. A soil that
# is really poor in carbon is dense, so a low figure in a light soil is likelier a percentage.
LEAST_TOPSOIL_CARBON = ((1.4, 1.5), (1.0, 3.0), (0.0, 10.0))
ASSUMED_DENSITY_G_CM3 = 1.2  # until it is measured
LEAST_COVER_PERCENT = 1
# The factor by which a value may differ from the last survey's before it is pointed out.
SLIP_RATIOS = {
    **dict.fromkeys(("soc_g_kg", "som_g_kg"), 1.5),
    **dict.fromkeys(("bulk_density_g_cm3", "ring_dry_mass_g"), 1.2),
    **dict.fromkeys(("cover_percent", "shoot_g_m2", "root_g_m2", "litter_g_m2"), 3.0),
    "height_cm": 3.0,
    **dict.fromkeys(("root_depth_cm", "frame_m2"), 1.0),
}


def _parallels(pit: Pit, depths: tuple[float, float]) -> list[Sample]:
    return [sample for sample in pit.samples if (sample.top_cm, sample.bottom_cm) == depths]


def _layer_faults(pit: Pit) -> Iterator[Note]:
    """Every gap, overlap and missing value. A calculation stops at the first."""
    reached = 0.0
    for top, bottom in sorted(pit.by_layer):
        if top > reached:
            yield note("surveys.gap", top=reached, bottom=top)
        elif top < reached:
            yield note("surveys.overlap", top=top, bottom=min(bottom, reached))
        reached = max(reached, bottom)
        samples = _parallels(pit, (top, bottom))
        if missing := [
            name for name, key in _NEEDED.items() if all(getattr(s, key) is None for s in samples)
        ]:
            yield note("surveys.missing_value", top=top, bottom=bottom, quantities=missing)


def _refusals(pit: Pit, depth_cm: float) -> list[Note]:
    try:
        pit.profile(depth_cm)
    except Refusal as refusal:
        return list(refusal.notes)
    return []


def _faults(pit: Pit) -> list[Note]:
    layers = list(_layer_faults(pit))
    return [*(why for why in _refusals(pit, math.inf) if why not in layers), *layers]


def profile_blockers(pit: Pit) -> list[Note]:
    """Overlapping layers hold a profile back. So does an unusable top layer, and then every fault is named."""
    if _refusals(pit, _TOPMOST_CM):
        faults = _faults(pit)
        only_gravel = any(list(fault.values.get("quantities", ())) == ["gravel"] for fault in faults)
        return [*faults, note("surveys.gravel_options")] if only_gravel else faults
    return [fault for fault in _layer_faults(pit) if fault.code == "surveys.overlap"]


def _low_carbon(pit: Pit) -> Iterator[Note]:
    surface = [sample for sample in pit.samples if sample.top_cm == 0]
    carbon = [sample.soc_g_kg for sample in surface if sample.soc_g_kg is not None]
    densities = [sample.bulk_density_g_cm3 for sample in surface if sample.bulk_density_g_cm3 is not None]
    density = mean(densities) if densities else ASSUMED_DENSITY_G_CM3
    if carbon and mean(carbon) < next(least for start, least in LEAST_TOPSOIL_CARBON if density >= start):
        yield note("surveys.low_carbon", carbon=mean(carbon))


def profile_warnings(pit: Pit) -> list[Note]:
    warnings = [*_low_carbon(pit), *pit.slips(math.inf)]
    if _refusals(pit, _TOPMOST_CM):
        return warnings
    warnings += [fault for fault in _faults(pit) if fault.code != "surveys.overlap"]
    general = soil_notes(pit.year, [(pit, pit.profile(_TOPMOST_CM))], math.inf)
    return [*warnings, *(each for each in general if each.code != "surveys.doubtful_values")]


def preview_t_c_ha(pit: Pit, depth_cm: float) -> tuple[float, float] | None:
    """(depth, density) down to `depth_cm`, or as far as the profile is complete."""
    if _refusals(pit, _TOPMOST_CM):
        return None
    profile = pit.profile(_TOPMOST_CM)
    return min(depth_cm, profile.bottom_cm), profile.measured_t_c_ha(depth_cm)


def cover_warnings(cover_percent: float | None) -> list[Note]:
    if cover_percent is None or not 0 < cover_percent < LEAST_COVER_PERCENT:
        return []
    return [note("surveys.low_cover", cover=cover_percent, percent=cover_percent * 100)]


def derived_mass_warnings(quadrat: MeasuredQuadrat) -> list[Note]:
    """A mass per m² that follows from weighings is held to the same range as a typed one."""
    derived = {f"{pool}_g_m2": float(f"{mass:.4g}") for pool, mass in quadrat.masses.items()}
    return QUADRATS.cautions({key: mass for key, mass in derived.items() if quadrat.values.get(key) is None})


def root_warnings(quadrats: Sequence[Values]) -> list[Note]:
    """Whose roots a result would leave out, if these quadrats of one site and year were all approved."""
    depth_cm = counted_root_depth_cm(quadrats)
    others = [
        q["point"] for q in quadrats if q.get("root_g_m2") is not None and q.get("root_depth_cm") != depth_cm
    ]
    if not others:
        return []
    if depth_cm is None:
        unknown = [
            q["point"] for q in quadrats if q.get("root_g_m2") is not None and q["point"] not in others
        ]
        return [note("surveys.roots_outvoted", points=others, unknown=unknown)]
    return [note("surveys.roots_apart", points=others, depth=depth_cm)]
