"""Appendix A of 草地土壤固碳核算技术规程, copied from the printed tables."""

import pytest

from monitoring.methods.regions.estimation import PRACTICE_FACTORS, reference_stock_t_c_ha


@pytest.mark.parametrize(
    ("climate", "printed"),
    [
        ("cold_dry", [48, 30, 32]),
        ("cold_moist", [95, 80, 70]),
        ("warm_dry", [40, 25, 20]),
        ("warm_moist", [90, 60, 35]),
    ],
)
def test_table_a_1(climate, printed):
    assert [
        reference_stock_t_c_ha("甲", climate, soil) for soil in ("clay_1_1", "clay_2_1", "sandy")
    ] == printed


def test_table_a_2_with_conventional_tillage_as_its_baseline():
    land_use = {"annual": 0.69, "perennial": 1.00}
    tillage = {"fallow": 0.80, "reduced": 1.10, "no_till": 1.20, "conventional": 1}
    organic_input = {"low": 0.90, "medium": 1.00, "high": 1.30}
    assert land_use | tillage | organic_input == PRACTICE_FACTORS
