"""Opening a user's GeoTIFF so that it is the only thing opened.

GDAL would otherwise follow a virtual raster's sources, sidecar files, an overview file named in the
metadata, and datum grids named in the coordinate system, any of which may be a path or an address.
"""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.geo.crs import names_a_file
from monitoring.sheets.geo.packing import Extremes, Packing, Stated, read_packing

MOST_PIXELS = 50_000**2
LARGEST_BLOCK_BYTES = 64 * 2**20
# Exports often lose the tag that declares these as no data.
_FILL_VALUES, _FILL_BEYOND = (-9999, -32767, -32768, -99999), 1e30
_HIGHEST_INDEX = 2  # NDVI and EVI lie within ±1, but for stray pixels
_LONGEST_TAG = 2**20
_GEO_ASCII_TAG = 34737
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 128 * 2**20,
    "PROJ_NETWORK": "OFF",
}


def _coordinate_text(file: BinaryIO) -> bytes:
    """The text in which a TIFF may spell out its coordinate system. GDAL acts on it while opening."""
    head = file.read(16)
    if head[:4] not in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
        raise ValueError("not a TIFF")
    order = "<" if head.startswith(b"II") else ">"
    big = b"+" in head[:4]
    offset, count, entry = (
        struct.Struct(order + f) for f in (("Q", "Q", "HHQ8s") if big else ("I", "H", "HHI4s"))
    )
    file.seek(offset.unpack_from(head, offset.size)[0])
    entries = min(count.unpack(file.read(count.size))[0], 2**16)
    text = b""
    for tag, kind, length, place in entry.iter_unpack(file.read(entries * entry.size)):
        if tag == _GEO_ASCII_TAG and length > offset.size:
            if text or kind != 2 or length > _LONGEST_TAG:
                raise ValueError("malformed GeoTIFF text")
            file.seek(offset.unpack(place)[0])
            text = file.read(length)
    return text


@dataclass(frozen=True)
class Raster:
    """One band of an open GeoTIFF. `name` is what messages call it."""

    name: str
    dataset: DatasetReader
    band: int = 1
    fills: set[float] = field(default_factory=set, compare=False)  # undeclared ones met so far
    packing: Packing | None = None  # without it, the band's own scale and offset apply
    extremes: Extremes = field(default_factory=Extremes, compare=False)
    invalid: set[float] = field(default_factory=set, compare=False)  # met outside the valid range

    def _packing(self) -> Packing:
        return self.packing or Packing(
            self.dataset.scales[self.band - 1], self.dataset.offsets[self.band - 1]
        )

    def read(self, window: Window, source: DatasetReader | None = None) -> NDArray[np.float64]:
        """Scaled values, NaN where missing. `source` may be a warped view of this raster."""
        try:
            stored = (source or self.dataset).read(self.band, window=window, masked=True)
        except RasterioError:
            raise Refusal(note("geo.damaged", file=self.name)) from None
        values: NDArray[np.float64] = stored.data.astype(np.float64)
        values[np.ma.getmaskarray(stored) | np.isinf(values)] = np.nan
        packing = self._packing()
        if packing.fills:
            values[np.isin(values, packing.fills)] = np.nan
        if (invalid := (values < packing.valid[0]) | (values > packing.valid[1])).any():
            self.invalid.update(np.unique(values[invalid])[:5].tolist())
            values[invalid] = np.nan
        if (low := values <= _FILL_VALUES[0]).any() or (values > _FILL_BEYOND).any():
            filled = (low & np.isin(values, _FILL_VALUES)) | (np.abs(values) > _FILL_BEYOND)
            self.fills.update(np.unique(values[filled])[:5].tolist())
            values[filled] = np.nan
        self.extremes.add(values)
        return (
            values if (packing.scale, packing.offset) == (1, 0) else values * packing.scale + packing.offset
        )

    def notes(self) -> list[Note]:
        """About what has been read so far."""
        packing = self._packing()
        notes = list(packing.notes)
        likely = set(self.extremes.likely_fills())
        for code, stored in (
            ("undeclared_fill", self.fills),
            ("invalid", self.invalid),
            ("likely_fill", likely),
        ):
            if stored:
                notes.append(
                    note(f"geo.{code}", file=self.name, values=[f"{v:g}" for v in sorted(stored)[:5]])
                )
        highest = next((value for value in self.extremes.highest if value not in likely), 0.0)
        if packing.is_index and (highest := highest * packing.scale + packing.offset) > _HIGHEST_INDEX:
            notes.append(note("geo.likely_unscaled", file=self.name, highest=highest))
        return notes


def _unusable(dataset: DatasetReader, band: int | None) -> str | None:
    if dataset.tags(ns="OVERVIEWS") or dataset.tags(ns="GEOLOCATION"):
        return "refers_elsewhere"
    crs = dataset.crs
    if not crs or not (crs.is_geographic or crs.is_projected):
        return "no_crs"
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        return "no_crs"
    if dataset.width * dataset.height > MOST_PIXELS:
        return "too_large"
    if dataset.dtypes[0].startswith("complex"):
        return "complex"
    rows, columns = dataset.block_shapes[0]
    together = dataset.count if dataset.profile.get("interleave") == "pixel" else 1
    if rows * columns * together * np.dtype(dataset.dtypes[0]).itemsize > LARGEST_BLOCK_BYTES:
        return "not_tiled"
    if band is None:
        return "which_band" if dataset.count > 1 else None
    return None if 1 <= band <= dataset.count else "no_band"


@contextmanager
def open_raster(
    path: Path, name: str | None = None, band: int | None = None, stated: Stated | None = None
) -> Iterator[Raster]:
    """`band` counts from 1, and must be given where the file has several."""
    name = name or path.name
    with path.open("rb") as file:
        try:
            text = _coordinate_text(file)
        except (ValueError, OverflowError, OSError, struct.error):
            raise Refusal(note("geo.not_geotiff", file=name)) from None
    if names_a_file(text.decode("latin-1")):
        raise Refusal(note("geo.refers_elsewhere", file=name))
    with rasterio.Env(**_GDAL):
        try:
            with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                dataset = rasterio.open(path.absolute(), driver="GTiff", GEOREF_SOURCES="INTERNAL")
        except (RasterioError, CRSError, UnicodeError):
            raise Refusal(note("geo.damaged", file=name)) from None
        with dataset:
            if why := _unusable(dataset, band):
                raise Refusal(note(f"geo.{why}", file=name, bands=dataset.count))
            try:
                packing = read_packing(dataset, band or 1, name, stated or Stated())
            except (RasterioError, UnicodeError):
                raise Refusal(note("geo.damaged", file=name)) from None
            yield Raster(name, dataset, band or 1, packing=packing)
