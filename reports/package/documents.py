"""Where a packaged report says something other than the one made afresh from its data."""

import io
import logging
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any

from monitoring.sheets.files.archives import open_zip, parse_xml
from reports.frame import FILES
from reports.package.compare import Difference, same
from reports.render.cells import is_number

_COMPARED_LINES = 2000  # after the first difference; aligning more takes too long
_NUMBER = re.compile(r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
_BETWEEN_NUMBERS = re.compile(r"(?<=[\d.−])\s+(?=[\d.])")
_DIGEST = re.compile(r"(?:Datadigest|数据摘要)([0-9a-f]{64})")

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # a damaged PDF is reported in our own words


def _sheets(data: bytes, formulas: bool = False) -> Iterator[Any]:
    import openpyxl

    open_zip(data).close()
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas):
        sheet.reset_dimensions()  # a file's own word for its size could hide cells
        yield sheet


def listed_files(workbook: bytes) -> dict[str, str]:
    """The hash that each data file had when the workbook was made."""
    sheets = (sheet for sheet in _sheets(workbook) if sheet.title in FILES)
    rows = (row for sheet in sheets for row in sheet.iter_rows(max_col=2, values_only=True))
    return {str(name): digest for name, digest in rows if re.fullmatch("[0-9a-f]{64}", str(digest))}


def _cells(data: bytes, formulas: bool) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for sheet in _sheets(data, formulas):
        for row in sheet.iter_rows():
            shown = (cell for cell in row if cell.value is not None and (cell.data_type == "f") == formulas)
            cells |= {f"{sheet.title}!{cell.coordinate}": cell.value for cell in shown}
    return cells


def _in_workbook(actual: bytes, expected: bytes) -> Iterator[Difference]:
    for formulas in (False, True):
        ones, others = _cells(actual, formulas), _cells(expected, formulas)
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


_LINES = {"pdf": _pdf_lines, "docx": _word_lines, "csv": _csv_lines}


def printed_digests(file_format: str, data: bytes) -> set[str]:
    """For a PDF, XLSX or DOCX. Every release prints the data digest after the same words."""
    if file_format == "xlsx":
        texts = [value for value in _cells(data, False).values() if isinstance(value, str)]
    else:
        texts = [text for _, text in _LINES[file_format](data)]
    return set(_DIGEST.findall("".join("".join(texts).split())))


def _figures(value: Any) -> tuple[str, list[tuple[float, float]]]:
    """The words, and each number with the most that rounding can have moved it."""
    if is_number(value):
        return "#", [(value, 1e-9 * max(1, abs(value)))]
    text = str(value)
    numbers = [figure.replace(",", "").replace("−", "-") for figure in _NUMBER.findall(text)]
    slack = [0.51 * 10.0 ** -len(number.partition(".")[2]) for number in numbers]
    return "".join(_NUMBER.sub("#", text).split()), list(zip(map(float, numbers), slack, strict=True))


def only_figures_differ(differences: Sequence[Difference]) -> bool:
    """Whether the wording is all the same, and so cannot be why some figure is not."""
    changed = False
    for _, actual, expected in differences:
        (words, numbers), (wanted_words, wanted) = _figures(actual), _figures(expected)
        if words != wanted_words or len(numbers) != len(wanted):
            return False
        if not str(expected).startswith("="):  # another release may write a formula differently
            changed |= any(abs(a - b) > max(x, y) for (a, x), (b, y) in zip(numbers, wanted, strict=True))
    return changed


def _unspaced(*lines: str) -> str:
    """Spaces and line breaks may fall differently, except where they keep two numbers apart."""
    return "".join(_BETWEEN_NUMBERS.sub("|", "\n".join(lines)).split())


def _in_lines(actual: list[tuple[str, str]], expected: list[tuple[str, str]]) -> Iterator[Difference]:
    ones, others = ([_unspaced(text) for _, text in lines] for lines in (actual, expected))
    if _unspaced(*ones) == _unspaced(*others):
        return
    start = next((i for i, (a, b) in enumerate(zip(ones, others, strict=False)) if a != b), 0)
    start = start if ones[: start + 1] != others[: start + 1] else min(len(ones), len(others))
    window = slice(start, start + _COMPARED_LINES)
    actual, expected = actual[window], expected[window]
    for change, a, b, c, d in SequenceMatcher(None, ones[window], others[window]).get_opcodes():
        if change != "equal":
            texts = (" ".join(text for _, text in lines) for lines in (actual[a:b], expected[c:d]))
            yield Difference((actual[a:b] or expected[c:d])[0][0], *texts)


def in_document(file_format: str, found: bytes, expected: bytes) -> Iterator[Difference]:
    """Compares words, numbers and formulas. Pictures and looks are not compared."""
    if file_format == "xlsx":
        yield from _in_workbook(found, expected)
        return
    lines = _LINES[file_format]
    yield from _in_lines(lines(found), lines(expected))
