"""Boundaries and rasters as GIS programs and satellite products write them."""

import io
import json
import sqlite3
import zipfile

import numpy as np
import pytest
import rasterio
import shapefile

from grassland import calc
from monitoring.sheets.geo.boundaries import read_boundaries
from monitoring.sheets.geo.geotiff import open_raster
from monitoring.sheets.geo.packing import Stated
from monitoring.sheets.geo.zonal import zonal_means
from tests.regional import box, features, refused, write_raster
from tests.shared import ROOT

CASES = ROOT / "tests" / "cases" / "geo"
SQUARE = [[116, 43], [116, 44], [117, 44], [117, 43], [116, 43]]
HOLE = [[116.25, 43.25], [116.75, 43.25], [116.75, 43.75], [116.25, 43.75], [116.25, 43.25]]


def zonal(capsys, raster, zones="zone.geojson", *flags):
    field = "name" if zones.endswith(".kml") else "名称"
    arguments = ["zonal", str(CASES / raster), str(CASES / zones), "--name-field", field, "--json", *flags]
    assert calc.main(arguments) == 0
    printed = json.loads(capsys.readouterr().out)
    return printed["zones"][0], [each["code"].removeprefix("geo.") for each in printed["warnings"]]


@pytest.mark.parametrize(
    "zones", ["zone_shp_gk_gbk.zip", "zone.kml", "zone.gpkg", "zone_esri.json", "zone_closed_track.geojson"]
)
def test_every_format_gives_the_same_zone(capsys, zones):
    zone, _ = zonal(capsys, "ndvi_good.tif", zones)
    assert (zone["zone"], zone["pixels"], zone["mean"]) == ("一号草场", 80, pytest.approx(0.5))
    assert zone["area_hm2"] == pytest.approx(7182.6, abs=0.05)


@pytest.mark.parametrize(
    ("raster", "flags", "mean", "pixels", "notes"),
    [
        ("ndvi_good.tif", "", 0.5, 80, []),
        ("ndvi_fill_undeclared.tif", "", 0.34, 100, ["likely_fill"]),
        ("ndvi_fill_undeclared.tif", "--nodata -3000", 0.5, 80, []),
        ("ndvi_hdf_scale_10000.tif", "", 0.5, 80, ["scale_divides"]),
        ("ndvi_hdf_scale_10000.tif", "--scale 0.0002", 1, 80, []),
        ("ndvi_scale_in_tags.tif", "", 0.5, 80, ["scale_from_tags"]),
        ("ndvi_bare.tif", "", 3400, 100, ["likely_fill", "likely_unscaled"]),
        ("ndvi_bare.tif", "--nodata -3000 --scale 0.0001", 0.5, 80, []),
    ],
)
def test_packed_rasters_are_read_or_questioned(capsys, raster, flags, mean, pixels, notes):
    zone, said = zonal(capsys, raster, "zone.geojson", *flags.split())
    assert (zone["mean"], zone["pixels"], said) == (pytest.approx(mean), pixels, notes)


def read_tagged(tmp_path, usual, odd, dtype, tags, stated=None):
    """A raster whose first 20 rows of 100 are `odd`."""
    values = np.full((100, 100), usual, dtype)
    values[:20] = odd
    path = write_raster(tmp_path / "a.tif", values)
    with rasterio.open(path, "r+") as file:
        file.update_tags(**tags)
    zones = read_boundaries(features(a=box(116, 43, 117, 44)), "zones", "name").shapes
    with open_raster(path, stated=stated) as raster:
        (zone,) = zonal_means(raster, zones)
        return zone.mean, zone.missing, [each.code.removeprefix("geo.") for each in raster.notes()]


@pytest.mark.parametrize(
    ("usual", "odd", "dtype", "tags", "mean", "notes"),
    [
        (30, 254, "uint8", {"valid_range": "0, 100"}, 30, ["invalid"]),
        (30, 254, "uint8", {"valid_max": "100"}, 30, ["invalid"]),
        (0.5, -0.3, "float32", {"missing_value": "-0.3"}, 0.5, []),
        (50, -1, "int16", {"p#_FillValue": "-1", "p#scale_factor": "0.1", "lat#valid_range": "{0,9}"}, 5, ["scale_from_tags"]),
        (500, 1500, "int16", {"scale_factor": "0.001", "valid_range": "0.0, 1.0"}, 0.5, ["scale_from_tags", "invalid"]),
        (0.5, -3000, "float32", {"scale_factor": "0.0001", "_FillValue": "-3000"}, 0.5, ["already_scaled"]),
        (3, -1, "int16", {"scale_factor": "100", "_FillValue": "-1"}, 300, ["scale_may_divide"]),
    ],
)  # fmt: skip
def test_metadata_are_heeded(tmp_path, usual, odd, dtype, tags, mean, notes):
    assert read_tagged(tmp_path, usual, odd, dtype, tags) == (pytest.approx(mean), 2000, notes)


def test_a_result_of_1_1_0_reads_its_raster_as_then(tmp_path):
    tags = {"scale_factor": "0.5", "valid_range": "0, 100"}
    assert read_tagged(tmp_path, 200, 200, "uint8", tags, Stated(read_tags=False)) == (
        pytest.approx(200),
        0,
        [],
    )


def test_only_a_code_that_stands_apart_is_questioned(tmp_path):
    ramp = np.linspace(0.3, 0.8, 100)
    assert read_tagged(tmp_path, ramp, 0, "float32", {})[2] == ["likely_fill"]
    assert read_tagged(tmp_path, ramp - 0.29, 0, "float32", {})[2] == []
    assert read_tagged(tmp_path, np.arange(155, 255), 255, "uint8", {})[2] == []


def test_a_no_data_value_that_no_pixel_can_hold_is_refused(tmp_path):
    with refused("nodata_not_storable", "-0.3"):
        read_tagged(tmp_path, 5000, -3000, "int16", {}, Stated((-0.3,)))


def shapefile_parts(named_rings, encoding="gbk"):
    streams = {part: io.BytesIO() for part in ("shp", "shx", "dbf")}
    with shapefile.Writer(encoding=encoding, **streams) as writer:
        writer.field("名称", "C", 20)
        for name, rings in named_rings.items():
            writer.poly(rings)
            writer.record(name)
    return {part: stream.getvalue() for part, stream in streams.items()}


def zipped(**layers):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, parts in layers.items():
            for extension, content in parts.items():
                archive.writestr(f"{name}.{extension}", content)
    return stream.getvalue()


def kml(body):
    return f'<kml xmlns="http://earth.google.com/kml/2.1"><Document>{body}</Document></kml>'.encode()


def ring(points):
    return f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in points)}</coordinates></LinearRing>"


WITH_HOLE = (
    '<Placemark><ExtendedData><Data name="名称"><value>甲</value></Data></ExtendedData><MultiGeometry>'
    "<Point><coordinates>116,43</coordinates></Point>"
    f"<Polygon><outerBoundaryIs>{ring(SQUARE)}</outerBoundaryIs><innerBoundaryIs>{ring(HOLE)}</innerBoundaryIs>"
    "</Polygon></MultiGeometry></Placemark>"
)


@pytest.mark.parametrize(
    "content",
    [
        zipped(a=shapefile_parts({"甲": [SQUARE, HOLE]})),
        zipped(a=shapefile_parts({"甲": [SQUARE, HOLE]}, "utf-8") | {"cpg": b"UTF-8"}),
        zipped(a=shapefile_parts({"甲": [SQUARE, HOLE]}) | {"cpg": b"936"}),
        kml(WITH_HOLE + "<Placemark><Point><coordinates>116,43</coordinates></Point></Placemark>"),
        zipped(doc={"kml": kml(WITH_HOLE)}),
        json.dumps(
            {"features": [{"attributes": {"名称": "甲"}, "geometry": {"rings": [HOLE, SQUARE]}}]}
        ).encode(),
    ],
    ids=["gbk", "utf-8", "code page", "kml", "kmz", "esri"],
)
def test_a_hole_stays_a_hole(content):
    assert {name: shape.area for name, shape in read_boundaries(content, "a", "名称").shapes.items()} == {
        "甲": 0.75
    }


def test_a_deleted_row_does_not_shift_the_names():
    parts = shapefile_parts({"甲": [SQUARE], "乙": [HOLE[::-1]]})
    parts["dbf"] = parts["dbf"].replace(" 甲".encode("gbk"), "*甲".encode("gbk"))
    assert {name: s.area for name, s in read_boundaries(zipped(a=parts), "a", "名称").shapes.items()} == {
        "乙": 0.25
    }


def test_two_layers_are_not_joined_unasked():
    content = zipped(旗=shapefile_parts({"甲": [SQUARE]}), 草场=shapefile_parts({"乙": [HOLE[::-1]]}))
    for layer in ("", "县"):
        with refused("which_layer", "旗、草场"):
            read_boundaries(content, "a.zip", layer=layer)
    assert read_boundaries(content, "a.zip", layer="草场").shapes[""].area == 0.25


def test_doubtful_coordinates_are_refused_or_noted():
    with zipfile.ZipFile(CASES / "zone_shp_gk_gbk.zip") as archive:
        parts = {name[-3:]: archive.read(name) for name in archive.namelist()}
    prj = parts.pop("prj")
    for incomplete in (zipped(a=parts), parts["shp"]):
        with refused("shapefile_incomplete", ".prj"):
            read_boundaries(incomplete, "a")
    with refused("not_degrees"):  # the eastings carry a zone number that this system lacks
        read_boundaries(zipped(a=parts | {"prj": prj.replace(b"39500000", b"500000")}), "a")
    xian = rasterio.crs.CRS.from_epsg(2363).to_wkt().encode()
    assert "geo.old_datum" in [n.code for n in read_boundaries(zipped(a=parts | {"prj": xian}), "a").notes]
    with refused("shifted", "GCJ02"):
        read_boundaries(
            kml(WITH_HOLE.replace("</Placemark>", "<OvCoordType>GCJ02</OvCoordType></Placemark>")), "a"
        )
    with refused("not_polygon"):
        read_boundaries(features(a={"type": "LineString", "coordinates": SQUARE[:4]}), "a")


def test_no_boundary_file_opens_another(tmp_path):
    other = tmp_path / "other.kml"
    other.write_bytes(kml(WITH_HOLE))
    with refused("not_geojson"):
        read_boundaries(kml(f"<NetworkLink><Link><href>{other.as_uri()}</href></Link></NetworkLink>"), "a")
    with refused("not_geojson"):
        read_boundaries(f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]>'.encode() + kml("&e;"), "a")
    prj = f'GEOGCS["x",EXTENSION["PROJ4","+proj=longlat +nadgrids={other}"]]'.encode()
    with refused("crs_refers_elsewhere"):
        read_boundaries(zipped(a=shapefile_parts({"甲": [SQUARE]}) | {"prj": prj}), "a")


def test_a_geopackages_own_program_is_not_run():
    database = sqlite3.connect(":memory:")
    database.deserialize((CASES / "zone.gpkg").read_bytes())
    (table,) = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchone()
    database.executescript(
        f"CREATE VIEW v AS SELECT * FROM \"{table}\"; UPDATE gpkg_geometry_columns SET table_name = 'v'"
    )
    with refused("damaged"):
        read_boundaries(database.serialize(), "a")
