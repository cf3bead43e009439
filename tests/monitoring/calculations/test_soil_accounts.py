import pytest

from tests.regional import calculate, codes, layers, refused, rows

SOILS = "subgroup genus area_hm2 density_kg_m2 uncertainty_percent depth_cm"
PARCEL = {
    "parcel": "甲",
    "area_hm2": 100,
    "climate": "cold_dry",
    "soil": "clay_2_1",
    **{"start_land_use": "annual", "start_tillage": "conventional", "start_input": "low"},
    **{"end_land_use": "perennial", "end_tillage": "no_till", "end_input": "medium"},
}
OVERRIDES = "item value parcel depth_cm"


def inventory(*units):
    return calculate("inventory", {"soils": rows(SOILS, *units)}, {})


def estimate(parcels=(PARCEL,), overrides=(), end=2025):
    tables = {"parcels": parcels, "overrides": rows(OVERRIDES, *overrides)}
    return calculate("estimation", tables, {"start_year": 2005, "end_year": end})


def test_subgroup_density_is_the_area_weighted_mean_of_its_genera():
    found = inventory(("暗", "甲", 300, 4, 10), ("暗", "乙", 100, 8, 20))
    assert (found["subgroups"][0]["density_kg_m2"], found["total_t_c"]) == pytest.approx((5, 20_000))
    assert found["ci95_t_c"] == pytest.approx([18_000, 22_000])


def test_a_subgroups_own_row_gives_its_area():
    found = inventory(("暗", None, 800), ("暗", "甲", 300, 4), ("暗", "乙", 100, 8))
    assert (found["total_t_c"], found["ci95_t_c"]) == (pytest.approx(40_000), None)
    assert codes(found) == ["genera_partial", "no_inventory_interval"]


@pytest.mark.parametrize(
    ("code", "units"),
    [
        ("density_twice", [("暗", None, 400, 5), ("暗", "甲", 300, 4)]),
        ("genera_beyond", [("暗", None, 200), ("暗", "甲", 300, 4)]),
        ("repeated_soil", [("暗", None, 200, 4), ("暗", None, 300, 4)]),
        ("no_density", [("暗", None, 200)]),
        ("mixed_depths", [("暗", None, 200, 4), ("淡", None, 200, 4, None, 30)]),
    ],
)
def test_inventory_refusals(code, units):
    with refused(code, "暗"):
        inventory(*units)


def test_densities_come_from_each_sites_latest_profiles():
    tables = {
        "soils": [{"subgroup": "暗", "area_hm2": 10, "sites": "A，B"}],
        "layers": layers("A", 2015, 90) + layers("A", 2024, 10, 20, 30) + layers("B", 2020, 40),
    }
    assert calculate("inventory", tables, {"depth_cm": 30})["total_t_c"] == pytest.approx(1125)
    with refused("no_profiles", "A、B"):
        calculate("inventory", tables, {"depth_cm": 100})


def test_estimation_check_value():
    found = estimate()
    assert (found["start_t_c"], found["end_t_c"], found["change_t_c_a"]) == pytest.approx((1863, 3600, 86.85))
    assert (found["ci95_t_c_a"], codes(found)) == (None, ["table_depth", "table_clays"])


@pytest.mark.parametrize(("end", "change"), [(2010, 86.85), (2035, 57.9)])
def test_change_is_divided_by_twenty_years_or_a_longer_period(end, change):
    assert estimate(end=end)["change_t_c_a"] == pytest.approx(change)


def test_a_parcels_own_measurement_beats_the_general_one():
    overrides = [("no_till", 1.1), ("no_till", 1.05, "乙"), ("reference", 40, None, 100), ("fallow", 0.7)]
    found = estimate([PARCEL, PARCEL | {"parcel": "乙"}], overrides)
    assert [parcel["end_t_c"] for parcel in found["parcels"]] == pytest.approx([4400, 4200])
    assert (found["depth_cm"], codes(found)) == (100, ["unused_override"])


@pytest.mark.parametrize(
    ("code", "parcels", "overrides"),
    [
        ("mixed_depths", [PARCEL, PARCEL | {"parcel": "乙"}], [("reference", 90, "乙", 100)]),
        ("no_reference", [PARCEL | {"parcel": "乙", "soil": None}], []),
        ("unknown_parcel", [PARCEL], [("low", 0.8, "乙")]),
    ],
)
def test_estimation_refusals(code, parcels, overrides):
    with refused(code, "乙"):
        estimate(parcels, overrides)
