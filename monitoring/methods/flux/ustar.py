"""The friction velocity below which night fluxes are too low (Papale et al. 2006, §2.3)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import isnan
from statistics import median

import numpy as np

from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.series import Floats, Integers, Mask, Series
from monitoring.methods.flux.ustar_classes import (
    FIRST_BIN_LIMIT_M_S,
    LARGEST_CORRELATION,
    PLATEAU_BINS,
    PLATEAU_SHARE,
    SEASON_RECORDS,
    TEMPERATURE_CLASSES,
    USTAR_BINS,
    Nights,
)

YEAR_RECORDS = 3000
PERCENTILES = (5, 50, 95)
RULES = ("night", "oneflux")
_AT_ONCE = 25  # resamples, whose working arrays then stay in the processor's cache


@dataclass(frozen=True)
class Season:
    first_month: int  # since January 1970
    year: int
    rows: Integers  # its usable night records


@dataclass(frozen=True)
class Threshold:
    """`basis` is "seasons" (their maximum), "pooled" (the year as one season) or "other_years"."""

    value_m_s: float
    basis: str


def seasons(series: Series, nee: Floats) -> list[Season]:
    """Quarters from March, June, September and December, each in the year that holds its middle."""
    usable = (series["rg"] < NIGHT_BELOW_W_M2) & np.isfinite(nee + series["tair"] + series["ustar"])
    quarter, year = (series.month + 1) // 3, series.year
    edges = [0, *(np.flatnonzero(np.diff(quarter)) + 1), series.size]
    return [
        Season(int(quarter[a]) * 3 - 1, int(year[(a + b) // 2]), a + np.flatnonzero(usable[a:b]))
        for a, b in pairwise(edges)
    ]


def bin_starts(ordered: Floats) -> list[int]:
    """Where each u* bin begins in sorted values: a twentieth of them each, extended over ties."""
    size = len(ordered)
    width = size // USTAR_BINS
    past_ties = ordered.searchsorted(ordered, side="right")
    starts, at = [], 0
    while at < size:
        starts.append(at)
        at = past_ties.item(min(at + width, size) - 1)
    if len(starts) > 1 and size - starts[-1] < 0.9 * width:
        starts.pop()
    return starts[:USTAR_BINS]


def binned(ustar: Floats, nee: Floats) -> tuple[list[float], list[float]]:
    """Mean u* and mean NEE of each u* bin."""
    order = ustar.argsort(kind="stable")
    ordered = ustar[order]
    edges = np.array([*bin_starts(ordered), len(ordered)])
    starts, counts = edges[:-1], edges[1:] - edges[:-1]
    return (
        (np.add.reduceat(ordered, starts) / counts).tolist(),
        (np.add.reduceat(nee[order], starts) / counts).tolist(),
    )


def class_threshold(ustar: Floats, tair: Floats, nee: Floats) -> float | None:
    """Mean u* of the first bin that, with its successor, reaches 95% of the flux in the bins above."""
    if len(ustar) < USTAR_BINS or tair[0] == tair[-1]:
        return None
    u, t = ustar - ustar.sum() / len(ustar), tair - tair.sum() / len(tair)
    if not abs(u @ t) < LARGEST_CORRELATION * ((u @ u) * (t @ t)) ** 0.5:
        return None
    speeds, fluxes = binned(ustar, nee)
    if speeds[0] > FIRST_BIN_LIMIT_M_S:
        return None

    def passes(at: int) -> bool:
        above = fluxes[at + 1 : at + 1 + PLATEAU_BINS]
        return fluxes[at] >= PLATEAU_SHARE * sum(above) / len(above)

    return next((speeds[at] for at in range(len(speeds) - 3) if passes(at) and passes(at + 1)), None)


def season_threshold(ustar: Floats, tair: Floats, nee: Floats) -> float | None:
    """The median over seven temperature classes, if at least two give a value."""
    size = len(tair)
    if size < SEASON_RECORDS:
        return None
    order = tair.argsort(kind="stable")
    ustar, tair, nee = ustar[order], tair[order], nee[order]
    nominal = size // TEMPERATURE_CLASSES * np.arange(1, TEMPERATURE_CLASSES)
    edges = [0, *tair.searchsorted(tair[nominal - 1], side="right").tolist(), size]
    classes = [class_threshold(ustar[a:b], tair[a:b], nee[a:b]) for a, b in pairwise(edges)]
    values = [value for value in classes if value is not None]
    return median(values) if len(values) >= 2 else None


def by_season(series: Series, nee: Floats, parts: list[Season]) -> list[float | None]:
    ustar, tair = series["ustar"], series["tair"]
    return [season_threshold(ustar[part.rows], tair[part.rows], nee[part.rows]) for part in parts]


class _Years:
    """Every year's threshold, for samples of the seasons' records."""

    def __init__(self, series: Series, nee: Floats, parts: list[Season]) -> None:
        self.series, self.nee, self.parts = series, nee, parts
        self.nights = [self._nights(part.rows) for part in parts]

    def _nights(self, rows: Integers) -> Nights:
        return Nights(self.series["ustar"][rows], self.series["tair"][rows], self.nee[rows])

    def _year(self, year: int, samples: list[Integers]) -> list[Threshold | None]:
        own = [at for at, part in enumerate(self.parts) if part.year == year]
        highest = np.fmax.reduce([self.nights[at].thresholds_m_s(samples[at]) for at in own])
        starts = np.cumsum([0, *(self.nights[at].size for at in own)])
        pooled = np.full(len(highest), np.nan)
        if (again := np.isnan(highest) | (starts[-1] < YEAR_RECORDS)).any():
            whole = self._nights(np.concatenate([self.parts[at].rows for at in own]))
            rows = np.hstack([samples[at][again] + start for at, start in zip(own, starts, strict=False)])
            pooled[again] = whole.thresholds_m_s(rows)
        values = np.where(np.isnan(pooled), highest, pooled).tolist()
        return [
            None if isnan(value) else Threshold(value, "seasons" if isnan(as_one) else "pooled")
            for value, as_one in zip(values, pooled.tolist(), strict=True)
        ]

    def thresholds(self, samples: list[Integers]) -> Iterator[dict[int, Threshold]]:
        """`samples` has a matrix for each season, and that a row of positions in the season for each sample."""
        years = sorted({part.year for part in self.parts})
        first, last = (int(self.series.month[at]) // 12 + 1970 for at in (0, -1))
        for sample in zip(*(self._year(year, samples) for year in years), strict=True):
            if known := {year: value for year, value in zip(years, sample, strict=True) if value}:
                usual = Threshold(median(value.value_m_s for value in known.values()), "other_years")
                yield {year: known.get(year, usual) for year in range(first, last + 1)}


def by_year(series: Series, nee: Floats, parts: list[Season]) -> dict[int, Threshold]:
    """A u* threshold in m/s for every calendar year of the series, or none at all.

    Rule: a season's nights are split into 7 classes of temperature, and each class into 20 bins of u*. A
    class's threshold is the mean u* of the first bin that, like its successor, has NEE ≥ 0.95 × the mean of
    the next 10 bins. A season takes the median of its classes, and a year the highest of its seasons. A year
    with under 3,000 night records, or with no season's value, is tried as one season. A year that still has
    none takes the median of the others.

    Source: Papale et al. (2006), Biogeosciences 3, §2.3.

    Args:
        series: gives u* in m/s and air temperature in °C.
        nee: the screened flux, µmol CO₂ m⁻² s⁻¹.
        parts: from `seasons`.
    """
    originals = [np.arange(len(part.rows))[None] for part in parts]
    return next(_Years(series, nee, parts).thresholds(originals), {})


def bootstrap(
    series: Series, nee: Floats, samples: int, seed: int, progress: Callable[[float], None]
) -> dict[int, list[float]]:
    """Each year's 5, 50 and 95% thresholds over the original and `samples` − 1 resamples within seasons.

    A year is left out if fewer than half of the samples give it a value.
    """
    parts = [part for part in seasons(series, nee) if len(part.rows)]
    draws = {year: [threshold.value_m_s] for year, threshold in by_year(series, nee, parts).items()}
    # RandomState's stream is frozen across numpy releases, so a verifier draws the same resamples.
    random, years = np.random.RandomState(seed), _Years(series, nee, parts)
    for done in range(1, samples, _AT_ONCE):
        drawn = [
            [random.randint(0, len(part.rows), len(part.rows)) for part in parts]
            for _ in range(min(_AT_ONCE, samples - done))
        ]
        for thresholds in years.thresholds([np.array(season) for season in zip(*drawn, strict=True)]):
            for year, threshold in thresholds.items():
                draws.setdefault(year, []).append(threshold.value_m_s)
        progress(done / samples)
    return {
        year: np.percentile(values, PERCENTILES).tolist()
        for year, values in draws.items()
        if len(values) >= max(2, samples / 2)
    }


def too_calm(series: Series, thresholds_m_s: dict[int, float], rule: str = "night") -> Mask:
    """The records that a u* filter removes.

    Rule: "night" removes records whose u* is under the threshold or missing, where radiation is under 10 W/m²
    or missing. "oneflux" removes them by day too, and also the record after each one under the threshold,
    which carries the CO₂ that had built up.

    Source: Papale et al. (2006), Biogeosciences 3; for "oneflux", Pastorello et al. (2020), Scientific Data
    7.

    Args:
        series: gives u* in m/s and radiation in W/m².
        thresholds_m_s: by year, m/s. Other years are not filtered.
        rule: "night" or "oneflux".
    """
    limit, years = np.full(series.size, np.nan), series.year
    for year, threshold in thresholds_m_s.items():
        limit[years == year] = threshold
    calm = np.isfinite(limit) & ~(series["ustar"] >= limit)
    if rule == "oneflux":
        return calm | np.append(False, (series["ustar"] < limit)[:-1])
    return calm & ~(series["rg"] >= NIGHT_BELOW_W_M2)
