"""`grassland calc zonal`: the mean of a GeoTIFF in each zone, weighted by true pixel area."""

import argparse
from pathlib import Path
from typing import Any

from grassland.calc.output import table, with_notes, worded
from monitoring.methods.notes import note
from monitoring.sheets.geo.boundaries import read_boundaries
from monitoring.sheets.geo.geotiff import open_raster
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
    parser.add_argument("boundaries", type=Path, help="the zones, as GeoJSON")
    parser.add_argument("--name-field", required=True, metavar="F", help="the property that names a zone")
    parser.add_argument("--band", type=int, help="which band, from 1, if the file has several")


def run(options: argparse.Namespace) -> dict[str, Any]:
    found = read_boundaries(options.boundaries.read_bytes(), options.boundaries.name, options.name_field)
    with open_raster(options.raster, band=options.band) as raster:
        means = zonal_means(raster, found.shapes)
    notes = [*found.notes, *raster.notes()]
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
