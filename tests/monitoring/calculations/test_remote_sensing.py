import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

from monitoring.sheets.geo import grid
from tests.regional import (
    MEADOW,
    STEPPE,
    box,
    calculate,
    codes,
    features,
    planted,
    refused,
    rows,
    write_raster,
)

SQUARE_HM2 = 898_548  # 116–117° E, 43–44° N on the WGS 84 ellipsoid


def relation(name, ndvi):
    return -0.2 + 2 * ndvi if name == STEPPE else 0.5 + 0.5 * ndvi


def run(folder, tables, files):
    return calculate("remote_sensing", tables, {"method": "eddy_covariance"}, files, folder)


def test_a_planted_relation_is_recovered(tmp_path):
    tables, files, ndvi = planted(tmp_path, relation)
    found = run(tmp_path, tables, files)
    fitted = {m["grassland_type"]: (m["intercept"], *m["slopes"], m["r2"]) for m in found["models"]}
    assert fitted == {STEPPE: pytest.approx((-0.2, 2, 1)), MEADOW: pytest.approx((0.5, 0.5, 1))}
    truth = np.hstack([relation(STEPPE, ndvi[:, :50]), relation(MEADOW, ndvi[:, 50:])])
    weights = np.cos(np.radians(43.995 - np.arange(100) / 100))
    assert found["rate_t_c_ha_a"] == pytest.approx(np.average(truth.mean(axis=1), weights=weights), abs=1e-5)
    assert (found["area_hm2"], found["has_skill"]) == (pytest.approx(SQUARE_HM2, rel=1e-4), True)
    steppe = found["models"][0]
    beyond = (ndvi[:, :50] < steppe["low"][0]) | (ndvi[:, :50] > steppe["high"][0])
    assert found["types"][0]["outside_share"] == pytest.approx(beyond.mean(), abs=1e-3)
    with rasterio.open(tmp_path / "rates.tif") as written:
        assert written.crs == "EPSG:4326"
        np.testing.assert_allclose(written.read(1), truth, atol=1e-6)


def test_pure_noise_has_no_skill(tmp_path):
    noise = np.random.RandomState(5)
    found = run(tmp_path, *planted(tmp_path, lambda name, ndvi: noise.normal(0.5, 0.2))[:2])
    assert [found["has_skill"], *(model["has_skill"] for model in found["models"])] == [False] * 3
    assert codes(found)[:2] == ["no_skill", "no_skill"]


def test_boundaries_cut_the_region_and_windows_change_nothing(tmp_path, monkeypatch):
    tables, files, _ = planted(tmp_path, relation)
    for name, bounds in (("旗", (116, 43, 116.75, 44)), ("西", (115.5, 43, 116.25, 44))):
        files[name] = tmp_path / f"{name}.json"
        files[name].write_bytes(features(x=box(*bounds)))
    tables["boundaries"] = rows("region whole file", ("西", False, "西"), ("旗", True, "旗"))
    found, preview = run(tmp_path, tables, files), np.load(tmp_path / "preview.npy")
    assert found["area_hm2"] == pytest.approx(0.75 * SQUARE_HM2, rel=1e-4)
    assert found["zones"][0]["area_hm2"] == pytest.approx(0.25 * SQUARE_HM2, rel=1e-4)
    assert "zone_beyond" in codes(found)
    monkeypatch.setattr(grid, "WINDOW_ROWS", 37)
    monkeypatch.setattr(grid, "WINDOW_COLUMNS", 23)
    assert run(tmp_path, tables, files)["rate_t_c_ha_a"] == pytest.approx(found["rate_t_c_ha_a"], rel=1e-12)
    np.testing.assert_array_equal(np.load(tmp_path / "preview.npy"), preview)


def test_a_scaled_predictor_in_another_projection_with_a_hole(tmp_path):
    tables, files, _ = planted(tmp_path, relation)
    northing = 4_900_000 - 250 - 500 * np.arange(320)
    stored = ((northing - 4_700_000) / 25).astype("int16")[:, None].repeat(260, 1)
    stored[:, 200:] = -3000
    write_raster(files["ndvi"], stored, from_origin(390_000, 4_900_000, 500, 500), "EPSG:32650", nodata=-3000)
    with rasterio.open(files["ndvi"], "r+") as file:
        file.scales = [1e-4]
    for site in tables["sites"]:
        site["rate_t_c_ha_a"] = site["latitude"] - 43
    found = run(tmp_path, tables, files)
    assert found["rate_t_c_ha_a"] == pytest.approx(0.5, abs=0.01)
    assert 0.2 < found["types"][0]["mean_predictors"][0] < 0.8
    assert found["predicted_hm2"] / found["area_hm2"] == pytest.approx(0.876, abs=0.005)
    assert "unpredicted" in codes(found)
    assert set(codes(found, "left_out")) == {"site_no_value"}


def test_a_type_with_too_few_sites_is_left_unpredicted(tmp_path):
    tables, files, _ = planted(tmp_path, relation)
    tables["sites"] = tables["sites"][:11]
    found = run(tmp_path, tables, files)
    assert found["predicted_hm2"] == pytest.approx(SQUARE_HM2 / 2, rel=1e-4)
    assert {"too_few_sites", "unpredicted"} <= set(codes(found))
    with refused("too_few_sites", "6 个样地"):
        run(tmp_path, tables | {"sites": tables["sites"][:10]}, files)


def test_rasters_in_the_wrong_roles_are_refused(tmp_path):
    tables, files, _ = planted(tmp_path, relation)
    with refused("not_a_type_map"):
        run(tmp_path, tables, files | {"map": files["ndvi"]})
    with refused("rasters_needed"):
        run(tmp_path, tables | {"rasters": tables["rasters"][:1]}, files)


@pytest.mark.parametrize("fill", [-9999, -32768, -3.4028235e38])
def test_a_few_undeclared_fill_pixels_do_not_move_the_rate(tmp_path, fill):
    tables, files, ndvi = planted(tmp_path, relation)
    clean = run(tmp_path, tables, files)
    ndvi[0, :5] = fill
    write_raster(files["ndvi"], ndvi)
    found = run(tmp_path, tables, files)
    assert found["rate_t_c_ha_a"] == pytest.approx(clean["rate_t_c_ha_a"], abs=1e-3)
    assert set(codes(found)) - set(codes(clean)) == {"undeclared_fill"}


def test_a_code_among_the_predictors_values_is_the_first_warning(tmp_path):
    tables, files, ndvi = planted(tmp_path, relation)
    assert "far_outside" not in codes(run(tmp_path, tables, files))
    ndvi[0, :5] = 255
    write_raster(files["ndvi"], ndvi)
    first = run(tmp_path, tables, files)["warnings"][0]
    assert (first["code"], first["values"]["value"]) == ("regions.far_outside", 255)
