"""The friction velocity below which night fluxes are too low (Papale et al. 2006, §2.3)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np

from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.series import Floats, Integers, Mask, Series

TEMPERATURE_CLASSES = 7
USTAR_BINS = 20
SEASON_RECORDS = 700
YEAR_RECORDS = 3000
LARGEST_CORRELATION = 0.5
FIRST_BIN_LIMIT_M_S = 0.2
PLATEAU_SHARE = 0.95
PLATEAU_BINS = 10
PERCENTILES = (5, 50, 95)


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
    found = [value for value in classes if value is not None]
    return median(found) if len(found) >= 2 else None


def by_season(series: Series, nee: Floats, parts: list[Season]) -> list[float | None]:
    ustar, tair = series["ustar"], series["tair"]
    return [season_threshold(ustar[part.rows], tair[part.rows], nee[part.rows]) for part in parts]


def by_year(series: Series, nee: Floats, parts: list[Season]) -> dict[int, Threshold]:
    """A threshold for every calendar year of the series, or none at all."""
    found = {}
    for year in sorted({part.year for part in parts}):
        own = [part for part in parts if part.year == year]
        values = [value for value in by_season(series, nee, own) if value is not None]
        if values:
            found[year] = Threshold(max(values), "seasons")
        if not values or sum(len(part.rows) for part in own) < YEAR_RECORDS:
            rows = np.concatenate([part.rows for part in own])
            pooled = season_threshold(series["ustar"][rows], series["tair"][rows], nee[rows])
            if pooled is not None:
                found[year] = Threshold(pooled, "pooled")
    if not found:
        return {}
    usual = Threshold(median(threshold.value_m_s for threshold in found.values()), "other_years")
    first, last = (int(series.month[at]) // 12 + 1970 for at in (0, -1))
    return {year: found.get(year, usual) for year in range(first, last + 1)}


def _resampled(parts: list[Season], count: int, seed: int) -> Iterator[list[Season]]:
    # RandomState's stream is frozen across numpy releases, so a verifier draws the same resamples.
    random = np.random.RandomState(seed)
    for _ in range(count):
        yield [
            Season(part.first_month, part.year, random.choice(part.rows, len(part.rows)))
            for part in parts
            if len(part.rows)
        ]


def bootstrap(
    series: Series, nee: Floats, samples: int, seed: int, progress: Callable[[float], None]
) -> dict[int, list[float]]:
    """Each year's 5, 50 and 95% thresholds over the original and `samples` − 1 resamples within seasons.

    A year is left out if fewer than half of the samples give it a value.
    """
    parts = seasons(series, nee)
    draws = {year: [found.value_m_s] for year, found in by_year(series, nee, parts).items()}
    for done, resample in enumerate(_resampled(parts, samples - 1, seed)):
        for year, found in by_year(series, nee, resample).items():
            draws.setdefault(year, []).append(found.value_m_s)
        if done % 10 == 0:
            progress(done / samples)
    return {
        year: np.percentile(values, PERCENTILES).tolist()
        for year, values in draws.items()
        if len(values) >= max(2, samples / 2)
    }


def too_calm(series: Series, thresholds_m_s: dict[int, float]) -> Mask:
    """Night records (radiation under 10 W/m² or missing) whose u* is under the threshold or missing."""
    found = np.zeros(series.size, bool)
    years = series.year
    for year, threshold in thresholds_m_s.items():
        found |= (years == year) & ~(series["ustar"] >= threshold)
    return found & ~(series["rg"] >= NIGHT_BELOW_W_M2)
