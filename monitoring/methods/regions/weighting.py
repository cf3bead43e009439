"""A region's rate from its sites' rates (草地固碳速率监测技术规程 §5.1)."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.stats import Estimate, Interval, variance, weighted_sum

AREA_ROUNDING = 1e-6  # relative: converted units may overshoot a total by this much
LOW_COVERAGE = 0.5


@dataclass(frozen=True)
class SiteRate:
    """`rate` is in t C/hm²/a. `pools` names what a stock difference covers."""

    site: str
    rate: Estimate
    method: str
    depth_cm: float | None = None
    pools: str | None = None
    years: tuple[int, int] | None = None


@dataclass(frozen=True)
class WeightedRate:
    """Two readings of one mean: the sites as a sample of the region, and their measurement errors."""

    area_hm2: float
    between_sites: Estimate
    measurement: Estimate

    @property
    def value(self) -> float:
        return self.between_sites.value

    @property
    def ci95(self) -> Interval | None:
        """The wider interval. One site says nothing of how the region varies, so it gives none."""
        between, measured = self.between_sites.ci95, self.measurement.ci95
        if between is None or measured is None:
            return between
        return min(between, measured)


def comparable(rates: Sequence[SiteRate]) -> list[Note]:
    """Refuse rates that may not be pooled, and note those from periods that share no year."""
    if not rates:
        raise Refusal(note("regions.no_sites"))
    problems = []
    if repeated := [site for site, count in Counter(rate.site for rate in rates).items() if count > 1]:
        problems.append(note("regions.repeated_site", sites=repeated))
    for code, of in (("mixed_methods", "method"), ("mixed_depths", "depth_cm"), ("mixed_pools", "pools")):
        examples = {getattr(rate, of): rate.site for rate in reversed(rates)}
        if len(examples) > 1:
            problems.append(note(f"regions.{code}", found=list(examples), sites=list(examples.values())))
            break
    if problems:
        raise Refusal(*problems)
    periods = [rate.years for rate in rates if rate.years]
    if periods and max(start for start, _ in periods) > min(end for _, end in periods):
        return [note("regions.periods_differ", start=min(periods)[0], end=max(end for _, end in periods))]
    return []


def weighted_rate(rates: Sequence[Estimate], areas_hm2: Sequence[float]) -> WeightedRate:
    """A region's mean rate in t C/hm²/a, with two readings of its error.

    CSR = Σ csr × A / Σ A. With w = A / Σ A, the SE between sites is s × √Σw², with n − 1 degrees of freedom.
    The SE of measurement is √Σ(w × SE)².

    Source: 草地固碳速率监测技术规程 §5.1, eq. 2. The intervals are this application's.

    Args:
        rates: csr of each site, t C/hm²/a. `comparable` says whether they may be pooled.
        areas_hm2: A, the area that each site stands for, hm².
    """
    total = math.fsum(areas_hm2)
    weights = [area / total for area in areas_hm2]
    measurement = weighted_sum(list(zip(weights, rates, strict=True)))
    n = len(rates)
    if n < 2:
        return WeightedRate(total, Estimate(measurement.value, n), measurement)
    se = math.sqrt(variance([rate.value for rate in rates]) * math.fsum(w * w for w in weights))
    return WeightedRate(total, Estimate(measurement.value, n, se, n - 1), measurement)


def coverage(
    represented_hm2: Mapping[str | None, float], grassland_hm2: Mapping[str, float]
) -> tuple[float | None, list[Note]]:
    """The share of a region's grassland that the sites stand for, 0 to 1, with its warnings.

    share = Σ represented / Σ grassland. More than the region or a type has is refused, and under half is a
    warning. The share is None where the region has no area.

    Source: this application's addition to 草地固碳速率监测技术规程 §5.1.

    Args:
        represented_hm2: what the sites stand for by grassland type, hm². The key None is sites without a
            type.
        grassland_hm2: the region's area of each type, hm².
    """
    total, stood_for = math.fsum(grassland_hm2.values()), math.fsum(represented_hm2.values())
    if total == 0:
        return None, [note("regions.no_region_area")]
    if stood_for > total * (1 + AREA_ROUNDING):
        raise Refusal(note("regions.beyond_region", represented=stood_for, grassland=total))
    beyond = [
        note("regions.beyond_type", type=name, represented=area, grassland=grassland_hm2.get(name, 0))
        for name, area in represented_hm2.items()
        if name is not None and area > grassland_hm2.get(name, 0) * (1 + AREA_ROUNDING)
    ]
    if beyond:
        raise Refusal(*beyond)
    notes = []
    if stood_for < total * LOW_COVERAGE:
        notes.append(note("regions.low_coverage", percent=100 * stood_for / total))
    if absent := [name for name, area in grassland_hm2.items() if area and name not in represented_hm2]:
        if None in represented_hm2:
            notes.append(note("regions.sites_without_type", types=absent))
        else:
            notes.append(note("regions.types_without_sites", types=absent))
    return stood_for / total, notes
