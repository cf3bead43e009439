"""Each numbered rule of the tower methods at its limit, or against a plain restatement of it."""

import math
import statistics
from datetime import date

import numpy as np
import pytest
from scipy.optimize import curve_fit

from monitoring.methods.flux import chambers, drivers, filling, gaps, spikes, sums, upkeep, ustar
from monitoring.methods.flux.chain import Options, process
from monitoring.methods.flux.frozen import frozen_records
from monitoring.methods.flux.partitioning import partition, sun_is_up, temperature_sensitivity_k
from monitoring.methods.flux.screening import NO_SCREEN, Screen
from monitoring.methods.flux.series import (
    G_CO2_PER_UMOL,
    Observations,
    Series,
    on_grid,
    seconds,
    with_weather,
)
from monitoring.methods.flux.ustar_classes import Nights

NAN = np.nan
DAY_G_C = 86_400 * 12.011e-6  # at 1 µmol m⁻² s⁻¹


def hourly(start="1970-01-01", **columns):
    values = {name: np.array(column, float) for name, column in columns.items()}
    return Series(seconds(start), 3600, len(next(iter(values.values()))), values)


def spiky(seed, days, missing):
    """Heavy tails put many records near any limit."""
    random = np.random.RandomState(seed)
    nee = 0.7 * random.standard_t(1, days * 24) + np.resize(np.arange(24) / 4, days * 24)
    nee[random.random_sample(len(nee)) < missing] = NAN
    return hourly(nee=nee, rg=np.resize([9] * 12 + [10] * 12, len(nee)))


def median_and_sd(values):
    centre = statistics.median(values)
    return centre, statistics.median(abs(value - centre) for value in values) / 0.6745


@pytest.mark.parametrize(("days", "missing"), [(45, 0.1), (80, 0.5), (10, 0.1)])
def test_spikes_between_neighbours_follow_papale(days, missing):
    series = spiky(days, days, missing)
    x, groups, expected = series["nee"].tolist(), {}, []
    for i in range(1, len(x) - 1):
        if not math.isnan(d := 2 * x[i] - x[i - 1] - x[i + 1]):
            block = min(i // (13 * 24), max(days // 13 - 1, 0))
            groups.setdefault((block, i % 24 < 12), {})[i] = d
    for group in groups.values():
        centre, sd = median_and_sd(group.values())
        expected += [i for i, d in group.items() if len(group) >= 20 and abs(d - centre) > 5.5 * sd]
    assert expected
    assert np.flatnonzero(spikes.between_neighbours(series, series["nee"])).tolist() == sorted(expected)


@pytest.mark.parametrize("missing", [0.3, 0.62])
def test_spikes_beside_gaps_follow_their_rule(missing):
    series = spiky(2, 60, missing)
    known = {i: value for i, value in enumerate(series["nee"].tolist()) if not math.isnan(value)}
    expected = []
    for i, value in known.items():
        places = [i + 24 * day + hour for day in range(-7, 8) for hour in (-1, 0, 1)]
        near = [known[place] for place in places if place in known]
        if not (i - 1 in known and i + 1 in known) and len(near) >= 15:
            centre, sd = median_and_sd(near)
            if abs(value - centre) > max(7 * sd, 5):
                expected.append(i)
    assert expected
    assert np.flatnonzero(spikes.beside_gaps(series, series["nee"])).tolist() == expected


def test_the_order_of_attempts_is_reichsteins():
    published = "A7 A14 B7 C0 C1 C2 A21 A28 A35 A42 A49 A56 A63 A70 B14 B21 B28 B35 B42 B49 B56 B63 B70"
    expected = published.split() + [f"C{7 * week}" for week in range(1, 31)]
    assert [f"{method}{days}" for method, days in filling.ATTEMPTS] == expected


@pytest.mark.parametrize(("rg", "tolerance"), [(0, 20), (35, 35), (400, 50)])
def test_the_tolerance_of_radiation(rg, tolerance):
    series = hourly(nee=[1, 3, NAN, 100], rg=[rg, rg + tolerance - 0.1, rg, rg + tolerance])
    assert filling.estimate(series, series["nee"], np.isnan(series["nee"])).mean[2] == pytest.approx(2)


@pytest.mark.parametrize(
    ("hours", "stray", "expected"),
    [(167, 0, []), (168, 0, [(28, 196, 7)]), (240, 3, [(28, 268, 10)]), (240, 4, [(52, 268, 9)])],
)
def test_a_long_gap_lasts_a_week_and_ends_at_a_day_with_four_hours(hours, stray, expected):
    present = np.array([True] * 28 + [False] * hours + [True] * 49)
    present[48 : 48 + stray] = True
    assert gaps.long_gaps(hourly(nee=present), present) == [gaps.Gap(*gap) for gap in expected]


def test_a_gap_may_reach_either_end_of_the_series():
    present = np.array([False] * 168 + [True] * 24 + [False] * 192)
    assert gaps.long_gaps(hourly(nee=present), present) == [gaps.Gap(0, 168, 7), gaps.Gap(192, 384, 8)]


@pytest.mark.parametrize("near_values", [720, 51, 50])
def test_a_gaps_error_takes_the_scatter_near_it_and_in_its_own_year(near_values):
    nee = np.random.RandomState(1).normal(size=500 * 24) * np.linspace(1, 9, 500 * 24) ** 2
    first, stop, reach = 100 * 24, 110 * 24, 15 * 24
    near = np.r_[first - reach : first, stop : stop + reach]
    nee[first:stop] = nee[near[near_values:]] = NAN
    s_year = np.nanstd(nee[: 365 * 24], ddof=1)
    s_near = np.nanstd(nee[near], ddof=1) if near_values > 50 else s_year
    error = gaps.gap_error_g_c_m2(hourly(nee=nee), nee, gaps.Gap(first, stop, 10))
    assert error == pytest.approx(0.42 * 10 * math.sqrt(s_near * s_year) * DAY_G_C)


def test_a_frozen_day_never_passes_zero_and_is_three_quarters_known():
    days = [[0] * 24, [-5] * 23 + [0.1], [-5] * 18 + [NAN] * 6, [-5] * 17 + [NAN] * 7]
    frozen = frozen_records(hourly("2024-01-01", tair=np.concatenate(days)))
    assert frozen.tolist() == np.repeat([True, False, True, False], 24).tolist()


def test_variance_inflation_by_hand():
    """Deviations 1, 1, 1, −1, −1, −1: squares of 6, products of 3 at lag 1 and of 0 at lag 2."""
    assert sums.variance_inflation(np.array([6.0, 6, 6, 4, 4, 4])) == pytest.approx(2)
    assert sums.variance_inflation(np.array([6.0, 6, 6, 4, 4, 4, NAN])) == pytest.approx(2)
    assert sums.variance_inflation(np.array([6.0, NAN, 4])) == 1


def test_a_towers_random_error_by_hand():
    """In constant weather all measured records are every record's donors, and their signs alternate."""
    nee = [1, 5] * 23 + [NAN] * 2
    processed = process(hourly(nee=nee, rg=[0] * 48), Options(NO_SCREEN, "none"))
    totals = sums.tower_totals(processed, sums.calendar("days", 0, 1))
    se = 2 * math.sqrt(46 / 45) / np.sqrt([24, 22]) * DAY_G_C
    assert totals.nee_g_c_m2 == pytest.approx([3 * DAY_G_C] * 2)
    assert totals.se_g_c_m2 == pytest.approx(se)
    assert totals.half_width_g_c_m2 == pytest.approx(1.96 * se, rel=1e-4)


def test_two_chambers_give_an_interval_and_one_gives_none():
    two = [
        process(hourly(nee=nee), Options(NO_SCREEN, "none"))
        for nee in ([1] * 48, [3] * 12 + [NAN] + [3] * 11)
    ]
    totals = sums.chamber_totals(two, sums.calendar("days", 0, 2))
    assert totals.nee_g_c_m2 == pytest.approx([2 * DAY_G_C, DAY_G_C, NAN], nan_ok=True)
    assert totals.half_width_g_c_m2 == pytest.approx([12.7062 * DAY_G_C, NAN, NAN], rel=1e-5, nan_ok=True)
    assert totals.measured_share == pytest.approx([47 / 48, 0.5, 0])
    assert (totals.n.tolist(), totals.coverage.tolist()) == ([2, 1, 0], [1, 1, 0])


def test_vapour_pressure_deficit_against_the_table_of_saturation():
    deficit = drivers.vpd_hpa(np.array([0.0, 30, 30, 30]), np.array([0, 0, 75, 104]))
    assert deficit == pytest.approx([6.11, 42.47, 10.62, 0], rel=2e-3)


def papale_class(speed, tair, nee):
    if abs(np.corrcoef(speed, tair)[0, 1]) >= 0.5:
        return None
    width, bins = len(speed) // 20, [[]]
    for at in np.argsort(speed, kind="stable"):
        if len(bins[-1]) >= width and speed[at] != speed[bins[-1][-1]]:
            bins.append([])
        bins[-1].append(at)
    if len(bins[-1]) < 0.9 * width:
        bins[-2:] = [bins[-2] + bins[-1]]
    if len(bins) > 20:
        bins[19:] = [np.concatenate(bins[19:])]
    speeds, fluxes = ([values[rows].mean() for rows in bins] for values in (speed, nee))
    passes = [flux >= 0.95 * statistics.fmean(fluxes[i + 1 : i + 11]) for i, flux in enumerate(fluxes[:-1])]
    chosen = [speeds[i] for i in range(len(bins) - 3) if passes[i] and passes[i + 1]]
    return chosen[0] if chosen and speeds[0] <= 0.2 else None


def papale_season(speed, tair, nee):
    if len(tair) < 700:
        return None
    order = np.argsort(tair, kind="stable")
    starts = [(tair <= tair[order[len(tair) // 7 * k - 1]]).sum() for k in range(1, 7)]
    classes = [papale_class(speed[rows], tair[rows], nee[rows]) for rows in np.split(order, starts)]
    values = [value for value in classes if value is not None]
    return statistics.median(values) if len(values) >= 2 else None


def nights(seed, size):
    """The calmest speed, the height of the plateau and the tie to temperature all vary about their limits."""
    random = np.random.RandomState(seed)
    tair = random.uniform(0, 21, size).round(1)
    lowest, plateau, tie = random.uniform(0.05, 0.19), random.uniform(0.2, 1.5), random.choice([0, 0.09])
    speed = (lowest + random.uniform(0, 0.5, size) + tie * (tair % 3)).round(2 + seed % 2)
    return speed, tair, np.minimum(speed / plateau, 1) + random.normal(0, 0.1, size)


@pytest.mark.parametrize("first_seed", [0, 8, 16])
def test_a_seasons_threshold_follows_papale(first_seed):
    for seed, size in enumerate([699, 700, 760, 833, 900, 979, 1111, 1500], first_seed):
        records = nights(seed, size)
        expected = papale_season(*records)
        assert ustar.season_threshold(*records) == pytest.approx(expected)
        (at_once,) = Nights(*records).thresholds_m_s(np.arange(size)[None])
        assert at_once == pytest.approx(expected or NAN, nan_ok=True)


@pytest.mark.parametrize(("size", "basis"), [(3000, "seasons"), (2999, "pooled")])
def test_a_year_takes_its_highest_season_if_it_has_3000_nights(size, basis):
    random = np.random.RandomState(5)
    speed, tair = random.uniform(0.02, 0.8, size), random.uniform(0, 20, size)
    spring = np.arange(size) < 92 * 24
    nee = np.minimum(speed / np.where(spring, 0.2, 0.4), 1)
    series = hourly("2023-03-01", ustar=speed, tair=tair, rg=np.zeros(size))
    parts = [spring, ~spring] if basis == "seasons" else [slice(None)]
    expected = max(papale_season(speed[rows], tair[rows], nee[rows]) for rows in parts)
    thresholds = ustar.by_year(series, nee, ustar.seasons(series, nee))
    assert thresholds == {2023: ustar.Threshold(pytest.approx(expected), basis)}


@pytest.mark.parametrize(
    ("day", "rise", "sets"), [("2023-06-21", "04:46", "19:46"), ("2023-12-22", "07:32", "16:53")]
)
def test_the_sun_in_beijing_against_the_almanac(day, rise, sets):
    """The almanac counts refraction and the sun's upper edge, which add 5 minutes at each end."""
    up = np.flatnonzero(sun_is_up(Series(seconds(day), 60, 1440, {}), 39.9, 116.4, 8))
    minutes = [(seconds(f"{day}T{time}") - seconds(day)) / 60 for time in (rise, sets)]
    assert [up[0], up[-1] + 1] == pytest.approx([minutes[0] + 5, minutes[1] - 5], abs=2)


def lloyd_taylor(tair_c, rate, e0):
    return rate * np.exp(e0 * (1 / 61.02 - 1 / (tair_c + 273.15 - 227.13)))


def test_partitioning_follows_reichstein_with_scipys_fits():
    random, size = np.random.RandomState(3), 44 * 24
    tair, rg = random.uniform(0, 22, size), np.resize([10] * 8 + [11] * 16, size)
    nee = lloyd_taylor(tair, np.linspace(1, 3, size), 170) + random.normal(0, 0.4, size)
    measured, number = random.random_sample(size) < 0.7, np.arange(1, size + 1)
    night, fits, places, rates = measured & (rg <= 10), [], [], []
    for middle in range(8, 45, 5):
        rows = night & (abs(number // 24 - middle) <= 7)
        t, y = tair[rows], nee[rows]
        residuals = y - lloyd_taylor(t, *curve_fit(lloyd_taylor, t, y, (2, 200))[0])
        low, high = np.percentile(residuals, (5, 95))
        kept = (residuals >= low) & (residuals <= high)
        (_, e0), covariance = curve_fit(lloyd_taylor, t[kept], y[kept], (2, 200))
        fits.append((covariance[1, 1], e0))
    e0 = round(statistics.fmean(e0 for _, e0 in sorted(fits)[:3]), 2)
    response = lloyd_taylor(tair, 1, e0)
    for middle in range(4, 45, 4):
        rows = night & (abs(number // 24 - middle) <= 3)
        places.append(round(number[rows].mean()))
        rates.append(response[rows] @ nee[rows] / (response[rows] @ response[rows]))
    reco = np.interp(number, places, rates) * response
    split = partition(hourly(tair=tair, rg=rg), nee, measured, np.zeros(size, bool))
    assert split.e0_k == e0
    assert np.allclose([split.reco, split.gpp], [reco, reco - nee], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("e0", "range_k", "valid"),
    [(29.5, 9, False), (30.5, 9, True), (449.5, 5, True), (450.5, 9, False), (200, 4.9, False)],
)
def test_a_sensitivity_needs_a_range_of_5_k_and_lies_within_30_to_450(e0, range_k, valid):
    tair = np.resize(np.linspace(10, 10 + range_k, 6), 18 * 24)
    nee = lloyd_taylor(tair, 2, e0) + np.random.RandomState(0).normal(0, 1e-4, len(tair))
    fitted = temperature_sensitivity_k(hourly(tair=tair), nee, np.arange(len(tair)))
    assert fitted == (pytest.approx(e0, abs=0.05) if valid else None)


def test_upkeep_falls_due_after_two_weeks_four_weeks_and_a_year():
    assert upkeep.cleaning_due(date(2024, 9, 1), 5, 9) == date(2024, 9, 15)
    assert upkeep.cleaning_due(date(2024, 10, 1), 5, 9) == date(2024, 10, 29)
    assert upkeep.cleaning_due(date(2024, 4, 10), 5, 9) == date(2024, 5, 1)
    assert upkeep.cleaning_due(date(2024, 1, 1), 11, 3) == date(2024, 1, 15)
    assert upkeep.calibration_due(date(2024, 2, 29)) == date(2025, 2, 28)
    assert upkeep.calibration_due(date(2024, 3, 31)) == date(2025, 3, 31)


def test_the_record_that_ends_at_new_year_belongs_to_the_year_before():
    ends = seconds("2024-01-01") + np.array([-1800, 0, 1800])
    last_year = Observations(ends, 1800, {"nee": np.array([1, 2, 4.0])}).in_year(2023)
    assert (last_year.valid, last_year.plain_sum_g_c_m2) == (2, pytest.approx(3 * DAY_G_C / 48))
    assert Observations(ends, 1800, {}).valid == 0


def test_a_mole_of_carbon_dioxide_is_one_of_carbon_and_two_of_oxygen():
    assert pytest.approx(12.011 + 2 * 15.999) == G_CO2_PER_UMOL * 1e6


def test_days_outside_a_calendar_are_in_none_of_its_periods():
    assert sums.calendar("days", 5, 6).add(np.arange(4, 8), np.array([1, 2, 4, 8])).tolist() == [2, 4]


def test_a_refill_screens_what_the_publisher_measured_and_otherwise_it_stands():
    series = hourly(nee=[1, 80, 3], publisher_qc=[0, 0, 0])
    assert process(series, Options()).nee.tolist() == [1, 80, 3]
    assert process(series, Options(refill=True)).nee.tolist() == [1, 2, 3]


def test_a_logger_that_writes_at_a_quarter_past_keeps_its_own_grid():
    ends = seconds("2024-01-01T00:15") + np.array([0, 1801, 5399])
    series = on_grid(Observations(ends, 1800, {"nee": np.array([1, 2, 4.0])}))
    assert series.start == seconds("2023-12-31T23:45")
    assert series["nee"] == pytest.approx([1, 2, NAN, 4], nan_ok=True)


def test_finer_weather_is_averaged_into_its_records():
    ends = seconds("2024-01-01") + 1800 * np.arange(1, 5)
    weather = Observations(ends, 1800, {"tair": np.array([1, 3, 5, 9.0])})
    assert with_weather(hourly("2024-01-01", nee=[0, 0]), weather)["tair"].tolist() == [2, 7]


def test_long_gaps_are_shared_among_periods_and_added_to_their_intervals():
    nee = np.resize([1.0, -3.0], 59 * 24)  # a standard deviation of 2
    nee[28 * 24 : 37 * 24] = NAN  # 3 days of January and 6 of February
    months = sums.calendar("months", 0, 58)
    plain, widened = (
        sums.tower_totals(process(hourly(nee=nee), Options(NO_SCREEN, "none", long_gaps=counted)), months)
        for counted in (False, True)
    )
    added = 0.42 * np.array([3, 6]) * 2 * DAY_G_C
    assert widened.half_width_g_c_m2 == pytest.approx(np.hypot(plain.half_width_g_c_m2, added), rel=2e-3)


def test_either_rule_removes_a_spike():
    nee = np.random.RandomState(0).uniform(-1, 1, 15 * 24)
    nee[[100, 200, 201]] = 30, 30, NAN
    measured = process(hourly(nee=nee), Options(Screen(spikes=True), "none")).measured
    assert np.flatnonzero(~measured).tolist() == [99, 100, 101, 199, 200, 201]  # d also marks the neighbours


def test_storage_is_not_added_to_what_a_publisher_has_processed():
    series = hourly(nee=[1, 2], storage=[0.5, 0.5], publisher_qc=[0, NAN])
    assert process(series, Options(add_storage=True)).nee.tolist() == [1, 2.5]


def test_measured_radiation_is_not_replaced_by_par():
    assert drivers.complete(hourly(rg=[100], par=[460]))[0]["rg"].tolist() == [100]


def test_quality_falls_just_beyond_each_window():
    windows = [("A", 8), ("A", 29), ("B", 8), ("B", 15), ("C", 1), ("C", 3)]
    assert [filling.quality_class(*window) for window in windows] == [2, 3] * 3


@pytest.mark.parametrize(
    ("visit_min", "step_min"), [*((m, m) for m in (10, 15, 20, 30, 45, 60, 90, 120)), (5, 10), (32, 30)]
)
def test_each_chamber_takes_the_step_nearest_to_its_visits(visit_min, step_min):
    """Each visit closes the chamber twice, a minute apart. The other chamber closes once."""
    times = np.append((np.arange(30)[:, None] * visit_min + [0, 1]).ravel(), 3) * 60
    names = np.array(["2"] * 60 + ["10"])
    each = chambers.each_chamber(Observations(times, 60, {"nee": np.ones(61)}, names))
    assert [(name, own.step_s / 60) for name, own in each.items()] == [("2", step_min), ("10", 60)]


@pytest.mark.parametrize(("tie", "has_threshold"), [(0.085, True), (0.11, False)])
def test_a_class_whose_ustar_follows_its_temperature_is_skipped(tie, has_threshold):
    """Within each class the correlation is 0.45 at the weaker tie and 0.55 at the stronger."""
    tair = np.arange(2100) / 100
    speed = 0.01 + np.arange(2100) * 0.618034 % 1 / 2 + tie * (tair % 3)
    records = speed, tair, np.minimum(speed / 0.3, 1)
    assert (papale_season(*records) is not None) is has_threshold
    assert (ustar.season_threshold(*records) is not None) is has_threshold
    assert np.isfinite(Nights(*records).thresholds_m_s(np.arange(2100)[None])[0]) == has_threshold
