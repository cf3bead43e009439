"""Ecosystem carbon density: shoots + roots + litter + soil (草地固碳速率监测技术规程 §3.3)."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from monitoring.methods.stats import Estimate, mean, satterthwaite

PLANT_POOLS = ("shoot", "root", "litter")
POOLS = (*PLANT_POOLS, "soil")
ASSUMED_CARBON_SHARE = 0.45


def plant_density_t_c_ha(dry_mass_g_m2: float, carbon_share: float) -> float:
    """The carbon of shoots, roots or litter, in t C/hm².

    density = dry mass × carbon share / 100, since 100 g/m² is 1 t/hm².

    Source: the plant pools of 草地固碳速率监测技术规程 §4.2.4.

    Args:
        dry_mass_g_m2: the pool's dry mass, g/m².
        carbon_share: the carbon in that mass, 0 to 1. Where it was not measured, callers assume 0.45.
    """
    return dry_mass_g_m2 * carbon_share / 100


def sum_of_means(series: Sequence[Mapping[Any, float]]) -> Estimate:
    """The sum of several pools' means, with its standard error, in the unit of the values.

    sum = Σ mean; SE² = Σ over units of (Σ over pools of (x − mean) / √(n (n − 1)))²

    Pools measured in one quadrat rise and fall together, so deviations are added within each unit before they
    are squared. Where every series has the same units, the standard error is that of the units' totals; where
    they share none, it is Welch's.

    Source: the sum is that of 草地固碳速率监测技术规程 §4.2.4. The interval is this application's.

    Args:
        series: for each pool, sampling unit → value, all in t C/hm² or all in t C/hm²/a.
    """
    means = [mean(list(values.values())) for values in series]
    units = len({unit for values in series for unit in values})
    if any(len(values) < 2 for values in series):
        return Estimate(math.fsum(means), units)
    deviations: dict[Hashable, float] = defaultdict(float)
    parts = []
    for values, centre in zip(series, means, strict=True):
        scale = math.sqrt(len(values) * (len(values) - 1))
        for unit, value in values.items():
            deviations[unit] += (value - centre) / scale
        parts.append((math.fsum(((v - centre) / scale) ** 2 for v in values.values()), len(values) - 1))
    se = math.sqrt(math.fsum(deviation**2 for deviation in deviations.values()))
    return Estimate(math.fsum(means), units, se, min(satterthwaite(parts), units - 1))
