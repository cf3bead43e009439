"""What a team and its supervisor should see about one profile, before any result is computed."""

import math

from monitoring.calculations.survey_soil import Pit, soil_notes
from monitoring.methods.notes import Note, Refusal

_TOPMOST_CM = 0.01


def profile_blockers(pit: Pit) -> list[Note]:
    """A profile is held back only if not even its top layer can be used."""
    try:
        pit.profile(_TOPMOST_CM)
    except Refusal as refusal:
        return list(refusal.notes)
    return []


def profile_warnings(pit: Pit) -> list[Note]:
    found = list(pit.slips(math.inf))
    if profile_blockers(pit):
        return found
    try:
        pit.profile(math.inf)
    except Refusal as refusal:
        found += refusal.notes
    general = soil_notes(pit.year, [(pit, pit.profile(_TOPMOST_CM))], math.inf)
    return [*found, *(each for each in general if each.code != "surveys.doubtful_values")]


def preview_t_c_ha(pit: Pit, depth_cm: float) -> tuple[float, float] | None:
    """(depth, density) down to `depth_cm`, or as far as the profile is complete."""
    if profile_blockers(pit):
        return None
    profile = pit.profile(_TOPMOST_CM)
    return min(depth_cm, profile.bottom_cm), profile.measured_t_c_ha(depth_cm)
