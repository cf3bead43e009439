from dataclasses import replace

import numpy as np
import pytest

from monitoring.flux.invented import LONGITUDE, invent
from monitoring.methods.flux import checks, drivers, sums, ustar
from monitoring.methods.flux.chain import Options, process
from monitoring.methods.flux.screening import NO_SCREEN, REASONS, Exclusion, Screen
from monitoring.methods.flux.series import Series, seconds

NAN = np.nan
UNFILTERED = Options(NO_SCREEN, "none")


def series_of(start="2024-01-01", step_min=30, **columns):
    values = {name: np.array(column, float) for name, column in columns.items()}
    return Series(seconds(start), step_min * 60, len(values["nee"]), values)


def without(series, *names):
    return replace(series, values={key: values for key, values in series.values.items() if key not in names})


def totals(processed, scale):
    first, last = processed.series.middle[[0, -1]] // 86400
    periods = sums.calendar(scale, first, last)
    return periods.labels, sums.tower_totals(processed, periods)


def codes(notes):
    return [note.code for note in notes]


@pytest.fixture(scope="module")
def year():
    return invent("2023-01-01", "2024-01-01")


@pytest.mark.parametrize("step_min", [10, 15, 30, 60, 120])
def test_one_micromole_through_a_leap_year(step_min):
    nee = np.full(366 * 1440 // step_min, -1.0)
    nee[100:300] = NAN
    processed = process(series_of(step_min=step_min, nee=nee), UNFILTERED)
    # 86,400 s × 12.011 µg = 1.0377504 g C a day
    assert totals(processed, "days")[1].nee_g_c_m2 == pytest.approx([-1.0377504] * 366)
    assert totals(processed, "months")[1].nee_g_c_m2[:2] == pytest.approx([-32.1702624, -30.0947616])
    labels, annual = totals(processed, "years")
    assert (labels, annual.nee_g_c_m2[0]) == (["2024"], pytest.approx(-379.8166464))
    assert annual.measured_share[0] == pytest.approx(1 - 200 / len(nee))


def test_a_period_that_is_not_covered_has_only_its_coverage():
    processed = process(series_of("2023-11-30T12:00", 60, nee=np.ones(12 + 24 * 95)), UNFILTERED)
    labels, seasons = totals(processed, "seasons")
    assert labels == ["2023-SON", "2024-DJF", "2024-MAM"]
    assert np.isnan(seasons.nee_g_c_m2[[0, 2]]).all()
    assert seasons.nee_g_c_m2[1] == pytest.approx(91 * 1.0377504)
    assert totals(processed, "days")[1].coverage[:2].tolist() == [0.5, 1]


def test_each_screen_names_what_it_removes_and_can_be_turned_off():
    series = series_of(nee=[1, 2, -50.1, 50, 7, 7, 7, NAN, 7, 7, 7, 3, 4], flagged=[0, 1, *[0] * 11])
    excluded = [Exclusion(seconds("2024-01-01T05:30"), seconds("2024-01-01T06:00"))]
    reasons = [REASONS[code] for code in process(series, Options(ustar="none"), excluded).reason]
    assert reasons == ["", "flag", "range", "", *["stuck"] * 3, "", *["stuck"] * 3, "excluded", ""]
    assert process(series, Options(Screen(False, None, 7), "none")).measured.sum() == 12


def test_storage_is_added_only_on_request():
    series = series_of(nee=[1, 2], storage=[0.5, NAN])
    assert process(series, UNFILTERED).nee.tolist() == [1, 2]
    added = process(series, replace(UNFILTERED, add_storage=True))
    assert added.nee.tolist() == [1.5, 2]
    assert "flux.no_storage" in codes(added.notes)


def test_a_published_fill_stands_unless_refilled():
    series = series_of(nee=[1, 80, 3], publisher_qc=[0, 2, 0])
    standing = process(series, Options())
    assert (standing.nee.tolist(), standing.quality.tolist()) == ([1, 80, 3], [0, 2, 0])
    assert process(series, Options(refill=True)).nee.tolist() == [1, 2, 3]


def test_the_filter_takes_calm_or_unknown_nights_only():
    series = series_of(nee=[1, 2, 3, 4, 5], rg=[0, 0, NAN, 10, 0], ustar=[0.2, 0.19, 0.1, 0.1, NAN])
    assert process(series, Options(ustar=0.2)).measured.tolist() == [True, False, False, True, False]


def test_bins_extend_over_ties_and_a_small_last_bin_joins_the_one_before():
    ordered = np.arange(205.0)
    ordered[8:13] = 8
    assert ustar.bin_starts(ordered) == [0, *range(13, 194, 10)]


def test_the_filter_recovers_the_invented_truth(year):
    truth = year["truth"].sum() * 1800 * 12.011e-6
    filtered = process(year, Options())
    assert filtered.thresholds[2023].value_m_s == pytest.approx(0.16, abs=0.03)
    annual = totals(filtered, "years")[1]
    assert annual.nee_g_c_m2[0] == pytest.approx(truth, abs=6)
    assert 0.5 < annual.se_g_c_m2[0] < 10
    assert totals(process(year, UNFILTERED), "years")[1].nee_g_c_m2[0] < truth - 12


def test_the_bootstrap_is_seeded_and_brackets_the_threshold(year):
    first, second = (process(year, Options(bootstrap=20)) for _ in range(2))
    low, middle, high = first.percentiles_m_s[2023]
    assert 0.12 < low < middle < high < 0.3
    assert second.percentiles_m_s == first.percentiles_m_s
    assert np.nansum(first.scenarios[0]) != np.nansum(first.scenarios[2])


def test_a_year_with_too_few_nights_takes_the_median_of_the_others():
    processed = process(invent("2023-03-01", "2024-01-10"), Options())
    assert processed.thresholds[2024] == ustar.Threshold(processed.thresholds[2023].value_m_s, "other_years")


def test_without_ustar_nothing_is_filtered_even_at_a_stated_threshold(year):
    processed = process(without(year, "ustar", "vpd"), Options(NO_SCREEN, 0.3))
    assert processed.measured.sum() == np.isfinite(year["nee"]).sum()
    assert codes(processed.notes) == ["flux.no_driver", "flux.no_ustar"]


def test_drivers_are_derived_only_where_the_whole_column_is_absent():
    series, notes = drivers.complete(series_of(nee=[1, 1], tair=[20, 20], rh=[50, 100], par=[460, 0]))
    assert series["vpd"] == pytest.approx([11.7, 0], abs=0.03)  # saturation at 20 °C is 23.4 hPa
    assert series["rg"] == pytest.approx([200, 0])
    assert codes(notes) == ["flux.vpd_derived", "flux.rg_derived"]
    assert np.isnan(drivers.complete(series.including(vpd=np.array([3, NAN])))[0]["vpd"][1])


def test_autocorrelation_lowers_the_number_of_independent_records():
    noise = np.random.RandomState(0).normal(size=20_000)
    assert sums.variance_inflation(noise) == pytest.approx(1, abs=0.05)
    assert sums.variance_inflation(np.repeat(noise, 4)) == pytest.approx(4, abs=0.3)


def test_chambers_are_averaged_with_students_interval():
    chambers = [process(series_of(step_min=60, nee=[level] * 24), UNFILTERED) for level in (1, 2, 3)]
    day = seconds("2024-01-01") // 86400
    found = sums.chamber_totals(chambers, sums.calendar("days", day, day))
    assert found.nee_g_c_m2[0] == pytest.approx(2 * 1.0377504)
    assert found.half_width_g_c_m2[0] == pytest.approx(4.302653 * 1.0377504 / 3**0.5)


def test_a_reversed_sign_is_noticed(year):
    assert checks.sign(year, year["nee"]) == []
    assert codes(checks.sign(year, -year["nee"])) == ["flux.sign_reversed"]


@pytest.mark.parametrize(
    ("shift_h", "longitude", "expected"),
    [
        (0, LONGITUDE, []),
        (0, None, []),
        (1.5, LONGITUDE, ["flux.clock_off"]),
        (-8, None, ["flux.clock_implausible"]),
        (2.5, 79.2, []),  # western Xinjiang on Beijing time
    ],
)
def test_radiation_is_compared_with_the_sun(year, shift_h, longitude, expected):
    shifted = replace(year, start=year.start + int(shift_h * 3600))
    assert codes(checks.clock(shifted, longitude, 8)) == expected
