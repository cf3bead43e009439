"""Invented inputs for the regional accounts, and ways to run them."""

import json
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.methods.notes import Refusal
from monitoring.wording import explain
from tests.schemas import output_mismatches

STEPPE, MEADOW = "温性草原", "高寒草甸"
DEGREES = from_origin(116, 44, 0.01, 0.01)


def rows(keys, *values):
    return [dict(zip(keys.split(), row, strict=False)) for row in values]


def calculate(kind, tables, settings, files=None, folder=Path()):
    """The output, after a trip through JSON and with every warning put into both languages."""
    output = calculation(kind).run(Inputs(tables, settings, files or {}), Workspace(folder))
    for found in (*output["warnings"], *output.get("left_out", ())):
        assert explain(found, "zh") != explain(found, "en")
    assert output_mismatches(kind, output) == []
    return json.loads(json.dumps(output, allow_nan=False))


def codes(output, key="warnings"):
    return [found["code"].split(".")[1] for found in output[key]]


@contextmanager
def refused(code, *words):
    """The first refusal has this code, and its Chinese sentence these words."""
    with pytest.raises(Refusal) as caught:
        yield
    first = caught.value.notes[0]
    assert first.code.split(".")[1] == code
    assert explain(first, "en")
    assert all(word in explain(first, "zh") for word in words), explain(first, "zh")


def assessment_tables(**changes):
    """The tables of examples/assessment.xlsx."""
    return {
        "types": rows("grassland_type area_hm2 density_t_c_ha", (STEPPE, 100000, 50), (MEADOW, 50000, 90)),
        "factors": rows(
            "grassland_type group factor",
            *((STEPPE, *pair) for pair in (("围栏封育", 1.1), ("补播", 1.16), ("轻度", 0.95), ("重度", 0.7))),
            *((MEADOW, *pair) for pair in (("围栏封育", 1.06), ("补播", 1.12), ("轻度", 0.95))),
        ),
        "activities": rows(
            "year activity area_hm2",
            (2005, "围栏封育", 15000),
            (2005, "补播", 0),
            (2025, "围栏封育", 60000),
            (2025, "补播", 15000),
        ),
        "degradation": rows(
            "grassland_type grade share_percent",
            *((STEPPE, *pair) for pair in (("未退化", 50), ("轻度", 30), ("重度", 20))),
            *((MEADOW, *pair) for pair in (("未退化", 80), ("轻度", 20))),
        ),
    } | changes


def records_with(rates, group="围栏封育", grassland_type=STEPPE):
    """Five-year records whose annual rates are `rates`, in %/a."""
    return rows(
        "grassland_type group start_year end_year soc_start_percent soc_end_percent bottom_cm",
        *((grassland_type, group, 2015, 2020, 2.0, 2.0 * (1 + 5 * rate / 100), 30) for rate in rates),
    )


def layers(site, year, *carbon_g_kg, bottom_cm=30):
    """One single-layer profile, of bulk density 1.25 and no gravel, for each carbon value."""
    return rows(
        "site point year top_cm bottom_cm soc_g_kg bulk_density_g_cm3 gravel_percent",
        *((site, f"P{i}", year, 0, bottom_cm, carbon, 1.25, 0) for i, carbon in enumerate(carbon_g_kg)),
    )


def write_raster(path, values, transform=DEGREES, crs="EPSG:4326", **options):
    bands = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    count, height, width = bands.shape
    shape = {"width": width, "height": height, "count": count, "dtype": bands.dtype}
    with rasterio.open(path, "w", driver="GTiff", crs=crs, transform=transform, **shape, **options) as file:
        file.write(bands)
    return path


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def features(**geometries):
    found = [{"type": "Feature", "properties": {"name": n}, "geometry": g} for n, g in geometries.items()]
    return json.dumps({"type": "FeatureCollection", "features": found}, ensure_ascii=False).encode()


def planted(folder, rate, sites_per_type=12, seed=1):
    """A 1° square, steppe in the west and meadow in the east, with `rate(type, ndvi)` at its sites."""
    generator = np.random.RandomState(seed)
    ndvi = generator.uniform(0.2, 0.8, (100, 100)).astype("float32")
    types = np.where(np.arange(100) < 50, 1, 2).astype("uint8")[None].repeat(100, 0)
    sites = []
    for index in range(2 * sites_per_type):
        row, column = 5 + 3 * index, generator.randint(50) + 50 * (index % 2)
        name = (STEPPE, MEADOW)[index % 2]
        position = {"longitude": 116.005 + column / 100, "latitude": 43.995 - row / 100}
        value = float(rate(name, float(ndvi[row, column])))
        sites.append({"site": f"S{index}", "grassland_type": name, **position, "rate_t_c_ha_a": value})
    tables = {
        "sites": sites,
        "rasters": rows("role name file", ("predictor", "NDVI", "ndvi"), ("type_map", "类型图", "map")),
        "classes": rows("code grassland_type", (1, STEPPE), (2, MEADOW)),
    }
    files = {"ndvi": write_raster(folder / "ndvi.tif", ndvi), "map": write_raster(folder / "map.tif", types)}
    return tables, files, ndvi
