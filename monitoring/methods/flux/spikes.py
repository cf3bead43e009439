"""Single values that stand far from those around them, inside the physical range."""

import numpy as np

from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.series import DAY_S, Floats, Mask, Series

MAD_PER_SD = 0.6745
BLOCK_DAYS, BLOCK_VALUES, BLOCK_LIMIT_SD = 13, 20, 5.5
NEAR_DAYS, NEAR_S, NEAR_VALUES, NEAR_LIMIT_SD, NEAR_LIMIT_UMOL = 7, 3600, 15, 7.0, 5.0
_GATHERED = 4000  # records whose surroundings are held in memory at once


def _double_differences(nee_umol: Floats) -> Floats:
    padded = np.pad(nee_umol, 1, constant_values=np.nan)
    return 2 * nee_umol - padded[:-2] - padded[2:]


def between_neighbours(series: Series, nee_umol: Floats) -> Mask:
    """Spikes among the records that have both neighbours.

    With d = 2x(i) − x(i−1) − x(i+1), a record is a spike if |d − median(d)| > 5.5 × MAD / 0.6745. Median and
    MAD are those of its block of 13 days, day and night apart. A block needs 20 values of d and a MAD above
    0.

    Source: Papale et al. (2006), Biogeosciences 3, §2.2.

    Args:
        series: gives the step, and radiation in W/m². Under 10, or missing, is night.
        nee_umol: µmol CO₂ m⁻² s⁻¹, NaN where missing or already removed.
    """
    differences = _double_differences(nee_umol)
    length = BLOCK_DAYS * DAY_S // series.step_s
    block = np.minimum(np.arange(series.size) // length, max(series.size // length - 1, 0))
    group = 2 * block + (series["rg"] >= NIGHT_BELOW_W_M2)
    known = np.flatnonzero(np.isfinite(differences))
    known = known[group[known].argsort(kind="stable")]
    spike = np.zeros(series.size, bool)
    for rows in np.split(known, np.flatnonzero(np.diff(group[known])) + 1):
        if len(rows) >= BLOCK_VALUES:
            distance = np.abs(differences[rows] - _medians(differences[None, rows]))
            mad = _medians(distance[None])[0]
            spike[rows] = (mad > 0) & (distance > BLOCK_LIMIT_SD * mad / MAD_PER_SD)
    return spike


def beside_gaps(series: Series, nee_umol: Floats) -> Mask:
    """Spikes among the records that lack a neighbour, where the rule of Papale et al. is blind.

    Rule: a record is a spike if |x − median| > max(7 × MAD / 0.6745, 5 µmol). Median and MAD are those of the
    values within ±1 h of its clock time and ±7 days, of which there must be 15.

    Source: this application's own.

    Args:
        series: gives the step.
        nee_umol: µmol CO₂ m⁻² s⁻¹, NaN where missing or already removed.
    """
    hour, days = NEAR_S // series.step_s, np.arange(-NEAR_DAYS, NEAR_DAYS + 1)
    offsets = (days[:, None] * (DAY_S // series.step_s) + np.arange(-hour, hour + 1)).ravel()
    padded = np.pad(nee_umol, 1, constant_values=np.nan)
    lone = np.flatnonzero(np.isfinite(nee_umol) & np.isnan(_double_differences(nee_umol)))
    spike = np.zeros(series.size, bool)
    for rows in np.array_split(lone, len(lone) // _GATHERED + 1):
        near = padded.take(rows[:, None] + 1 + offsets, mode="clip")
        median = _medians(near)
        limit = NEAR_LIMIT_SD * _medians(np.abs(near - median[:, None])) / MAD_PER_SD
        far = np.abs(nee_umol[rows] - median) > np.maximum(limit, NEAR_LIMIT_UMOL)
        spike[rows] = far & (np.isfinite(near).sum(1) >= NEAR_VALUES)
    return spike


def _medians(values: Floats) -> Floats:
    """Of each row's values that are present. Many times as quick as `np.nanmedian`."""
    ordered, count, row = np.sort(values), np.isfinite(values).sum(1), np.arange(len(values))
    return (ordered[row, (count - 1) // 2] + ordered[row, count // 2]) / 2
