"""What a team and its supervisor should see about one profile, before any result is computed."""

import math
from collections.abc import Iterator

from monitoring.calculations.survey_soil import Pit, soil_notes
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.layouts import surveys as layout

_TOPMOST_CM = 0.01
# The ratio of the largest parallel sample to the smallest beyond which a slip is likelier than the soil.
_SPREADS = {"carbon": (layout.carbon_g_kg, 2.0), "bulk_density": (layout.bulk_density_g_cm3, 1.3)}


def profile_blockers(pit: Pit) -> list[Note]:
    """A profile is held back only if not even its top layer can be used."""
    try:
        pit.profile(_TOPMOST_CM)
    except Refusal as refusal:
        return list(refusal.notes)
    return []


def _value_notes(pit: Pit) -> Iterator[Note]:
    for (top, bottom), indices in pit.by_layer.items():
        rows = [pit.rows[index] for index in indices]
        for row in rows:
            yield from layout.SAMPLES.cautions({**row, "bulk_density_g_cm3": layout.bulk_density_g_cm3(row)})
        for quantity, (read, ratio) in _SPREADS.items():
            values = [value for row in rows if (value := read(row)) is not None]
            if values and max(values) > ratio * min(values):
                low, high = min(values), max(values)
                yield note(
                    "surveys.parallels_differ", top=top, bottom=bottom, quantity=quantity, low=low, high=high
                )


def profile_warnings(pit: Pit) -> list[Note]:
    found = list(_value_notes(pit))
    if profile_blockers(pit):
        return found
    try:
        pit.profile(math.inf)
    except Refusal as refusal:
        found += refusal.notes
    return [*found, *soil_notes(pit.year, [(pit, pit.profile(_TOPMOST_CM))], math.inf)]


def preview_t_c_ha(pit: Pit, depth_cm: float) -> tuple[float, float] | None:
    """(depth, density) down to `depth_cm`, or as far as the profile is complete."""
    if profile_blockers(pit):
        return None
    profile = pit.profile(_TOPMOST_CM)
    return min(depth_cm, profile.bottom_cm), profile.measured_t_c_ha(depth_cm)
