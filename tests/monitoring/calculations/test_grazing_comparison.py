import pytest

from monitoring.calculations.grazing_comparison import compare_uses
from tests.soils import codes


def result(site, use, value, **more):
    """Four years in the ground, so the yearly figure is a quarter."""
    period = {"installed": "2020-05-01", "retrieved": "2024-05-01"}
    error = {"n": 4, "se_g_m2": 8.0, "df": 3.0}
    named = {"site": site, "deployment": site, "record": None, "management": use}
    return (
        named | {"pathway": "root", "top_cm": 0, "bottom_cm": 30, "input_g_m2": value} | period | error | more
    )


def test_sites_are_the_replicates_of_a_use():
    rows = [result("A", "轻牧", 400), result("A", "轻牧", 480), result("B", "轻牧", 600)]
    (group,) = compare_uses([*rows, result("C", "重牧", 200), result("D", "重牧", 360)], "重牧")["groups"]
    heavy, light = group["treatments"]
    assert (heavy["contrast"], light["estimate"]["n"], codes(group)) == (None, 2, [])
    # 130 ± 20 against 70 ± 20, with 2 degrees of freedom: t = 4.3027
    assert light["contrast"]["ci95"] == pytest.approx([60 - 121.70, 60 + 121.70], abs=0.01)
    assert light["contrast"]["verdict"] == "not_detectable"


def test_two_single_sites_are_compared_as_sites_only():
    (group,) = compare_uses([result("A", "轻牧", 400), result("C", "重牧", 200)], "重牧")["groups"]
    contrast = group["treatments"][1]["contrast"]
    assert (contrast["value"], contrast["se"], contrast["df"]) == pytest.approx((50, 8**0.5, 6), abs=1e-9)
    assert (contrast["verdict"], codes(group)) == ("gain", ["two_sites_only"])


def test_columns_never_stand_in_for_sites():
    rows = [result("A", "轻牧", 400), result("B", "轻牧", 404), result("C", "重牧", 200)]
    (group,) = compare_uses(rows, "重牧")["groups"]
    assert (group["treatments"][1]["contrast"]["verdict"], codes(group)) == ("unknown", ["unreplicated_use"])


def test_depths_pathways_and_single_seasons_are_kept_apart():
    others = ({}, {"bottom_cm": 40}, {"pathway": "litter"}, {"retrieved": "2020-10-01"}, {"management": None})
    found = compare_uses([result(str(n), "轻牧", 400, **more) for n, more in enumerate(others)], None)
    assert sorted(group["treatments"][0]["estimate"]["value"] for group in found["groups"]) == [
        100,
        100,
        100,
        400,
    ]
    assert found["warnings"] == [{"code": "surveys.no_use", "values": {"deployments": ["4"]}}]
