"""Finding a logger table's header, and lifting out the columns that matter as it streams by."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import TextIO

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, is_blank, is_missing, is_signature, is_sum_label, shown
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.flux.options import FluxOptions, FrozenTable
from monitoring.sheets.flux.units import DRIVER_UNIT_NAMES, driver_unit, flux_unit
from monitoring.sheets.flux.vocabulary import (
    KNOWN,
    LEGACY_KNOWN,
    MEASURED,
    ROLES,
    Header,
    parse_header,
    recognise,
)
from monitoring.sheets.table import Problem, Reading, SheetErrors
from monitoring.sheets.units import fold

HEADER_SEARCH_ROWS = 200
CANDIDATES = 4  # columns kept for one role, of which the reader takes one
MOST_VALUES = 12_000_000
_ROWS_AHEAD = 10
_SAMPLE_FIRST, _SAMPLE_EVERY, _SAMPLE_ROWS = 96, 37, 600  # a prime, so that every hour has its turn
_QUOTED_NAMES = re.compile(r'(?:"[^"]*" +)+"[^"]*"\s*')
_SPACED_CELL = re.compile(r'"[^"]*"|\S+')

# The ways of telling the time, best first
CLOCKS: tuple[tuple[str, ...], ...] = (
    ("end",),
    ("timestamp",),
    ("start",),
    ("middle",),
    ("date", "time"),
    ("date", "hour"),
    ("year", "month", "day", "hour"),
    ("year", "month", "day", "time"),
    ("year", "doy", "hour"),
    ("year", "doy", "time"),
    ("year", "day", "hour"),
    ("year", "doy"),
    ("date",),
    ("time",),
)
TIME_ROLES = {role for clock in CLOCKS for role in clock} | {"minute", "second"}
_MM_AFTER = {"year": "month", "day": "month", "hour": "minute"}  # what MM is, by the column before it


class NoTable(SheetErrors):
    """This worksheet or file is not a logger's table, or not one of records within the day."""


@dataclass
class Field:
    position: int
    header: Header
    unit: str = ""
    cells: Sequence[Cell] = ()


@dataclass
class Layout:
    grid: Grid
    format: str
    header_row: int
    headers: list[Header]
    fields: dict[str, list[Field]]  # by role, best first
    above: list[list[Cell]]
    examples: list[Cell] = field(default_factory=list)
    rows: Sequence[int] = ()
    notes: list[Note] = field(default_factory=list)
    used: dict[int, tuple[str, str]] = field(default_factory=dict)  # position → role and unit
    row_names: bool = False
    clock: tuple[str, ...] = ()  # the roles that told the time
    sample: dict[int, list[Cell]] = field(default_factory=dict)  # some whole rows, by their index

    def use(self, role: str, column: Field, unit: str = "") -> None:
        self.used[column.position] = (role, unit)

    def readings(self) -> tuple[Reading, ...]:
        """Every column, with what it was taken for. Until reading is done, that is the best candidate."""
        taken = {columns[0].position: (role, "") for role, columns in self.fields.items()}
        return _readings(self.grid, self.headers, self.examples, self.used or taken)

    def problem(self, why: Note, column: Field | None = None, index: int | None = None) -> Problem:
        row = self.header_row if index is None else self.rows[index]
        if column is None:
            return Problem(why, self.grid.name, row)
        value = "" if index is None else shown(column.cells[index])[:60]
        return Problem(why, self.grid.name, row, column.header.text, value, column.position)

    def error(self, *problems: Problem) -> SheetErrors:
        self.used.clear()
        return SheetErrors(problems, self.readings())


def _readings(
    grid: Grid, headers: list[Header], examples: list[Cell], used: dict[int, tuple[str, str]]
) -> tuple[Reading, ...]:
    readings = []
    for position, header in enumerate(headers):
        role, unit = used.get(position, ("", ""))
        example = shown(examples[position])[:40] if position < len(examples) else ""
        if header.text:
            keys = (role,) if role else ()
            reading = Reading(grid.name, position, header.text, keys, ROLES.get(role), unit, example)
            readings.append(replace(reading, role="value") if role else reading)
    return tuple(readings)


def _lines(grid: Grid) -> Iterator[Line]:
    """Text with no delimiter at all is taken to be separated by spaces."""
    if grid.delimiter and grid.open_text:
        with grid.open_text() as stream:
            quoted = _QUOTED_NAMES.fullmatch(stream.readline(limits.LINE_CHARACTERS))
        if quoted:
            return _spaced_with_quotes(grid.open_text)
    lines = grid.rows()
    top = list(islice(lines, HEADER_SEARCH_ROWS))
    if grid.delimiter and all(len(cells) == 1 for _, cells in top):
        return ((number, cells[0].split()) for number, cells in chain(top, lines))
    return chain(top, lines)


def _spaced_with_quotes(open_text: Callable[[], TextIO]) -> Iterator[Line]:
    """As R's `write.table` writes by default."""
    with open_text() as stream:
        for number, line in enumerate(stream, 1):
            if cells := [cell.strip('"') for cell in _SPACED_CELL.findall(line)]:
                yield number, list(cells)


def _assign(headers: list[Header], options: FluxOptions) -> dict[str, list[Field]]:
    stated = {text.strip().casefold(): role for text, role in options.columns.items()}
    known = LEGACY_KNOWN if options.legacy else KNOWN
    ranked: dict[str, list[tuple[int, bool, int]]] = {}
    previous = ""
    for position, header in enumerate(headers):
        role, rank = known.get(header.name, ("", 0))
        if header.name == "mm":
            role = _MM_AFTER.get(previous, "")
        if header.text.casefold() in stated:
            role, rank = stated[header.text.casefold()], -1
        if role:
            ranked.setdefault(role, []).append((rank, bool(header.qualifier), position))
        previous = role
    fields = {}
    for role, rivals in ranked.items():
        rivals.sort()
        chosen = [position for rank, _, position in rivals if (rank < 0) == (rivals[0][0] < 0)]
        fields[role] = [Field(position, headers[position]) for position in chosen[:CANDIDATES]]
    # EddyPro's biomet input numbers the parts of its time: TIMESTAMP_1 to _4 are year, month or day, …
    if len(fields.get("timestamp", ())) > 1 and fields["timestamp"][0].header.qualifier == "_1":
        parts = [Field(at, header) for at, header in enumerate(headers) if header.name == "timestamp"]
        fields["timestamp"] = parts
    if "publisher_qc" not in fields:
        flags = {column.header.name + "qc" for column in fields.get("nee", ())} - known.keys()
        own = [Field(at, header) for at, header in enumerate(headers) if header.name in flags]
        if options.legacy:
            own = [column for column in own if column.header.name != "neeqc"]
        else:
            own = [column for column in own if column.header.text.casefold() not in stated]
        if own:
            fields["publisher_qc"] = own
    return fields


def _is_number(cell: Cell) -> bool:
    try:
        float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except (TypeError, ValueError):
        return False
    return not is_missing(cell)


def _no_table(grid: Grid, top: list[Line], options: FluxOptions) -> NoTable:
    """Offer the likeliest header for mapping: the row with the most different words, above numbers."""
    if not top:
        return NoTable([Problem(note("sheets.empty_file"), grid.name)])

    def words(at: int) -> int:
        return len({shown(cell) for cell in top[at][1] if not is_missing(cell) and not _is_number(cell)})

    best = max(range(len(top)), key=words)
    headers = [parse_header(shown(cell), options.legacy) for cell in top[best][1]]
    fields = _assign(headers, options)
    example = next((cells for _, cells in top[best + 1 :] if any(map(_is_number, cells))), [])
    lacks = "no_time_column" if fields.keys() & MEASURED else "no_flux_column"
    why = note(f"flux.{lacks}", headers=[header.text[:200] for header in headers if header.text][:15])
    used = {columns[0].position: (role, "") for role, columns in fields.items()}
    return NoTable([Problem(why, grid.name, top[best][0])], _readings(grid, headers, example, used))


def find_layout(grid: Grid, options: FluxOptions) -> Layout:
    """Raises NoTable, or SheetErrors."""
    if unknown := sorted(set(options.columns.values()) - {"", *ROLES}):
        raise SheetErrors([Problem(note("flux.unknown_role", role=unknown[0], roles=list(ROLES)))])
    lines = _lines(grid)
    top: list[Line] = []
    for number, cells in islice(lines, HEADER_SEARCH_ROWS):
        headers = (
            [parse_header(shown(cell), options.legacy) for cell in cells]
            if not _mostly_numbers(cells)
            else []
        )
        fields = _assign(headers, options)
        if fields.keys() & MEASURED and (
            _has_clock(set(fields)) or (not options.legacy and lacks_year(fields))
        ):
            ahead = list(islice(lines, _ROWS_AHEAD))
            lines = chain(ahead, lines)
            if row_names := bool(
                grid.delimiter and _has_row_names(headers, fields, [row for _, row in ahead])
            ):
                cells, headers = ["", *cells], [parse_header(""), *headers]
                fields = _assign(headers, options)
            above = [row for _, row in top if row]
            names, known = {header.name for header in headers}, LEGACY_KNOWN if options.legacy else KNOWN
            key = recognise(names, [fold(shown(row[0])) for row in above], known)
            layout = Layout(grid, key, number, headers, fields, above, row_names=row_names)
            _read_units(layout, _lift(layout, cells, lines, options))
            return layout
        top.append((number, cells))
    raise _no_table(grid, top, options)


def frozen_layout(grid: Grid, options: FluxOptions, frozen: FrozenTable) -> Layout:
    """The layout as it was once found. Raises SheetErrors."""
    lines = _lines(grid)
    above: list[list[Cell]] = []
    for number, row in islice(lines, HEADER_SEARCH_ROWS):
        cells = ["", *row] if frozen["row_names"] else row
        if number == frozen["header_row"] and all(c["position"] < len(cells) for c in frozen["columns"]):
            headers = [parse_header(shown(cell)) for cell in cells]
            fields = {
                column["role"]: [Field(column["position"], headers[column["position"]], column["unit"])]
                for column in frozen["columns"]
            }
            layout = Layout(
                grid, frozen["format"], number, headers, fields, above, row_names=frozen["row_names"]
            )
            layout.clock = tuple(frozen["clock"])
            _lift(layout, cells, lines, options)
            return layout
        if row:
            above.append(row)
    raise SheetErrors([Problem(note("flux.not_as_frozen"), grid.name)])


def _has_clock(roles: set[str]) -> bool:
    return any(roles >= set(clock) for clock in CLOCKS)


def lacks_year(roles: Collection[str]) -> bool:
    """Whether the columns give the day and the time of day, and nothing gives the year."""
    dated = {"year", "date", "timestamp", "start", "middle", "end"} & set(roles)
    return not dated and any({"year", *roles} >= set(clock) for clock in CLOCKS if "year" in clock)


def cells_at(layout: Layout, positions: Sequence[int], indexes: Sequence[int]) -> dict[int, list[str]]:
    """Columns that were not lifted, in some of the records. It goes through the file again."""
    wanted = {layout.rows[index] for index in indexes}
    rows = {
        number: [shown(cells[at]) if at < len(cells) else "" for at in positions]
        for number, cells in _lines(layout.grid)
        if number in wanted
    }
    return {
        position: [rows[layout.rows[index]][at] for index in indexes] for at, position in enumerate(positions)
    }


def _has_row_names(headers: list[Header], fields: dict[str, list[Field]], rows: list[list[Cell]]) -> bool:
    """R's `write.table` numbers each row, and gives that column no place in the header."""
    rows = [row for row in rows if row]
    if len(rows) < 2 or any(len(row) != len(headers) + 1 for row in rows):
        return False
    labels = [shown(row[0]) for row in rows]
    if not all(label.isdecimal() and len(label) < 8 for label in labels):
        return False
    first_is_time = any(column.position == 0 for role in TIME_ROLES for column in fields.get(role, ()))
    rising = all(int(a) < int(b) for a, b in pairwise(labels))
    return rising and (first_is_time or headers[0].name == "filename")


def _mostly_numbers(cells: list[Cell]) -> bool:
    return 2 * sum(map(_is_number, cells[:20])) > len(cells[:20])


def _selection(layout: Layout, options: FluxOptions) -> dict[int, set[str]]:
    """The values that a row must have to be read, by the column's position."""
    stated = {text.strip().casefold(): values for text, values in options.where.items()}
    return {
        position: {value.strip().casefold() for value in stated[header.text.casefold()]}
        for position, header in enumerate(layout.headers)
        if header.text.casefold() in stated
    }


def _lift(layout: Layout, header: list[Cell], lines: Iterator[Line], options: FluxOptions) -> list[Cell]:
    """Fill each field with its cells, leaving out remarks and repeats of the header. Returns the row of units."""
    selection = _selection(layout, options)
    columns = [column for candidates in layout.fields.values() for column in candidates]
    clock = [candidates[0].position for role, candidates in layout.fields.items() if role in TIME_ROLES]
    measured = [column.position for role in MEASURED for column in layout.fields.get(role, ())]
    pick, lead = itemgetter(*(column.position for column in columns)), clock[0]
    needed = max([*selection, *(column.position for column in columns)]) + 1
    numbers: list[int] = []
    picked: list[Cell] = []  # row after row
    widths: list[int] = []
    subheaders: list[list[Cell]] = []
    overfull: dict[int, int] = {}
    for number, cells in lines:
        width = len(cells)
        if width < needed:
            cells = [*cells, *[None] * (needed - width)]
        first = cells[lead]
        if (isinstance(first, str) and not first[:1].isdigit()) or first is None:
            if first == header[lead] and _texts(cells) != _texts(header):
                raise layout.error(Problem(note("flux.header_changes"), layout.grid.name, number))
            label = next((shown(cell) for cell in cells if not is_blank(cell)), "")
            timeless = not any(
                map(str.isdigit, "".join(shown(cells[at]).replace("-9999", "") for at in clock))
            )
            if label.startswith("#") or label == "TOA5" or is_sum_label(label) or is_signature(label):
                continue
            if not any(_is_number(cells[at]) for at in measured) and (timeless or not numbers or width == 1):
                if not numbers and label and (options.legacy or _texts(cells) != _texts(header)):
                    subheaders.append(cells)
                continue
        if selection and any(shown(cells[at]).casefold() not in values for at, values in selection.items()):
            continue
        if not (index := len(numbers)):
            layout.examples = cells
        if (index < _SAMPLE_FIRST or not index % _SAMPLE_EVERY) and len(layout.sample) < _SAMPLE_ROWS:
            layout.sample[index] = cells
        if width > len(header) and not all(map(is_blank, cells[len(header) :])):
            overfull.setdefault(width, number)
        numbers.append(number)
        widths.append(width)
        picked += pick(cells)
        if len(picked) > MOST_VALUES:
            raise layout.error(Problem(note("flux.too_long"), layout.grid.name, number))
    if not numbers:
        why = note("flux.nothing_selected" if selection else "flux.no_records")
        raise NoTable([layout.problem(why)], layout.readings())
    if layout.grid.delimiter:
        _check_widths(layout, numbers, widths, overfull)
    layout.rows = numbers
    for at, column in enumerate(columns):
        column.cells = picked[at : len(numbers) * len(columns) : len(columns)]
    return max(subheaders, key=partial(_count_units, layout), default=[])


def _is_unit(role: str, text: str) -> bool:
    return bool(driver_unit(role, text) if role in DRIVER_UNIT_NAMES else flux_unit(text, True))


def _count_units(layout: Layout, cells: list[Cell]) -> int:
    """The unit row need not be the first under the header: names may follow in a second language."""
    return sum(
        _is_unit(role, text)
        for role in ("nee", *DRIVER_UNIT_NAMES)
        for text in (shown(cells[column.position]) for column in layout.fields.get(role, ()))
    )


def _texts(cells: list[Cell]) -> list[str]:
    return [shown(cell) for cell in cells if not is_blank(cell)]


def _check_widths(layout: Layout, numbers: list[int], widths: list[int], overfull: dict[int, int]) -> None:
    """A row with cells too many has its values under the wrong headers. A logger's last may be cut off."""
    counts = Counter(widths)
    usual = counts.most_common(1)[0][0]
    if odd := [row for width, row in overfull.items() if width != usual]:
        why = note("flux.too_many_cells", expected=len(layout.headers))
        raise layout.error(Problem(why, layout.grid.name, min(odd)))
    if usual in overfull:
        layout.notes.append(note("flux.unheaded_cells", row=overfull[usual], expected=len(layout.headers)))
    if len(widths) > 2 and widths[-1] < usual and counts[usual] == len(widths) - 1:
        layout.notes.append(note("flux.cut_off", row=numbers.pop()))
    elif short := [row for row, width in zip(numbers, widths, strict=True) if width < usual]:
        layout.notes.append(note("flux.short_rows", count=len(short), row=short[0]))


def _read_units(layout: Layout, units: list[Cell]) -> None:
    def under(column: Field) -> str:
        return shown(units[column.position]) if column.position < len(units) else ""

    if layout.format == "eddypro_full" and any("y" not in under(c) for c in layout.fields.get("date", ())):
        units = []  # the unit row has slipped against the names, so the format's units hold
    for role, candidates in layout.fields.items():
        for column in candidates:
            # What a header has in brackets may be a remark, such as the sensor's height.
            written = (column.header.unit, under(column))
            column.unit = next((text for text in written if _is_unit(role, text)), written[0] or written[1])
    parts = {
        "yyyy": "year",
        "mm": "month",
        "dd": "day",
        "ddd": "doy",
        "HHMM": "time",
        "HH": "hour",
        "MM": "minute",
    }
    stamps = layout.fields.get("timestamp", [])
    if len(stamps) > 1 and all(column.unit.strip("[]") in parts for column in stamps):
        layout.fields |= {
            parts[column.unit.strip("[]")]: [column] for column in layout.fields.pop("timestamp")
        }
