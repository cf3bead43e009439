"""Invented regions, and one account of each kind. The boundaries are drawn shapes, not real ones."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from monitoring.core.demo_cast import Demo
from monitoring.core.files import store_file
from monitoring.core.tasks.jobs import run_pending
from monitoring.regions import models

INVENTED = "虚构的演示数据"
STEPPE, MEADOW = "温性草原", "低地草甸"
WEST, NORTH, PIXEL, COLUMNS, ROWS = 116.1, 43.95, 0.008, 140, 100
STOCK_DIFFERENCE = {"method": "stock_difference", "depth_cm": 30, "pools": "soil_equal_mass"}
YEARS = {"start_year": 2015, "end_year": 2025}

Rows = Iterable[Mapping[str, Any]]


def _rows(keys: str, *rows: Sequence[Any]) -> list[dict[str, Any]]:
    return [dict(zip(keys.split(), row, strict=False)) for row in rows]


def _enter(demo: Demo, account: models.Account, **tables: Rows) -> Any:
    account.name, account.remarks = account.name or account.default_name(), INVENTED
    demo.create(account)
    for key, rows in tables.items():
        for row in rows:
            account.line_model(key)(**{"account": account, **row}).save_as(demo.field)
    return account


def _region(demo: Demo, name: str, level: str, parent: Any, areas: Sequence[float], shape: Any = None) -> Any:
    region = models.Region(programme=demo.programme, name=name, level=level, parent=parent, remarks=INVENTED)
    if shape:
        region.set_shape(shape, demo.field)
    demo.create(region)
    for grassland_type, area in zip((STEPPE, MEADOW), areas, strict=False):
        models.GrasslandArea(region=region, grassland_type=grassland_type, area_hm2=area).save_as(demo.field)
    return demo.approve(region)


def _regions(demo: Demo) -> models.Region:
    """Returns the banner."""
    angles = np.linspace(0, 2 * math.pi, 60, endpoint=False)
    reach = 1 + 0.08 * np.sin(3 * angles) + 0.05 * np.cos(7 * angles)
    outline = shapely.Polygon(
        np.column_stack([116.66 + 0.48 * reach * np.cos(angles), 43.55 + 0.33 * reach * np.sin(angles)])
    )
    west = shapely.Polygon([(116, 43), (116.5, 43), (116.62, 43.5), (116.7, 43.62), (116.72, 44), (116, 44)])
    league = _region(demo, "示例盟", "league", None, (2_600_000, 480_000))
    banner = _region(demo, "示例旗", "banner", league, (370_000, 62_000), outline)
    _region(demo, "西部轮牧区", "other", banner, (), outline & west)
    _region(demo, "东部生态保育区", "ecological", banner, (), outline - west)
    return banner


def _geotiff(values: Any, nodata: float | None = None) -> bytes:
    grid = {"crs": "EPSG:4490", "transform": Affine(PIXEL, 0, WEST, 0, -PIXEL, NORTH), "nodata": nodata}
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", width=COLUMNS, height=ROWS, count=1, dtype=values.dtype, **grid
        ) as file:
            file.write(values, 1)
        return bytes(memory.read())


def _remote_sensing(demo: Demo, banner: models.Region) -> None:
    """Meadow follows a winding river, and rates rise with NDVI."""
    random = np.random.RandomState(6)
    south, east = np.meshgrid(np.linspace(0, 1, ROWS), np.linspace(0, 1, COLUMNS), indexing="ij")
    from_river = np.abs(south - 0.68 + 0.25 * east - 0.05 * np.sin(14 * east))
    types = np.where(from_river < 0.004, 0, np.where(from_river < 0.055, 2, 1)).astype("uint8")
    ndvi = 0.28 + 0.22 * east + 0.05 * np.sin(11 * south + 5 * east) * np.cos(9 * east) + 0.16 * (types == 2)
    ndvi = (ndvi + random.normal(0, 0.01, ndvi.shape)).astype("float32")
    sites: list[tuple[Any, ...]] = []
    for code, count in ((1, 14), (2, 8)):
        places = np.argwhere((types == code) & (np.hypot(east - 0.5, south - 0.5) < 0.46))
        for row, column in places[random.choice(len(places), count, replace=False)].tolist():
            rate = round(2.2 * float(ndvi[row, column]) - 0.55 + random.normal(0, 0.05), 3)
            position = (round(WEST + (column + 0.5) * PIXEL, 4), round(NORTH - (row + 0.5) * PIXEL, 4))
            sites.append((f"YG-{len(sites) + 1:02}", *position, rate, 0.1, INVENTED))
    files = [
        store_file(demo.programme, demo.field, name, content)
        for name, content in (
            ("草地类型（虚构）.tif", _geotiff(types, 0)),
            ("NDVI（虚构）.tif", _geotiff(ndvi)),
        )
    ]
    account = _enter(
        demo,
        models.RemoteSensing(region=banner, **STOCK_DIFFERENCE, **YEARS),
        rasters=_rows(
            "role name upload", ("type_map", "草地类型图", files[0]), ("predictor", "NDVI", files[1])
        ),
        classes=_rows("code grassland_type", (1, STEPPE), (2, MEADOW)),
        sites=_rows("site longitude latitude rate_t_c_ha_a margin_t_c_ha_a source", *sites),
    )
    demo.approve(account)


def _weighted(demo: Demo, banner: models.Region) -> None:
    """The programme's own steppe sites, and one meadow site from elsewhere."""
    account = models.WeightedRate(programme=demo.programme, region=banner, **STOCK_DIFFERENCE, **YEARS)
    steppe = [site for site in account.approved_sites().values() if site.grassland_type == STEPPE]
    own = [
        {"site": code, "area_hm2": 52_000 - 6_000 * n}
        for n, code in enumerate(sorted(account.approved_rates(steppe))[:6])
    ]
    keys = "site area_hm2 grassland_type rate_t_c_ha_a margin_t_c_ha_a source"
    demo.approve(
        _enter(demo, account, sites=[*own, *_rows(keys, ("HT-01", 45_000, MEADOW, 0.64, 0.21, INVENTED))])
    )


def _soils(demo: Demo, banner: models.Region) -> None:
    soils = _rows(
        "soil_group subgroup genus area_hm2 density_kg_m2 uncertainty_percent",
        ("栗钙土", "暗栗钙土", "黄土状暗栗钙土", 118_000, 11.4, 12),
        ("栗钙土", "暗栗钙土", "砂质暗栗钙土", 64_000, 8.1, 15),
        ("栗钙土", "栗钙土", "", 161_000, 7.3, 10),
        ("草甸土", "石灰性草甸土", "", 49_000, 14.8, 18),
        ("草甸土", "盐化草甸土", "", 13_000, 9.2, 25),
        ("风沙土", "草原风沙土", "", 27_000, 2.1, 30),
    )
    demo.approve(
        _enter(demo, models.Inventory(region=banner), soils=[row | {"source": INVENTED} for row in soils])
    )
    parcels = _rows(
        "parcel area_hm2 climate soil start_land_use start_tillage start_input end_land_use end_tillage end_input",
        (
            "一号苜蓿地",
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
        ("二号羊草地", 240, "cold_dry", "sandy", "annual", "fallow", "low", "perennial", "reduced", "high"),
        (
            "三号燕麦地",
            80,
            "cold_dry",
            "sandy",
            "perennial",
            "reduced",
            "medium",
            "annual",
            "conventional",
            "medium",
        ),
    )
    overrides = _rows("item value parcel source", ("high", 1.18, "二号羊草地", INVENTED))
    estimation = models.Estimation(region=banner, start_year=2005, end_year=2025)
    demo.approve(_enter(demo, estimation, parcels=parcels, overrides=overrides))


def _sink(demo: Demo, banner: models.Region) -> None:
    rates = {
        (STEPPE, "围栏封育"): (0.42, 0.55, 0.48, 0.51, 0.46, 2.9),
        (STEPPE, "补播"): (0.61, 0.92, 0.74, 0.83),
        (MEADOW, "围栏封育"): (0.21, 0.38, 0.3, 0.26, 0.35),
    }
    records = _rows(
        "grassland_type group start_year end_year top_cm bottom_cm source soc_start_percent soc_end_percent",
        *(
            (*group, 2016, 2021, 0, 30, INVENTED, start, round(start * (1 + rate / 20), 4))
            for group, own in rates.items()
            for start, rate in zip((1.6, 1.2, 2.0, 1.8, 1.4, 1.0), own, strict=False)
        ),
    )
    factors = demo.approve(_enter(demo, models.FactorSet(region=banner), records=records))
    types = _rows(
        "grassland_type area_hm2 uncertainty_percent density_t_c_ha soc_percent bulk_density_g_cm3 gravel_percent",
        (STEPPE, 370_000, 9, 52),
        (MEADOW, 62_000, 14, None, 2.4, 1.15, 2),
    )
    assessment = _enter(
        demo,
        models.Assessment(region=banner, year=2025, factor_set=factors),
        types=types,
        activities=_rows(
            "year activity area_hm2 reported_grassland_hm2 parent_area_hm2",
            (2005, "围栏封育", None, 450_000, 310_000),
            (2025, "围栏封育", 150_000, 450_000, 1_200_000),
            *(
                (year, "补播", area, 450_000)
                for year, area in ((2002, 2500), (2010, 13_800), (2018, 27_000), (2025, 36_000))
            ),
        ),
        degradation=_rows(
            "grassland_type grade share_percent",
            *((STEPPE, *pair) for pair in (("未退化", 50), ("轻度", 30), ("重度", 20))),
            *((MEADOW, *pair) for pair in (("未退化", 80), ("轻度", 20))),
        ),
        factors=_rows(
            "grassland_type group factor factor_low factor_high source",
            (STEPPE, "轻度", 0.95, 0.92, 0.98, INVENTED),
            (STEPPE, "重度", 0.7, 0.61, 0.79, INVENTED),
            (MEADOW, "轻度", 0.95, 0.91, 0.99, INVENTED),
            (MEADOW, "补播", 1.12, 1.05, 1.19, INVENTED),
        ),
    )
    demo.approve(assessment)
    _enter(demo, models.Assessment(name="示例旗 2026（填写中）", region=banner, year=2026), types=types)


def build(demo: Demo) -> None:
    run_pending(demo.programme)  # the site rates must exist first
    banner = _regions(demo)
    for accounts in (_weighted, _remote_sensing, _soils, _sink):
        accounts(demo, banner)
