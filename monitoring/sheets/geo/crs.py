"""Coordinate systems that users' files name."""

import re
from collections.abc import Callable

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio._err import CPLE_BaseError  # GDAL's own errors have no public name
from rasterio.crs import CRS
from rasterio.errors import CRSError
from rasterio.warp import transform

from monitoring.methods.notes import Note, Refusal, note

Floats = NDArray[np.float64]

WGS84 = "EPSG:4326"
_DEGREES = re.compile(r"(CRS:?84|EPSG:[\d.]*:?(4326|4490))$", re.IGNORECASE)
_EPSG = re.compile(r"EPSG:[\d.]*:?(\d{4,5})$", re.IGNORECASE)
_WKT = re.compile(r"(?:PROJ|GEOG|COMPD_|COMPOUND|GEOD)CR?S\s*\[", re.IGNORECASE)
_NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|PROJ4_GRIDS|\b(?:init|file|model|\w*grids)\s*=(?!@null[\s\"])", re.IGNORECASE
)
_OLD_DATUM = re.compile(r"Beijing[ _]1954|Xi'?an[ _]1980", re.IGNORECASE)


def names_a_file(definition: str) -> bool:
    """PROJ would open a datum grid that a coordinate system names, at any path or address."""
    return _NAMES_A_FILE.search(definition) is not None


def project(source: CRS | str, target: CRS | str, points: Floats) -> Floats:
    """Rows of (x, y). A point that the target system cannot hold becomes NaN."""
    try:
        moved = np.column_stack(transform(source, target, points[:, 0], points[:, 1]))
    except CPLE_BaseError:
        return np.full(points.shape, np.nan)
    return np.where(np.isfinite(moved), moved, np.nan)


def _parsed(definition: str, file: str) -> CRS:
    if names_a_file(definition) or re.search(
        r"\b(?:EXTENSION|REMARK|GEOIDMODEL)\s*[\[(]|PROJ-based", definition, re.I
    ):
        raise Refusal(note("geo.crs_refers_elsewhere", file=file))
    try:
        with rasterio.Env(PROJ_NETWORK="OFF"):
            if _WKT.match(definition):
                return CRS.from_wkt(definition)
            return CRS.from_epsg(int(code[1]) if (code := _EPSG.search(definition)) else 0)
    except CRSError:
        raise Refusal(note("geo.not_degrees", file=file)) from None


def to_degrees(definition: str, file: str, notes: list[Note]) -> Callable[[Floats], Floats]:
    """Converts rows of (x, y) from a system given by its EPSG name or as WKT. Empty means degrees already."""
    if not definition or _DEGREES.search(definition):
        return lambda points: points
    source = _parsed(definition, file)
    if datum := _OLD_DATUM.search(source.to_wkt()):
        notes.append(note("geo.old_datum", file=file, datum=datum[0].replace("_", " ")))

    def convert(points: Floats) -> Floats:
        degrees = project(source, WGS84, points)
        # A Gauss-Krüger easting with its zone number, in a system without one, lands far off and stays there.
        if not np.allclose(project(WGS84, source, degrees), points, rtol=0, atol=1):
            raise Refusal(note("geo.not_degrees", file=file))
        return degrees

    return convert
