"""Whether a reference site is like its treated site (after Verra's VM0042 v2.2 §8.2)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from monitoring.methods.notes import Note, note
from monitoring.methods.outcome import has_scatter
from monitoring.methods.stats import Estimate, difference, t_quantile

FARTHEST_KM = 250
_EARTH_RADIUS_KM = 6371


class Place(NamedTuple):
    """What is known of a site. Nothing is concluded from what is missing."""

    grassland_type: str | None = None
    latitude: float | None = None
    longitude: float | None = None


def distance_km(first: Place, second: Place) -> float | None:
    """Along the great circle, by the haversine formula."""
    if first.latitude is None or first.longitude is None:
        return None
    if second.latitude is None or second.longitude is None:
        return None
    one, other = math.radians(first.latitude), math.radians(second.latitude)
    east = math.radians(second.longitude - first.longitude)
    haversine = math.sin((other - one) / 2) ** 2 + math.cos(one) * math.cos(other) * math.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def are_unlike(treated: Estimate, reference: Estimate) -> bool:
    """Whether two means differ at 90% confidence, by Welch's test."""
    gap = difference(treated, reference)
    if gap.se is None or gap.df is None or not has_scatter(gap):
        return False
    return abs(gap.value) > t_quantile(0.95, gap.df) * gap.se


def site_notes(treated: Place, reference: Place) -> Iterator[Note]:
    """Warnings that a reference site is unlike its treated site.

    Rule: the grassland types differ, or the sites are over 250 km apart along the great circle.

    Source: after VM0042 v2.2 §8.2.

    Args:
        treated: its grassland type, and its latitude and longitude in degrees.
        reference: the same for the reference site.
    """
    types = treated.grassland_type, reference.grassland_type
    if all(types) and types[0] != types[1]:
        yield note("vegetation.unlike_type", treated=types[0], reference=types[1])
    distance = distance_km(treated, reference)
    if distance is not None and distance > FARTHEST_KM:
        yield note("vegetation.unlike_place", distance=distance, limit=FARTHEST_KM)


def stock_notes(year: int, treated: Estimate, reference: Estimate) -> Iterator[Note]:
    """A warning that two sites' soils held different amounts of carbon to begin with.

    Rule: |treated − reference| > t(0.95, df) × SE, which is Welch's test at 90% confidence.

    Source: after VM0042 v2.2 §8.2.

    Args:
        year: the first year, which the warning names.
        treated: the treated site's soil carbon density in that year, t C/hm².
        reference: the reference site's, t C/hm².
    """
    if are_unlike(treated, reference):
        yield note("vegetation.unlike_stock", year=year, treated=treated.value, reference=reference.value)
