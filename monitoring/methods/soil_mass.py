"""Carbon at equivalent soil mass, which compaction and loosening do not change.

Cumulative carbon is interpolated over cumulative fine-earth mass by a monotone cubic (PCHIP). The one
value wanted from each profile is worked out here: building SciPy's interpolator for it costs far more.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from monitoring.methods.soil import Profile
from monitoring.methods.stats import mean


def _knot_slope(widths: Sequence[float], slopes: Sequence[float], knot: int) -> float:
    """PCHIP's derivative, for slopes that are never negative."""
    if len(slopes) == 1:
        return slopes[0]
    if knot in (0, len(slopes)):
        near, far = (0, 1) if knot == 0 else (-1, -2)
        slope = (2 * widths[near] + widths[far]) * slopes[near] - widths[near] * slopes[far]
        return max(0.0, slope / (widths[near] + widths[far]))
    before, after = slopes[knot - 1], slopes[knot]
    if before == 0 or after == 0:
        return 0.0
    first, second = 2 * widths[knot] + widths[knot - 1], widths[knot] + 2 * widths[knot - 1]
    return (first + second) / (first / before + second / after)


def carbon_at_mass_t_c_ha(profile: Profile, mass_t_ha: float) -> float:
    """Carbon in the top `mass_t_ha` of fine earth.

    Beyond the sampled mass the last layer's concentration continues, unless bedrock lies there.
    """
    widths = [layer.mass_t_ha() for layer in profile.layers]
    slopes = [layer.soc_g_kg / 1000 for layer in profile.layers]
    masses = [0.0, *accumulate(widths)]
    carbon = [0.0, *accumulate(width * slope for width, slope in zip(widths, slopes, strict=True))]
    if mass_t_ha >= masses[-1]:
        return carbon[-1] + (0 if profile.on_bedrock else (mass_t_ha - masses[-1]) * slopes[-1])
    i = max(0, bisect_left(masses, mass_t_ha) - 1)
    t = (mass_t_ha - masses[i]) / widths[i]
    start, end = _knot_slope(widths, slopes, i), _knot_slope(widths, slopes, i + 1)
    return carbon[i] + widths[i] * t * (slopes[i] * t * (3 - 2 * t) + (1 - t) * (start * (1 - t) - end * t))


def is_extrapolated(profile: Profile, mass_t_ha: float) -> bool:
    return not profile.on_bedrock and mass_t_ha > profile.mass_t_ha() * (1 + 1e-9)


def paired_mass_t_ha(first: Profile, second: Profile, depth_cm: float) -> float:
    """The point's own first-round mass, or all the soil there is where the second pit met bedrock sooner."""
    mass = first.mass_t_ha(depth_cm)
    return min(mass, second.mass_t_ha()) if second.on_bedrock else mass


def round_mass_t_ha(first_round: Sequence[Profile], depth_cm: float) -> float:
    """The first round's mean mass. Pits cut short by bedrock do not lower it, unless there are no others."""
    whole = [profile for profile in first_round if profile.reaches(depth_cm)] or first_round
    return mean([profile.mass_t_ha(depth_cm) for profile in whole])
