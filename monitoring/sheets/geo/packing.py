"""How a raster's stored numbers become values: its fill values, valid range and scale, wherever it gives them."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from rasterio.io import DatasetReader
from rasterio.windows import Window

from monitoring.methods.notes import Note, Refusal, note

Floats = NDArray[np.float64]

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_INDEX = re.compile(r"(?<![a-z])(?:ndvi|evi)(?![a-z])|植被指数", re.IGNORECASE)
# Products mark missing pixels with these, but each could also be a measurement.
_CUSTOMARY_FILLS = (-28672, -3000, -1000, -999, -999.9, -99, -99.9, -128, 255, 999, 9999, 32767, 65535, 99999)
_SAMPLE_SIDE = 128


@dataclass(frozen=True)
class Stated:
    """What the user says of a raster. `nodata` are stored values, and add to those that the file declares."""

    nodata: tuple[float, ...] = ()
    scale: float | None = None
    # Release 1.1.0 read only GeoTIFF's own no-data value and scale. Its results are verified that way.
    read_tags: bool = True

    @classmethod
    def of(cls, nodata: float | None, scale: float | None, read_tags: bool = True) -> "Stated":
        return cls(() if nodata is None else (nodata,), scale, read_tags)


@dataclass(frozen=True)
class Packing:
    """value = stored × scale + offset, unless it is one of `fills` or lies outside `valid`."""

    scale: float = 1.0
    offset: float = 0.0
    fills: tuple[float, ...] = ()
    valid: tuple[float, float] = (-math.inf, math.inf)
    is_index: bool = False  # NDVI or EVI, which lie within ±1
    notes: tuple[Note, ...] = ()


def _numbers(tags: Mapping[str, str], *names: str) -> list[float]:
    return [float(text) for name in names for text in _NUMBER.findall(tags.get(name, ""))]


def _tags(dataset: DatasetReader, band: int) -> dict[str, str]:
    """By bare name: `_FillValue` and `NDVI#_FillValue` are `fillvalue`. The band's outrank the file's."""
    own = dataset.tags(band)
    variable = own.get("NETCDF_VARNAME")
    whole = dataset.tags()
    if variable is None:  # a converted netCDF file keeps the attributes of its coordinates too
        prefixes = {name.partition("#")[0] for name in whole if "#" in name}
        variables = {
            p for p in prefixes if not re.fullmatch(r"nc_global|lat\w*|lon\w*|[xy]|time|crs", p, re.I)
        }
        variable = variables.pop() if len(variables) == 1 else ""
    tags = {name.removeprefix(f"{variable}#"): value for name, value in whole.items()} | own
    return {re.sub(r"[_ ]", "", name).lower(): value for name, value in tags.items()}


def _sample(dataset: DatasetReader, band: int, fills: list[float]) -> Floats:
    """Stored values from up to 25 windows spread over the raster."""
    height, width = (min(_SAMPLE_SIDE, size) for size in dataset.shape)
    tops, lefts = (
        set(np.linspace(0, spare, 5).astype(int))
        for spare in (dataset.height - height, dataset.width - width)
    )
    windows = [Window(left, top, width, height) for top in tops for left in lefts]
    values = np.concatenate([dataset.read(band, window=w, masked=True).compressed() for w in windows])
    return values[np.isfinite(values) & ~np.isin(values, fills)].astype(np.float64)


def _as_stored(value: float, dtype: np.dtype) -> float | None:
    """None if a pixel of this type cannot hold it."""
    if dtype.kind == "f":
        with np.errstate(over="ignore"):
            return float(dtype.type(value))
    limits = np.iinfo(dtype)
    return value if float(value).is_integer() and limits.min <= value <= limits.max else None


def _valid_range(tags: Mapping[str, str]) -> tuple[float, float]:
    ends = _numbers(tags, "validrange")
    if len(ends) == 2:
        return min(ends), max(ends)
    return min(_numbers(tags, "validmin"), default=-math.inf), max(
        _numbers(tags, "validmax"), default=math.inf
    )


def _from_tags(dataset: DatasetReader, band: int, name: str, own: Packing) -> Packing:
    """Files converted from HDF or netCDF carry their packing as attributes."""
    tags, dtype = _tags(dataset, band), np.dtype(dataset.dtypes[band - 1])
    declared = (_as_stored(value, dtype) for value in _numbers(tags, "fillvalue", "missingvalue", "nodata"))
    fills = [value for value in declared if value is not None]
    words = (name, dataset.descriptions[band - 1] or "", tags.get("units", ""), tags.get("longname", ""))
    packing = replace(
        own, fills=tuple(fills), valid=_valid_range(tags), is_index=bool(_INDEX.search(" ".join(words)))
    )
    scale = next(filter(None, _numbers(tags, "scalefactor", "scale")), 1.0)
    offset = next(iter(_numbers(tags, "addoffset", "offset")), 0.0)
    if (own.scale, own.offset) == (1, 0) and (scale, offset) != (1, 0):
        if dtype.kind == "f" and (_sample(dataset, band, fills) % 1).any():
            left_over = note("geo.already_scaled", file=name, scale=scale)
            return replace(packing, valid=own.valid, notes=(left_over,))
        applied = note("geo.scale_from_tags", file=name, scale=scale, offset=offset)
        packing = replace(packing, scale=scale, offset=offset, notes=(applied,))
    if packing.scale >= 100 and math.log10(packing.scale).is_integer():
        # MODIS vegetation indices state the number to divide by.
        if packing.is_index or packing.valid[1] == packing.scale:
            divided = note("geo.scale_divides", file=name, scale=packing.scale)
            scale, offset = 1 / packing.scale, -packing.offset / packing.scale
            return replace(packing, scale=scale, offset=offset, notes=(divided,))
        return replace(packing, notes=(note("geo.scale_may_divide", file=name, scale=packing.scale),))
    if packing.scale > 0 and packing.valid != own.valid and (packing.scale, packing.offset) != (1, 0):
        # The range is of stored numbers by convention, but some products give it for the values.
        sample = _sample(dataset, band, fills)
        low, high = ((end - packing.offset) / packing.scale for end in packing.valid)
        as_stored = np.count_nonzero((sample >= packing.valid[0]) & (sample <= packing.valid[1]))
        as_values = np.count_nonzero((sample >= low) & (sample <= high))
        if "." in tags.get("validrange", tags.get("validmax", "")) and as_values > 2 * as_stored:
            return replace(packing, valid=(low, high))
    return packing


def read_packing(dataset: DatasetReader, band: int, name: str, stated: Stated) -> Packing:
    packing = Packing(dataset.scales[band - 1], dataset.offsets[band - 1])
    if stated.read_tags:
        packing = _from_tags(dataset, band, name, packing)
    dtype = np.dtype(dataset.dtypes[band - 1])
    for value in stated.nodata:
        if (stored := _as_stored(value, dtype)) is None:
            raise Refusal(note("geo.nodata_not_storable", file=name, value=value, type=dtype.name))
        packing = replace(packing, fills=(*packing.fills, stored))
    if stated.scale is None:
        return packing
    if not stated.scale or not math.isfinite(stated.scale):
        raise Refusal(note("geo.bad_scale", file=name))
    return replace(packing, scale=stated.scale, notes=())


@dataclass
class Extremes:
    """The two lowest and two highest stored values that were used, which show an undeclared fill value."""

    lowest: list[float] = field(default_factory=list)
    highest: list[float] = field(default_factory=list)
    pixels: int = 0
    zeros: int = 0

    def add(self, stored: Floats) -> None:
        values = stored[~np.isnan(stored)]
        if not values.size:
            return
        low, high = values.min(), values.max()
        inner = values.min(where=values > low, initial=high), values.max(where=values < high, initial=low)
        ends = sorted({*self.lowest, *self.highest, *map(float, (low, high, *inner))})
        self.lowest, self.highest = ends[:2], ends[::-1][:2]
        self.pixels += values.size
        self.zeros += int(np.count_nonzero(values == 0))

    def likely_fills(self) -> Iterator[float]:
        """A customary code that stands apart from all other values; or many zeros that do."""
        if len(self.lowest) < 2:
            return
        for (end, nearest), far in ((self.lowest, self.highest[0]), (self.highest, self.lowest[0])):
            gap, spread = abs(end - nearest), abs(far - nearest)
            if np.isclose(end, _CUSTOMARY_FILLS, rtol=1e-7).any() and gap > max(1, spread / 100):
                yield end
            elif end == 0 and self.zeros > max(10, self.pixels / 20) and gap > spread / 10 > 0:
                yield 0.0
