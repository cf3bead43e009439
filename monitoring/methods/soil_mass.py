"""Carbon at equivalent soil mass, which compaction and loosening do not change.

Cumulative carbon is interpolated over cumulative fine-earth mass by a monotone cubic (PCHIP). It is
written out layer by layer, so that a workbook can repeat it; tests hold it to SciPy's.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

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


class Segment(NamedTuple):
    """The cubic across one layer: its slopes at both ends, and how much of the layer is counted."""

    mass_t_ha: float
    top_g_kg: float
    bottom_g_kg: float
    share: float
    carbon_t_c_ha: float


def segments(profile: Profile, mass_t_ha: float) -> list[Segment]:
    """Each layer's part in the top `mass_t_ha` of fine earth."""
    widths = [layer.mass_t_ha() for layer in profile.layers]
    slopes = [layer.soc_g_kg for layer in profile.layers]
    knots = [_knot_slope(widths, slopes, knot) for knot in range(len(slopes) + 1)]
    parts, above = [], 0.0
    for width, slope, (start, end) in zip(widths, slopes, pairwise(knots), strict=True):
        t = min(1.0, max(0.0, (mass_t_ha - above) / width))
        carbon = width * t * (slope * t * (3 - 2 * t) + (1 - t) * (start * (1 - t) - end * t)) / 1000
        parts.append(Segment(width, start, end, t, carbon))
        above += width
    return parts


def carbon_at_mass_t_c_ha(profile: Profile, mass_t_ha: float) -> float:
    """The carbon in a given mass of fine earth, counted from the surface, in t C/hm².

    carbon = P(min(M, Mₛ)) + max(0, M − Mₛ) × C / 1000. P is the monotone cubic (PCHIP) through the cumulative
    carbon and mass of the layers, Mₛ is the sampled mass, and C is the last layer's carbon in g/kg. Nothing
    is added below bedrock.

    Source: the equivalent soil mass of VM0042 v2.2 §8.2.1.6. The Chinese standards use a fixed depth only.

    Args:
        profile: from `soil.build_profile`.
        mass_t_ha: M, the dry fine earth at which profiles are compared, t/hm².
    """
    beyond_t_ha = 0.0 if profile.on_bedrock else max(0.0, mass_t_ha - profile.mass_t_ha())
    sampled = math.fsum(segment.carbon_t_c_ha for segment in segments(profile, mass_t_ha))
    return sampled + beyond_t_ha * profile.layers[-1].soc_g_kg / 1000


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
