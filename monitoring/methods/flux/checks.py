"""Signs that a series is not what its file claims. These only warn: nothing is corrected by guesswork."""

import numpy as np

from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.series import DAY_S, G_C_PER_UMOL, Floats, Mask, Series
from monitoring.methods.notes import Note, note

_ENOUGH = 24
NOON_TOLERANCE_H = 0.75
# Where the position is unknown: on Beijing time, solar noon runs from 11:00 in the east to 15:00 in the west.
PLAUSIBLE_NOON_H = (10.5, 15.25)
NIGHT_UPTAKE_UMOL = -10.0
WORTH_A_WARNING_G_C_M2 = 2.0


def sign(series: Series, nee: Floats, southern: bool = False) -> list[Note]:
    """Summer middays that release carbon, with nights that take it up, mean that the sign is reversed."""
    hour = series.middle % DAY_S / 3600
    summer = np.isin((series.month + (6 if southern else 0)) % 12 + 1, (5, 6, 7, 8, 9)) & np.isfinite(nee)
    midday, night = nee[summer & (hour >= 10) & (hour < 15)], nee[summer & ((hour >= 23) | (hour < 4))]
    if min(len(midday), len(night)) < _ENOUGH or not np.median(night) < 0 < np.median(midday):
        return []
    return [note("flux.sign_reversed", midday=float(np.median(midday)), night=float(np.median(night)))]


def outliers(series: Series, beyond_range: Mask, used: Floats, limit_umol: float | None) -> list[Note]:
    """A few spikes can outweigh a grassland's year, the more so as gaps are filled from them.

    Weigh those that the range removed, and those that it left and that cannot be real: uptake in the dark.
    """
    dark_uptake = (series["rg"] < NIGHT_BELOW_W_M2) & (used < NIGHT_UPTAKE_UMOL)
    notes = []
    for name, values, limit in (
        ("range_matters", series["nee"][beyond_range], limit_umol),
        ("night_uptake", used[dark_uptake], -NIGHT_UPTAKE_UMOL),
    ):
        total = float(values.sum()) * series.step_s * G_C_PER_UMOL
        if abs(total) >= WORTH_A_WARNING_G_C_M2:
            notes.append(note(f"flux.{name}", count=len(values), limit=limit, total=total))
    return notes


def unit(series: Series, beyond_range: Mask, limit_umol: float | None) -> list[Note]:
    """A range that removes most values points to a wrong unit, not to faults of the instrument.

    Rule: the warning is given where over half of the values lie beyond the range.

    Source: this application's own.

    Args:
        series: gives NEE in µmol CO₂ m⁻² s⁻¹.
        beyond_range: the records that the range removed.
        limit_umol: that range, which the warning names, µmol CO₂ m⁻² s⁻¹.
    """
    count, valid = int(beyond_range.sum()), int(np.isfinite(series["nee"]).sum())
    if 2 * count <= valid:
        return []
    return [note("flux.unit_doubted", count=count, valid=valid, limit=limit_umol)]


def solar_noon_h(day_of_year: float, longitude: float, utc_offset_h: float) -> float:
    """Clock time of solar noon, with the equation of time of FAO Irrigation and Drainage Paper 56, eq. 32."""
    b = 2 * np.pi * (day_of_year - 81) / 364
    equation_h = 0.1645 * np.sin(2 * b) - 0.1255 * np.cos(b) - 0.025 * np.sin(b)
    return float(12 + utc_offset_h - longitude / 15 - equation_h) % 24


def clock(series: Series, longitude: float | None, utc_offset_h: float | None) -> list[Note]:
    """Compare the middle of the recorded daylight with solar noon, month by month."""
    rg = series["rg"]
    per_day = DAY_S // series.step_s
    slot = series.middle % DAY_S // series.step_s
    direction = np.exp(2j * np.pi * (series.middle % DAY_S) / DAY_S)
    wrong = []
    for month in range(int(series.month[0]), int(series.month[-1]) + 1):
        rows = np.flatnonzero((series.month == month) & np.isfinite(rg))
        counts = np.bincount(slot[rows], minlength=per_day)
        if counts.min() < 2:
            continue
        # Light or dark, rather than brightness, so that afternoon cloud does not move the middle.
        daylight = ((rg[rows] > 2 * NIGHT_BELOW_W_M2) * direction[rows] / counts[slot[rows]]).sum() / per_day
        if abs(daylight) < 0.15:  # polar day or night, or a dead sensor
            continue
        observed = float(np.angle(daylight)) / (2 * np.pi) * 24 % 24
        if longitude is None or utc_offset_h is None:
            expected, off = None, not PLAUSIBLE_NOON_H[0] <= observed <= PLAUSIBLE_NOON_H[1]
        else:
            expected = solar_noon_h(month % 12 * 30.4 + 15, longitude, utc_offset_h)
            off = abs((observed - expected + 12) % 24 - 12) > NOON_TOLERANCE_H
        if off:
            wrong.append((str(np.datetime64(month, "M")), observed, expected))
    if not wrong:
        return []
    first, observed, expected = wrong[0]
    values = {"months": len(wrong), "first": first, "observed": _clock_time(observed)}
    if expected is None:
        return [note("flux.clock_implausible", **values)]
    return [note("flux.clock_off", expected=_clock_time(expected), **values)]


def _clock_time(hours: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60) % 1440, 60))
