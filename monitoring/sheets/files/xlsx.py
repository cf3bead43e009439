"""Office Open XML workbooks, streamed.

The worksheets are parsed here because a value alone is not enough: a percentage format changes it
a hundredfold, and a formula that was never calculated must not pass for an empty cell.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache, cached_property, lru_cache, partial
from urllib.parse import unquote
from zipfile import ZipFile

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Unreadable, Verbatim
from monitoring.sheets.dates import EPOCH_1900, EPOCH_1904
from monitoring.sheets.files.archives import chunks, damage_refused, parse_xml
from monitoring.sheets.files.grid import Grid, Line, Merge, filled
from monitoring.sheets.files.number_formats import CellConverter, cell_converter
from monitoring.sheets.table import refuse

_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_MOST_ELEMENTS = 300_000


@cache
def _position(letters: str) -> int:
    position = 0
    for letter in letters[:4]:
        position = position * 26 + ord(letter) - 64
    if not 0 < position <= limits.WORKSHEET_COLUMNS:
        raise ValueError(letters)
    return position - 1


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _elements(archive: ZipFile, part: str, *wanted: str) -> list[tuple[str, dict[str, str]]]:
    elements: list[tuple[str, dict[str, str]]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if (tag := tag.rpartition(":")[2]) in wanted:
            elements.append((tag, {name.rpartition(":")[2]: value for name, value in attributes.items()}))

    for _ in parse_xml(archive, part, start):
        if len(elements) > _MOST_ELEMENTS:
            raise refuse("damaged")
    return elements


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """What a part, or with "" the package, refers to: by id, the kind and the member that holds it.

    The names of parts are not case-sensitive, and may be percent-encoded.
    """
    members = {unquote(name).replace("\\", "/").strip("/").lower(): name for name in archive.namelist()}
    folder, name = posixpath.split(part.replace("\\", "/").strip("/"))

    def member(target: str) -> str:
        path = posixpath.normpath(posixpath.join("/", folder, unquote(target).replace("\\", "/")))
        return members.get(path.strip("/").lower(), "")

    if not (listing := member(f"_rels/{name}.rels")):
        return {}
    return {
        link["Id"]: (link["Type"].rpartition("/")[2], member(link["Target"]))
        for _, link in _elements(archive, listing, "Relationship")
    }


def workbook_part(archive: ZipFile) -> str:
    """The member that holds the workbook, wherever the package keeps it; "" if it is no XLSX."""
    named = [part for kind, part in _links(archive, "").values() if kind == "officeDocument"]
    usual = [name for name in archive.namelist() if name.lower() == "xl/workbook.xml"]
    parts = (part for part in (*named, *usual) if part.lower().endswith(".xml"))
    return next((part for part in parts if _elements(archive, part, "workbook")), "")


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        workbook = workbook_part(archive)
        self.parts = _links(archive, workbook)
        elements = _elements(archive, workbook, "sheet", "workbookPr", "calcPr")
        self.sheets = [attributes for tag, attributes in elements if tag == "sheet"]
        flags = {name for _, stated in elements for name, value in stated.items() if value in ("1", "true")}
        self.epoch = EPOCH_1904 if "date1904" in flags else EPOCH_1900
        # Programs that cannot calculate store 0 for every formula, and ask for a calculation on opening.
        self.uncalculated = "fullCalcOnLoad" in flags
        self.converters: dict[str | None, CellConverter] = {}
        self.verbatim: set[str | None] = set()
        self.merges = lru_cache(1)(self._merges)  # a worksheet is read for its header, then for its rows
        self._read_styles()

    def _part(self, kind: str) -> str | None:
        """Some writers store the styles and the strings without linking to them."""
        linked = [name for own, name in self.parts.values() if own == kind and name]
        beside = [name for name in self.archive.namelist() if name.lower() == f"xl/{kind.lower()}.xml"]
        return next(iter(linked + beside), None)

    def _read_styles(self) -> None:
        part = self._part("styles")
        codes: dict[str, str] = {}
        index = None
        for tag, attributes in _elements(self.archive, part, "numFmt", "cellXfs", "xf") if part else ():
            if tag == "numFmt" and index is None:
                codes[attributes["numFmtId"]] = attributes.get("formatCode", "")
            elif tag == "cellXfs":
                index = 0
            elif tag == "xf" and index is not None:
                number = attributes.get("numFmtId", "0")
                if how := cell_converter(int(number), codes.get(number, ""), self.epoch):
                    self.converters[str(index)] = how
                if attributes.get("quotePrefix") in ("1", "true"):
                    self.verbatim.add(str(index))
                index += 1

    @cached_property
    def strings(self) -> list[str]:
        strings: list[str] = []
        part = self._part("sharedStrings")
        if part is None:
            return strings
        if self.archive.getinfo(part).file_size > limits.SHARED_TEXT_BYTES:
            raise refuse("unpacks_too_large", limit_mb=limits.SHARED_TEXT_BYTES // limits.MB)
        pieces: list[str] = []
        inside = phonetic = False

        def start(tag: str, _: dict[str, str]) -> None:
            nonlocal inside, phonetic
            tag = tag.rpartition(":")[2]
            phonetic = phonetic or tag == "rPh"
            inside = tag == "t" and not phonetic

        def end(tag: str) -> None:
            nonlocal inside, phonetic
            inside = False
            tag = tag.rpartition(":")[2]
            if tag == "rPh":
                phonetic = False
            elif tag == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()

        for _ in parse_xml(self.archive, part, start, end, lambda t: pieces.append(t) if inside else None):
            pass
        return strings

    def _merges(self, name: str, part: str) -> set[Merge]:
        """Merged ranges follow the cells, so they take a pass of their own. It also counts the cells."""
        merges: set[Merge] = set()
        tail, values = b"", 0
        for chunk in chunks(self.archive, part):
            values += chunk.count(b"</c>")
            if b"mergeCell" in (window := tail + chunk):
                for left, top, right, bottom in _MERGE.findall(window):
                    merges.add(
                        Merge(int(top), _position(left.decode()), int(bottom), _position(right.decode()))
                    )
            if values > limits.CELLS or len(merges) > limits.MERGED_RANGES:
                raise refuse("too_many_cells", name, limit=limits.CELLS)
            tail = chunk[-80:]
        return merges

    def cell(self, kind: str | None, style: str | None, text: str, formula: str | None) -> Cell:
        if formula is not None and ((not text and kind != "str") or (text == "0" and self.uncalculated)):
            return Unreadable("uncalculated", "=" + formula)
        if not text:
            return None
        if kind is None or kind == "n":
            try:
                number = float(text)
            except ValueError:  # some exports leave out the type of a text cell
                return _unescaped(text)
            how = self.converters.get(style)
            return how(number) if how else number
        if kind == "b":
            return text in ("1", "true")
        if kind == "e":
            return text if text == "#N/A" else Unreadable("formula_error", text)
        if kind == "d":
            return datetime.fromisoformat(text).replace(tzinfo=None) if "-" in text else text
        text = self.strings[int(text)] if kind == "s" else _unescaped(text)
        return Verbatim(text) if style in self.verbatim else text

    def lines(self, name: str, part: str, hidden: set[int]) -> Iterator[Line]:
        ready: list[Line] = []
        cells: list[Cell] = []
        number = position = width = 0
        kind = style = formula = None
        value = inline = inside = ""
        phonetic = False

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal number, position, kind, style, formula, value, inline, inside, phonetic
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if tag == "c":
                place = attributes.get("r")
                position = _position(place.rstrip("0123456789")) if place else position + 1
                kind, style, formula = attributes.get("t"), attributes.get("s"), None
                value = inline = ""
            elif tag == "v" or (tag == "t" and not phonetic):
                inside = tag
            elif tag == "f":
                inside, formula = "f", ""
            elif tag == "row":
                number, position = int(attributes.get("r", number + 1)), -1
                if attributes.get("hidden") in ("1", "true") and len(hidden) < limits.WORKSHEET_ROWS:
                    hidden.add(number)
            elif tag == "rPh":
                phonetic = True

        def text(piece: str) -> None:
            nonlocal value, inline, formula
            if inside == "v":
                value += piece
            elif inside == "t":
                inline += piece
            elif inside == "f":
                formula = piece[:80]

        def end(tag: str) -> None:
            nonlocal inside, cells, width, phonetic
            inside = ""
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if tag == "c" and (value or inline or formula is not None):
                if position >= len(cells):
                    cells += [None] * (position + 1 - len(cells))
                # A cell may hold both a value and an inline string. Its type says which counts.
                if inline and (kind == "inlineStr" or not value):
                    cells[position] = self.cell("inlineStr", style, inline, formula)
                else:
                    cells[position] = self.cell(kind, style, value, formula)
            elif tag == "rPh":
                phonetic = False
            elif tag == "row" and cells:
                width += len(cells)
                if width > limits.CELLS:
                    raise refuse("too_many_cells", name, number, limit=limits.CELLS)
                ready.append((number, cells))
                cells = []

        for _ in parse_xml(self.archive, part, start, end, text):
            if len(value) + len(inline) > limits.LINE_CHARACTERS or position > limits.WORKSHEET_COLUMNS:
                raise refuse("long_line", name, number)
            yield from ready
            ready.clear()

    def fewest_rows(self, part: str) -> int:
        with damage_refused():
            return sum(chunk.count(b"</c></row>") for chunk in chunks(self.archive, part))

    def rows(self, name: str, part: str, hidden: set[int]) -> Iterator[Line]:
        with damage_refused(name):
            yield from filled(name, self.lines(name, part, hidden), self.merges(name, part))


def grids(archive: ZipFile) -> list[Grid]:
    book = _Workbook(archive)
    if len(book.sheets) > limits.WORKSHEETS:
        raise refuse("too_many_worksheets", limit=limits.WORKSHEETS)
    worksheets = []
    for sheet in book.sheets:
        kind, part = book.parts.get(sheet.get("id", ""), ("", ""))
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            unseen: set[int] = set()
            rows = partial(book.rows, sheet["name"], part, unseen)
            count, merges = partial(book.fewest_rows, part), partial(book.merges, sheet["name"], part)
            worksheets.append(Grid(sheet["name"], rows, hidden, book.epoch, count, unseen, merges=merges))
    return worksheets
