"""Where a packaged report says something other than the one made afresh from its data."""

import io
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from monitoring.sheets.files.archives import open_zip, parse_xml
from reports.package.compare import Difference, same

_COMPARED_LINES = 2000  # after the first difference; aligning more takes too long


def _cells(data: bytes, formulas: bool) -> dict[str, Any]:
    import openpyxl

    open_zip(data).close()
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
    found: dict[str, Any] = {}
    for sheet in book:
        sheet.reset_dimensions()  # a file's own word for its size could hide cells
        for row in sheet.iter_rows():
            shown = (cell for cell in row if cell.value is not None and (cell.data_type == "f") == formulas)
            found |= {f"{sheet.title}!{cell.coordinate}": cell.value for cell in shown}
    return found


def _in_workbook(found: bytes, expected: bytes) -> Iterator[Difference]:
    for formulas in (False, True):
        ones, others = _cells(found, formulas), _cells(expected, formulas)
        for place in dict.fromkeys([*others, *ones]):
            if not same(ones.get(place), others.get(place)):
                yield Difference(place, ones.get(place, ""), others.get(place, ""))


def _pdf_lines(data: bytes) -> list[tuple[str, str]]:
    from pypdf import PdfReader

    pages = enumerate(PdfReader(io.BytesIO(data)).pages, 1)
    return [(f"p. {number}", line) for number, page in pages for line in page.extract_text().splitlines()]


def _word_lines(data: bytes) -> list[tuple[str, str]]:
    paragraphs: list[list[str]] = [[]]

    def start(tag: str, _: dict[str, str]) -> None:
        if tag == "w:p":
            paragraphs.append([])

    with open_zip(data) as archive:
        for name in sorted(archive.namelist()):
            if name.startswith(("word/document", "word/header", "word/footer")):
                for _ in parse_xml(archive, name, start, text=lambda text: paragraphs[-1].append(text)):
                    pass
    return [(f"¶ {number}", "".join(parts)) for number, parts in enumerate(paragraphs)]


def _csv_lines(data: bytes) -> list[tuple[str, str]]:
    return [(f"R{n}", line) for n, line in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1)]


def _in_lines(found: list[tuple[str, str]], expected: list[tuple[str, str]]) -> Iterator[Difference]:
    """Spaces and line breaks may fall differently; every other character must be the same."""
    ones, others = (["".join(text.split()) for _, text in lines] for lines in (found, expected))
    if "".join(ones) == "".join(others):
        return
    start = next((i for i, (a, b) in enumerate(zip(ones, others, strict=False)) if a != b), 0)
    start = start if ones[: start + 1] != others[: start + 1] else min(len(ones), len(others))
    window = slice(start, start + _COMPARED_LINES)
    found, expected = found[window], expected[window]
    for change, a, b, c, d in SequenceMatcher(None, ones[window], others[window]).get_opcodes():
        if change != "equal":
            texts = (" ".join(text for _, text in lines) for lines in (found[a:b], expected[c:d]))
            yield Difference((found[a:b] or expected[c:d])[0][0], *texts)


def in_document(file_format: str, found: bytes, expected: bytes) -> Iterator[Difference]:
    """Compares words, numbers and formulas. Pictures and looks are not compared."""
    if file_format == "xlsx":
        yield from _in_workbook(found, expected)
        return
    lines = {"pdf": _pdf_lines, "docx": _word_lines, "csv": _csv_lines}[file_format]
    yield from _in_lines(lines(found), lines(expected))
