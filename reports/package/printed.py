"""What a report prints, as rows of text: read from its DOCX, and followed through its PDF.

No layout is assumed, except that the two say the same things in the same order. A PDF's pages add a header, a
footer and the head of a continued table.
"""

import io
import logging
import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NotRequired, TypedDict

from monitoring.sheets.files.archives import open_zip
from reports.package.compare import Difference
from reports.package.workbooks import UNPACKED_BYTES, walk_xml

# What every font draws and every reader of PDFs gives back. Scripts that may lack a font are left out.
_NOT_COMPARED = re.compile(r"[^A-Za-z0-9\u4e00-\u9fa5.%<>−-]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_BETWEEN_NUMBERS = re.compile(r"(?<=[\d.])\s+(?=[\d.])")
_CONTINUED = "续上表 Table continued"

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # a damaged PDF is reported in our own words


class Row(TypedDict):
    """A paragraph, as one cell, or a row of a table."""

    cells: list[str]
    head: NotRequired[bool]  # repeated where its table goes on to another page
    spanning: NotRequired[str]  # a cell that reaches down over the next rows, which a PDF may put after them
    prints: NotRequired[str]  # the row of the workbook that holds its figures, such as "表1!11"


class Printed(TypedDict):
    header: str
    footer: str  # its numbers stand for those of each page
    rows: list[Row]


def squeezed(text: str) -> str:
    return _NOT_COMPARED.sub("", text)


class _WordPart:
    """The rows of one part of a DOCX."""

    def __init__(self, archive: zipfile.ZipFile, part: str) -> None:
        self.rows: list[Row] = []
        self._row: Row = {"cells": []}
        self._runs: list[str] = []
        self._in_cell = self._spanning = False
        walk_xml(archive, part, self._closed)

    def _closed(self, tag: str, attributes: dict[str, str], text: str) -> None:
        if tag.endswith(":t"):
            self._runs.append(text)
        elif tag in ("w:br", "w:tab") or (tag == "w:p" and self._in_cell):
            self._runs.append("\n")
        elif tag == "w:tcPr":
            self._in_cell = True
        elif tag == "w:tblHeader":
            self._row["head"] = True
        elif tag == "w:vMerge":
            self._spanning = attributes.get("w:val") == "restart"
        elif tag == "w:tc":
            self._end_cell()
        elif tag == "w:tr":
            self._end_row()
        elif tag == "w:p":
            self._end_cell()
            self._end_row()

    def _end_cell(self) -> None:
        text = "".join(self._runs).strip()
        if self._spanning:
            self._row["spanning"] = self._row.get("spanning", "") + text
        else:
            self._row["cells"].append(text)
        self._runs, self._in_cell, self._spanning = [], False, False

    def _end_row(self) -> None:
        if any(self._row["cells"]) or self._row.get("spanning"):
            self.rows.append(self._row)
        self._row = {"cells": []}


def read_word(data: bytes) -> Printed:
    """Raises errors of many types for a damaged file."""
    with open_zip(data, UNPACKED_BYTES) as archive:

        def margin(prefix: str) -> str:
            parts = (
                _WordPart(archive, name) for name in sorted(archive.namelist()) if name.startswith(prefix)
            )
            return " ".join(cell for part in parts for row in part.rows for cell in row["cells"])

        rows = _WordPart(archive, "word/document.xml").rows
        return {"header": margin("word/header"), "footer": margin("word/footer"), "rows": rows}


def read_pages(data: bytes) -> list[str]:
    from pypdf import PdfReader

    return [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages]


def _gaps(text: str, start: int) -> set[int]:
    """Where a space keeps two numbers apart, counted in squeezed text from `start`."""
    return {start + gap for gap in accumulate(len(squeezed(p)) for p in _BETWEEN_NUMBERS.split(text)[:-1])}


class _Flow:
    """The text of a PDF's pages as one squeezed string, without what the pages add."""

    def __init__(self, pages: Sequence[str], printed: Printed) -> None:
        self.pages, self.rows = pages, printed["rows"]
        self.expected = [squeezed("".join(row["cells"])) for row in self.rows]
        self.row_starts = [0, *accumulate(map(len, self.expected))]
        self.page_starts: list[int] = []
        self.skipped: list[int] = []  # at the top of each page
        self.gaps: set[int] = set()
        # Spanning cells that are still to come, each with where its row starts.
        self.spanning = [
            (start, squeezed(row["spanning"]))
            for start, row in zip(self.row_starts, self.rows, strict=False)
            if "spanning" in row
        ]
        header, bodies, length = squeezed(printed["header"]), [], 0
        for number, page in enumerate(pages, 1):
            whole = squeezed(page)
            body = whole.removeprefix(header)
            body = body[self._repeated(body, length) :]
            self.page_starts.append(length)
            self.skipped.append(len(whole) - len(body))
            self.gaps |= {gap for gap in _gaps(page, length - self.skipped[-1]) if gap > length}
            body = body.removesuffix(_footer(printed["footer"], number, len(pages)))
            bodies.append(self._without_spanning(body, length))
            length += len(bodies[-1])
        self.text = "".join(bodies)

    def _without_spanning(self, body: str, start: int) -> str:
        while self.spanning:
            row_start, text = self.spanning[0]
            if (at := body.find(text, max(0, row_start - start))) < 0:
                break
            body = body[:at] + body[at + len(text) :]
            self.gaps = {gap if gap <= start + at else gap - len(text) for gap in self.gaps}
            del self.spanning[0]
        return body

    def _repeated(self, body: str, start: int) -> int:
        """The length of the head, and of any caption over it, that a continued table has on this page."""
        row = min(bisect_right(self.row_starts, start) - 1, len(self.rows) - 1)
        head = row - 1
        while head >= 0 and not self.rows[head].get("head"):
            head -= 1
        if head < 0 or len(self.rows[row]["cells"]) != len(self.rows[head]["cells"]):
            return 0
        caption = "".join([*self.expected[max(0, head - 2) : head], _CONTINUED])
        at = body.find(self.expected[head], 0, len(caption) + len(self.expected[head]))
        if at < 0 or not set(body[:at]) <= set(caption):
            return 0
        if len(self.rows[row]["cells"]) == 1 and not body[at:].startswith(
            self.expected[head] + self.expected[row]
        ):
            return 0  # a paragraph after a table of one column
        return at + len(self.expected[head])

    def prints(self, index: int) -> bool:
        start, stop = self.row_starts[index : index + 2]
        text, said = self.text[start:stop], " ".join(self.rows[index]["cells"])
        if text != self.expected[index]:
            # The cells of a row take turns where a page cuts through it.
            cut = bisect_right(self.page_starts, start) != bisect_right(self.page_starts, stop - 1)
            reordered = (cut and len(self.rows[index]["cells"]) > 1) or bool(_RIGHT_TO_LEFT.search(said))
            return reordered and sorted(text) == sorted(self.expected[index])
        wanted, gaps = _gaps(said, start), self.gaps.intersection(range(start + 1, stop))
        return wanted <= gaps or gaps <= wanted  # else a digit has moved into the next cell

    def quoted(self, start: int, stop: int) -> tuple[str, str]:
        """The page, and its lines that hold this part of the text."""
        index = bisect_right(self.page_starts, start) - 1
        at, lines = self.page_starts[index] - self.skipped[index], []
        for line in self.pages[index].splitlines():
            length = len(squeezed(line))
            if at < stop and at + length > start:
                lines.append(line)
            at += length
        return f"p. {index + 1}", " ".join(lines)


def _footer(template: str, number: int, total: int) -> str:
    numbers = iter((number, total))
    return squeezed(re.sub(r"\d+", lambda match: str(next(numbers, match[0])), template))


def in_pages(pages: Sequence[str], printed: Printed) -> Iterator[Difference]:
    """The first place where a PDF departs from the rows. What follows it may only be out of step."""
    flow = _Flow(pages or [""], printed)
    for index, row in enumerate(flow.rows):
        if not flow.prints(index):
            yield Difference(*flow.quoted(*flow.row_starts[index : index + 2]), " ".join(row["cells"]))
            return
    if len(flow.text) > flow.row_starts[-1]:
        yield Difference(*flow.quoted(flow.row_starts[-1], len(flow.text)), "")
    elif flow.spanning:
        yield Difference(f"p. {len(pages)}", "", flow.spanning[0][1])
