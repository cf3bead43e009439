"""A report's content as data, and the checks that its figures are the results and that its files print it.

The workbook holds all that a report says, unrounded, so the content is its cells, each number with its source, and
the printed rows, each with the cells that it shows. Nothing here knows how any release words or lays out a report.
"""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, TypedDict

from reports.document import Snapshot
from reports.package.compare import Difference, same
from reports.package.evaluation import Evaluator, UnknownFormula
from reports.package.matching import Values, matched, shows, workbook_rows
from reports.package.printed import Printed, Row, read_word
from reports.package.sources import FACTORS, Roundings, Sources, equal, printed_numbers, source_of
from reports.package.workbooks import Cell, Figure, Sheet, Workbook, position, read_workbook, value_of

_ALIGNED_ROWS = 2000  # after the first difference; aligning more takes too long
_TOP_ROWS = 8  # a table's head is among these of its sheet
_FORMULA_TOLERANCE = 1e-6  # a formula may take another road to the number than the calculation did


class Content(TypedDict):
    workbook: Workbook
    printed: Printed
    constants: list[str]  # the decimals in its sentences that are no result, such as a clause's number


def figures(workbook: Workbook) -> Iterator[tuple[str, str, Figure, float]]:
    """(sheet, address, cell, value) of each number."""
    for name, sheet in workbook.items():
        for address, cell in sheet.items():
            if isinstance(cell, dict) and not isinstance(value := cell["value"], str):
                yield name, address, cell, value


def trace(workbook: Workbook, sources: Sources, placed: Mapping[tuple[str, int, int], float]) -> None:
    """Gives each figure its source: the one that the number remembers, else one with its value."""
    for name, address, cell, value in figures(workbook):
        row, column = position(address)
        if source := source_of(placed.get((name, row - 1, column - 1), 0)):
            cell["source"] = source
        elif not sources.is_count(value) and (match := sources.find(value)):
            cell["source"] = match[0]
            if match[1] != 1:
                cell["times"] = match[1]


def unexplained(content: Content, sources: Sources, frame: Mapping[str, Any]) -> Iterator[Difference]:
    """The decimals in sentences that no figure, result or input gives when rounded."""
    stated = printed_numbers(json.dumps([frame, sorted(sources.texts)], ensure_ascii=False))
    values = [*map(float, stated), *sources.values.values(), *(v for *_, v in figures(content["workbook"]))]
    known, constants = Roundings(values), set(content["constants"])
    texts = [
        (f"{name}!{address}", cell)
        for name, sheet in content["workbook"].items()
        for address, cell in sheet.items()
        if isinstance(cell, str)
    ]
    rows = enumerate(content["printed"]["rows"], 1)
    texts += [(f"¶ {number}", " | ".join(row["cells"])) for number, row in rows if "prints" not in row]
    for place, text in texts:
        for number in printed_numbers(text) if "." in text else ():
            if "." in number and number not in constants and number not in known:
                yield Difference(place, number, text)


def content_of(
    documents: Mapping[str, bytes],
    snapshot: Snapshot,
    frame: Mapping[str, Any],
    placed: Mapping[tuple[str, int, int], float],
) -> Content:
    """Of a report that has just been made from a `traced` snapshot."""
    workbook, printed, sources = (
        read_workbook(documents["xlsx"]),
        read_word(documents["docx"]),
        Sources(snapshot),
    )
    trace(workbook, sources, placed)
    for row, name, agrees in matched(printed["rows"], workbook_rows(workbook)):
        if agrees:
            row["prints"] = name
    content: Content = {"workbook": workbook, "printed": printed, "constants": []}
    content["constants"] = sorted({number for _, number, _ in unexplained(content, sources, frame)})
    return content


def worked_out(evaluator: Evaluator, sheet: str, cell: Figure) -> float | str | None:
    """What a cell's formula gives, where that is a number or text. Its stored value, where that is near enough."""
    try:
        given, stored = evaluator.value(cell.get("formula", ""), sheet), cell["value"]
    except UnknownFormula:
        return None
    if isinstance(given, str) or isinstance(stored, str):
        return given
    if math.isclose(given, stored, rel_tol=_FORMULA_TOLERANCE, abs_tol=_FORMULA_TOLERANCE):
        return stored
    return given if math.isfinite(given) else None


def wrong_figures(workbook: Workbook, sources: Sources) -> Iterator[Difference]:
    """Those that are not what their source or formula gives. One that has neither has `expected=None`."""
    evaluator = Evaluator(workbook)
    for name, address, cell, value in figures(workbook):
        place = f"{name}!{address}"
        if "source" in cell:
            times, source = cell.get("times", 1), sources.values.get(cell["source"])
            if source is None or times not in FACTORS:
                yield Difference(f"{place} ({cell['source']})", value, "—")
            elif not equal(value, source * times):
                yield Difference(place, value, source * times)
        elif "formula" in cell:
            if (given := worked_out(evaluator, name, cell)) != value:
                yield Difference(place, value, given)
        elif not sources.is_count(value):
            yield Difference(place, value, None)


def _line(values: Iterable[Any]) -> str:
    return " ".join(f"{value:.10g}" if isinstance(value, float) else str(value) for value in values)


def misprinted(number: int, row: Row, values: Values) -> Difference:
    return Difference(f"¶ {number}", _line(row["cells"]), _line(values))


def wrong_rows(content: Content) -> Iterator[Difference]:
    """The printed rows that do not show the cells that they name."""
    stored = workbook_rows(content["workbook"])
    for number, row in enumerate(content["printed"]["rows"], 1):
        if "prints" in row and not shows(row, stored[row["prints"]]):
            yield misprinted(number, row, stored[row["prints"]])


def _formula(cell: Cell) -> str:
    return cell.get("formula", "") if isinstance(cell, dict) else ""


def in_workbook(packaged: Workbook, expected: Workbook) -> Iterator[Difference]:
    for name in dict.fromkeys([*expected, *packaged]):
        ones, others = packaged.get(name, {}), expected.get(name, {})
        for address in dict.fromkeys([*others, *ones]):
            one, other = ones.get(address, ""), others.get(address, "")
            for part in (value_of, _formula):
                if part(one) != part(other):
                    yield Difference(f"{name}!{address}", part(one), part(other))


def _rows(printed: Printed) -> list[tuple[str, ...]]:
    rows = [(*row["cells"], *filter(None, [row.get("spanning")])) for row in printed["rows"]]
    return [*rows, (printed["header"],), (printed["footer"],)]


def in_word(packaged: Printed, expected: Printed) -> Iterator[Difference]:
    ones, others = _rows(packaged), _rows(expected)
    pairs = enumerate(zip_longest(ones, others))
    start = next((index for index, (one, other) in pairs if one != other), len(ones))
    ones, others = (rows[start : start + _ALIGNED_ROWS] for rows in (ones, others))
    for change, a, b, c, d in SequenceMatcher(None, ones, others).get_opcodes():
        if change != "equal":
            texts = (_line(cell for row in rows for cell in row) for rows in (ones[a:b], others[c:d]))
            yield Difference(f"¶ {start + a + 1}", *texts)


def read_csv(data: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def _same_cell(text: str, value: float | str | bool) -> bool:
    if not isinstance(value, float):
        return value in (text, text.removeprefix("'")) or (len(text) > 32_000 and str(value) in text)
    try:
        return same(float(text), value)
    except ValueError:
        return False


def _grid(sheet: Sheet) -> dict[int, dict[int, float | str | bool]]:
    grid: dict[int, dict[int, float | str | bool]] = {}
    for address, cell in sheet.items():
        row, column = position(address)
        grid.setdefault(row, {})[column] = value_of(cell)
    return grid


def _against(
    lines: Sequence[Sequence[str]], grid: Mapping[int, Mapping[int, Any]], top: int
) -> Iterator[Difference]:
    for number, line in enumerate(lines, 1):
        row = grid.get(top + number - 1, {})
        for column in range(1, max([len(line), *row]) + 1):
            text = line[column - 1] if column <= len(line) else ""
            if not _same_cell(text, row.get(column, "")):
                yield Difference(f"R{number}C{column}", text, row.get(column, ""))


def in_csv(lines: Sequence[Sequence[str]], workbook: Workbook) -> Iterator[Difference]:
    """The CSV is one whole table of the workbook: the one that it is most like."""
    if not lines:
        if any("formula" in cell for _, _, cell, _ in figures(workbook)):
            yield Difference("R1", "", "…")
        return

    def differences(grid: Mapping[int, Mapping[int, Any]], top: int) -> list[Difference]:
        below = grid.get(top + len(lines), {})  # a note has one cell, and a row that was left out more
        left_out = [Difference(f"R{len(lines) + 1}", "", _line(below.values()))] if len(below) > 1 else []
        return [*_against(lines, grid, top), *left_out]

    tables = [(grid, top) for grid in map(_grid, workbook.values()) for top in range(1, _TOP_ROWS + 1)]
    unlike = [sum(1 for _ in _against(lines[:2], *table)) for table in tables]
    likest = [table for table, count in zip(tables, unlike, strict=True) if count == min(unlike)]
    yield from min((differences(*table) for table in likest), key=len)
