"""Telling a table's data from the totals, remarks, signatures and repeated headers among it."""

import re
from collections.abc import Sequence

from monitoring.sheets.cells import Cell, Verbatim, is_blank, is_signature, is_sum_label, shown
from monitoring.sheets.dates import looks_like_date
from monitoring.sheets.fields import Field
from monitoring.sheets.header_detection import Found
from monitoring.sheets.table import Problem, Row
from monitoring.sheets.units import fold
from monitoring.sheets.values import Either

_SPREADS = ("sd", "se", "sem", "std", "stdev", "cv", "cv%", "min", "max", "n")
_SENTENCE = re.compile(r"[。；]|(?: [a-z]+\b.*?){4}")
_INSTITUTION = re.compile(r"\D{3,40}(?:工作站|草原站|局|大学|学院|研究[所院]|中心|公司|实验室)")


def _fingerprint(cells: Sequence[Cell]) -> tuple[tuple[int, str], ...]:
    return tuple((position, fold(shown(cell))) for position, cell in enumerate(cells) if not is_blank(cell))


class Furniture:
    """Is shown the rows in order, since what a row is depends on those above it."""

    def __init__(self, found: Found, fields: Sequence[Field]) -> None:
        fields = [source for source in fields if source.position >= 0]
        self.positions = [source.position for source in fields]
        columns = {source.position: source.meaning.column for source in fields}
        self.required = [at for at, column in columns.items() if column.required]
        self.labels = [at for at in self.required if columns[at].kind == "text"]
        self.labels += [at for at, column in columns.items() if column.is_code and not column.required]
        self.lead = self.positions[0] if fields else 0
        self.prose = {at for at, column in columns.items() if column.max_length > 200}
        self.repeats = {_fingerprint(cells) for _, cells in found.above}
        heading = [cells for number, cells in found.above if number >= (found.row or 0)]
        self.heading = {self._in_fields(cells) for cells in heading}
        self.heading_words = {word for line in self.heading for word in line if any(map(str.isalpha, word))}
        self.summary = (0, 0)  # the row and column of the last label such as Mean
        self.previous = found.above[-1][0]  # the last row of data
        self.openers = {shown(cell) for _, cells in found.above for cell in cells if not is_blank(cell)}
        self.skipped: list[int] = []
        self.doubtful: list[tuple[int, list[Problem]]] = []  # remarks, if no data follows them

    def _in_fields(self, cells: list[Cell]) -> tuple[str, ...]:
        return tuple(fold(shown(cells[i])) if i < len(cells) else "" for i in self.positions)

    def holds(self, number: int, cells: list[Cell]) -> bool:
        """Blank rows, the header and title again, totals and signatures."""
        if is_blank(cells[self.lead]) and all(is_blank(cells[position]) for position in self.positions):
            if self._is_signed_aside(cells):
                self.skipped.append(number)
            return True
        position = 0
        while is_blank(cells[position]):
            position += 1
        first = cells[position]
        if isinstance(first, str) and not isinstance(first, Verbatim):
            if first.strip().strip('\ufeff"') in self.openers:
                if self._in_fields(cells) in self.heading:
                    self.skipped += [number for number, _ in self.doubtful]  # the next page's titles
                    self.doubtful.clear()
                    return True
                if _fingerprint(cells) in self.repeats:
                    return True
            if not first.strip("\x00\x1a") and len(_fingerprint(cells)) == 1:  # an end-of-file mark
                return True
            if position not in self.prose and self._is_remark(position, first, cells):
                self.skipped.append(number)
                self.summary = (number, position)
                return True
        for position in self.labels:
            if type(label := cells[position]) is str and (
                is_sum_label(label)
                or (self.summary == (number - 1, position) and self._is_spread(position, cells))
            ):
                self.skipped.append(number)
                self.summary = (number, position)
                return True
        return False

    def _is_signed_aside(self, cells: list[Cell]) -> bool:
        """A total or signature wholly in columns that are not read. A serial number alone is a blank row."""
        texts = (cell for cell in cells if isinstance(cell, str) and cell)
        labelled = any(is_sum_label(text) or is_signature(text) for text in texts)
        return labelled and _fingerprint(cells) not in self.repeats

    def _is_spread(self, position: int, cells: list[Cell]) -> bool:
        """Under a mean, `SD` is its standard deviation, unless it starts the rows of a site called SD."""
        whole = position == self.labels[0] and not any(is_blank(cells[i]) for i in self.required)
        return fold(cells[position]) in _SPREADS and not (whole and len(self.required) > 1)

    def _is_remark(self, position: int, first: str, cells: list[Cell]) -> bool:
        if is_sum_label(first):
            return True
        alone = len(first) > 12 and len({shown(cell) for cell in cells if not is_blank(cell)}) == 1
        if is_signature(first):  # but a column that is not read may say anything beside real data
            return alone or position in self.positions or any(is_blank(cells[i]) for i in self.required)
        return alone and len(self.positions) > 1 and _SENTENCE.search(first[:200]) is not None

    def is_header(self, cells: list[Cell]) -> bool:
        return self._in_fields(cells) in self.heading

    def is_other_header(self, cells: list[Cell]) -> bool:
        words = [word for word in self._in_fields(cells) if word]
        return len(words) > 1 and 2 * sum(word in self.heading_words for word in words) > len(words)

    def is_sign_off(self, cells: list[Cell]) -> bool:
        """An institution's name alone, set off below a table that needs nothing but a code in each row."""
        texts = {shown(cell) for cell in cells if not is_blank(cell)}
        return len(texts) == 1 and len(self.positions) > 1 and _INSTITUTION.fullmatch(texts.pop()) is not None

    def reads_as_remark(self, row: Row, cells: list[Cell]) -> bool:
        if any(isinstance(value, int | float | Either) for value in row.values.values()):
            return False
        texts = list(dict.fromkeys(shown(cell) for cell in cells if not is_blank(cell)))
        sentence = len(texts) == 1 and (
            len(texts[0]) > 20 or re.search(r"[\s，。；续]", texts[0]) is not None
        )
        set_off = len(texts) == 1 and row.number > self.previous + 1  # a name or a date after a blank row
        wordy = set_off and (
            looks_like_date(texts[0]) or "年" in texts[0] or not any(map(str.isdigit, texts[0]))
        )
        return sentence or wordy or re.match(r"[^\d:：]{1,20}[:：]", texts[0]) is not None
