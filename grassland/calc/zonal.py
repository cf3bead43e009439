"""`grassland calc zonal`: the mean of a GeoTIFF in each zone, weighted by true pixel area."""

import argparse
from pathlib import Path
from typing import Any

from grassland.calc.output import table, with_notes, worded
from monitoring.methods.notes import note
from monitoring.sheets.geo.boundaries import read_boundaries
from monitoring.sheets.geo.geotiff import open_raster
from monitoring.sheets.geo.packing import Stated
from monitoring.sheets.geo.zonal import zonal_means
from monitoring.text import Text

HEADERS = (
    Text("Zone", "分区"),
    Text("Pixels", "像元数"),
    Text("Area (hm²)", "面积（hm²）"),
    Text("Mean", "均值"),
)
WORTH_A_NOTE = 0.001


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("raster", type=Path, help="a GeoTIFF in any projection")
    parser.add_argument(
        "boundaries",
        type=Path,
        help="the zones: GeoJSON, zipped Shapefile, KML, KMZ, GeoPackage or Esri JSON",
    )
    parser.add_argument("--name-field", required=True, metavar="F", help="the property that names a zone")
    parser.add_argument("--band", type=int, help="which band, from 1, if the file has several")
    parser.add_argument(
        "--nodata",
        type=float,
        action="append",
        metavar="V",
        help="a stored value that means no data; may be repeated",
    )
    parser.add_argument(
        "--scale", type=float, help="multiply the stored values by this, whatever the file says"
    )
    parser.add_argument("--layer", help="which layer of the boundaries, if the file has several")


def run(options: argparse.Namespace) -> dict[str, Any]:
    path = options.boundaries
    boundaries = read_boundaries(path.read_bytes(), path.name, options.name_field, options.layer or "")
    stated = Stated(tuple(options.nodata or ()), options.scale)
    with open_raster(options.raster, band=options.band, stated=stated) as raster:
        means = zonal_means(raster, boundaries.shapes)
    notes = [*boundaries.notes, *raster.notes()]
    for zone in means:
        if not zone.pixels:
            notes.append(note("geo.zone_empty", zone=zone.zone))
        elif zone.share_beyond > WORTH_A_NOTE:
            notes.append(note("geo.zone_beyond", zone=zone.zone, percent=100 * zone.share_beyond))
    zones = [
        {
            "zone": z.zone,
            "pixels": z.pixels,
            "mean": z.mean,
            "area_hm2": z.area_hm2,
            "missing_pixels": z.missing,
        }
        for z in means
    ]
    return {"zones": zones, "warnings": worded(notes, options.lang)}


def show(result: dict[str, Any], language: str) -> str:
    rows = [
        (z["zone"], z["pixels"], f"{z['area_hm2']:,.1f}", None if z["mean"] is None else f"{z['mean']:.6g}")
        for z in result["zones"]
    ]
    return with_notes([table(HEADERS, rows, language)], result["warnings"])
