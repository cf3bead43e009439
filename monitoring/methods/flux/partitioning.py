"""NEE split into photosynthesis and respiration from night data (Reichstein et al. 2005, Global Change Biology 11)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitoring.methods.flux import filling
from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.series import DAY_S, Floats, Integers, Mask, Series
from monitoring.methods.notes import Refusal, note

REFERENCE_K, ZERO_K = 288.15, 227.13
E0_LIMITS_K = (30, 450)
BEST_WINDOWS = 3
_ITERATIONS, _SMALLEST_STEP = 100, 1 / 1024
# The constant, then the cosines and the sines of one, two and three turns a year
_DECLINATION_DEGREES = (0.33281, -22.984, -0.3499, -0.1398, 3.7872, 0.03205, 0.07187)
_EQUATION_OF_TIME_H = (0, 0.0072, -0.0528, -0.0012, -0.1229, -0.1565, -0.0041)


@dataclass(frozen=True)
class Partition:
    """Both fluxes are positive in their own direction, in µmol CO₂ m⁻² s⁻¹."""

    e0_k: float
    reco: Floats
    gpp: Floats


def sun_is_up(series: Series, latitude: float, longitude: float, utc_offset_h: float) -> Mask:
    """Whether the sun is above the horizon at each record's midpoint.

    Rule: sin φ sin δ + cos φ cos δ cos ω > 0, where δ is the declination and ω the hour angle. Both come from
    Fourier series of the day of the year.

    Source: the coefficients are those that REddyProc uses (Wutzler et al. 2018, Biogeosciences 15).

    Args:
        series: gives the times.
        latitude: φ, degrees north.
        longitude: degrees east.
        utc_offset_h: of the records' clock, hours east.
    """
    dates = (series.middle // DAY_S).astype("datetime64[D]")
    day = (dates - dates.astype("datetime64[Y]")).astype(np.int64)
    angle = 2 * np.pi * np.arange(366) / 365.24
    waves = np.arange(1, 4)[:, None] * angle
    harmonics = np.vstack((np.ones(366), np.cos(waves), np.sin(waves))).T
    declination = np.radians((harmonics * _DECLINATION_DEGREES).sum(1))
    solar_time_h = series.middle % DAY_S / 3600 + longitude / 15 - utc_offset_h
    hour_angle = np.pi / 12 * (solar_time_h + (harmonics * _EQUATION_OF_TIME_H).sum(1)[day] - 12)
    return np.cos(hour_angle) > -np.tan(np.radians(latitude)) * np.tan(declination)[day]


def _warmth(tair_c: Floats) -> Floats:
    """What E0 is multiplied by. Respiration has all but ceased a degree above the equation's zero, −46 °C."""
    return 1 / (REFERENCE_K - ZERO_K) - 1 / np.maximum(tair_c + 273.15 - ZERO_K, 1)


def _windows(series: Series, rows: Integers, half_days: int, step_days: int) -> Iterator[Integers]:
    per_day = DAY_S // series.step_s
    day = (rows + 1) // per_day
    for middle in range(half_days + 1, series.size // per_day + 1, step_days):
        yield rows[slice(*np.searchsorted(day, (middle - half_days, middle + half_days + 1)))]


def _fit(warmth: Floats, nee: Floats, used: Mask) -> tuple[Floats, Floats, Floats]:
    """Gauss–Newton from R = 2, E0 = 200, a row for each window: E0, its standard error and the residuals.

    E0 is NaN where the fit does not converge.
    """
    size = len(nee)
    rate, e0, share = np.full(size, 2.0), np.full(size, 200.0), np.ones(size)
    error, converged, active = np.full(size, np.nan), np.zeros(size, bool), np.arange(size)
    for _ in range(_ITERATIONS):
        x, weight, y = warmth[active], used[active], np.where(used[active], nee[active], 0)
        by_rate = np.exp(e0[active, None] * x) * weight
        by_e0, residual = rate[active, None] * by_rate * x, y - rate[active, None] * by_rate
        a, b, c = (by_rate * by_rate).sum(1), (by_rate * by_e0).sum(1), (by_e0 * by_e0).sum(1)
        p, q, squares = (by_rate * residual).sum(1), (by_e0 * residual).sum(1), (residual * residual).sum(1)
        determinant = a * c - b * b
        rate_step, e0_step = (c * p - b * q) / determinant, (a * q - b * p) / determinant
        error[active] = np.sqrt(squares / (weight.sum(1) - 2) * a / determinant)
        done = rate_step * p + e0_step * q <= 1e-12 * squares + 1e-20
        converged[active] = done & (determinant > 0)
        next_rate, next_e0 = rate[active] + share[active] * rate_step, e0[active] + share[active] * e0_step
        trial = y - next_rate[:, None] * np.exp(next_e0[:, None] * x) * weight
        better = (trial * trial).sum(1) <= squares
        rate[active[better]], e0[active[better]] = next_rate[better], next_e0[better]
        share[active] = np.where(better, np.minimum(2 * share[active], 1), share[active] / 2)
        active = active[~done & (share[active] >= _SMALLEST_STEP)]
        if not len(active):
            break
    e0[~converged] = np.nan
    return e0, error, nee - rate[:, None] * np.exp(e0[:, None] * warmth)


def temperature_sensitivity_k(series: Series, nee_umol: Floats, nights: Integers) -> float | None:
    """E0 of Reco = R × exp(E0 × (1/61.02 − 1/(T − 227.13))), T in K (Lloyd and Taylor 1994), or None.

    It is fitted in windows of ±7 days every 5 days that have over 6 records and a range of 5 K, and again without
    the outer 5% of the residuals at each end. A fit is valid if E0 ± SE lies within 30 to 450 K. The answer is
    the mean of the three valid fits with the smallest SE.

    Source: Reichstein et al. (2005), Global Change Biology 11.

    Args:
        series: gives air temperature in °C.
        nee_umol: µmol CO₂ m⁻² s⁻¹.
        nights: positions of the night records with measured NEE and temperature, rising.
    """
    tair = series["tair"]
    windows = [rows for rows in _windows(series, nights, 7, 5) if len(rows) > 6 and np.ptp(tair[rows]) >= 5]
    if len(windows) < BEST_WINDOWS:
        return None
    sizes = np.array([len(rows) for rows in windows])
    used = np.arange(sizes.max()) < sizes[:, None]
    warmth, nee = np.zeros(used.shape), np.zeros(used.shape)
    warmth[used], nee[used] = _warmth(tair[np.concatenate(windows)]), nee_umol[np.concatenate(windows)]
    with np.errstate(all="ignore"):  # a fit that runs away ends as NaN, which is not valid
        residuals = _fit(warmth, nee, used)[2]
        ordered, row = np.sort(np.where(used, residuals, np.nan)), np.arange(len(sizes))
        # The outermost residuals that lie within the 5th and 95th percentiles
        low, high = ordered[row, -(-(sizes - 1) // 20)], ordered[row, (sizes - 1) * 19 // 20]
        e0, error, _ = _fit(warmth, nee, used & (residuals >= low[:, None]) & (residuals <= high[:, None]))
    valid = (e0 - error > E0_LIMITS_K[0]) & (e0 + error < E0_LIMITS_K[1])
    if valid.sum() < BEST_WINDOWS:
        return None
    return round(float(e0[valid][error[valid].argsort(kind="stable")[:BEST_WINDOWS]].mean()), 2)


def partition(series: Series, nee_umol: Floats, measured: Mask, daylight: Mask) -> Partition:
    """Reco = R × f(T) and GPP = Reco − NEE, unclipped. Raises Refusal if the nights do not allow it.

    f is the response of `temperature_sensitivity_k`. R = Σ f NEE / Σ f² in windows of ±3 days every 4 days with
    over 2 records. Each R that is not negative stands at the mean of its records, and is interpolated.

    Source: Reichstein et al. (2005), Global Change Biology 11.

    Args:
        series: gives radiation in W/m² and air temperature in °C, whose gaps are filled as those of NEE are.
        nee_umol: measured and filled, µmol CO₂ m⁻² s⁻¹.
        measured: the records whose NEE was measured and passed every filter.
        daylight: from `sun_is_up`.
    """
    tair = series["tair"]
    if missing := [name for name in ("rg", "tair") if not series.has(name)]:
        raise Refusal(note("flux.partition_needs", drivers=missing))
    nights = np.flatnonzero(measured & np.isfinite(tair) & (series["rg"] <= NIGHT_BELOW_W_M2) & ~daylight)
    if (e0 := temperature_sensitivity_k(series, nee_umol, nights)) is None:
        raise Refusal(note("flux.no_partition"))
    gaps = filling.fillable(np.isnan(tair), series.step_s)
    response = np.exp(e0 * _warmth(np.where(gaps, filling.estimate(series, tair, gaps).mean, tair)))
    fits = [
        (
            round(float(rows.mean()) + 1) - 1,
            (response[rows] * nee_umol[rows]).sum() / (response[rows] ** 2).sum(),
        )
        for rows in _windows(series, nights, 3, 4)
        if len(rows) > 2
    ]
    rates = {place: rate for place, rate in fits if rate >= 0}
    if not rates:
        raise Refusal(note("flux.no_partition"))
    reco = np.interp(np.arange(series.size), list(rates), list(rates.values())) * response
    return Partition(e0, np.where(np.isfinite(nee_umol), reco, np.nan), reco - nee_umol)
