"""One invented account of each kind, using every path that a report has a formula for."""

import numpy as np

from monitoring.calculations import Inputs
from tests.regional import (
    MEADOW,
    STEPPE,
    assessment_tables,
    box,
    features,
    layers,
    planted,
    records_with,
    rows,
)

YEARS = {"region": "示例旗", "start_year": 2020, "end_year": 2025}
RATES = {**YEARS, "method": "stock_difference", "depth_cm": 30, "pools": "soil"}


def weighted_rate(folder):
    sites = rows(
        "site area_hm2 rate_t_c_ha_a margin_t_c_ha_a grassland_type source",
        ("A", 500, 0.52, 0.1, STEPPE),
        ("C", 200, 0.7, 0.3, MEADOW, "=1+1"),
        ("B", 300, 0.6, 0.1, STEPPE),
    )
    areas = rows("grassland_type area_hm2", (STEPPE, 1000), (MEADOW, 500))
    return Inputs({"sites": sites, "grassland_areas": areas}, RATES)


def remote_sensing(folder):
    noise = np.random.RandomState(1)
    tables, files, _ = planted(folder, lambda name, ndvi: 2 * ndvi - 0.5 + noise.normal(0, 0.1))
    files["west"] = folder / "west.json"
    files["west"].write_bytes(features(a=box(116, 43, 116.3, 43.8)))
    tables["boundaries"] = rows("region whole file", ("西苏木", False, "west"))
    return Inputs(tables, RATES, files)


def inventory(folder):
    soils = rows(
        "soil_group subgroup genus area_hm2 density_kg_m2 uncertainty_percent sites",
        ("栗钙土", "暗栗钙土", None, 900),
        ("栗钙土", "暗栗钙土", "壤质", 300, 6.2, 10),
        ("栗钙土", "暗栗钙土", "砂质", 500, None, None, "A,B"),
        ("风沙土", "草原风沙土", None, 200, 1.1, 25),
    )
    surveyed = layers("A", 2024, 10, 12) + layers("B", 2024, 14) + layers("B", 2025, 9, bottom_cm=10)
    return Inputs({"soils": soils, "layers": surveyed}, {"region": "示例旗", "depth_cm": 30})


def estimation(folder):
    parcels = rows(
        "parcel area_hm2 climate soil start_land_use start_tillage start_input end_land_use end_tillage end_input",
        (
            "甲",
            100,
            "cold_dry",
            "clay_2_1",
            "annual",
            "conventional",
            "low",
            "perennial",
            "no_till",
            "medium",
        ),
        ("乙", 60, "cold_dry", "sandy", "annual", "fallow", "low", "perennial", "reduced", "high"),
    )
    overrides = rows("item value parcel source", ("high", 1.18, "乙", "试验报告"))
    return Inputs({"parcels": parcels, "overrides": overrides}, YEARS)


def _records():
    return [
        *records_with([0.42, 0.55, 0.48, 0.51, 0.46, 2.9], "禁牧"),
        *records_with([0.1, 0.2, 0.3, 12, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9], "禁牧", MEADOW),
        *rows("grassland_type group site start_year end_year", (STEPPE, "轮牧", "A", 2020, 2024)),
        *rows("grassland_type group site start_year end_year", (STEPPE, "轮牧", "B", 2023, 2024)),
    ]


def factors(folder):
    tables = {"records": _records(), "layers": layers("A", 2020, 19, 21) + layers("A", 2024, 20, 21)}
    return Inputs(tables, {"region": "示例旗", "period_years": 20})


def assessment(folder):
    tables = assessment_tables(
        types=[
            {"grassland_type": STEPPE, "area_hm2": 100000, "density_t_c_ha": 50, "uncertainty_percent": 8},
            {"grassland_type": MEADOW, "area_hm2": 50000, "som_percent": 5, "bulk_density_g_cm3": 1.05},
        ],
        activities=rows(
            "year activity area_hm2 reported_grassland_hm2 parent_area_hm2 grassland_type",
            (2005, "围栏封育", None, None, 150000),
            (2025, "围栏封育", 60000, 160000, 500000),
            *(
                (year, "禁牧", area)
                for year, area in ((2010, 9000), (2015, 12500), (2020, 14800), (2025, 19000))
            ),
            (2005, "补播", 0, None, None, STEPPE),
            (2025, "补播", 15000, None, None, STEPPE),
        ),
        records=_records(),
        densities=rows("grassland_type activity density_t_c_ha uncertainty_percent", (STEPPE, "补播", 54, 6)),
    )
    for row in tables["factors"][1:]:
        row |= {"factor_low": row["factor"] - 0.02, "factor_high": row["factor"] + 0.03}
    return Inputs(tables, {"region": "示例旗", "year": 2025, "period_years": 20, "seed": 1})


ACCOUNTS = {
    f.__name__: f for f in (weighted_rate, remote_sensing, inventory, estimation, factors, assessment)
}
