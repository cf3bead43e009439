"""A raster's grid: its windows, the true area of its pixels, and other layers laid on it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio._err import CPLE_BaseError  # GDAL's own errors have no public name
from rasterio.enums import Resampling
from rasterio.features import geometry_mask
from rasterio.transform import Affine
from rasterio.vrt import WarpedVRT
from rasterio.windows import Window

from monitoring.methods.notes import Refusal, note
from monitoring.sheets.geo.crs import WGS84, project
from monitoring.sheets.geo.geotiff import Raster

WINDOW_ROWS, WINDOW_COLUMNS = 256, 4096
_NODES_ACROSS, _NODES_DOWN = 49, 257
_SEMI_MAJOR_M, _ECCENTRICITY_2 = 6378137.0, 0.00669437999014
_LONGEST_EDGE_DEGREES = 0.02

Floats = NDArray[np.float64]


def _apply(affine: Affine, x: Floats, y: Floats) -> Floats:
    a, b, c, d, e, f = affine[:6]
    return np.column_stack([a * x + b * y + c, d * x + e * y + f])


def _on_ellipsoid(degrees: Floats) -> Floats:
    """Earth-centred coordinates in metres."""
    longitude, latitude = np.radians(degrees).T
    normal = _SEMI_MAJOR_M / np.sqrt(1 - _ECCENTRICITY_2 * np.sin(latitude) ** 2)
    ring = normal * np.cos(latitude)
    height = normal * (1 - _ECCENTRICITY_2) * np.sin(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), height])


def _between(nodes: Floats, values: Floats, at: Floats) -> Floats:
    """Linear interpolation of the rows of `values`."""
    place = np.interp(at, nodes, np.arange(len(nodes)))
    below = place.astype(int)
    above = np.minimum(below + 1, len(nodes) - 1)
    return values[below] + (values[above] - values[below]) * (place - below)[:, None]


class Grid:
    def __init__(self, raster: Raster) -> None:
        self.name = raster.name
        dataset = raster.dataset
        self.crs, self.transform = dataset.crs, dataset.transform
        self.width: int = dataset.width
        self.height: int = dataset.height
        self._areas: tuple[Floats, Floats, Floats] | None = None

    def windows(self) -> list[Window]:
        return [
            Window(left, top, min(WINDOW_COLUMNS, self.width - left), min(WINDOW_ROWS, self.height - top))
            for top in range(0, self.height, WINDOW_ROWS)
            for left in range(0, self.width, WINDOW_COLUMNS)
        ]

    def pixels_of(self, degrees: Floats) -> Floats:
        """Rows of (longitude, latitude) as fractional (column, row)."""
        return _apply(~self.transform, *project(WGS84, self.crs, degrees).T)

    def _measure(self) -> tuple[Floats, Floats, Floats]:
        """Pixel area varies slowly, so it is measured on the ellipsoid at a lattice and interpolated."""
        across = np.linspace(0.5, self.width - 0.5, min(self.width, _NODES_ACROSS))
        down = np.linspace(0.5, self.height - 0.5, min(self.height, _NODES_DOWN))
        columns, rows = (axis.ravel() for axis in np.meshgrid(across, down))

        def ground(right: float, lower: float) -> Floats:
            points = _apply(self.transform, columns + right, rows + lower)
            degrees = project(self.crs, WGS84, points)
            return _on_ellipsoid(np.where(np.abs(degrees[:, 1:]) <= 90, degrees, np.nan))

        sides = np.cross(ground(0.25, 0) - ground(-0.25, 0), ground(0, 0.25) - ground(0, -0.25))
        areas = 4 * np.linalg.norm(sides, axis=1) / 1e4
        return across, down, areas.reshape(len(down), len(across))

    def areas_hm2(self, window: Window, wanted: NDArray[np.bool_]) -> Floats:
        """The ground area of the `wanted` pixels of a window, whatever the projection."""
        self._areas = self._areas or self._measure()
        across, down, lattice = self._areas
        by_row = _between(down, lattice, window.row_off + 0.5 + np.arange(window.height))
        areas = _between(across, by_row.T, window.col_off + 0.5 + np.arange(window.width)).T[wanted]
        if not np.isfinite(areas).all():
            raise Refusal(note("geo.off_the_earth", file=self.name))
        return areas

    def outline(self, boundary: Any) -> Any:
        """A boundary in this grid's (column, row) coordinates; empty where the projection cannot hold it."""
        dense = shapely.segmentize(boundary, _LONGEST_EDGE_DEGREES)
        points = self.pixels_of(shapely.get_coordinates(dense))
        if not np.isfinite(points).all():
            return shapely.Polygon()
        placed = shapely.make_valid(shapely.transform(dense, lambda _: points), method="structure")
        shapely.prepare(placed)
        return placed

    def share_beyond(self, outline: Any) -> float:
        """How much of an outline lies outside the raster."""
        if not outline.area:
            return 1.0
        return float(1 - outline.intersection(shapely.box(0, 0, self.width, self.height)).area / outline.area)

    def reader(self, raster: Raster, stack: ExitStack) -> Callable[[Window], Floats]:
        """Reads `raster` by this grid's windows: each pixel takes the value under its centre."""
        own = raster.dataset
        if (own.crs, own.transform, own.shape) == (self.crs, self.transform, (self.height, self.width)):
            return raster.read
        try:
            view = WarpedVRT(
                own,
                crs=self.crs,
                transform=self.transform,
                width=self.width,
                height=self.height,
                resampling=Resampling.nearest,
                tolerance=0.001,
                dtype="float64",
                nodata=math.nan,
            )
        except CPLE_BaseError:
            raise Refusal(note("geo.no_crs", file=raster.name)) from None
        return partial(raster.read, source=stack.enter_context(view))


def inside(outline: Any, window: Window) -> NDArray[np.bool_] | None:
    """The pixels whose centres lie in an outline, or None where the window has no part of it."""
    left, top, shape = window.col_off, window.row_off, (window.height, window.width)
    frame = shapely.box(left, top, left + window.width, top + window.height)
    if not outline.intersects(frame):
        return None
    if outline.contains(frame):
        return np.ones(shape, bool)
    parts = [part for part in shapely.get_parts(outline.intersection(frame)) if part.area]
    return geometry_mask(parts, shape, Affine.translation(left, top), invert=True) if parts else None


def values_at(raster: Raster, degrees: Sequence[tuple[float, float]]) -> Iterator[float | None]:
    """The value of the pixel under each (longitude, latitude)."""
    grid = Grid(raster)
    for point in degrees:
        column, row = grid.pixels_of(np.array([point], float))[0]
        if 0 <= column < grid.width and 0 <= row < grid.height:
            value = float(raster.read(Window(int(column), int(row), 1, 1))[0, 0])
            yield None if math.isnan(value) else value
        else:
            yield None
