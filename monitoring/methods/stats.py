"""Means, differences and their 95% t intervals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

CO2_PER_C = 44 / 12

Interval = tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    """A value from `n` observations. `se` and `df` are None where they cannot be known."""

    value: float
    n: int
    se: float | None = None
    df: float | None = None

    @property
    def ci95(self) -> Interval | None:
        if self.se is None or self.df is None:
            return None
        half = t_quantile(0.975, self.df) * self.se
        return (self.value - half, self.value + half)


@lru_cache(maxsize=1024)
def t_quantile(probability: float, df: float) -> float:
    """Quantile of Student's t; `df` need not be whole."""
    from scipy.special import stdtrit  # too slow to import at start-up

    return float(stdtrit(df, probability))


def mean(values: Sequence[float]) -> float:
    return math.fsum(values) / len(values)


def variance(values: Sequence[float]) -> float:
    """Sample variance of two values or more."""
    centre = mean(values)
    return math.fsum((value - centre) ** 2 for value in values) / (len(values) - 1)


def mean_estimate(values: Sequence[float]) -> Estimate:
    n = len(values)
    if n < 2:
        return Estimate(mean(values), n)
    return Estimate(mean(values), n, math.sqrt(variance(values) / n), n - 1)


def satterthwaite(parts: Iterable[tuple[float, float]]) -> float:
    """Degrees of freedom of a sum of independent (variance, degrees of freedom) parts."""
    pairs = list(parts)
    total = math.fsum(part for part, _ in pairs)
    if total == 0:
        return min(df for _, df in pairs)
    return 1 / math.fsum((part / total) ** 2 / df for part, df in pairs)


def weighted_sum(terms: Sequence[tuple[float, Estimate]]) -> Estimate:
    """Σ weight × estimate over independent estimates, with Welch–Satterthwaite's degrees of freedom."""
    value = math.fsum(weight * term.value for weight, term in terms)
    n = sum(term.n for _, term in terms)
    parts = []
    for weight, term in terms:
        if term.se is None or term.df is None:
            return Estimate(value, n)
        parts.append(((weight * term.se) ** 2, term.df))
    return Estimate(value, n, math.sqrt(math.fsum(part for part, _ in parts)), satterthwaite(parts))


def difference(first: Estimate, second: Estimate) -> Estimate:
    """first − second, with Welch's interval."""
    return weighted_sum([(1, first), (-1, second)])
