"""Change factors from monitoring records (QX/T 810 Appendix A)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from monitoring.methods.notes import Note, note
from monitoring.methods.sink.outliers import (
    EXTREME_VALUE_LIMITS,
    Outlier,
    all_equal,
    extreme_value,
    grubbs,
    screen,
)
from monitoring.methods.stats import Interval, mean_estimate

SHORTEST_YEARS = 3
DEPTH_CM = 30
NORMALITY_FROM = 8
NORMALITY_LEVEL = 0.05

Branch = Literal["few", "small", "normal", "not_normal", "not_normal_large"]


@dataclass(frozen=True)
class GroupRate:
    """A group's typical annual rate of change in %/a. `n` counts the values left after removals."""

    branch: Branch
    estimator: Literal["mean", "median"]
    n: int
    rate: float
    ci95: Interval | None
    outliers: list[Outlier]
    normality_p: float | None = None
    order: int | None = None  # k of the median's interval


def unfit(years: float, top_cm: float | None, bottom_cm: float | None) -> Note | None:
    """Why a monitoring record may not give a factor, or None if it may.

    Rule: a record spans 3 years or more, and is of exactly 0–30 cm. One that states no depth is taken as
    such.

    Source: QX/T 810—2025 A.1.

    Args:
        years: the years between its two measurements.
        top_cm: the top of the sampled layer, cm.
        bottom_cm: its bottom, cm.
    """
    if years < SHORTEST_YEARS:
        return note("sink.record_too_short", years=years)
    if top_cm or bottom_cm not in (None, DEPTH_CM):
        return note("sink.record_depth", top=top_cm or 0, bottom=bottom_cm)
    return None


def annual_rate_percent(soc_start: float, soc_end: float, years: float) -> float:
    """A record's yearly change of soil carbon, in %/a.

    r = (C_t − C_0) / C_0 / years × 100

    Source: QX/T 810—2025 A.2.1, eq. A.1.

    Args:
        soc_start: C_0, the carbon at the start, in any unit, such as g/kg.
        soc_end: C_t, the carbon at the end, in the same unit.
        years: the years between them.
    """
    return (soc_end - soc_start) / soc_start / years * 100


def change_factor(rate_percent_a: float, period_years: float) -> float:
    """The factor of an activity or a degradation grade, which has no unit. Callers refuse F ≤ 0.

    F = 1 + Y × r̄ / 100

    Source: QX/T 810—2025 A.2.3, eq. A.2.

    Args:
        rate_percent_a: r̄, from `group_rate`, %/a.
        period_years: Y, the assessment period in years.
    """
    return 1 + period_years * rate_percent_a / 100


def median_order(n: int) -> int | None:
    """The largest k for which [x(k), x(n−k+1)] holds the median with at least 95% confidence."""
    k, tail, term = 0, 1, 1
    while 40 * tail <= 2**n:
        k += 1
        term = term * (n - k + 1) // k
        tail += term
    return k or None


def normality_p(values: Sequence[float]) -> float:
    """Shapiro–Wilk, the test of GB/T 4882 §8."""
    if all_equal(values):
        return 1.0
    from scipy.stats import shapiro  # too slow to import at start-up

    return float(shapiro(values).pvalue)


def group_rate(rates: Sequence[float]) -> GroupRate:
    """A group's typical rate in %/a, with its 95% interval and its outliers.

    Rule: one or two rates give their mean and no interval. Three to seven, or more that pass Shapiro–Wilk at
    0.05, are screened by `grubbs` and give the mean with a t interval. The rest are screened by
    `extreme_value` and give the median, with the interval [x(k), x(n − k + 1)] of `median_order`.

    Source: QX/T 810—2025 A.2.2. The levels come from secondary sources, not from the standards that it cites.

    Args:
        rates: one for each record of a grassland type and activity or grade, %/a.
    """
    p = normality_p(rates) if len(rates) >= NORMALITY_FROM else None
    normal = p is None or p >= NORMALITY_LEVEL
    outliers = screen(rates, grubbs if normal else extreme_value)
    removed = {outlier.index for outlier in outliers if outlier.outcome == "removed"}
    kept = sorted(rate for index, rate in enumerate(rates) if index not in removed)
    branch: Branch
    if normal:
        branch = "few" if len(rates) < 3 else "small" if p is None else "normal"
        estimate = mean_estimate(kept)
        ci95 = None if branch == "few" else estimate.ci95
        return GroupRate(branch, "mean", len(kept), estimate.value, ci95, outliers, p)
    branch = "not_normal" if len(rates) in EXTREME_VALUE_LIMITS else "not_normal_large"
    k = median_order(len(kept))
    ci95 = (kept[k - 1], kept[-k]) if k else None
    return GroupRate(branch, "median", len(kept), statistics.median(kept), ci95, outliers, p, k)


def relative_limits(rate: float, ci95: Interval | None) -> Interval | None:
    """How far a rate's interval reaches below and above it, as fractions of the rate.

    U_rl = |(lower − r̄) / r̄|; U_ru = |(upper − r̄) / r̄|. They are None where the rate is 0 or has no
    interval.

    Source: QX/T 810—2025 A.2.3, eq. A.4 and A.3, as absolute values.

    Args:
        rate: r̄, in %/a or any other unit.
        ci95: its 95% interval, in the same unit.
    """
    if ci95 is None or math.isclose(rate, 0, abs_tol=1e-12):
        return None
    return abs((ci95[0] - rate) / rate), abs((ci95[1] - rate) / rate)
