"""Removing values that cannot be trusted, before the u* filter and the gap filling."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitoring.methods.flux.series import Floats, Mask, Series, run_lengths

# Why a measured value was not used. Stored series hold the position in this tuple.
REASONS = ("", "flag", "range", "stuck", "excluded", "calm", "publisher_filled", "spike")
LIMIT_UMOL = 50.0
STUCK_RUN = 6


@dataclass(frozen=True)
class Screen:
    """False or None turns a step off."""

    flags: bool = True
    limit_umol: float | None = LIMIT_UMOL
    stuck_run: int | None = STUCK_RUN
    spikes: bool = False  # for towers


NO_SCREEN = Screen(False, None, None)


@dataclass(frozen=True)
class Exclusion:
    """Records whose midpoint lies from `start` up to `end`."""

    start: int
    end: int


def stuck(values: Floats, run: int) -> Mask:
    """Values in a run of at least `run` identical ones. A gap does not end a run."""
    present = np.isfinite(values)
    in_run = np.zeros(len(values), bool)
    in_run[present] = run_lengths(values[present]) >= run
    return in_run


def excluded(series: Series, exclusions: Sequence[Exclusion]) -> Mask:
    inside = np.zeros(series.size, bool)
    for period in exclusions:
        inside[slice(*np.searchsorted(series.middle, (period.start, period.end)))] = True
    return inside


def rejections(series: Series, screen: Screen, exclusions: Sequence[Exclusion], exempt: Mask) -> np.ndarray:
    """For each record, the position in `REASONS` of the first test that removes it, or 0.

    Rule: the tests are the format's bad quality flag, |NEE| over the limit (50 µmol by default), a run of
    identical values (6 by default), and the user's exclusions.

    Source: this application's own. 草地固碳速率监测技术规程 §4.1.5 is silent on screening.

    Args:
        series: gives the flags, and NEE in µmol CO₂ m⁻² s⁻¹.
        screen: which tests to apply.
        exclusions: the periods that the user leaves out.
        exempt: the records that only an exclusion may remove, such as those that a publisher has processed.
    """
    nee = series["nee"]
    tests = {}
    if screen.flags:
        tests["flag"] = (series["flagged"] > 0) & ~exempt
    if screen.limit_umol is not None:
        tests["range"] = (np.abs(nee) > screen.limit_umol) & ~exempt
    if screen.stuck_run is not None:
        tests["stuck"] = stuck(np.where(exempt, np.nan, nee), screen.stuck_run)
    tests["excluded"] = excluded(series, exclusions)
    reason = np.zeros(series.size, np.int8)
    for name, fails in tests.items():
        reason[fails & np.isfinite(nee) & (reason == 0)] = REASONS.index(name)
    return reason
