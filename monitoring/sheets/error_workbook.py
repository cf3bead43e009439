"""A user's file given back as a workbook with its bad cells marked, to correct and upload again."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time
from functools import partial
from typing import IO, Any

from monitoring.sheets import limits
from monitoring.sheets.cells import Cell, Padded, Percent, Spanned, Unreadable, Verbatim
from monitoring.sheets.dates import EPOCH_1904
from monitoring.sheets.files.grid import Grid, Line
from monitoring.sheets.reading import PROBLEM_LIST
from monitoring.sheets.skipping import lines_of
from monitoring.sheets.table import Problem, Table
from monitoring.sheets.values import unescaped
from monitoring.sheets.writing import TypedWorkbook, worksheet_name
from monitoring.text import Text

_BAD = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}
_DATA = Text("Data", "数据")
_HEADINGS = (Text("Worksheet", "工作表"), Text("Row", "行"), Text("Column", "列"), Text("Value", "值"))
_ADVICE = Text("Problem and fix", "问题与改法")
Marks = dict[int, dict[int, list[str]]]  # row → position → sentences


def _as_it_was(cell: Cell) -> tuple[Cell, dict[str, Any]]:
    """A value and a style that read as the cell did."""
    if isinstance(cell, Unreadable):  # still an error if it comes back uncorrected
        return (cell.text if cell.text.startswith("#") else f"#VALUE! {cell.text}"), {"quote_prefix": False}
    if isinstance(cell, Percent):
        return cell, {"num_format": "0.00##%"}
    if isinstance(cell, Padded):
        return cell, {"num_format": "0" * cell.digits}
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date(), {}
    return cell, {"quote_prefix": isinstance(cell, Verbatim)} if cell and isinstance(cell, str) else {}


def _copy(workbook: TypedWorkbook, page: Any, grid: Grid, marks: Marks) -> None:
    page.set_column(0, 60, 15)
    for number, cells in grid.rows():
        if number > limits.WORKSHEET_ROWS:
            break
        bad = marks.get(number, {})
        cells = (cells + [None] * (max(bad, default=0) + 1 - len(cells)))[: limits.WORKSHEET_COLUMNS]
        position = 0
        while position < len(cells):
            last = position
            while last + 1 < len(cells) and isinstance(cells[last + 1], Spanned):
                last += 1
            cell = cells[position]
            value, style = _as_it_was(unescaped(cell) if grid.delimiter and cell else cell)
            sentences = [text for covered in range(position, last + 1) for text in bad.get(covered, ())]
            if last > position:
                page.merge_range(number - 1, position, number - 1, last, "")
            workbook.put(page, number - 1, position, value, **style, **(_BAD if sentences else {}))
            if sentences:
                page.write_comment(number - 1, position, "\n".join(sentences)[:2000], {"x_scale": 2.5})
            position = last + 1


def write_marked(
    stream: IO[bytes],
    grids: Sequence[Grid],
    problems: Sequence[Problem],
    sentence: Callable[[Problem], str],
    language: str | None,
) -> None:
    """Rows keep their numbers. Values are kept, formulas and styling are not."""
    marks: dict[str, Marks] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for problem in problems:
        if problem.row:
            marks[problem.sheet][problem.row][problem.position or 0].append(sentence(problem))
    with TypedWorkbook(stream, date_1904=any(grid.epoch == EPOCH_1904 for grid in grids)) as workbook:
        taken = {name.lower() for name in PROBLEM_LIST}
        for index, grid in enumerate(grid for grid in grids if grid.name not in PROBLEM_LIST):
            name = worksheet_name(grid.name or _DATA.pick(language))
            name = f"{name[:24]} ({index})" if name.lower() in taken else name
            taken.add(name.lower())
            page = workbook.book.add_worksheet(name)
            _copy(workbook, page, grid, marks[grid.name])
            if grid.name and marks[grid.name]:
                page.activate()
            elif grid.hidden and index:
                page.hide()
        page = workbook.table(
            PROBLEM_LIST.pick(language),
            [heading.pick(language) for heading in (*_HEADINGS, _ADVICE)],
            ([p.sheet, p.row, p.column, p.value, sentence(p)] for p in problems),
        )
        page.set_column(2, 3, 24)
        page.set_column(4, 4, 100)


def write_left_out(
    stream: IO[bytes],
    grids: Sequence[Grid],
    tables: Iterable[Table],
    sentence: Callable[[Problem], str],
    language: str | None,
) -> None:
    """The user's workbook without the rows that were read, with the bad cells marked, to correct and send again."""
    tables = list(tables)
    records = [record for table in tables for record in table.left_out]
    read = {line for table in tables for row in table.rows for line in lines_of(row)}
    read -= {line for record in records for line in record.rows}
    numbers = {
        grid.name: {
            number: new
            for new, number in enumerate((n for n, _ in grid.rows() if (grid.name, n) not in read), 1)
        }
        for grid in grids
    }

    def remaining(grid: Grid) -> Iterator[Line]:
        own = numbers[grid.name]
        return ((own[number], cells) for number, cells in grid.rows() if number in own)

    problems = {id(problem): problem for record in records for problem in record.problems}.values()
    moved = [replace(problem, row=numbers[problem.sheet].get(problem.row or 0)) for problem in problems]
    write_marked(stream, [replace(g, rows=partial(remaining, g)) for g in grids], moved, sentence, language)
