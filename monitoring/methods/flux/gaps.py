"""Outages of a week or more: where they begin and end, and what they add to a total's interval."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitoring.methods.flux.series import DAY_S, G_C_PER_UMOL, Floats, Integers, Mask, Series

MEASURED_DAY_S = 4 * 3600
LONG_GAP_DAYS = 7
ERROR_FACTOR = 0.42
NEAR_DAYS, NEAR_VALUES = 15, 50


@dataclass(frozen=True)
class Gap:
    """The records from `first` up to `stop`."""

    first: int
    stop: int
    days: float


def long_gaps(series: Series, present: Mask) -> list[Gap]:
    """The gaps of 7 days or more.

    Rule: a gap ends only at a day with 4 hours of values, so stray values do not split it. It runs from the
    last value of one such day to the first of the next, or to the end of the series.

    Source: this application's own.

    Args:
        series: gives the times.
        present: the records whose values are left by screening, before any u* filter.
    """
    day = series.middle // DAY_S - series.middle[0] // DAY_S
    measured_day = np.bincount(day, present) * series.step_s >= MEASURED_DAY_S
    ends = np.concatenate(([-1], np.flatnonzero(present & measured_day[day]), [series.size]))
    days = (np.diff(ends) - 1) * series.step_s / DAY_S
    return [
        Gap(int(ends[at]) + 1, int(ends[at + 1]), float(days[at]))
        for at in np.flatnonzero(days >= LONG_GAP_DAYS)
    ]


def gap_error_g_c_m2(series: Series, used_umol: Floats, gap: Gap) -> float:
    """The half-width of the 95% interval of a long gap's filled sum, in g C/m².

    g = 0.42 × L × √(s_near × s_year) × 1.0378. L is in days, and 1.0378 g C/m² is a day at 1 µmol m⁻² s⁻¹.
    s_near is the standard deviation of the values within 15 days either side, or the year's if they are 50 or
    fewer.

    Source: this application's own, with 0.42 fitted on 32 grassland years.

    Args:
        series: gives the times.
        used_umol: the measured NEE that passed every filter, µmol CO₂ m⁻² s⁻¹, otherwise NaN.
        gap: its year is the one that holds its middle, or the whole series if that has 50 values or fewer.
    """
    present, reach = np.isfinite(used_umol), NEAR_DAYS * DAY_S // series.step_s
    year = used_umol[present & (series.year == series.year[(gap.first + gap.stop) // 2])]
    if len(year) <= NEAR_VALUES:
        year = used_umol[present]
    if len(year) < 2:
        return 0.0
    near = np.append(used_umol[max(gap.first - reach, 0) : gap.first], used_umol[gap.stop : gap.stop + reach])
    near = near[np.isfinite(near)]
    spread = np.sqrt((near if len(near) > NEAR_VALUES else year).std(ddof=1) * year.std(ddof=1))
    return float(ERROR_FACTOR * gap.days * spread * DAY_S * G_C_PER_UMOL)


def period_errors_g_c_m2(series: Series, used_umol: Floats, gaps: Sequence[Gap], edges: Integers) -> Floats:
    """What long gaps add to each period's 95% half-width, in g C/m².

    error = √Σ (g × share)², with g from `gap_error_g_c_m2`. A period takes the share of a gap that falls in
    it, since the error keeps its sign throughout a gap.

    Source: this application's own.

    Args:
        series: gives the times.
        used_umol: the measured NEE that passed every filter, µmol CO₂ m⁻² s⁻¹, otherwise NaN.
        gaps: from `long_gaps`.
        edges: the periods' first days, and the day after the last, since 1970-01-01.
    """
    bounds, squares = np.searchsorted(series.middle, edges * DAY_S), np.zeros(len(edges) - 1)
    for gap in gaps:
        share = np.diff(bounds.clip(gap.first, gap.stop)) / (gap.stop - gap.first)
        squares += (gap_error_g_c_m2(series, used_umol, gap) * share) ** 2
    return np.sqrt(squares)
