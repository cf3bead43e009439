"""A season's u* threshold for many resamples at once. `ustar.season_threshold` states the same rule for one."""

import numpy as np

from monitoring.methods.flux.series import Floats, Integers

TEMPERATURE_CLASSES = 7
USTAR_BINS = 20
SEASON_RECORDS = 700
LARGEST_CORRELATION = 0.5
FIRST_BIN_LIMIT_M_S = 0.2
PLATEAU_SHARE = 0.95
PLATEAU_BINS = 10


class Nights:
    """The night records of one season, from which resamples are drawn.

    Values are sorted by their ranks, which numpy does in linear time while they fit 16 bits.
    """

    def __init__(self, ustar_m_s: Floats, tair_c: Floats, nee_umol: Floats) -> None:
        self.ustar, self.tair, self.nee = ustar_m_s, tair_c, nee_umol
        self.size = len(tair_c)
        small = np.min_scalar_type(self.size * TEMPERATURE_CLASSES)
        self.ustar_rank, self.tair_rank = (
            np.unique(values, return_inverse=True)[1].astype(small) for values in (ustar_m_s, tair_c)
        )

    def thresholds_m_s(self, samples: Integers) -> Floats:
        """One for each row of `samples`, which holds positions among the records; NaN where there is none."""
        count, size = samples.shape
        if size < SEASON_RECORDS:
            return np.full(count, np.nan)
        offset = size * np.arange(count)[:, None]
        rows = samples.take(self.tair_rank[samples].argsort(kind="stable") + offset)
        rising = (self.tair_rank[rows] + offset).ravel()
        nominal = size // TEMPERATURE_CLASSES * np.arange(1, TEMPERATURE_CLASSES) + offset
        edges = np.hstack((offset, rising.searchsorted(rising[nominal - 1], side="right"), offset + size))
        begin, end = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        classes = np.repeat(np.tile(np.arange(TEMPERATURE_CLASSES), count), end - begin).reshape(count, size)
        filled = end > begin
        begin, end = begin[filled], end[filled]
        varied = rising[begin] != rising[end - 1]

        key = (classes * size).astype(self.ustar_rank.dtype) + self.ustar_rank[rows]
        order = key.argsort(kind="stable") + offset
        rows, rising = rows.take(order).ravel(), (key.take(order) + offset * TEMPERATURE_CLASSES).ravel()
        ustar = self.ustar[rows]
        usable = varied & (end - begin >= USTAR_BINS) & _uncorrelated(ustar, self.tair[rows], begin, end)
        values = np.full(len(filled), np.nan)
        values[filled] = np.where(usable, _plateaus(ustar, self.nee[rows], rising, begin, end), np.nan)

        ordered, row = np.sort(values.reshape(count, -1)), np.arange(count)
        known = np.isfinite(ordered).sum(1)
        return np.where(known >= 2, (ordered[row, (known - 1) // 2] + ordered[row, known // 2]) / 2, np.nan)


def _uncorrelated(ustar: Floats, tair: Floats, begin: Integers, end: Integers) -> np.ndarray:
    u, t = (x - np.repeat(np.add.reduceat(x, begin) / (end - begin), end - begin) for x in (ustar, tair))
    ut, uu, tt = (np.add.reduceat(product, begin) for product in (u * t, u * u, t * t))
    return np.abs(ut) < LARGEST_CORRELATION * np.sqrt(uu * tt)


def _plateaus(ustar: Floats, nee: Floats, rising: Integers, begin: Integers, end: Integers) -> Floats:
    """Each class's threshold. Classes follow one another, sorted by u*; `rising` is equal where that is tied."""
    width, row, place = np.maximum((end - begin) // USTAR_BINS, 1), np.arange(len(end)), np.arange(USTAR_BINS)
    steps = [begin]
    for _ in range(USTAR_BINS):
        steps.append(rising.searchsorted(rising[np.minimum(steps[-1] + width, end) - 1], side="right"))
    starts = np.column_stack(steps)
    bins = (starts < end[:, None]).sum(1)
    bins = np.minimum(bins - ((bins > 1) & (end - starts[row, bins - 1] < 0.9 * width)), USTAR_BINS)
    exists = place < bins[:, None]
    cuts = starts[:, :USTAR_BINS][exists]
    speeds, fluxes = np.zeros(exists.shape), np.zeros(exists.shape)
    counts = np.diff(cuts, append=len(ustar))
    speeds[exists], fluxes[exists] = (
        np.add.reduceat(ustar, cuts) / counts,
        np.add.reduceat(nee, cuts) / counts,
    )

    above = np.zeros(exists.shape)
    for ahead in range(1, PLATEAU_BINS + 1):
        above[:, :-ahead] += fluxes[:, ahead:]
    passes = fluxes >= PLATEAU_SHARE * above / (bins[:, None] - 1 - place).clip(1, PLATEAU_BINS)
    chosen = passes[:, :-1] & passes[:, 1:] & (place[:-1] < bins[:, None] - 3)
    has_plateau = chosen.any(1) & (speeds[:, 0] <= FIRST_BIN_LIMIT_M_S)
    return np.where(has_plateau, speeds[row, chosen.argmax(1)], np.nan)
