import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitoring.methods.regions.weighting import coverage
from tests.regional import MEADOW, STEPPE, calculate, codes, refused, rows

SITES = "site area_hm2 rate_t_c_ha_a margin_t_c_ha_a grassland_type"
SETTINGS = {
    "method": "stock_difference",
    "depth_cm": 30,
    "pools": "soil",
    "start_year": 2020,
    "end_year": 2025,
}
THREE = rows(SITES, ("A", 500, 0.2, 0.1, STEPPE), ("B", 300, 0.6, 0.1, STEPPE), ("C", 200, 1.0, 0.1, MEADOW))


def weigh(sites=THREE, **grassland):
    areas = rows("grassland_type area_hm2", *grassland.items())
    return calculate("weighted_rate", {"sites": sites, "grassland_areas": areas}, SETTINGS)


def test_rate_interval_and_coverage():
    found = weigh(温性草原=3000, 高寒草甸=500, 温性荒漠=500)
    half = 4.302653 * 0.4 * 0.38**0.5
    assert (found["rate_t_c_ha_a"], found["total_t_c_a"]) == pytest.approx((0.48, 480))
    assert found["ci95_t_c_ha_a"] == pytest.approx([0.48 - half, 0.48 + half])
    assert found["measurement_ci95_t_c_ha_a"][1] == pytest.approx(0.48 + 0.1 * 0.38**0.5)
    assert [each["rate_t_c_ha_a"] for each in found["types"]] == pytest.approx([0.35, 1.0])
    assert found["represented_share"] == 0.25
    assert codes(found) == ["low_coverage", "types_without_sites", "includes_zero"]


def test_sites_that_agree_by_chance_keep_their_measurement_error():
    found = weigh(rows(SITES, ("A", 1, 0.5, 0.2), ("B", 1, 0.5, 0.2)))
    assert found["ci95_t_c_ha_a"] == pytest.approx([0.5 - 0.02**0.5, 0.5 + 0.02**0.5])


def test_one_site_gives_no_regional_interval():
    found = weigh(THREE[:1])
    assert (found["ci95_t_c_ha_a"], found["represented_share"]) == (None, None)


@pytest.mark.parametrize(
    ("code", "change"),
    [
        ("mixed_methods", {"method": "eddy_covariance"}),
        ("mixed_depths", {"depth_cm": 100}),
        ("mixed_pools", {"pools": "ecosystem"}),
        ("no_rate", {"rate_t_c_ha_a": None}),
    ],
)
def test_unlike_rates_are_never_averaged(code, change):
    with refused(code, "C"):
        weigh([*THREE[:2], THREE[2] | change])
    with refused(code, "A"):
        weigh([row | change for row in THREE])


def test_sites_cannot_represent_more_land_than_there_is():
    with refused("beyond_region", "900"):
        weigh(温性草原=800, 高寒草甸=100)
    with refused("beyond_type", MEADOW):
        weigh(温性草原=3000, 高寒草甸=100)


def test_interval_covers_the_regional_mean():
    generator = np.random.RandomState(2)
    covered = 0
    for _ in range(500):
        sites = rows(
            SITES, *zip("ABCDEF", generator.lognormal(5, 1, 6), generator.normal(0.5, 0.3, 6), strict=True)
        )
        low, high = weigh(sites)["ci95_t_c_ha_a"]
        covered += low < 0.5 < high
    assert 0.93 < covered / 500 < 0.995


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.floats(1, 1e6), st.floats(-5, 5)), min_size=1, max_size=8), st.floats(0.1, 10))
def test_rate_lies_among_the_sites_and_ignores_the_unit_of_area(sites, scale):
    plain, scaled = (
        weigh(rows(SITES, *((str(i), area * factor, rate) for i, (area, rate) in enumerate(sites))))[
            "rate_t_c_ha_a"
        ]
        for factor in (1, scale)
    )
    assert min(rate for _, rate in sites) - 1e-9 <= plain <= max(rate for _, rate in sites) + 1e-9
    assert scaled == pytest.approx(plain, abs=1e-9)


def test_sites_of_unknown_type_are_not_said_to_leave_a_type_unrepresented():
    (only,) = coverage({None: 80}, {"温性草原": 100})[1]
    assert only.code == "regions.sites_without_type"
