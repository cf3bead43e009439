"""What a row takes from the rows above it, and whether it is wanted at all."""

import re
from collections.abc import Sequence

from monitoring.sheets.cells import (
    Cell,
    bare_code,
    is_blank,
    is_ditto,
    is_signature,
    is_sum_label,
    plain,
    shown,
)
from monitoring.sheets.fields import Field
from monitoring.sheets.header_detection import Found
from monitoring.sheets.labels import split_year
from monitoring.sheets.options import ReadOptions

_NUMBER = re.compile(r"[-+]?[\d.,]+")
_FOOTING = re.compile(r"续|^第\s*\d+\s*页|^page \d|\bcont(?:inued|'d)\b|^单位\s*:", re.I)


def _texts(cells: Sequence[Cell]) -> list[str]:
    return list(dict.fromkeys(shown(cell) for cell in cells if not is_blank(cell)))


class Headings:
    """Is shown the rows in order, and knows the title or band that each row of data stands under."""

    def __init__(self, found: Found, fields: Sequence[Field]) -> None:
        self.positions = sorted({source.position for source in fields if source.position >= 0})
        self.measured = [f.position for f in fields if f.position >= 0 and f.meaning.column.kind == "number"]
        self.changes: list[tuple[int, str]] = []
        self.current = ""
        self.waiting: list[str] = []
        for _, cells in found.titles:
            self.passed(cells, is_header=False)

    def is_band(self, cells: list[Cell]) -> bool:
        """One text across a table whose rows need more than that, or a few of the form `样地：A`."""
        if len(self.positions) < 2 or any(
            type(cells[at]) is float and cells[at] < 1900 for at in self.measured
        ):
            return False
        first, last = cells[self.positions[0]], cells[self.positions[-1]]
        if first and last and first != last and ":" not in plain(str(first)):
            return False
        texts = _texts(cells)
        if len(texts) > 1:
            return all(":" in plain(text) for text in texts)
        return not _NUMBER.fullmatch(texts[0]) or split_year(texts[0]) == (texts[0], "")

    def passed(self, cells: list[Cell], *, is_header: bool) -> None:
        """Take in a row that holds no data. Totals, signatures and page numbers head nothing."""
        texts = _texts(cells)
        if is_header or not texts or any(map(is_sum_label, texts)):
            return
        for text in texts:
            dated = split_year(text)[0]
            serial = _NUMBER.fullmatch(text) and not dated
            signed = is_signature(text) and not (dated and re.match(r"采样|调查|日期|date", text, re.I))
            if not (serial or signed or _FOOTING.search(plain(text))):
                self.waiting.append(text[:200])

    def above(self, number: int) -> str:
        """The heading of a row of data. One with no year keeps the year of the heading before."""
        if self.waiting:
            heading, year = " ".join(dict.fromkeys(self.waiting[-6:])), split_year(self.current)[0]
            latest = next((own for text in reversed(self.waiting) if (own := split_year(text)[0])), year)
            if latest and not split_year(heading)[0]:  # none, or a title's as well as a band's
                rest = (text for text in self.waiting[-6:] if not re.search(r"(?:19|20)\d\d", text))
                heading = " ".join([latest, *rest])
            self.waiting.clear()
            if heading != self.current:
                self.current = heading
                self.changes.append((number, heading))
        return self.current


class FillDown:
    """A blank or a ditto mark takes the code, date or description above it. Measurements never do."""

    def __init__(self, found: Found, fields: Sequence[Field], options: ReadOptions) -> None:
        own = [source.position for source in fields if not source.get and self._is_label(source)]
        own += [at for entry in found.supplied for at in entry.positions]
        own += [at for name in options.where if (at := found.position_of(name)) is not None]
        self.above: dict[int, Cell] = dict.fromkeys(own)
        self.heading = ""
        self.count = 0

    @staticmethod
    def _is_label(source: Field) -> bool:
        column = source.meaning.column
        if column.kind == "text":
            single = column.key in ("sample_code", "ring_code", "species")
            return column.max_length <= 200 and not single
        return column.kind in ("date", "choice") or column.key == "year" or len(source.meaning.keys) == 2

    def __call__(self, cells: list[Cell], heading: str) -> list[Cell]:
        if heading != self.heading:  # what stood under another heading is not "above"
            self.above, self.heading = dict.fromkeys(self.above), heading
        cells = list(cells)
        for position, above in self.above.items():
            cell = cells[position]
            if not is_blank(cell) and not (type(cell) is str and is_ditto(cell)):
                self.above[position] = cell
            elif above is not None:
                cells[position] = above
                self.count += 1
        return cells


class Selection:
    """A row is read if, in each column that `where` names, it has one of the values."""

    def __init__(self, found: Found, options: ReadOptions) -> None:
        self.wanted: list[tuple[str, int, dict[str, str]]] = []
        for name, values in options.where.items():
            position = found.position_of(name)
            position = found.position_giving(name) if position is None else position
            if position is not None and values:
                self.wanted.append((name, position, {bare_code(value): value for value in values}))
        self.matched: set[tuple[str, str]] = set()
        self.dropped = 0

    def takes(self, cells: list[Cell]) -> bool:
        values = [(name, own.get(bare_code(shown(cells[at])))) for name, at, own in self.wanted]
        matched = [(name, value) for name, value in values if value is not None]
        self.matched.update(matched)
        self.dropped += len(matched) < len(values)
        return len(matched) == len(values)
