import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.flux.merging import Conflict, Source, merge
from monitoring.methods.flux.series import Observations, Series, on_grid, with_weather
from monitoring.methods.notes import Refusal

NAN = np.nan


def observed(slots, step_s=1800, chamber=None, **columns):
    values = {name: np.array(column, float) for name, column in columns.items()}
    return Observations(np.array(slots, np.int64) * step_s, step_s, values, chamber and np.array(chamber))


def test_equal_values_merge_and_a_value_beats_a_missing_one():
    first = observed([1, 2, 3], nee=[1.23456, NAN, 3], flagged=[0, NAN, 0])
    second = observed([2, 1], nee=[2, 1.2346], flagged=[1, 0], tair=[9, 8])
    merged = merge([Source("a", first), Source("b", second)])
    assert (merged.repeated, merged.undecided) == (2, 0)
    assert merged.observations.values["nee"].tolist() == [1.23456, 2, 3]
    assert merged.observations.values["flagged"].tolist() == [0, 1, 0]
    np.testing.assert_equal(merged.observations.values["tair"], [8, 9, NAN])


@pytest.mark.parametrize(("decision", "expected"), [("keep", 1), ("replace", 5), ("drop", NAN)])
def test_a_conflict_waits_for_its_decision(decision, expected):
    first, second = observed([1, 2], nee=[1, 2]), observed([1, 2], nee=[5, 2])
    waiting = merge([Source("a", first), Source("b", second)])
    assert (waiting.undecided, waiting.examples) == (1, (Conflict(1800, "", "nee", 1, 5, "a", "b"),))
    settled = merge([Source("a", first), Source("b", second, decision)])
    assert (settled.undecided, settled.decided) == (0, 1)
    np.testing.assert_equal(settled.observations.values["nee"], [expected, 2])


def test_two_chambers_at_one_time_are_no_conflict():
    merged = merge([Source("a", observed([1, 1], chamber=["1", "2"], nee=[1, 2]))])
    assert (len(merged.observations), merged.undecided) == (2, 0)


def test_different_steps_are_refused():
    with pytest.raises(Refusal, match="steps_differ"):
        merge([Source("a", observed([1], nee=[1])), Source("b", observed([2], 3600, nee=[1]))])


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.lists(st.integers(1, 30), min_size=1, max_size=20), min_size=1, max_size=4))
def test_any_overlapping_cuts_of_a_series_merge_back_into_it(cuts):
    merged = merge([Source("cut", observed(cut, nee=[slot / 7 for slot in cut])) for cut in cuts])
    slots = sorted({slot for cut in cuts for slot in cut})
    assert merged.undecided == 0
    assert merged.observations.values["nee"].tolist() == [slot / 7 for slot in slots]


def test_missing_rows_become_gaps():
    series = on_grid(observed([1, 4], nee=[1, 4]))
    assert series.start == 0
    np.testing.assert_equal(series["nee"], [1, NAN, NAN, 4])


def test_weather_at_another_step_takes_the_place_of_the_towers_own():
    series = Series(0, 1800, 3, {"tair": np.array([0.0, 0, 7])})
    fine, coarse = observed([1, 2, 3, 4], 900, tair=[1, 3, 5, NAN]), observed([1], 3600, tair=[9])
    assert with_weather(series, fine)["tair"].tolist() == [2, 5, 7]
    assert with_weather(series, coarse)["tair"].tolist() == [9, 9, 7]
