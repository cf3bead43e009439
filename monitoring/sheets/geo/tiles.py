"""Web Mercator tiles from a user's GeoTIFF or MBTiles file, for the base of a map."""

import io
import math
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Literal, TypedDict

import numpy as np
from PIL import Image
from rasterio.enums import ColorInterp, Resampling
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader
from rasterio.transform import from_bounds
from rasterio.vrt import WarpedVRT
from rasterio.warp import transform_bounds

from monitoring.methods.notes import Refusal, note
from monitoring.sheets.geo.crs import CPLE_BaseError
from monitoring.sheets.geo.geotiff import open_raster

TILE_PIXELS = 256
DEEPEST_ZOOM = 22
HALF_WORLD_M = math.pi * 6378137
PICTURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp"}
_QUERY_SECONDS = 20
_LARGEST_TILE_BYTES = 2**23


class Layout(TypedDict):
    format: Literal["geotiff", "mbtiles"]
    bounds: list[float]  # west, south, east, north, in degrees
    zooms: list[int]  # the least and the greatest at which it has tiles
    stretch: list[float]  # of a GeoTIFF: the values drawn as black and as white


def picture_type(content: bytes) -> str | None:
    return next((name for start, name in PICTURES.items() if content.startswith(start)), None)


@contextmanager
def _mbtiles(path: Path) -> Iterator[sqlite3.Connection]:
    """`tiles` is often a view, which the file defines: so it is read-only, and limited in time and size."""
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro&immutable=1", uri=True)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LARGEST_TILE_BYTES)
        deadline = time.monotonic() + _QUERY_SECONDS
        database.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        yield database


def _corner(zoom: int, column: int, row_from_south: int) -> tuple[float, float]:
    north = math.pi * (2 * row_from_south / 2**zoom - 1)
    return column / 2**zoom * 360 - 180, math.degrees(math.atan(math.sinh(north)))


def _mbtiles_layout(path: Path, name: str) -> Layout:
    try:
        with _mbtiles(path) as database:
            least, greatest = database.execute(
                "SELECT min(zoom_level), max(zoom_level) FROM tiles"
            ).fetchone()
            if not 0 <= least <= greatest <= DEEPEST_ZOOM:
                raise ValueError("no such zoom")
            extent = "min(tile_column), min(tile_row), max(tile_column) + 1, max(tile_row) + 1"
            ends = database.execute(f"SELECT {extent} FROM tiles WHERE zoom_level = ?", [greatest]).fetchone()
            (sample,) = database.execute("SELECT tile_data FROM tiles LIMIT 1").fetchone()
            bounds = [*_corner(greatest, *ends[:2]), *_corner(greatest, *ends[2:])]
            is_picture = picture_type(sample)
    except (sqlite3.Error, TypeError, ValueError, OverflowError, AttributeError):
        raise Refusal(note("maps.not_mbtiles", file=name)) from None
    if not is_picture:
        raise Refusal(note("maps.vector_tiles", file=name))
    return {"format": "mbtiles", "bounds": bounds, "zooms": [int(least), int(greatest)], "stretch": []}


def _colour_bands(dataset: DatasetReader) -> list[int]:
    return [1, 2, 3] if dataset.count >= 3 else [1]


def _geotiff_layout(path: Path, name: str) -> Layout:
    with open_raster(path, name, band=1) as raster:
        dataset, stretch = raster.dataset, [0.0, 255.0]
        try:
            bounds = list(transform_bounds(dataset.crs, "EPSG:4326", *dataset.bounds))
            if dataset.dtypes[0] != "uint8":
                bands = _colour_bands(dataset)
                sample = dataset.read(bands, out_shape=(len(bands), 256, 256), masked=True)
                values = np.ma.masked_invalid(sample).compressed()
                stretch = np.percentile(values, [2, 98]).tolist() if values.size else stretch
        except (RasterioError, CPLE_BaseError):
            raise Refusal(note("geo.damaged", file=name)) from None
        if not (np.isfinite(bounds).all() and bounds[0] < bounds[2]):
            raise Refusal(note("geo.no_crs", file=name, bands=dataset.count))
        finest = math.ceil(math.log2(360 * dataset.width / TILE_PIXELS / (bounds[2] - bounds[0])))
    zooms = [0, min(max(finest + 1, 0), DEEPEST_ZOOM)]
    return {"format": "geotiff", "bounds": bounds, "zooms": zooms, "stretch": stretch}


def read_layout(path: Path, name: str) -> Layout:
    """Raises Refusal unless the file is a GeoTIFF, or MBTiles of pictures."""
    with path.open("rb") as file:
        head = file.read(16)
    if head == b"SQLite format 3\0":
        return _mbtiles_layout(path, name)
    if head[:2] not in (b"II", b"MM"):
        raise Refusal(note("maps.not_a_base_map", file=name))
    return _geotiff_layout(path, name)


def _drawn(dataset: DatasetReader, stretch: list[float], zoom: int, column: int, row: int) -> bytes | None:
    side = 2 * HALF_WORLD_M / 2**zoom
    west, north = column * side - HALF_WORLD_M, HALF_WORLD_M - row * side
    place = from_bounds(west, north - side, west + side, north, TILE_PIXELS, TILE_PIXELS)
    grid = {"crs": "EPSG:3857", "transform": place, "width": TILE_PIXELS, "height": TILE_PIXELS}
    has_alpha = ColorInterp.alpha in dataset.colorinterp
    with WarpedVRT(dataset, **grid, resampling=Resampling.nearest, add_alpha=not has_alpha) as tile:
        values = tile.read(_colour_bands(dataset)).astype(float)
        shown = (tile.read(tile.colorinterp.index(ColorInterp.alpha) + 1) > 0) & np.isfinite(values).all(
            axis=0
        )
    if not shown.any():
        return None
    values = np.nan_to_num(values)
    if dataset.colorinterp[0] == ColorInterp.palette:
        palette = dataset.colormap(1)
        colours = np.array([palette[index][:3] for index in sorted(palette)])[values[0].astype(int)]
    else:
        grey = np.clip((values - stretch[0]) / ((stretch[1] - stretch[0]) or 1), 0, 1) * 255
        colours = np.broadcast_to(grey.transpose(1, 2, 0).round(), (TILE_PIXELS, TILE_PIXELS, 3))
    content = io.BytesIO()
    Image.fromarray(np.dstack([colours, shown * 255]).astype(np.uint8)).save(content, "PNG")
    return content.getvalue()


def read_tile(path: Path, layout: Layout, zoom: int, column: int, row: int) -> bytes | None:
    """Rows count from the north. None where the file has nothing."""
    if zoom > DEEPEST_ZOOM or max(column, row) >= 2**zoom:
        return None
    try:
        if layout["format"] == "geotiff":
            with open_raster(path, band=1) as raster:
                return _drawn(raster.dataset, layout["stretch"], zoom, column, row)
        with _mbtiles(path) as database:
            query = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
            stored = database.execute(query, [zoom, column, 2**zoom - 1 - row]).fetchone()
    except (RasterioError, CPLE_BaseError, sqlite3.Error):  # beyond its projection, or a damaged part
        return None
    return stored[0] if stored and isinstance(stored[0], bytes) and picture_type(stored[0]) else None
