import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.flux import filling
from monitoring.methods.flux.series import Series

NAN = np.nan


def series_of(step_min=30, **columns):
    values = {name: np.array(column, float) for name, column in columns.items()}
    return Series(0, step_min * 60, len(values["nee"]), values)


def by_the_rules(series, gap):
    """The published rules, one donor at a time."""
    nee, rg, tair, vpd = (series[name].tolist() for name in ("nee", "rg", "tair", "vpd"))
    for method, days in filling.ATTEMPTS:
        donors = []
        for at in range(series.size):
            apart_h = abs(at - gap) * series.step_s / 3600
            if method == "C":
                alike = apart_h <= days * 24 + 1 and min(apart_h % 24, 24 - apart_h % 24) <= 1
            else:
                alike = apart_h <= days * 24 and abs(rg[at] - rg[gap]) < max(20, min(50, rg[gap]))
                if method == "A":
                    alike = alike and abs(tair[at] - tair[gap]) < 2.5 and abs(vpd[at] - vpd[gap]) < 5
            if alike and not np.isnan(nee[at]):
                donors.append(nee[at])
        if len(donors) >= 2:
            return statistics.mean(donors), statistics.stdev(donors), method, days
    return None


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([15, 45, 60, 120]), st.sampled_from([0.3, 0.9, 0.98]))
def test_blocks_give_what_the_rules_give_one_donor_at_a_time(seed, step_min, missing):
    random, size = np.random.RandomState(seed), 900
    columns = {
        "nee": random.normal(0, 5, size),
        "rg": random.randint(0, 60, size) * 10.0,
        "tair": random.randint(0, 30, size) / 2,
        "vpd": random.randint(0, 20, size) * 1.0,
    }
    for name, column in columns.items():
        column[random.random_sample(size) < (missing if name == "nee" else 0.2)] = NAN
    series = series_of(step_min, **columns)
    gaps = np.isnan(series["nee"])
    found = filling.estimate(series, series["nee"], gaps)
    for gap in random.choice(np.flatnonzero(gaps), 5):
        expected = by_the_rules(series, gap)
        if expected is None:
            assert found.quality[gap] == filling.NO_CLASS
        else:
            assert (found.mean[gap], found.sd[gap]) == pytest.approx(expected[:2], abs=1e-7)
            assert (filling.METHODS[found.method[gap]], found.window_days[gap]) == expected[2:]


def test_tolerances_are_strict():
    series = series_of(
        nee=[1, 3, NAN, 100, 100, 100],
        rg=[449, 351, 400, 450, 400, 400],
        tair=[10, 10, 10, 10, 12.5, 10],
        vpd=[8, 8, 8, 8, 8, 13],
    )
    found = filling.estimate(series, series["nee"], np.isnan(series["nee"]))
    assert (found.mean[2], found.sd[2], found.quality[2]) == pytest.approx((2, 2**0.5, 1))


@pytest.mark.parametrize(
    ("method", "days", "expected"),
    [
        ("A", 7, 1),
        ("A", 28, 2),
        ("A", 35, 3),
        ("B", 14, 2),
        ("B", 21, 3),
        ("C", 0, 1),
        ("C", 2, 2),
        ("C", 7, 3),
    ],
)
def test_quality_classes(method, days, expected):
    assert filling.quality_class(method, days) == expected


@pytest.mark.parametrize(("records", "filled"), [(60 * 48, True), (60 * 48 + 1, False)])
def test_a_run_of_more_than_sixty_days_stays_empty(records, filled):
    missing = np.array([False, *[True] * records, False])
    assert filling.fillable(missing, 1800).sum() == (records if filled else 0)
