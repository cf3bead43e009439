"""Where a table's header is in a grid, and what it knows about its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from monitoring.methods.notes import Note
from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Spanned, is_blank, is_missing, plain, shown
from monitoring.sheets.depths import THICKNESS
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.headers import Header, Meaning, Vocabulary, is_measure, is_placeholder, is_unit_cell
from monitoring.sheets.labels import Labels
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.supplied import Supplied
from monitoring.sheets.table import letter
from monitoring.sheets.units import fold

_TALLEST = 3
_WIDEST = 2000
_UNIT_LINE = re.compile(r"(?:单位|\bunits?)\s*[:为]\s*(.+)", re.I)


@dataclass
class Found:
    """A header of one or more rows. `above` holds it with the title rows, and `sample` the first rows below."""

    grid: Grid
    headers: dict[int, Header] = field(default_factory=dict)
    above: list[Line] = field(default_factory=list)
    row: int | None = None
    sample: list[Line] = field(default_factory=list)
    words: Vocabulary | None = None
    supplied: list[Supplied] = field(default_factory=list)
    replaced: set[str] = field(default_factory=set)  # sources that a later, joined code took in
    parents: list[str] = field(default_factory=list)  # worksheets whose columns were added to its own
    notes: list[Note] = field(default_factory=list)

    @property
    def first_data(self) -> list[Cell] | None:
        return self.sample[0][1] if self.sample else None

    @property
    def first_row(self) -> int | None:
        return self.sample[0][0] if self.sample else None

    @property
    def meanings(self) -> dict[int, Meaning]:
        return {position: meaning for position, (_, meaning) in self.headers.items() if meaning}

    @property
    def header_keys(self) -> set[str]:
        meanings = self.meanings.values()
        keys = {key for meaning in meanings for key in meaning.keys}
        if any(meaning.labels.species for meaning in meanings):
            keys.add("species")
        if any(meaning.labels.depth and not meaning.column.by_depth for meaning in meanings):
            keys |= {"top_cm", "bottom_cm"}
        return keys | {"year"} if any(meaning.labels.year for meaning in meanings) else keys

    @property
    def keys(self) -> set[str]:
        return self.header_keys | {key for entry in self.supplied for key in entry.meaning.keys}

    @property
    def measures(self) -> set[str]:
        return {meaning.keys[0] for meaning in self.meanings.values() if is_measure(meaning.column)}

    @property
    def default_keys(self) -> set[str]:
        return {entry.meaning.keys[0] for entry in self.supplied if entry.is_default}

    @property
    def constant_keys(self) -> set[str]:
        return {entry.meaning.keys[0] for entry in self.supplied if not entry.source} | self.replaced

    @property
    def unread(self) -> list[int]:
        """The columns that give nothing, because they are unknown or a closer header gives the same."""
        used = {at for entry in self.supplied for at in entry.positions}
        best: dict[tuple[str, Labels], int] = {}
        for meaning in self.meanings.values():
            for key in meaning.keys:
                best[key, meaning.labels] = min(meaning.rank, best.get((key, meaning.labels), meaning.rank))
        return [
            position
            for position, (_, meaning) in self.headers.items()
            if position not in used
            and (not meaning or any(best[key, meaning.labels] < meaning.rank for key in meaning.keys))
        ]

    @property
    def titles(self) -> list[Line]:
        return [line for line in self.above if line[0] < (self.row or 0)]

    @property
    def header_rows(self) -> tuple[int, ...]:
        return tuple(number for number, _ in self.above if number >= (self.row or 0))

    def title_units(self) -> list[str]:
        """What follows `单位：` above the header. It does not say which columns it is meant for."""
        lines = (plain(" ".join(map(shown, cells)))[:500] for _, cells in self.titles)
        return [
            unit
            for line in lines
            for said in _UNIT_LINE.findall(line)
            for unit in re.split(r"[\s,;、()]+", said)
        ]

    def lacks(self, sheet: Sheet) -> list[Column]:
        keys = self.keys
        if sheet.is_profile and keys & {"bottom_cm", THICKNESS.key}:
            keys |= {"top_cm", "bottom_cm"}
        return [column for column in sheet.needed if column.key not in keys]

    def examples(self, position: int) -> list[str]:
        """A column's first values, from the rows that hold more than a heading."""
        lines = (cells for _, cells in self.sample if len({shown(cell) for cell in cells} - {""}) > 1)
        return [text for cells in lines if (text := cell_text(cells, position)) and not is_missing(text)]

    def position_of(self, name: str) -> int | None:
        """The column that an option names, by its header or as `@G`."""
        if name.startswith("@"):
            return next((at for at in self.headers if name.upper() == f"@{letter(at)}"), None)
        wanted = fold(name) or name
        lines = [cells for number, cells in self.above if number >= (self.row or 0)]
        named = (at for at, header in self.headers.items() if wanted == (fold(header.text) or header.text))
        below = (at for at in self.headers if any(wanted == fold(cell_text(c, at)) for c in lines))
        return next(named, next(below, None))

    def name_of(self, position: int) -> str:
        """How an option names the column: by its header, unless that is ambiguous."""
        text = self.headers[position].text
        alike = sum(fold(header.text) == fold(text) for header in self.headers.values())
        return text if alike == 1 and not re.search(r"[+=@]", text) else f"@{letter(position)}"

    def is_ignored(self, position: int, options: ReadOptions) -> bool:
        """Whether the user has said that the column does not matter."""
        waived = (name for name, to in options.columns.items() if not to.split(",")[-1])
        return any(self.position_of(name) == position for name in waived)

    def position_giving(self, key: str) -> int | None:
        giving = [(meaning.rank, at) for at, meaning in self.meanings.items() if key in meaning.keys]
        return min(giving)[1] if giving else None

    def supplier(self, key: str) -> Supplied | None:
        return next((entry for entry in self.supplied if key in entry.meaning.keys), None)

    def source_of(self, key: str) -> str:
        """What a joined code calls whatever gives the key now. Empty for a default."""
        if entry := self.supplier(key):
            return "" if entry.is_default else entry.source if "+" in entry.source else key
        position = self.position_giving(key)
        return "" if position is None else self.name_of(position)

    def supply(self, entry: Supplied) -> None:
        """It takes the place of whatever gave the same column."""
        keys = set(entry.meaning.keys)
        self.replaced |= {e.source or e.meaning.keys[0] for e in self.supplied if keys & set(e.meaning.keys)}
        self.supplied = [*(e for e in self.supplied if not keys & set(e.meaning.keys)), entry]
        for position, meaning in self.meanings.items():
            if keys & set(meaning.keys):
                self.headers[position] = Header(self.headers[position].text, None)


def cell_text(cells: Sequence[Cell], position: int) -> str:
    return " ".join(shown(cells[position])[:200].replace("\0", "").split()) if position < len(cells) else ""


def _headers(block: Sequence[Line], words: Vocabulary, context: str) -> dict[int, Header]:
    headers = {}
    group = ""
    for position in range(min(_WIDEST, max(len(cells) for _, cells in block))):
        stack = [cell_text(cells, position) for _, cells in block]
        group = stack[0] or group
        if parts := list(dict.fromkeys(filter(None, stack))):
            headers[position] = words.header(parts, "" if stack[0] else group, position, context)
    return headers


def _score(headers: dict[int, Header]) -> tuple[int, int]:
    meanings = [header.meaning for header in headers.values() if header.meaning]
    with_unit = {meaning.keys for meaning in meanings if meaning.unit}
    return len({(key, meaning.labels) for meaning in meanings for key in meaning.keys}), len(with_unit)


def _continues(
    before: dict[int, Header], after: dict[int, Header], cells: Sequence[Cell], words: Vocabulary
) -> bool:
    """Whether a row belongs to the header above it. One cell that looks like data says no."""
    evidence = 0  # one cell that merely repeats a name may be a code; two are a header
    for position, header in after.items():
        text = cell_text(cells, position)
        earlier = before.get(position, Header("", None))
        if not text or not (header.meaning or earlier.meaning):
            continue
        if header.meaning and any(header.meaning.labels) and header.meaning != earlier.meaning:
            if cell_text(cells, min(after)) not in ("", before.get(min(after), header).text):
                return False
            evidence += 2  # a depth, a year or a parallel under its quantity, or the other way round
            continue
        if not header.meaning or type(cells[position]) not in (str, Spanned):
            return False
        if is_placeholder(text):
            evidence += 1
        elif earlier.text == header.text or words.find(text):
            evidence += 1 if earlier.meaning else 2
        elif is_unit_cell(text):
            if header.meaning.column.kind == "text":
                return False  # a site may be called A or m
            evidence += 2
        elif any(map(str.isalpha, text)) and not (earlier.meaning and header.meaning.rank < 0):
            evidence += 2  # the rest of a name that began above
        else:
            return False
    return evidence > 1


def _is_title(headers: dict[int, Header], below: Sequence[Cell]) -> bool:
    """One text over the whole of a table says nothing about a column, whatever unit it ends in."""
    filled = [position for position, cell in enumerate(below) if not is_blank(cell)]
    alone = len({header.text for header in headers.values()}) == 1
    heads_a_column = any(header.meaning and position not in filled for position, header in headers.items())
    return alone and not heads_a_column and len(filled) > 1 and min(headers) <= filled[0]


def _candidates(
    top: Sequence[Line], words: Vocabulary, context: str
) -> Iterator[tuple[int, int, dict[int, Header]]]:
    for start in range(len(top)):
        if not any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in top[start][1]):
            continue
        end, headers = start + 1, _headers(top[start : start + 1], words, context)
        while end < min(len(top), start + _TALLEST) and not _is_title(headers, top[end][1]):
            taller = _headers(top[start : end + 1], words, context)
            if not _continues(headers, taller, top[end][1], words):
                break
            end, headers = end + 1, taller
        yield start, end, headers


def top_lines(grid: Grid) -> list[Line]:
    lines = (line for line in grid.rows() if not all(map(is_blank, line[1])))
    return [(number, cells[:_WIDEST]) for number, cells in islice(lines, limits.HEADER_SEARCH_ROWS)]


def find_header(grid: Grid, sheet: Sheet, words: Vocabulary) -> Found:
    """The first header that has all the needed columns; failing that, the one that comes closest."""
    top = top_lines(grid)
    best, best_score, best_end = Found(grid), (0, 0, 0), 0
    for start, end, headers in _candidates(top, words, grid.name):
        if best_score[0] and start >= best_end and best_score[1] > 1:
            break  # whatever follows a complete header is its data
        worksheet = Found(grid, headers, top[:end], top[start][0], top[end:])
        known, with_unit = _score(headers)
        score = (int(known > 0 and not worksheet.lacks(sheet)), known, with_unit)
        wider = not best_score[1] and len(headers) > len(best.headers)
        if score > best_score or wider or (score == best_score and known and end == best_end):
            best, best_score, best_end = worksheet, score, end
    return best
