"""The cells of a report's workbook. openpyxl would need one reading for the values and one for the formulas."""

import re
import zipfile
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, NotRequired, TypedDict

from monitoring.sheets.files.archives import open_zip, parse_xml

_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")
_ESCAPED = re.compile(r"_x([0-9A-F]{4})_")
UNPACKED_BYTES = 2 * 1024**3


class Figure(TypedDict):
    """A cell that holds a number or a formula."""

    value: float | str  # as stored; a formula may give text
    formula: NotRequired[str]
    source: NotRequired[str]  # see `sources.py`
    times: NotRequired[float]  # the change of sign or unit from the source


Cell = str | bool | Figure
Sheet = dict[str, Cell]  # by address, such as "B4"
Workbook = dict[str, Sheet]  # by name


class Position(NamedTuple):
    row: int
    column: int


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def position(address: str) -> Position:
    """Both count from 1."""
    if not (match := _ADDRESS.fullmatch(address)):
        raise ValueError(address)
    return Position(int(match[2]), _column(match[1]))


def value_of(cell: Cell) -> float | str | bool:
    return cell["value"] if isinstance(cell, dict) else cell


def rows_of(sheet: Sheet) -> dict[int, list[float | str | bool]]:
    """The values of each row that has any, from left to right."""
    rows: dict[int, list[float | str | bool]] = {}
    for place, address in sorted((position(address), address) for address in sheet):
        rows.setdefault(place.row, []).append(value_of(sheet[address]))
    return rows


def walk_xml(archive: zipfile.ZipFile, part: str, closed: Callable[[str, dict[str, str], str], None]) -> None:
    """Calls `closed(tag, attributes, text)` at the end of each element."""
    attributes: list[dict[str, str]] = []
    pieces: list[str] = []

    def start(tag: str, given: dict[str, str]) -> None:
        attributes.append(given)
        pieces.clear()

    def end(tag: str) -> None:
        closed(tag, attributes.pop(), "".join(pieces))
        pieces.clear()

    for _ in parse_xml(archive, part, start, end, pieces.append):
        pass


def _elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[dict[str, str]]:
    elements: list[dict[str, str]] = []
    walk_xml(archive, part, lambda tag, attributes, _: elements.append(attributes) if tag == wanted else None)
    return elements


def _strings(archive: zipfile.ZipFile, part: str) -> list[str]:
    strings, runs = [], []

    def closed(tag: str, _: dict[str, str], text: str) -> None:
        if tag == "t":
            runs.append(text)
        elif tag == "si":
            strings.append(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), "".join(runs)))
            runs.clear()

    walk_xml(archive, part, closed)
    return strings


def _sheet(archive: zipfile.ZipFile, part: str, strings: list[str]) -> Sheet:
    sheet: Sheet = {}
    inside: dict[str, str] = {}

    def closed(tag: str, attributes: dict[str, str], text: str) -> None:
        if tag in ("v", "f", "t"):
            inside[tag] = inside.get(tag, "") + text
        elif tag == "c" and inside:
            address, kind = attributes["r"], attributes.get("t", "n")
            if address in sheet:
                raise ValueError(f"{address} is repeated")
            stored = inside.get("v") or inside.get("t", "")
            if "f" in inside:
                value = float(stored) if kind == "n" and stored else stored
                sheet[address] = {"value": value, "formula": f"={inside['f']}"}
            elif kind == "n":
                sheet[address] = {"value": float(stored)}
            elif kind == "b":
                sheet[address] = stored == "1"
            else:
                sheet[address] = strings[int(stored)] if kind == "s" else stored
            inside.clear()
        elif tag.endswith(":c"):  # a spreadsheet would show this cell, which is not read here
            raise ValueError(tag)

    walk_xml(archive, part, closed)
    return sheet


def read_workbook(data: bytes) -> Workbook:
    """Raises errors of many types for a damaged file."""
    with open_zip(data, UNPACKED_BYTES) as archive:
        links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        parts = {link["Id"]: f"xl/{link['Target'].removeprefix('/xl/')}" for link in links}
        shared = [parts[link["Id"]] for link in links if link["Type"].endswith("/sharedStrings")]
        strings = _strings(archive, shared[0]) if shared else []
        return {
            sheet["name"]: _sheet(archive, parts[sheet["r:id"]], strings)
            for sheet in _elements(archive, "xl/workbook.xml", "sheet")
        }
