"""The distances and limits behind the warnings on a survey's design and its reference site."""

import pytest

from monitoring.methods import survey_design
from monitoring.methods.comparability import Place, are_unlike, distance_km, site_notes
from monitoring.methods.stats import Estimate


def test_distances_on_a_sphere():
    """By the law of cosines, the angle from 30° N to 60° N, 90° further east, has a cosine of √3 / 4."""
    assert distance_km(Place(None, 30, 10), Place(None, 60, 100)) == pytest.approx(7154.4, abs=0.5)
    assert distance_km(Place(None, 30), Place(None, 60, 100)) is None
    assert survey_design.distance_m((60, 100), (60, 100.001)) == pytest.approx(55.6, abs=0.01)


def test_a_reference_is_unlike_only_by_what_is_known():
    assert list(site_notes(Place("温性草原"), Place())) == []
    assert list(site_notes(Place("温性草原"), Place("温性草原"))) == []


@pytest.mark.parametrize(("gap", "unlike"), [(4.3, True), (4.2, False)])
def test_first_stocks_differ_at_ninety_percent(gap, unlike):
    """t(0.95, 4) = 2.132, and the standard error is 2."""
    assert are_unlike(Estimate(50 + gap, 5, 2, 4), Estimate(50, 5, 0, 4)) is unlike


def test_the_standards_limits_of_a_survey():
    assert [n for n in range(20) if not any(survey_design.quadrat_notes(2024, n, {}))] == [5, 6, 7, 8, 9, 10]
    assert [years for years in range(9) if not any(survey_design.interval_notes(years))] == [3, 4, 5]
    assert [any(survey_design.plot_notes(area)) for area in (0.99, 1)] == [True, False]
    for survey, months in (("vegetation", [7, 8]), ("soil", [6, 7, 8, 9])):
        assert [m for m in range(1, 13) if not any(survey_design.season_notes(survey, 2024, [m]))] == months


@pytest.mark.parametrize(("degrees", "warned"), [(0.000089, True), (0.000091, False)])
def test_the_closest_quadrats_are_ten_metres_apart(degrees, warned):
    positions = {"Q1": (0, 0), "Q2": (degrees, 0), "Q3": (1, 0)}
    assert any(survey_design.quadrat_notes(2024, 5, positions)) is warned
