"""Table 1 of 草地固碳速率监测技术规程: CSR = −Σ NEE × duration, by day, month, season and year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitoring.methods.flux.chain import Processed
from monitoring.methods.flux.gaps import period_errors_g_c_m2
from monitoring.methods.flux.series import DAY_S, G_C_PER_UMOL, Floats, Integers, Series, mean_by, months_of
from monitoring.methods.stats import t_quantile

SCALES = ("days", "months", "seasons", "years")
SEASON_NAMES = ("DJF", "MAM", "JJA", "SON")
Z95 = 1.959964
_LONGEST_LAG = 48


@dataclass(frozen=True)
class Calendar:
    """Consecutive periods. `edges` are their first days, and the day after the last, since 1970-01-01."""

    labels: list[str]
    edges: Integers

    @property
    def days(self) -> Integers:
        return np.diff(self.edges)

    def add(self, day: Integers, values: np.ndarray) -> Floats:
        """Sum `values` by the period that holds each one's `day`."""
        inside = (day >= self.edges[0]) & (day < self.edges[-1])
        period = np.searchsorted(self.edges, day[inside], side="right") - 1
        return np.bincount(period, values[inside], minlength=len(self.labels)).astype(float)


@dataclass(frozen=True)
class Totals:
    """One value per period. A period that is not covered in full has no total (NaN)."""

    nee_g_c_m2: Floats
    se_g_c_m2: Floats
    half_width_g_c_m2: Floats  # of the 95% interval
    measured_share: Floats
    coverage: Floats  # measured or filled
    n: Floats  # measured records of a tower, or chambers that cover the period
    long_gap_g_c_m2: Floats | None = (
        None  # the part of a tower's half-width that long gaps add, in quadrature
    )


def season_label(number: int) -> str:
    """Seasons count from the winter of 1969–70. A winter is named for the year of its January."""
    return f"{1970 + number // 4}-{SEASON_NAMES[number % 4]}"


def calendar(scale: str, first_day: int, last_day: int) -> Calendar:
    """The whole periods that hold these days."""
    if scale == "days":
        edges = np.arange(first_day, last_day + 2)
        return Calendar(edges[:-1].astype("datetime64[D]").astype(str).tolist(), edges)
    length, lead = {"months": (1, 0), "seasons": (3, 1), "years": (12, 0)}[scale]
    first, last = ((months_of(np.array([first_day, last_day]) * DAY_S) + lead) // length).tolist()
    numbers = range(first, last + 1)
    if scale == "seasons":
        labels = [season_label(number) for number in numbers]
    else:
        labels = [str(np.datetime64(number, "M" if scale == "months" else "Y")) for number in numbers]
    starts = (np.arange(first, last + 2) * length - lead).astype("datetime64[M]")
    return Calendar(labels, starts.astype("datetime64[D]").astype(np.int64))


def integrate(series: Series, nee_umol: Floats, periods: Calendar) -> tuple[Floats, Floats]:
    """Each period's NEE in g C/m², and its coverage, 0 to 1. A period not covered in full has no total (NaN).

    total = Σ NEE × duration in s × 12.011 × 10⁻⁶, and CSR = −total. A record belongs where its midpoint
    falls.

    Source: 草地固碳速率监测技术规程 §4.1.5, Table 1, with real durations in place of 24 hours and 31 days.

    Args:
        series: gives the times.
        nee_umol: measured and filled, µmol CO₂ m⁻² s⁻¹. Negative is uptake.
        periods: from `calendar`.
    """
    day, present = series.middle // DAY_S, np.isfinite(nee_umol)
    coverage = periods.add(day, present) / (periods.days * (DAY_S // series.step_s))
    total = periods.add(day, np.where(present, nee_umol, 0)) * series.step_s * G_C_PER_UMOL
    return np.where(coverage == 1, total, np.nan), coverage


def variance_inflation(residuals: Floats) -> float:
    """1 + 2Σρ over the lags before autocorrelation first reaches 0: records per independent record."""
    present = np.isfinite(residuals)
    if present.sum() < 3:
        return 1.0
    centred = np.where(present, residuals - residuals[present].mean(), 0)
    squares, inflation = float((centred * centred).sum()), 1.0
    for lag in range(1, _LONGEST_LAG + 1):
        products = float((centred[lag:] * centred[:-lag]).sum())
        if products <= 0:
            break
        inflation += 2 * products / squares
    return inflation


def tower_totals(processed: Processed, periods: Calendar) -> Totals:
    """A tower's NEE in g C/m² by period, with the random error from the scatter among each record's donors.

    Filled values repeat measured ones, so only measured records count as information: SE = duration × √(mean
    sd² / (n / inflation)). With fewer than two of them the error is unknown. The error of any long gaps is
    added in quadrature, to the interval and to the standard error alike.

    Source: 草地固碳速率监测技术规程 §4.1.5, Table 1, for the sum. The interval is this application's.

    Args:
        processed: from `chain.process`, with fluxes in µmol CO₂ m⁻² s⁻¹.
        periods: from `calendar`.
    """
    series, sd = processed.series, processed.estimates.sd
    day = series.middle // DAY_S
    total, coverage = integrate(series, processed.nee, periods)
    n = periods.add(day, processed.measured)
    inflation = variance_inflation(
        np.where(processed.measured, processed.nee - processed.estimates.mean, np.nan)
    )
    variance = mean_by(np.searchsorted(periods.edges, day, side="right") - 1, sd * sd, len(n))
    error_umol = np.sqrt(variance / np.maximum(n / inflation, 1))
    se = np.where((n < 2) | np.isnan(total), np.nan, error_umol * periods.days * DAY_S * G_C_PER_UMOL)
    long_gap = period_errors_g_c_m2(series, processed.used, processed.long_gaps, periods.edges)
    se = np.hypot(se, long_gap / Z95)
    share = n / (periods.days * (DAY_S // series.step_s))
    return Totals(total, se, Z95 * se, share, coverage, n, np.where(np.isnan(total), np.nan, long_gap))


def chamber_totals(chambers: Sequence[Processed], periods: Calendar) -> Totals:
    """The chambers' mean NEE in g C/m² by period.

    A day is the mean of the chambers that cover it, and longer periods are sums of days. half-width =
    t(0.975, n − 1) × s / √n, over the n chambers that cover the whole period.

    Source: 草地固碳速率监测技术规程 §4.1.5, Table 1, for the sum. The interval is this application's.

    Args:
        chambers: each from `chain.process`, with fluxes in µmol CO₂ m⁻² s⁻¹.
        periods: from `calendar`.
    """
    days = calendar("days", int(periods.edges[0]), int(periods.edges[-1]) - 1)
    day = days.edges[:-1]
    integrals = [integrate(chamber.series, chamber.nee, days) for chamber in chambers]
    daily = np.array([total for total, _ in integrals])
    covering = np.isfinite(daily).sum(0)
    mean = np.divide(np.nansum(daily, 0), covering, out=np.full(len(day), np.nan), where=covering > 0)
    own = np.array([periods.add(day, totals) for totals in daily])
    n = np.isfinite(own).sum(0)
    se, half = np.full(len(n), np.nan), np.full(len(n), np.nan)
    se[n > 1] = np.nanstd(own[:, n > 1], axis=0, ddof=1) / np.sqrt(n[n > 1])
    half[n > 1] = se[n > 1] * [t_quantile(0.975, count - 1) for count in n[n > 1].tolist()]
    shares = [
        periods.add(chamber.series.middle // DAY_S, chamber.measured) * chamber.series.step_s / DAY_S
        for chamber in chambers
    ]
    coverage = periods.add(day, np.max([covered for _, covered in integrals], axis=0)) / periods.days
    return Totals(periods.add(day, mean), se, half, np.mean(shares, 0) / periods.days, coverage, n * 1.0)
