"""Applying each grassland type's model to every pixel of that type, one window at a time."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.windows import Window

from monitoring.methods.notes import Refusal, note
from monitoring.methods.regions.regression import Model
from monitoring.sheets.geo.geotiff import Raster
from monitoring.sheets.geo.grid import Floats, Grid, inside

PREVIEW_PIXELS = 400
MOST_CODES = 1000


@dataclass
class Tally:
    """One grassland type in one zone. The last two cover only the predicted area."""

    area_hm2: float = 0.0
    predicted_hm2: float = 0.0
    outside_hm2: float = 0.0  # beyond the calibration range
    weighted_predictors: Any = 0.0

    @property
    def mean_predictors(self) -> list[float]:
        return [float(total) for total in self.weighted_predictors / self.predicted_hm2]


@dataclass
class Prediction:
    """`tallies` has the whole region first, then each zone. `preview` is every `step`th pixel."""

    tallies: list[dict[str, Tally]]
    step: int
    preview: NDArray[np.float32]
    other_codes: Counter[int] = field(default_factory=Counter)  # pixels of codes that have no type
    extremes: dict[tuple[str, int], tuple[float, float]] = field(default_factory=dict)  # by type, predictor

    def widen(self, name: str, values: Sequence[Floats]) -> None:
        for index, each in enumerate(values):
            low, high = self.extremes.get((name, index), (math.inf, -math.inf))
            self.extremes[name, index] = np.fmin.reduce(each, initial=low), np.fmax.reduce(each, initial=high)


def _codes(type_map: Raster, window: Window, within: NDArray[np.bool_]) -> tuple[Floats, dict[int, int]]:
    codes = np.where(within, type_map.read(window), np.nan)
    distinct, counts = np.unique(codes[~np.isnan(codes)], return_counts=True)
    if len(distinct) > MOST_CODES or (distinct % 1).any():
        raise Refusal(note("geo.not_a_type_map", file=type_map.name))
    return codes, {int(code): int(count) for code, count in zip(distinct, counts, strict=True)}


def legend_codes(type_map: Raster, most_windows: int = 40) -> list[int]:
    """The pixel values in windows spread over a map: all of them, unless the map is large."""
    windows = Grid(type_map).windows()
    codes: set[int] = set()
    for window in windows[:: math.ceil(len(windows) / most_windows)]:
        codes.update(_codes(type_map, window, np.ones((window.height, window.width), bool))[1])
    return sorted(codes)


def _tally(tally: Tally, areas: Floats, values: Sequence[Floats], model: Model | None) -> None:
    tally.area_hm2 += float(areas.sum())
    if model:
        known = ~np.isnan(sum(values))
        areas, values = areas[known], [each[known] for each in values]
        tally.predicted_hm2 += float(areas.sum())
        tally.outside_hm2 += float(areas[model.outside(values)].sum())
        tally.weighted_predictors += np.array([(areas * each).sum() for each in values])


def _create(path: Path, grid: Grid) -> Any:
    output = rasterio.open(
        path.absolute(),
        "w",
        driver="GTiff",
        width=grid.width,
        height=grid.height,
        count=1,
        dtype="float32",
        nodata=math.nan,
        crs=grid.crs,
        transform=grid.transform,
        tiled=True,
        compress="deflate",
        zlevel=1,
        predictor=3,
        bigtiff="if_safer",
    )
    output.set_band_description(1, "carbon sequestration rate")
    output.set_band_unit(1, "t C/hm2/a")
    return output


def predict(
    type_map: Raster,
    types: Mapping[int, str],
    predictors: Sequence[Raster],
    models: Mapping[str, Model],
    outlines: Sequence[Any],
    path: Path,
    progress: Callable[[float], None],
) -> Prediction:
    """Write each pixel's rate in t C/hm²/a to a GeoTIFF on the type map's grid, and tally the zones.

    rate = intercept + Σ slope × predictor, with the model of the pixel's grassland type. A pixel belongs to
    the zone that holds its centre, and is weighted by its true area in hm².

    Source: 草地固碳速率监测技术规程 §5.2. That defers to DB15/T 3763, which is not implemented.

    Args:
        type_map: a code for each pixel's grassland type.
        types: code → grassland type.
        predictors: in the order and the units in which the models were fitted.
        models: grassland type → its model, from `regression.fit`.
        outlines: the region's boundary, then each zone's.
        path: the file to write.
        progress: is told the share that is done, 0 to 1.
    """
    grid = Grid(type_map)
    step = math.ceil(max(grid.width, grid.height) / PREVIEW_PIXELS)
    preview = np.full((math.ceil(grid.height / step), math.ceil(grid.width / step)), np.nan, np.float32)
    result = Prediction([{} for _ in outlines], step, preview)
    windows = grid.windows()
    with ExitStack() as stack:
        readers = [grid.reader(predictor, stack) for predictor in predictors]
        output = stack.enter_context(_create(path, grid))
        for done, window in enumerate(windows):
            progress(done / len(windows))
            if (within := inside(outlines[0], window)) is None:
                continue
            codes, counts = _codes(type_map, window, within)
            result.other_codes.update({code: n for code, n in counts.items() if code not in types})
            if not (present := [code for code in counts if code in types]):
                continue
            layers = [read(window) for read in readers]
            zones = [within, *(inside(outline, window) for outline in outlines[1:])]
            grassland = np.isin(codes, present)
            areas = np.zeros(codes.shape)
            areas[grassland] = grid.areas_hm2(window, grassland)
            rates = np.full(codes.shape, np.nan, np.float32)
            for code in present:
                own, model = codes == code, models.get(types[code])
                if model:
                    values = [layer[own] for layer in layers]
                    rates[own] = model.predict(values)
                    result.widen(types[code], values)
                for tallies, zone in zip(result.tallies, zones, strict=True):
                    if zone is not None and (part := own & zone).any():
                        tally = tallies.setdefault(types[code], Tally())
                        _tally(tally, areas[part], [layer[part] for layer in layers], model)
            output.write(rates, 1, window=window)
            thinned = rates[-window.row_off % step :: step, -window.col_off % step :: step]
            top, left = math.ceil(window.row_off / step), math.ceil(window.col_off / step)
            preview[top : top + thinned.shape[0], left : left + thinned.shape[1]] = thinned
    return result
