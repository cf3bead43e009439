"""How many replicates reach a wanted precision, and where they are drawn."""

import math
import random
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from monitoring.methods.notes import Refusal, note
from monitoring.methods.stats import satterthwaite, t_quantile

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

FEWEST_PLANNED = 3
MOST_PLANNED = 2000


class Scatter(NamedTuple):
    """A stratum under one scenario, or the controls that several strata share, with their areas added."""

    area_hm2: float
    sd_t_c_ha: float


@dataclass(frozen=True)
class Allocation:
    """`se` and `half_width` are those of the mean gain that `counts` would give, in t C/hm²."""

    counts: list[int]
    se: float
    df: float
    half_width: float


def _shared_out(total: int, spreads: Sequence[float]) -> Allocation:
    whole = math.fsum(spreads) or 1.0
    counts = [max(FEWEST_PLANNED, math.ceil(total * spread / whole - 1e-9)) for spread in spreads]
    parts = [(spread**2 / n, n - 1) for spread, n in zip(spreads, counts, strict=True)]
    se, df = math.sqrt(math.fsum(part for part, _ in parts)), satterthwaite(parts)
    return Allocation(counts, se, df, t_quantile(0.975, df) * se)


def allocate(scatters: Sequence[Scatter], area_hm2: float, half_width_t_c_ha: float) -> Allocation:
    """The replicates that each stratum and scenario needs.

    n = (t Σ (A / ΣA) s / e)², shared out in proportion to A s, rounded up and at least 3 each. n is raised
    until it holds for the t of its own degrees of freedom. Source: Neyman's allocation, as in Brus,
    *Spatial Sampling with R*.

    Args:
        scatters: each area A in hm², with the standard deviation s of one replicate's change in t C/hm².
        area_hm2: the project's whole area ΣA, hm².
        half_width_t_c_ha: the wanted half-width e of the mean gain's 95% interval, t C/hm².
    """
    spreads = [scatter.area_hm2 / area_hm2 * scatter.sd_t_c_ha for scatter in scatters]
    ratio = min(math.fsum(spreads) / half_width_t_c_ha, MOST_PLANNED)
    for total in range(math.floor((1.959 * ratio) ** 2), MOST_PLANNED + 1):
        allocation = _shared_out(total, spreads)
        if total >= (t_quantile(0.975, allocation.df) * ratio) ** 2:
            return allocation
    raise Refusal(note("projects.too_many_points", limit=MOST_PLANNED))


def draw_points(boundary: "BaseGeometry", count: int, seed: str) -> list[tuple[float, float]]:
    """(latitude, longitude) of points drawn at random, each hectare as likely as any other.

    Rule: longitude and the sine of latitude are drawn uniformly, which is uniform by area on a sphere, in a
    parcel's bounding box chosen by its area. A point outside that parcel is drawn again.

    Source: simple random sampling by rejection, as in Brus, *Spatial Sampling with R*.

    Args:
        boundary: polygons in degrees of longitude and latitude.
        count: the number of points. A larger count gives the same points first.
        seed: any text. The same text and boundary give the same points.
    """
    import shapely

    parcels = list(shapely.get_parts(shapely.normalize(boundary)))
    shapely.prepare(parcels)
    boxes = [
        (west, east, math.sin(math.radians(south)), math.sin(math.radians(north)))
        for west, south, east, north in (parcel.bounds for parcel in parcels)
    ]
    reach = list(accumulate((east - west) * (north - south) for west, east, south, north in boxes))
    chance = random.Random(seed)
    points: list[tuple[float, float]] = []
    for _attempt in range(2000 * count + 1):
        if len(points) == count:
            return points
        index = bisect(reach, chance.random() * reach[-1], hi=len(reach) - 1)
        west, east, south, north = boxes[index]
        longitude = round(west + chance.random() * (east - west), 6)
        latitude = round(math.degrees(math.asin(south + chance.random() * (north - south))), 6)
        if shapely.contains_xy(parcels[index], longitude, latitude):
            points.append((latitude, longitude))
    raise Refusal(note("projects.boundary_too_thin"))
