"""A likely slip is counted as entered, and every result that rests on it says so."""

import pytest

from monitoring.wording import explain
from tests.soils import calculate, codes, rows, topsoil

BEFORE, AFTER = [20, 22, 18], [21, 23.2, 18.8]
LINK = {"site": "A", "reference": "R", "activity": "禁牧", "depth_cm": 30, "target_t_c_ha_a": 0.1}
REFERENCE = topsoil("R", 2020, BEFORE) + topsoil("R", 2024, [20.1, 21.9, 18])


def stock(layers):
    return calculate("soil_stock", {"depth_cm": 30}, layers=layers)["sites"][0]


def change(layers):
    return calculate("soil_change", {"depth_cm": 30, "design": "marked"}, layers=layers)["sites"][0]


def outcome(layers, **link):
    return calculate("restoration", links=[LINK | link], layers=layers + REFERENCE)["links"][0]


@pytest.mark.parametrize(
    "layers",
    [
        rows([(0, 30, 20, 1.2, 0), (0, 30, 2.1, 1.2, 0)]),
        rows([(0, 30, 20, 0.12, 0)]),
        rows([(0, 30, 20, None, 0)], ring_dry_mass_g=150, ring_volume_cm3=100, ring_gravel_g=40),
    ],
    ids=["parallels", "density", "ring gravel"],
)
def test_a_stock_names_the_points_with_doubtful_values(layers):
    found = stock(layers + rows([(0, 30, 20, 1.2, 0)], point="P2"))["warnings"][0]
    assert (found["code"], found["values"]["points"]) == ("surveys.doubtful_values", ["P1"])


def test_a_slip_below_the_depth_does_not_concern_the_stock():
    assert "doubtful_values" not in codes(stock(rows([(0, 30, 20, 1.2, 0), (30, 50, 9, 0.12, 0)])))


def test_one_point_typed_in_percent_is_named_and_reaches_the_verdict():
    slipped = topsoil("A", 2024, [21, 2.32, 18.8])
    assert stock(slipped)["warnings"][0]["values"]["points"] == ["P2"]
    assert "doubtful_effect" in codes(outcome(topsoil("A", 2020, BEFORE) + slipped))


@pytest.mark.parametrize("factor", [0.1, 1.724])
def test_a_year_in_another_unit_is_not_passed_off_as_a_plain_gain_or_loss(factor):
    layers = topsoil("A", 2020, BEFORE) + topsoil("A", 2024, [value * factor for value in AFTER])
    assert "from 72.0 to" in explain(change(layers)["warnings"][0], "en")
    assert "confounded" in codes(outcome(layers))


def test_another_depth_to_bedrock_is_not_blamed_on_compaction():
    shallow = [row | {"bottom_cm": 20} for row in topsoil("A", 2020, BEFORE, bedrock=True)]
    found = change(shallow + topsoil("A", 2024, [20.1, 21.9, 18]))
    assert found["warnings"][0] == {"code": "surveys.bedrock_changed", "values": {"first": 20, "second": 30}}
    assert "density_artefact" not in codes(found)


def test_a_verdict_says_that_a_later_survey_could_not_be_used():
    sound = topsoil("A", 2020, BEFORE) + topsoil("A", 2024, AFTER)
    short = [row | {"bottom_cm": 20} for row in topsoil("A", 2028, AFTER)]
    assert codes(outcome(sound)) == codes(outcome(sound + short, to_year=2024)) == []
    assert outcome(sound + short)["warnings"] == [
        {"code": "surveys.profiles_left_out", "values": {"count": 3}}
    ]
