import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from monitoring.methods.sink.factors import group_rate, median_order, relative_limits, unfit
from monitoring.methods.sink.outliers import EXTREME_VALUE_LIMITS, extreme_value, grubbs, grubbs_limit
from tests.shared import public_data


def outcomes(found):
    return [(outlier.index, outlier.suspect.test, outlier.outcome) for outlier in found.outliers]


def test_small_group_loses_its_outlier():
    found = group_rate([0.42, 0.55, 0.48, 0.51, 0.46, 2.9])
    assert (found.branch, found.n, outcomes(found)) == ("small", 5, [(5, "grubbs", "removed")])
    assert found.rate == pytest.approx(0.484, abs=1e-12)
    assert found.ci95 == pytest.approx((0.4228, 0.5452), abs=5e-5)


@pytest.mark.parametrize("rates", [[0.4], [0.3, 0.5]])
def test_one_or_two_records_have_no_interval(rates):
    found = group_rate(rates)
    assert (found.branch, found.rate, found.ci95) == ("few", pytest.approx(0.4), None)


@pytest.mark.parametrize(("n", "level", "limit"), [(6, 0.05, 1.887), (6, 0.01, 1.973), (20, 0.05, 2.708)])
def test_grubbs_limits_are_the_tabulated_ones(n, level, limit):
    assert grubbs_limit(n, level) == pytest.approx(limit, abs=1e-3)


def test_a_value_between_the_levels_is_flagged_and_kept():
    found = group_rate([0.42, 0.55, 0.48, 0.51, 0.46, 0.8])
    assert (found.n, outcomes(found)) == (6, [(5, "grubbs", "flagged")])


def test_three_values_are_never_reduced():
    found = group_rate([0.5, 0.5001, 9])
    assert (found.n, outcomes(found)) == (3, [(2, "grubbs", "limit")])


def test_removals_stop_at_a_tenth():
    found = group_rate([0.42, 0.55, 0.48, 0.51, 0.46, 2.9, 90])
    assert outcomes(found) == [(6, "grubbs", "removed"), (5, "grubbs", "limit")]


def test_skewed_group_takes_the_median_after_the_upper_tail_test():
    found = group_rate([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 12])
    assert (found.branch, outcomes(found)) == ("not_normal", [(9, "dixon", "removed")])
    assert found.outliers[0].suspect.statistic == pytest.approx(11.2 / 11.9)
    assert (found.rate, found.ci95) == (0.5, (0.2, 0.8))


def test_irwin_statistic_serves_above_thirty_and_no_test_above_fifty():
    assert outcomes(group_rate([*np.linspace(0, 1, 34), 40])) == [(34, "irwin", "removed")]
    large = group_rate([*np.linspace(0, 1, 50), 40])
    assert (large.branch, large.n, large.outliers) == ("not_normal_large", 51, [])


@pytest.mark.parametrize(("n", "k"), [(5, None), (6, 1), (8, 1), (9, 2), (15, 4), (20, 6), (100, 40)])
def test_order_of_the_median_interval(n, k):
    assert median_order(n) == k


def test_relative_limits_are_absolute_and_undefined_at_zero():
    assert relative_limits(-2, (-3, -1.5)) == (0.5, 0.25)
    assert relative_limits(0, (-1, 1)) is None


def test_extreme_value_limits_are_the_simulated_ones():
    with public_data("soil/gumbel_outlier_limits.csv").open(encoding="utf-8") as file:
        simulated = {int(r["n"]): (float(r["q95"]), float(r["q99"])) for r in csv.DictReader(file)}
    assert simulated == EXTREME_VALUE_LIMITS


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(st.integers(-500, 500).map(lambda value: value / 100), min_size=1, max_size=60))
def test_any_group_keeps_enough_values_whatever_their_order(rates):
    found = group_rate(rates)
    assert found.n >= max(min(3, len(rates)), len(rates) - max(1, len(rates) // 10))
    assert min(rates) - 1e-9 <= found.rate <= max(rates) + 1e-9
    assert found.ci95 is None or found.ci95[0] <= found.rate <= found.ci95[1]
    assert group_rate(rates[::-1]).rate == pytest.approx(found.rate)


def test_a_record_of_three_years_is_admitted():
    assert unfit(3, 0, 30) is None
    assert unfit(2, 0, 30).code == "sink.record_too_short"


def test_normality_is_tested_from_eight_values_at_five_percent():
    assert group_rate([*range(6), 30]).branch == "small"
    for highest, p_from, p_to, estimator in ((14.8, 0.05, 0.055, "mean"), (15, 0.045, 0.05, "median")):
        rates = [*range(7), highest]
        assert p_from < stats.shapiro(rates).pvalue < p_to
        assert group_rate(rates).estimator == estimator


def test_grubbs_flags_at_five_percent_and_removes_at_one():
    suspect = grubbs([1, 2, 3, 4, 5, 9])  # a mean of 4, and s = √8
    assert (suspect.statistic, suspect.limit_05, suspect.limit_01) == pytest.approx(
        (5 / 8**0.5, 1.887, 1.973), abs=5e-4
    )


def test_four_values_may_lose_one():
    assert group_rate([0.5, 0.5001, 0.5002, 9]).n == 3


@pytest.mark.parametrize(
    ("n", "test", "statistic"),
    [(8, "dixon", 0.94), (9, "dixon", 0.94), (30, "dixon", 0.73), (31, "irwin", 71 / 72.5**0.5)],
)
def test_the_upper_tail_statistics_by_hand(n, test, statistic):
    """0, 1, … and then 100. The 29 whole numbers between the ends of 31 have a variance of 72.5."""
    suspect = extreme_value([*range(n - 1), 100])
    assert (suspect.test, suspect.statistic) == (test, pytest.approx(statistic))


def test_the_extreme_value_limits_are_exceeded_as_often_as_their_levels_say():
    """A check that needs no outside file. It finds a wrong entry, but not a wrong last digit."""
    assert list(EXTREME_VALUE_LIMITS) == list(range(5, 51))
    draws = np.random.RandomState(1).gumbel(size=(40_000, 50))
    for n, limits in EXTREME_VALUE_LIMITS.items():
        x = np.sort(draws[:, :n])
        scale = x[:, -1] - x[:, 0] if n <= 30 else x[:, 1:-1].std(axis=1, ddof=1)
        statistic = (x[:, -1] - x[:, -3 if 8 < n <= 30 else -2]) / scale
        assert np.quantile(statistic, (0.95, 0.99)) == pytest.approx(limits, rel=0.05), n


def test_three_records_have_a_t_interval():
    assert group_rate([1, 2, 3]).ci95 == pytest.approx((2 - 4.3027 / 3**0.5, 2 + 4.3027 / 3**0.5), abs=1e-4)
