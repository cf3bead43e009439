import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.sink.factors import group_rate, median_order, relative_limits
from monitoring.methods.sink.outliers import EXTREME_VALUE_LIMITS, grubbs_limit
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
