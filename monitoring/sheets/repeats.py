"""The worksheets of a form with a repeat group, as ODK and KoboToolbox export them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from monitoring.sheets.cells import Cell, shown
from monitoring.sheets.files.grid import Grid, Line

_LINKS = {"_parent_index": "_index", "PARENT_KEY": "KEY"}  # in the repeat → in its parent
_PARENT_NAME = "_parent_table_name"


def _first_lines(grid: Grid) -> tuple[list[str], list[Cell]]:
    rows = grid.rows()
    return [shown(cell) for cell in next(rows, (0, []))[1]], next(rows, (0, []))[1]


def _at(cells: Sequence[Cell], position: int) -> str:
    return shown(cells[position]) if position < len(cells) else ""


def _rows(child: Grid, link: int, parent: Grid, key: int) -> Iterator[Line]:
    lines = parent.rows()
    headers = next(lines)[1]
    parents = {_at(cells, key): cells for _, cells in lines}
    rows = child.rows()
    number, own = next(rows)
    taken = {shown(cell) for cell in own}
    wanted = [at for at, header in enumerate(headers) if shown(header) not in taken]
    yield number, [*own, *(headers[at] for at in wanted)]
    for number, cells in rows:
        above = parents.get(_at(cells, link), []) if _at(cells, link) else []
        padded = (cells + [None] * len(own))[: len(own)]
        yield number, [*padded, *(above[at] if at < len(above) else None for at in wanted)]


def with_parent(child: Grid, grids: Sequence[Grid]) -> tuple[Grid, list[str]]:
    """The repeat with its parents' cells to the right of each row, and the names of those worksheets."""
    headers, first = _first_lines(child)
    link = next((name for name in _LINKS if name in headers), None)
    if link is None:
        return child, []
    others = [grid for grid in grids if grid.name != child.name]
    named = _at(first, headers.index(_PARENT_NAME)) if _PARENT_NAME in headers else ""
    wanted, fitting = _at(first, headers.index(link)), []
    for grid in [grid for grid in others if grid.name == named[:31]] or others:
        own = _first_lines(grid)[0]
        if _LINKS[link] in own:
            key = own.index(_LINKS[link])
            if any(_at(cells, key) == wanted for _, cells in grid.rows()):
                fitting.append((grid, key, link in own))
    fitting = fitting if len(fitting) == 1 else [entry for entry in fitting if not entry[2]]
    if len(fitting) != 1:
        return child, []
    grid, key, _ = fitting[0]
    parent, ancestors = with_parent(grid, others)
    return replace(child, rows=partial(_rows, child, headers.index(link), parent, key)), [
        grid.name,
        *ancestors,
    ]
