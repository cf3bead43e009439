"""Areas and shares of QX/T 810 §5, worked by hand."""

import pytest
from scipy import stats

from monitoring.methods.notes import Refusal
from monitoring.methods.sink.areas import Statistic, activity_areas, on_line
from monitoring.methods.sink.density import whole_shares


def areas(*statistics, land_hm2=1000):
    each, notes = activity_areas([Statistic(*row) for row in statistics], land_hm2, 2005, 2025)
    return {(area.activity, area.year): area for area in each}, [note.code for note in notes]


def test_three_years_give_an_interval_and_two_give_none():
    """About 2015 the line is 30 + 2.5 a year, and leaves squares of 150 with one degree of freedom."""
    value, errors = on_line({2005: 10, 2015: 20, 2025: 60}, 2020)
    scale = stats.t.ppf(0.975, 1) * 150**0.5
    assert (value, *errors) == pytest.approx((42.5, scale / 3**0.5, scale * 5 / 200**0.5))
    assert on_line({2005: 10, 2015: 20}, 2020) == (25, None)


def test_a_line_below_zero_gives_no_area_and_no_negative_limit():
    result, notes = areas((2015, "禁牧", 10), (2020, "禁牧", 110.1), (2025, "禁牧", 210))
    assert (result["禁牧", 2005].area_hm2, result["禁牧", 2005].ci95) == (0, (0, 0))
    assert notes == ["sink.extrapolated", "sink.negative_area"]


def test_years_between_known_ones_are_not_called_extrapolated():
    result, notes = areas((2000, "禁牧", 0), (2030, "禁牧", 300))
    assert ([result["禁牧", year].area_hm2 for year in (2005, 2025)], notes) == ([50, 250], [])


def test_each_year_is_reconciled_with_its_own_grassland_or_the_nearest_years():
    result, notes = areas(
        (2005, "禁牧", 100, None, 2000),
        (2020, "禁牧", 100),
        (2025, "禁牧", 1000, None, 1250),
        (2025, "补播", 600),
        (2005, "补播", 40),
    )
    assert {key: area.area_hm2 for key, area in result.items()} == pytest.approx(
        {("禁牧", 2005): 50, ("补播", 2005): 20, ("禁牧", 2020): 80, ("禁牧", 2025): 625, ("补播", 2025): 375}
    )
    assert notes == ["sink.reported_grassland_borrowed", "sink.activities_overlap"]


def test_only_the_start_year_is_taken_from_the_parent_unit():
    result, _ = areas(
        (2005, "禁牧", None, None, None, 500),
        (2015, "禁牧", None, None, None, 700),
        (2025, "禁牧", 200, None, None, 1000),
    )
    assert {year: area.area_hm2 for (_, year), area in result.items()} == {2005: 100, 2025: 200}


def test_shares_are_rescaled_only_for_rounding():
    assert whole_shares({"轻度": 0.25, "未退化": 0.75}, "温性草原", 2025) == (
        {"轻度": 0.25, "未退化": 0.75},
        [],
    )
    shares, notes = whole_shares({"轻度": 0.4993, "未退化": 0.4993}, "温性草原", 2025)
    assert (shares, len(notes)) == ({"轻度": 0.5, "未退化": 0.5}, 1)
    with pytest.raises(Refusal, match="shares_sum"):
        whole_shares({"轻度": 0.4992, "未退化": 0.4992}, "温性草原", 2025)
