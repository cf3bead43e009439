"""Gap filling by marginal distribution sampling (Reichstein et al. 2005, Appendix A)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from monitoring.methods.flux.series import DAY_S, Floats, Integers, Mask, Series, run_lengths

LONGEST_GAP_DAYS = 60
RG_TOLERANCE_W_M2 = (20.0, 50.0)
TOLERANCE = {"tair": 2.5, "vpd": 5.0}  # °C, hPa
TIME_OF_DAY_TOLERANCE_S = 3600

# A: similar radiation, temperature and VPD. B: similar radiation. C: the same time of day.
METHODS = ("", "A", "B", "C")
# (method, days either side), tried in this order
ATTEMPTS = (
    ("A", 7),
    ("A", 14),
    ("B", 7),
    ("C", 0),
    ("C", 1),
    ("C", 2),
    *(("A", days) for days in range(21, 71, 7)),
    *(("B", days) for days in range(14, 71, 7)),
    *(("C", days) for days in range(7, 211, 7)),
)
# The widest window of quality class 1, and of class 2
CLASS_LIMITS_DAYS = {"A": (7, 28), "B": (7, 14), "C": (0, 2)}
NO_CLASS = -1

# Gaps are compared with donors a block at a time, which keeps the comparison within the processor's cache.
_BLOCK = 96
_GATHERED = 200_000


@dataclass(frozen=True)
class Estimates:
    """The donors' mean and sample standard deviation; NaN, with class `NO_CLASS`, where none were found."""

    mean: Floats
    sd: Floats
    quality: np.ndarray
    method: np.ndarray  # position in METHODS
    window_days: np.ndarray


def quality_class(method: str, days: int) -> int:
    best, fair = CLASS_LIMITS_DAYS[method]
    return 1 if days <= best else 2 if days <= fair else 3


def fillable(missing: Mask, step_s: int) -> Mask:
    """Gaps, other than runs of more than 60 days."""
    return missing & (run_lengths(missing) * step_s <= LONGEST_GAP_DAYS * DAY_S)


def estimate(series: Series, donors: Floats, wanted: Mask) -> Estimates:
    """Estimates for records, from measured ones in like weather or at the same time of day.

    estimate = the mean of the donors, in the first of `ATTEMPTS` that finds two or more. Method A takes those
    within 2.5 °C, 5 hPa of VPD, and a tolerance of radiation that is the record's own radiation kept to 20–50
    W/m². Method B compares radiation alone. Method C takes those within an hour of the same time of day.

    Source: marginal distribution sampling, Reichstein et al. (2005), Global Change Biology 11, Appendix A.

    Args:
        series: gives radiation in W/m², air temperature in °C and VPD in hPa.
        donors: the values, NaN wherever one may not be used. The estimates are in the same unit.
        wanted: the records to estimate.
    """
    size = series.size
    mean, sd = np.full(size, np.nan), np.full(size, np.nan)
    quality = np.full(size, NO_CLASS, np.int8)
    method, window = np.zeros(size, np.int8), np.zeros(size, np.int16)
    usable = np.isfinite(donors)
    # Count, sum and sum of squares of any set of donors are one product with these columns.
    moments = np.where(usable[:, None], np.column_stack((np.ones(size), donors, donors * donors)), 0.0)
    pool = cache(lambda name: _Pool(series, moments, ("tair", "vpd") if name == "A" else ()))
    waiting = np.flatnonzero(wanted) if usable.sum() >= 2 else np.empty(0, np.int64)
    for name, days in ATTEMPTS:
        if not len(waiting):
            break
        if name == "C":
            count, total, squares = _same_time_of_day(moments, waiting, days, series.step_s).T
        else:
            count, total, squares = pool(name).similar(waiting, days * DAY_S // series.step_s).T
        enough = count >= 2
        done, count, total = waiting[enough], count[enough], total[enough]
        mean[done] = total / count
        scatter = squares[enough] - total * total / count
        # Identical donors leave only rounding error, which differs from one processor to another.
        sd[done] = np.sqrt(np.where(scatter > 1e-12 * squares[enough], scatter, 0) / (count - 1))
        quality[done], method[done], window[done] = quality_class(name, days), METHODS.index(name), days
        waiting = waiting[~enough]
    return Estimates(mean, sd, quality, method, window)


class _Ranked:
    """One driver at the donors, as ranks. These small integers compare several times as fast as the values."""

    def __init__(self, values: Floats) -> None:
        self.distinct, rank = np.unique(values, return_inverse=True)
        self.rank = rank.astype(np.min_scalar_type(len(self.distinct)))

    def _first(self, near: Floats, holds: Callable[[Floats], Mask]) -> Integers:
        """The first rank at which a test holds. Rounding can put that a little to either side of `near`."""
        padded = np.concatenate(([-np.inf], self.distinct, [np.inf]))
        at = self.distinct.searchsorted(near)
        while (step := 1 - holds(padded[at]) - holds(padded[at + 1])).any():
            at += step
        return at

    def within(self, values: Floats, tolerance: Floats | float) -> tuple[np.ndarray, np.ndarray]:
        """For each value, the first rank with |value − donor| < tolerance, and how many ranks have that."""
        first = self._first(values - tolerance, lambda donor: values - donor < tolerance)
        stop = self._first(values + tolerance, lambda donor: donor - values >= tolerance)
        return first.astype(self.rank.dtype)[:, None], (stop - first).astype(self.rank.dtype)[:, None]


class _Pool:
    """The donors that have radiation and all of `others`."""

    def __init__(self, series: Series, moments: Floats, others: tuple[str, ...]) -> None:
        self.drivers = [series[name] for name in ("rg", *others)]
        self.tolerances = [TOLERANCE[name] for name in others]
        self.described = np.logical_and.reduce([np.isfinite(driver) for driver in self.drivers])
        self.position = np.flatnonzero(self.described & (moments[:, 0] > 0))
        self.donor_drivers = [_Ranked(driver[self.position]) for driver in self.drivers]
        self.moments = moments[self.position]

    def similar(self, waiting: Integers, reach: int) -> Floats:
        """Summed moments of the donors in like weather, within `reach` records of each waiting record."""
        sums = np.zeros((len(waiting), 3))
        rows = np.flatnonzero(self.described[waiting])
        gaps = waiting[rows]
        low = np.searchsorted(self.position, gaps - reach)
        high = np.searchsorted(self.position, gaps + reach, side="right")
        tolerances: list[Floats | float] = [
            np.clip(self.drivers[0][gaps], *RG_TOLERANCE_W_M2),
            *self.tolerances,
        ]
        tests = [
            (donors.rank, *donors.within(driver[gaps], tolerance))
            for donors, driver, tolerance in zip(self.donor_drivers, self.drivers, tolerances, strict=True)
        ]
        begin = 0
        while begin < len(gaps):
            stop = min(begin + _BLOCK, int(np.searchsorted(gaps, gaps[begin] + reach, side="right")))
            block, near = slice(begin, stop), slice(low[begin], high[stop - 1])
            begin = stop
            # Ranks are unsigned, so one below the first wraps round to more than any count.
            alike, *others = (rank[near] - first[block] < count[block] for rank, first, count in tests)
            for also in others:
                alike &= also
            # Only the donors at the two edges are within reach of some of the block and not of the rest.
            left, right = low[stop - 1], high[block.start]
            alike[:, : left - near.start] &= np.arange(near.start, left) >= low[block, None]
            alike[:, right - near.start :] &= np.arange(right, near.stop) < high[block, None]
            sums[rows[block]] = alike.astype(float) @ self.moments[near]
        return sums


def _same_time_of_day(moments: Floats, waiting: Integers, days: int, step_s: int) -> Floats:
    """Summed moments of the donors within an hour of the same time, on the days either side."""
    hour = TIME_OF_DAY_TOLERANCE_S // step_s
    offsets = (np.arange(-days, days + 1)[:, None] * (DAY_S // step_s) + np.arange(-hour, hour + 1)).ravel()
    padded = np.vstack((np.zeros(3), moments, np.zeros(3)))
    pieces = np.array_split(waiting + 1, len(waiting) * len(offsets) // _GATHERED + 1)
    return np.vstack([padded.take(offsets[:, None] + piece, 0, mode="clip").sum(0) for piece in pieces])
