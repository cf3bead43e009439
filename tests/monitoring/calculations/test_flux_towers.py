"""Spikes, long gaps, frozen days and partitioning, against published figures and independent calculations."""

import csv
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import flux_gaps
from monitoring.flux.invented import invent, tower_file
from monitoring.methods.flux import gaps, spikes, sums, ustar
from monitoring.methods.flux.chain import Options, filled_nee, process
from monitoring.methods.flux.partitioning import partition
from monitoring.methods.flux.screening import Screen
from monitoring.methods.flux.series import Series, on_grid, seconds
from monitoring.methods.flux.upkeep import cleaning_lapses
from monitoring.methods.flux.ustar_classes import Nights
from monitoring.sheets.flux import read_flux
from tests.monitoring.calculations.flux_command import calc_flux  # noqa: F401
from tests.shared import ROOT, public_data

CASES = ROOT / "tests" / "cases" / "flux"
THA, CNG, AR1 = (
    "Example_DETha98.txt",
    "derived_CN-Cng_2008_FLUXNET2015_HH_subset.csv",
    "US-AR1_qca_ustar_2010.csv",
)
RECORD_G_C = 1800 * 12.011e-6


def public(name):
    return on_grid(read_flux(public_data(f"flux/{name}"))[0].observations)


def warnings(result):
    return {warning["code"]: warning["values"] for warning in result["warnings"]}


def test_us_ar1_comes_near_fluxnet2015_with_the_range_or_without(calc):
    file = public_data(f"flux/{AR1}")
    for flags in ((), ("--limit", 1000)):
        assert calc(file, *flags)["years"][0]["nee_g_c_m2"] == pytest.approx(-77.6, abs=1.5)
    stated = calc(file, "--ustar", 0.15)
    assert stated["years"][0]["nee_g_c_m2"] == pytest.approx(-79.5, abs=0.5)
    assert stated["removed"]["spike"] == pytest.approx(385, abs=5)


@pytest.mark.parametrize("name", [CNG, AR1])
def test_a_grassland_year_survives_spikes_in_one_record_of_a_hundred(name):
    series, options = public(name), Options(Screen(spikes=True), 0.15, refill=True, long_gaps=True)
    clean = filled_nee(series, options).sum() * RECORD_G_C
    measured = np.flatnonzero(np.isfinite(series["nee"]) & ~(series["publisher_qc"] > 0))
    for seed, signs in enumerate(([-1], [1], [-1, 1])):
        random, nee = np.random.RandomState(seed), series["nee"].copy()
        hit = random.choice(measured, len(measured) // 100, replace=False)
        nee[hit] += random.choice(signs, len(hit)) * random.uniform(10, 35, len(hit))
        assert abs(filled_nee(series.including(nee=nee), options).sum() * RECORD_G_C - clean) < 15


@pytest.mark.parametrize("days", [30, 55])
def test_the_interval_covers_the_error_of_an_artificial_gap(days):
    covered = [
        each for name in flux_gaps.YEARS for each in flux_gaps.trials(public_data(f"flux/{name}"), days)
    ]
    assert len(covered) >= 80
    assert np.mean(covered) >= 0.93


def test_de_tha_is_partitioned_as_by_reddyproc(calc, tmp_path):
    place = ("--partition", "--latitude", 51.0, "--longitude", 13.6, "--utc-offset", 1)
    result = calc(public_data(f"flux/{THA}"), "--screen", "none", *place, "--series", tmp_path / "series.csv")
    (year,) = result["years"]
    assert (result["e0_k"], year["gpp_g_c_m2"], year["reco_g_c_m2"]) == pytest.approx(
        (138.13, 1917.8, 1305.3), abs=0.1
    )
    assert sum(month["gpp_g_c_m2"] for month in result["months"]) == pytest.approx(year["gpp_g_c_m2"])
    with (tmp_path / "series.csv").open(encoding="utf-8-sig") as stream:
        assert sum(float(row["reco_umol"]) for row in csv.DictReader(stream)) * RECORD_G_C == pytest.approx(
            1305.3, abs=0.1
        )


def test_cn_cng_is_partitioned_within_a_tenth_of_fluxnet2015(calc):
    place = ("--partition", "--latitude", 44.5934, "--longitude", 123.5092, "--utc-offset", 8)
    (year,) = calc(public_data(f"flux/{CNG}"), "--refill", "--screen", "none", *place)["years"]
    assert (year["gpp_g_c_m2"], year["reco_g_c_m2"]) == pytest.approx((627.1, 418.3), rel=0.1)


def test_partitioning_finds_a_known_respiration_and_says_when_it_cannot(calc):
    series = invent("2024-05-01", "2024-07-01", gaps=0)
    reco = 2.5 * np.exp(180 * (1 / 61.02 - 1 / (series["tair"] + 46.02)))
    nee = reco - series["rg"] / 100 + np.random.RandomState(1).normal(0, 0.01, series.size)
    split = partition(series, nee, np.ones(series.size, bool), series["rg"] > 0)
    assert split.e0_k == pytest.approx(180, abs=1)
    assert split.gpp == pytest.approx(series["rg"] / 100, abs=0.1)
    short = tower_file(series, slice(200))
    assert "--latitude" in calc(short, "--partition", fails=True)
    result = calc(short, "--partition", "--latitude", 43, "--longitude", 116, "--utc-offset", 8)
    assert ("flux.no_partition" in warnings(result), result["days"][0]["gpp_g_c_m2"]) == (True, None)


def test_stray_values_do_not_split_a_gap(calc):
    result = calc(CASES / "stray_values_bridge_gap.csv")
    assert (result["years"][0]["csr_g_c_m2"], result["years"][0]["coverage"]) == (
        None,
        pytest.approx(0.573, abs=1e-3),
    )
    assert warnings(result)["flux.gap_unfilled"]["days"] == 156


def test_a_long_gap_adds_its_term_to_the_periods_that_it_falls_in(calc):
    nee = np.resize([1.0, -3.0], 366 * 24)  # a standard deviation of 2
    nee[seconds("1970-01-22") // 3600 : seconds("1970-02-21") // 3600] = np.nan  # 10 days and 20 days
    series = Series(seconds("2024-01-01"), 3600, len(nee), {"nee": nee})
    result = calc(tower_file(series))
    term = 0.42 * 30 * 2 * 1.0378
    shares = [month["long_gap_g_c_m2"] / term for month in result["months"][:3]]
    assert shares == pytest.approx([1 / 3, 2 / 3, 0], abs=1e-3)
    low, high = result["years"][0]["ci95_g_c_m2"]
    year = sums.calendar("years", series.start // 86400, series.start // 86400)
    (random,) = sums.tower_totals(process(series, Options()), year).half_width_g_c_m2
    assert (high - low) / 2 == pytest.approx(np.hypot(term, random), rel=1e-3)


def test_uptake_on_frozen_days_is_summed_and_offered_as_a_variant(calc):
    frozen = warnings(calc(CASES / "frozen_uptake.csv"))["flux.frozen_uptake"]
    assert (frozen["days"], frozen["uptake"]) == (3, pytest.approx(6.9647, abs=1e-4))
    tair = np.where(np.arange(366 * 24) < 10 * 24 + 23, -5.0, 0.1)  # the eleventh day thaws in its last hour
    series = Series(
        seconds("2024-01-01"), 3600, len(tair), {"nee": np.resize([-0.5, -1.5], len(tair)), "tair": tair}
    )
    (year,) = calc(tower_file(series))["years"]
    assert (year["frozen_days"], year["csr_without_frozen_g_c_m2"]) == (10, pytest.approx(356 * 1.0377504))


def test_onefluxs_rule_also_removes_calm_days_and_the_record_after():
    values = {"ustar": np.array([0.3, 0.1, 0.3, 0.3, np.nan, 0.3, 0.1]), "rg": np.array([99.0] * 6 + [0])}
    series = Series(0, 1800, 7, values)
    assert np.flatnonzero(ustar.too_calm(series, {1970: 0.2})).tolist() == [6]
    assert np.flatnonzero(ustar.too_calm(series, {1970: 0.2}, "oneflux")).tolist() == [1, 2, 4, 6]


def test_each_choice_gives_what_its_flag_would(calc):
    file = tower_file(invent("2024-01-01", "2025-01-01", 60))
    (year,) = calc(file, "--choices")["years"]
    rates = {choice["choice"]: choice["csr_g_c_m2"] for choice in year["choices"]}
    (oneflux,) = calc(file, "--ustar-rule", "oneflux")["years"]
    assert (oneflux["csr_g_c_m2"], oneflux["other_rule_csr_g_c_m2"]) == pytest.approx(
        (rates["oneflux"], year["csr_g_c_m2"])
    )
    assert calc(file, "--ustar", "none")["years"][0]["csr_g_c_m2"] == pytest.approx(rates["no_ustar"])


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(690, 1500), st.integers(0, 3))
def test_many_resamples_at_once_give_the_threshold_of_each_alone(seed, size, digits):
    random = np.random.RandomState(seed)
    speed, tair = random.gamma(3, 0.08, size).round(digits + 1), random.normal(5, 2, size).round(digits - 1)
    nee = 3 * np.minimum(speed / 0.2, 1) + random.normal(0, 0.6, size)
    samples = random.randint(0, size, (6, size))
    alone = [ustar.season_threshold(speed[rows], tair[rows], nee[rows]) or np.nan for rows in samples]
    np.testing.assert_array_equal(Nights(speed, tair, nee).thresholds_m_s(samples), alone)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(2, 900), st.sampled_from([-30, 30]))
def test_a_large_spike_is_found_with_its_neighbours_or_without(at, size):
    series = invent("2024-07-01", "2024-07-21", gaps=0)
    nee = series["nee"].copy()
    nee[at] += size
    assert spikes.between_neighbours(series, nee)[at]
    nee[at + 1] = np.nan
    assert (spikes.between_neighbours(series, nee)[at], spikes.beside_gaps(series, nee)[at]) == (False, True)


@pytest.mark.parametrize(("values", "lengths"), [(7, [30]), (8, [10, 20 - 8 / 48])])
def test_it_takes_four_hours_of_values_to_end_a_gap(values, lengths):
    present = np.ones(48 * 50, bool)
    present[48 * 10 : 48 * 40] = False
    present[48 * 20 : 48 * 20 + values] = True
    assert [gap.days for gap in gaps.long_gaps(Series(0, 1800, len(present), {}), present)] == pytest.approx(
        lengths
    )


def test_cleaning_lapses_follow_the_season_and_spare_a_stopped_station():
    days = [date(2024, *day) for day in ((3, 1), (3, 29), (4, 26), (5, 10), (5, 25), (6, 1), (9, 1))]
    assert cleaning_lapses(days[1:-1], [days[-2]], days[0], days[-1], (5, 9)) == [(days[3], days[4])]
