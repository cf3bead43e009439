"""The Bayesian mixing model, as a cross-check of the linear fraction."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitoring.methods.stats import Interval, mean_estimate

DRAWS = 8000
MIN_KEPT = 200


@dataclass(frozen=True)
class Posterior:
    median: float
    ci95: Interval


@lru_cache(maxsize=32)
def _t_draws(seed: int, *degrees: float) -> tuple[np.ndarray, ...]:
    """Kept, because most deployments have the same numbers of replicates."""
    random = np.random.RandomState(seed)  # its stream is frozen across numpy releases
    return tuple(random.standard_t(df, DRAWS) for df in degrees)


def posterior_fraction(
    columns: Sequence[float], controls: Sequence[float], sources: Sequence[float], seed: int
) -> Posterior | None:
    """The median and 95% interval of the posterior of F, with a uniform prior on 0–1.

    F = (δ − δc) / (δsource − δc). Each set of replicates is normal with its own unknown variance (Jeffreys
    prior), so its mean is t-distributed. The three means are drawn, solved for F and weighted by the Jacobian
    1 / |δsource − δc|. Returns None without replicates, or where the data put F almost wholly outside 0–1.

    Source: T/HXCY, 术语和定义, allows a Bayesian mixing model. This form of it is the application's own.

    Args:
        columns: δ, the δ¹³C of each column's soil, ‰.
        controls: δc, that of each control's soil, ‰.
        sources: δsource, that of each column's roots or litter, ‰.
        seed: any whole number. The same seed gives the same result.
    """
    estimates = [mean_estimate(values) for values in (columns, controls, sources)]
    if any(estimate.se is None or estimate.df is None for estimate in estimates):
        return None
    draws = _t_draws(seed, *(estimate.df for estimate in estimates))
    mixture, control, source = (e.value + e.se * t for e, t in zip(estimates, draws, strict=True))
    fractions = (mixture - control) / (source - control)
    kept = (fractions >= 0) & (fractions <= 1)
    if kept.sum() < MIN_KEPT:
        return None
    order = np.argsort(fractions[kept])
    weights = 1 / np.abs(source - control)[kept][order]
    cumulative = (np.cumsum(weights) - weights / 2) / weights.sum()
    low, median, high = np.interp([0.025, 0.5, 0.975], cumulative, fractions[kept][order])
    return Posterior(float(median), (float(low), float(high)))
