"""A tower's netCDF file, classic or netCDF-4, as a table: each variable along time is a column."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from monitoring.methods.flux.series import DAY_S, Floats
from monitoring.methods.notes import note
from monitoring.sheets.cells import Cell
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.flux.layout import MOST_VALUES
from monitoring.sheets.table import Problem, SheetErrors, refuse

CLASSIC, HDF5 = (b"CDF\x01", b"CDF\x02"), b"\x89HDF"
MARKS = (*CLASSIC, b"CDF\x05", HDF5)
_SINCE = re.compile(
    r"(second|minute|hour|day)s? since (\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d?)(?::([\d.]+))?)?\s*(.*)"
)
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": DAY_S}
_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")
_ATTRIBUTES = (
    "units",
    "calendar",
    "bounds",
    "Fluxnet_name",
    "_FillValue",
    "missing_value",
    "scale_factor",
    "add_offset",
)


class _Variable(NamedTuple):
    raw: np.ndarray
    attributes: Mapping[str, object]

    def text(self, name: str) -> str:
        value = self.attributes.get(name, "")
        return (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)).strip()

    def number(self, name: str, default: float) -> float:
        return float(np.asarray(self.attributes.get(name, default), float).ravel()[0])

    def values(self) -> Floats:
        raw = self.raw.astype(float)
        raw[np.isin(raw, [self.number(name, np.nan) for name in ("_FillValue", "missing_value")])] = np.nan
        return raw * self.number("scale_factor", 1) + self.number("add_offset", 0)


def _classic(content: bytes) -> dict[str, _Variable]:
    from scipy.io import netcdf_file

    with netcdf_file(io.BytesIO(content), mmap=False) as file:
        return {
            name: _Variable(item.data, {key: getattr(item, key) for key in _ATTRIBUTES if hasattr(item, key)})
            for name, item in file.variables.items()
            if item.data.dtype.kind in "iuf"
        }


def _hdf5(content: bytes) -> dict[str, _Variable]:
    """Only what the file itself holds is read: HDF5 can also point into other files."""
    import h5py

    with h5py.File(io.BytesIO(content)) as file:
        linked = {
            name: file[name] for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)
        }
        items = {
            name: item
            for name, item in linked.items()
            if isinstance(item, h5py.Dataset)
            and item.dtype.kind in "iuf"
            and not (item.external or item.is_virtual)
        }
        if sum(item.size or 0 for item in items.values()) > 4 * MOST_VALUES:
            raise SheetErrors([Problem(note("flux.too_long"))])
        return {
            name: _Variable(
                np.asarray(item[()]), {key: item.attrs[key] for key in _ATTRIBUTES if key in item.attrs}
            )
            for name, item in items.items()
        }


def _stamps(seconds: Floats) -> list[Cell]:
    return list(np.round(seconds).astype(np.int64).astype("datetime64[s]").astype(str).tolist())


def _clock(variables: dict[str, _Variable]) -> dict[str, list[Cell]]:
    """The time's columns, under headers that say what they mark. Its variables are taken out of `variables`."""
    name = next((name for name in variables if name.lower() == "time"), "")
    time = variables.pop(name, None)
    since = time and _SINCE.fullmatch(time.text("units"))
    if not time or not since or time.text("calendar").lower() not in _CALENDARS or not time.raw.size:
        raise SheetErrors([Problem(note("flux.netcdf_time"))])
    unit, year, month, day, hour, minute, second, zone = since.groups("0")
    origin = np.datetime64(f"{year}-{month:0>2}-{day:0>2}", "s").astype(float)
    origin += int(hour) * 3600 + int(minute) * 60 + float(second)
    seconds = origin + time.values().ravel() * _SECONDS[unit]
    zone = f" ({zone})" if zone.upper() in ("Z", "UTC", "GMT") else ""
    if (bounds := variables.pop(time.text("bounds"), None)) and bounds.raw.shape == (len(seconds), 2):
        starts, ends = (origin + bounds.values() * _SECONDS[unit]).T
        return {f"time_start{zone}": _stamps(starts), f"time_end{zone}": _stamps(ends)}
    # FluxnetLSM, which made the PLUMBER2 files, names each variable's source and stamps a record's start.
    from_starts = any(variable.text("Fluxnet_name") for variable in variables.values())
    return {f"time_start{zone}" if from_starts else f"time{zone}": _stamps(seconds)}


def _grid(variables: dict[str, _Variable]) -> Grid:
    clock = _clock(variables)
    size = len(next(iter(clock.values())))
    columns = {
        name: item for name, item in variables.items() if item.raw.size == size and size in item.raw.shape
    }
    if not columns:
        raise SheetErrors([Problem(note("flux.netcdf_grid"))])
    place: list[list[Cell]] = [
        [key, float(item.values().ravel()[0])]
        for name, item in variables.items()
        if (key := name.lower()[:3]) in ("lat", "lon") and item.raw.size == 1
    ]
    units: list[Cell] = [*("" for _ in clock), *(item.text("units") for item in columns.values())]
    above: list[list[Cell]] = [["netCDF"], *place, [*clock, *columns], units]
    table = np.nan_to_num(np.column_stack([item.values().ravel() for item in columns.values()]), nan=-9999)

    def rows() -> Iterator[Line]:
        yield from enumerate(above, 1 - len(above))
        for number, (values, *times) in enumerate(zip(table, *clock.values(), strict=True), 1):
            yield number, [*times, *values.tolist()]

    return Grid("", rows)


def grid(content: bytes) -> Grid:
    """Rows are numbered as the records are, from 1. Raises SheetErrors."""
    if not content.startswith((*CLASSIC, HDF5)):
        raise refuse("other_format", format="netCDF CDF-5")
    try:
        return _grid(_hdf5(content) if content.startswith(HDF5) else _classic(content))
    except SheetErrors:
        raise
    except (OSError, ValueError, TypeError, LookupError, RuntimeError, OverflowError, MemoryError) as error:
        raise refuse("damaged") from error
