"""A file, workbook or ZIP archive → the logger tables in it."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO, cast

import numpy as np

from monitoring.methods.flux.series import Observations, phase_s
from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import shown
from monitoring.sheets.files import Source, open_binary, open_grids
from monitoring.sheets.files.archives import damage_refused, open_zip
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.files.text import text_grid
from monitoring.sheets.flux import li8100, netcdf
from monitoring.sheets.flux.clock import record_times
from monitoring.sheets.flux.layout import TIME_ROLES, Layout, NoTable, find_layout, frozen_layout
from monitoring.sheets.flux.options import FluxOptions, FrozenColumn, FrozenTable
from monitoring.sheets.flux.quantities import Quantities, chamber_names
from monitoring.sheets.flux.repeats import refuse_mixed
from monitoring.sheets.flux.unread import hints
from monitoring.sheets.flux.values import decimal_mark
from monitoring.sheets.flux.vocabulary import MEASURED
from monitoring.sheets.options import ALL_WORKSHEETS
from monitoring.sheets.table import Problem, Reading, SheetErrors, refuse

# Text members are streamed, and twenty years of a FLUXNET download unpack to about 1 GB.
UNPACKED_BYTES = 2000 * limits.MB
MOST_CHAMBERS = 200
_TEXT, _WORKBOOKS = (".csv", ".txt", ".dat", ".tsv"), (".xlsx", ".xls", ".ods")
_OWN_FORMATS = (".81x", ".nc", ".nc4")
_NETWORK_SERIES = re.compile(r"_(FULLSET|FLUXMET|SUBSET|BASE)_H[HR]_")


@dataclass(frozen=True)
class FluxTable:
    """`place` holds latitude, longitude and utc_offset_h, as far as the file gives them."""

    name: str  # the worksheet or archive member; empty for a plain file
    format: str
    observations: Observations
    readings: tuple[Reading, ...]
    notes: tuple[Note, ...]
    place: dict[str, float]
    frozen: FrozenTable | None = None  # for `FluxOptions.frozen`

    @property
    def is_weather(self) -> bool:
        return "nee" not in self.observations.values


def read_flux(source: Source, options: FluxOptions | None = None) -> list[FluxTable]:
    """Every table of records, in the file's order, with nothing merged. Raises SheetErrors, or OSError."""
    options = options or FluxOptions()
    tables: list[FluxTable] = []
    passed_over: list[tuple[str, NoTable]] = []
    frozen = {table["name"]: table for table in options.frozen}
    for grid in _grids(source, options):
        try:
            if not frozen or grid.name in frozen:
                tables.append(_table(grid, options, frozen.get(grid.name)))
        except NoTable as error:
            passed_over.append((grid.name, error))
        except (zipfile.BadZipFile, zipfile.zlib.error, EOFError) as error:  # type: ignore[attr-defined]
            raise refuse("damaged", grid.name) from error
    if missing := frozen.keys() - {table.name for table in tables}:
        raise SheetErrors([Problem(note("flux.not_as_frozen"), min(missing))])
    if not tables:
        if not passed_over:
            raise SheetErrors([Problem(note("flux.nothing_to_read"))])
        raise max((error for _, error in passed_over), key=lambda e: sum(bool(r.keys) for r in e.readings))
    if names := [name for name, error in passed_over if error.readings]:
        tables[0] = replace(tables[0], notes=(*tables[0].notes, note("flux.passed_over", names=names)))
    return [_with_frozen_notes(table) for table in tables]


def _with_frozen_notes(table: FluxTable) -> FluxTable:
    assert table.frozen
    return replace(table, frozen={**table.frozen, "notes": [each.as_json() for each in table.notes]})


def _grids(source: Source, options: FluxOptions) -> Iterator[Grid]:
    with open_binary(source) as stream:
        if not stream.seekable():
            source = stream.read(limits.TEXT_BYTES + 1)
    with open_binary(source) as stream:
        zipped = stream.read(4) == b"PK\x03\x04"
    if zipped:
        with open_zip(source if isinstance(source, bytes) else Path(source), UNPACKED_BYTES) as archive:
            if not {"[Content_Types].xml", "xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                yield from _members(archive, options)
                return
    yield from _worksheets(source, options)


def _worksheets(source: Source, options: FluxOptions) -> list[Grid]:
    with open_binary(source) as stream:
        start = stream.read(16).removeprefix(b"\xef\xbb\xbf")
        if start.startswith(netcdf.MARKS):
            stream.seek(0)
            if len(content := stream.read(limits.TEXT_BYTES + 1)) > limits.TEXT_BYTES:
                raise refuse("too_large", limit_mb=limits.TEXT_BYTES // limits.MB)
            return [netcdf.grid(content)]
    grids = open_grids(source, options.encoding)
    if start.startswith(li8100.MARK.encode()):
        return [li8100.closures(grids[0])]
    if options.worksheet in ("", ALL_WORKSHEETS) or grids[0].delimiter:
        return [grid for grid in grids if not grid.hidden]
    if named := [grid for grid in grids if grid.name == options.worksheet]:
        return named
    why = note("flux.no_worksheet", name=options.worksheet, names=[grid.name for grid in grids])
    raise SheetErrors([Problem(why)])


def _members(archive: zipfile.ZipFile, options: FluxOptions) -> Iterator[Grid]:
    """A network's download has one series among its summaries; any other archive is read whole."""
    paths = {PurePosixPath(member.filename): member for member in archive.infolist() if member.file_size}
    suffixes = _TEXT + _WORKBOOKS + (() if options.legacy else _OWN_FORMATS)
    tables = [
        path
        for path in sorted(paths)
        if path.suffix.lower() in suffixes and not path.name.startswith((".", "~$"))
    ]
    series = [path for path in tables if _NETWORK_SERIES.search(path.name)]
    for path in [path for path in series if "_SUBSET_" not in path.name] or series or tables:
        member = paths[path]
        with damage_refused(path.name):
            if path.suffix.lower() in _TEXT:
                opener = partial(_open_member, archive, member)
                grids = [text_grid(opener, options.encoding)]
            elif member.file_size > limits.WORKBOOK_BYTES:
                raise refuse("too_large", path.name, limit_mb=limits.WORKBOOK_BYTES // limits.MB)
            else:
                grids = _worksheets(archive.read(member), options)
        for grid in grids:
            yield replace(grid, name=f"{path.name} {grid.name}".strip())


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> BinaryIO:
    return cast(BinaryIO, archive.open(member))


def _table(grid: Grid, options: FluxOptions, frozen: FrozenTable | None) -> FluxTable:
    layout = frozen_layout(grid, options, frozen) if frozen else find_layout(grid, options)
    time_columns = {
        columns[0].position: (role, "") for role, columns in layout.fields.items() if role in TIME_ROLES
    }
    measured = [column for role in MEASURED for column in layout.fields.get(role, ())]
    decimal = frozen["decimal"] if frozen else decimal_mark(measured, options.decimal)
    chamber = chamber_names(layout, options)
    if chamber is not None and len(np.unique(chamber)) > MOST_CHAMBERS:
        raise layout.error(layout.problem(note("flux.too_many_chambers", limit=MOST_CHAMBERS)))
    time, step_s = record_times(layout, options, decimal, chamber, "nee" in layout.fields)
    observations = Observations(time, step_s, Quantities(layout, options, decimal, step_s).read(), chamber)
    if chamber is None and len(off := np.flatnonzero(time % step_s != phase_s(observations))):
        layout.notes.append(note("flux.off_grid", count=len(off), row=layout.rows[off[0]]))
    readings, notes = layout.readings(), layout.notes
    if frozen:
        notes = [Note.from_json(each) for each in frozen["notes"]]
    elif not options.legacy:
        refuse_mixed(layout, options, observations)
        doubts = hints(layout, options, decimal, observations)
        notes += doubts.values()
        readings = tuple(replace(r, role="relevant") if r.position in doubts else r for r in readings)
    columns: list[FrozenColumn] = [
        {"position": position, "header": layout.headers[position].text, "role": role, "unit": unit}
        for position, (role, unit) in (time_columns | layout.used).items()
        if position >= 0
    ]
    frozen = {
        "name": grid.name,
        "format": layout.format,
        "header_row": layout.header_row,
        "row_names": layout.row_names,
        "decimal": decimal,
        "clock": list(layout.clock),
        "columns": columns,
        "notes": [],
    }
    return FluxTable(grid.name, layout.format, observations, readings, tuple(notes), _place(layout), frozen)


def _place(layout: Layout) -> dict[str, float]:
    """ONEFlux input opens with lines such as `lat,36.4` and `timezone,201001010030,-6`."""
    keys = {"lat": "latitude", "lon": "longitude", "timezone": "utc_offset_h"}
    place = {}
    for cells in layout.above if layout.format in ("oneflux", "netcdf") else ():
        texts = [text for cell in cells if (text := shown(cell))]
        with suppress(ValueError):
            if texts and texts[0] in keys and abs(value := float(texts[-1].replace(",", "."))) <= 180:
                place[keys[texts[0]]] = value
    return place
