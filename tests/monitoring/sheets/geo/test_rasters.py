import contextlib
import socket

import numpy as np
import pytest
import rasterio
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rasterio.transform import Affine, from_bounds, from_origin
from rasterio.warp import transform_bounds

from monitoring.methods.notes import Refusal
from monitoring.sheets.geo import geotiff
from monitoring.sheets.geo.boundaries import read_boundaries
from monitoring.sheets.geo.geotiff import open_raster
from monitoring.sheets.geo.zonal import zonal_means
from tests.regional import box, features, refused, write_raster

ONES = np.ones((100, 100), "float32")
ALBERS = "+proj=aea +lat_1=25 +lat_2=47 +lon_0=105 +ellps=krass"
SINUSOIDAL = "+proj=sinu +R=6371007.181"


def mean_in(path, *bounds, band=None):
    zones = read_boundaries(features(zone=box(*bounds or (116, 43, 117, 44))), "zones", "name").shapes
    with open_raster(path, band=band) as raster:
        return zonal_means(raster, zones)[0]


@pytest.fixture
def listener():
    """The address of a socket of our own, which nothing may call."""
    with socket.create_server(("127.0.0.1", 0)) as server, rasterio.Env(GDAL_HTTP_TIMEOUT=1):
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/other.tif"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("crs", ["EPSG:4490", "EPSG:3857", "EPSG:32650", "EPSG:4548", ALBERS, SINUSOIDAL])
def test_area_is_the_grounds_in_any_projection(tmp_path, crs):
    bounds = transform_bounds("EPSG:4326", crs, 115.9, 42.9, 117.1, 44.1)
    path = write_raster(tmp_path / "a.tif", np.ones((600, 600), "uint8"), from_bounds(*bounds, 600, 600), crs)
    assert mean_in(path).area_hm2 == pytest.approx(898_548, rel=2e-3)


def test_mean_weights_by_area_not_by_pixel(tmp_path):
    values = np.repeat([[0.0], [1.0]], 30, axis=0)
    zone = mean_in(write_raster(tmp_path / "a.tif", values, from_origin(100, 60, 1, 1)), 100, 0, 101, 60)
    assert zone.mean == pytest.approx(0.5 / 0.8660254, abs=2e-3)


def test_only_pixel_centres_count_and_missing_is_never_zero(tmp_path):
    values = ONES.copy()
    values[0, :3] = [-9999, np.nan, np.inf]
    zone = mean_in(write_raster(tmp_path / "a.tif", values, nodata=-9999), 116, 43.986, 116.056, 44)
    assert (zone.pixels, zone.missing, zone.mean) == (3, 3, 1)


def test_a_grid_stored_from_the_south(tmp_path):
    values = np.arange(100.0)[:, None].repeat(100, 1)
    path = write_raster(
        tmp_path / "a.tif", values, Affine(0.01, 0, 116, 0, 0.01, 43), bigtiff="yes", endianness="big"
    )
    assert mean_in(path, 116, 43, 117, 43.01).mean == 0


def test_a_band_is_never_guessed(tmp_path):
    path = write_raster(tmp_path / "a.tif", [ONES, 2 * ONES])
    assert mean_in(path, band=2).mean == pytest.approx(2)
    with refused("which_band", "2 个波段"):
        mean_in(path)
    with refused("no_band"):
        mean_in(path, band=3)


def test_blocks_too_large_for_memory_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(geotiff, "LARGEST_BLOCK_BYTES", 30_000)
    with refused("not_tiled"):
        mean_in(write_raster(tmp_path / "a.tif", ONES, blockysize=100, compress="deflate"))


def test_a_virtual_raster_is_not_followed(tmp_path, listener):
    for source in (write_raster(tmp_path / "other.tif", ONES), f"/vsicurl/{listener}"):
        (tmp_path / "a.tif").write_text(
            '<VRTDataset rasterXSize="100" rasterYSize="100"><VRTRasterBand dataType="Float32" band="1">'
            f"<SimpleSource><SourceFilename>{source}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
        )
        with refused("not_geotiff", "a.tif"):
            mean_in(tmp_path / "a.tif")


def test_an_overview_file_named_in_the_metadata_is_not_followed(tmp_path, listener):
    path = write_raster(tmp_path / "a.tif", ONES)
    with rasterio.open(path, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{listener}")
    with refused("refers_elsewhere"):
        mean_in(path)


def test_a_datum_grid_named_in_the_coordinate_system_is_not_followed(tmp_path, listener):
    path = write_raster(tmp_path / "a.tif", ONES, crs='LOCAL_CS["' + "x" * 100 + '",UNIT["metre",1]]')
    text = f'EXTENSION["PROJ4","+proj=longlat +nadgrids={listener}"]'.ljust(100).encode()
    path.write_bytes(path.read_bytes().replace(b"x" * 100, text))
    with refused("refers_elsewhere"):
        mean_in(path)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_files_beside_the_raster_are_not_read(tmp_path):
    path = write_raster(tmp_path / "a.tif", ONES)
    (tmp_path / "a.tif.aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><Scale>5</Scale></PAMRasterBand></PAMDataset>'
    )
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as file:
        file.write_mask(False)
    assert (tmp_path / "a.tif.msk").exists()
    assert (mean_in(path).pixels, mean_in(path).mean) == (10_000, pytest.approx(1))
    bare = write_raster(tmp_path / "b.tif", ONES, transform=None)
    (tmp_path / "b.tfw").write_text("0.01\n0\n0\n-0.01\n116.005\n43.995\n")
    with refused("no_crs"):
        mean_in(bare)


def test_a_cut_off_file_is_called_damaged(tmp_path):
    path = write_raster(tmp_path / "a.tif", ONES)
    path.write_bytes(path.read_bytes()[:20_000])
    with refused("damaged"):
        mean_in(path)


@settings(derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.integers(0, 380), st.integers(0, 255)), min_size=1, max_size=3))
def test_a_corrupt_header_is_read_or_refused(tmp_path, changes):
    content = bytearray(write_raster(tmp_path / "a.tif", ONES[:8, :8]).read_bytes())
    for position, value in changes:
        content[position] = value
    (tmp_path / "b.tif").write_bytes(content)
    with contextlib.suppress(Refusal):
        assert mean_in(tmp_path / "b.tif").area_hm2 >= 0
