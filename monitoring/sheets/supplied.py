"""Columns that a file does not have as such: constants, names of worksheets, headings, joined and packed codes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

from monitoring.sheets.cells import BadValue, Cell, Verbatim, is_blank, is_ditto, plain, shown, tidy
from monitoring.sheets.headers import Meaning
from monitoring.sheets.labels import split_depth, split_year
from monitoring.sheets.options import HEADING, WORKSHEET

Getter = Callable[[list[Cell], str], Cell]  # from a row's cells and the heading above it

_JOINER = r"[-_/\s]+"
_DEPTH = r"\d+(?:\.\d+)?\s*[-_~]\s*\d+(?:\.\d+)?\s*(?:cm)?"
_LABEL = re.compile(r"^[^:]{1,12}:\s*")


@dataclass(frozen=True)
class Supplied:
    source: str  # as the options name it; empty for a constant
    meaning: Meaning
    get: Getter
    positions: tuple[int, ...] = ()  # the columns that it is made from
    is_default: bool = False


def constant(meaning: Meaning, value: Cell, *, is_default: bool = False) -> Supplied:
    cell = Verbatim(value) if isinstance(value, str) and meaning.column.kind == "text" else value
    return Supplied("", meaning, lambda cells, heading: cell, is_default=is_default)


def cell_at(position: int) -> Getter:
    pick = itemgetter(position)
    return lambda cells, heading: pick(cells)


def _piece(name: str, meaning: Meaning, others: Sequence[Meaning]) -> str:
    """What a name such as `围封 2015` says about one column, where it gives the `others` too."""
    if meaning.keys == ("year",):
        return split_year(name)[0] or re.sub(r"\D", "", name) or name
    if len(meaning.keys) == 2:
        return split_depth(split_year(name)[1])[0] or name
    rest = name
    if any(other.keys == ("year",) for other in others):
        rest = split_year(rest)[1]
    if any(len(other.keys) == 2 for other in others):
        rest = split_depth(rest)[1]
    return rest or name


def from_worksheet(name: str, meaning: Meaning, others: Sequence[Meaning] = ()) -> Supplied:
    return replace(constant(meaning, _piece(name, meaning, others)), source=WORKSHEET)


def from_heading(meaning: Meaning, others: Sequence[Meaning] = ()) -> Supplied:
    pieces: dict[str, str] = {}

    def get(cells: list[Cell], heading: str) -> Cell:
        if heading not in pieces:
            pieces[heading] = _LABEL.sub("", _piece(plain(heading), meaning, others))
        return pieces[heading]

    return Supplied(HEADING, meaning, get)


def joined(source: str, meaning: Meaning, parts: Sequence[Supplied]) -> Supplied:
    """One code from several, with hyphens between. It is empty if one of them is."""
    made_from: dict[str, tuple[str, ...]] = {}

    def get(cells: list[Cell], heading: str) -> Cell:
        pieces = [part.get(cells, heading) for part in parts]
        if any(map(is_blank, pieces)):
            return None
        texts = tuple(tidy(shown(piece)) for piece in pieces)
        if any(map(is_ditto, texts)):
            raise BadValue("ditto")
        code = "-".join(texts)
        if made_from.setdefault(code, texts) != texts:
            raise BadValue("codes_collide", code=code)
        return code

    return Supplied(source, meaning, get, tuple(at for part in parts for at in part.positions))


def packing(pieces: Sequence[Meaning | None]) -> re.Pattern[str]:
    """A code cut at hyphens, underscores, slashes or spaces. The first piece takes any that are over."""
    patterns = [
        _DEPTH if piece and len(piece.keys) == 2 else r"[^-_/\s]+" if place else ".+?"
        for place, piece in enumerate(pieces)
    ]
    return re.compile(_JOINER.join(f"({pattern})" for pattern in patterns), re.I)


def unpacked(source: str, position: int, pieces: Sequence[Meaning | None], target: str) -> list[Supplied]:
    pattern = packing(pieces)

    def getter(group: int, is_depth: bool) -> Getter:
        def get(cells: list[Cell], heading: str) -> Cell:
            match = pattern.fullmatch(plain(shown(cells[position]))[:200])
            if match is None:
                raise BadValue("not_packed", pattern=target)
            return match[group].replace("_", "-") if is_depth else match[group]

        return get

    return [
        Supplied(source, piece, getter(group, len(piece.keys) == 2), (position,))
        for group, piece in enumerate(pieces, 1)
        if piece
    ]
