"""A file and the description of a sheet → its table."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.body import read_body
from monitoring.sheets.files import Source, open_grids
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.finding import Found, find_header, plan
from monitoring.sheets.headers import Vocabulary
from monitoring.sheets.options import ALL_WORKSHEETS, ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Problem, Reading, Row, SheetErrors, Table, refuse
from monitoring.sheets.units import fold
from monitoring.text import Text

INSTRUCTIONS = Text("How to fill in", "填写说明")
PROBLEM_LIST = Text("Problems to fix", "问题清单")


def read_sheet(source: Source, sheet: Sheet, options: ReadOptions | None = None) -> Table:
    """Read a path or a file's bytes. Raises SheetErrors with every problem, or OSError."""
    options = options or ReadOptions()
    return read_grids(open_grids(source, options.encoding), sheet, options)


def open_files(files: Iterable[tuple[str, Source]], encoding: str = "") -> list[Grid]:
    """Several named files as one workbook. A file with one worksheet lends it its name."""
    opened = [(PurePath(name).stem, open_grids(source, encoding)) for name, source in files]
    if len(opened) == 1:
        return opened[0][1]
    grids: dict[str, Grid] = {}
    for stem, own in opened:
        for grid in _without_companions(own):
            name = stem if len(own) == 1 else f"{stem} {grid.name}"
            name = f"{name} ({len(grids) + 1})" if name in grids else name
            grids[name] = replace(grid, name=name)
    return list(grids.values())


def read_grids(
    grids: Sequence[Grid], sheet: Sheet, options: ReadOptions, most_rows: int | None = None
) -> Table:
    if options.worksheet not in ("", ALL_WORKSHEETS):
        names = [grid.name for grid in grids]
        grids = [grid for grid in grids if grid.name == options.worksheet] or [
            grid for grid in grids if not grid.name or fold(grid.name) == fold(options.worksheet)
        ]
        if not grids:
            raise refuse("no_such_worksheet", name=options.worksheet, names=names)
    grids = _without_companions(grids)
    words = Vocabulary(sheet, options)
    chosen, notes = _choose([find_header(grid, sheet, words) for grid in grids], sheet, options)
    return _table(chosen, notes, sheet, options, most_rows)


def read_sheets(
    source: Source,
    sheets: Sequence[Sheet],
    options: ReadOptions | None = None,
    optional: Collection[str] = (),
    most_rows: int | None = None,
) -> dict[str, Table]:
    """The tables of one workbook, by sheet key. An `optional` one that is absent or empty has no rows.

    A worksheet that no table claims is noted. If it resembles an absent table, it is that table with
    faults, and they are reported.
    """
    options = options or ReadOptions()
    grids = _without_companions(open_grids(source, options.encoding))
    found = {}
    for sheet in sheets:
        known = Vocabulary(sheet, ReadOptions())
        mapped = {header: to for header, to in options.columns.items() if not to or known.find(to)}
        words = Vocabulary(sheet, replace(options, columns=mapped))
        others = [other for other in sheets if other is not sheet]
        free = [g for g in grids if _is_named(g, sheet) or not any(_is_named(g, other) for other in others)]
        found[sheet.key] = [find_header(grid, sheet, words) for grid in free]
    claimed = {f.grid.name for sheet in sheets for f in found[sheet.key] if f.keys and not f.lacks(sheet)}
    tables: dict[str, Table] = {}
    problems: list[Problem] = []
    readings: list[Reading] = []
    for sheet in sheets:
        likely = [
            f
            for f in found[sheet.key]
            if (f.keys and not f.lacks(sheet))
            or _is_named(f.grid, sheet)
            or (len(f.keys) > 1 and f.grid.name not in claimed)
        ]
        likely = [f for f in likely if f.grid.name == options.worksheet and not f.lacks(sheet)] or likely
        if sheet.key in optional and not any(f.first_data for f in likely):
            tables[sheet.key] = Table("", [])
            continue
        try:
            tables[sheet.key] = _table(*_choose(likely, sheet, options), sheet, options, most_rows)
        except SheetErrors as errors:
            problems += errors.problems
            readings += errors.readings
    if problems:
        raise SheetErrors(problems, readings)
    used = claimed | {reading.sheet for table in tables.values() for reading in table.readings}
    unread = {f.grid.name: None for all_found in found.values() for f in all_found if f.keys and f.first_data}
    if names := [name for name in unread if name not in used]:
        first = tables[sheets[0].key]
        tables[sheets[0].key] = replace(
            first, notes=(*first.notes, note("sheets.unread_worksheets", names=names))
        )
    return tables


def _without_companions(grids: Sequence[Grid]) -> list[Grid]:
    """Leave out the instructions of a template and the list of problems in a marked file."""
    return [grid for grid in grids if grid.name not in (*INSTRUCTIONS, *PROBLEM_LIST)] or list(grids)


def _is_named(grid: Grid, sheet: Sheet) -> bool:
    return fold(grid.name) in map(fold, (sheet.key, *sheet.title))


def _choose(found: Sequence[Found], sheet: Sheet, options: ReadOptions) -> tuple[list[Found], list[Note]]:
    """The worksheets to read. Two that both hold the table are never chosen between."""
    complete = [f for f in found if f.keys and not f.lacks(sheet)]
    chosen = [f for f in complete if f.first_data] or complete[:1]
    chosen = [f for f in chosen if not f.grid.hidden] or chosen
    most = max((len(f.keys) for f in chosen), default=0)
    chosen = [f for f in chosen if len(f.keys) > 1 or most == 1]  # one known word makes no table
    if len(chosen) > 1 and options.worksheet != ALL_WORKSHEETS:
        raise refuse("several_worksheets", names=[f.grid.name for f in chosen], title=sheet.title._asdict())
    if not chosen:
        nearest = max(found, key=lambda f: (len(f.keys), len(f.headers)), default=None)
        if nearest is None or not nearest.keys:
            needed = [column.name._asdict() for column in sheet.needed]
            why = note("sheets.no_header", title=sheet.title._asdict(), needed=needed)
            readings = plan(nearest, sheet, options)[1] if nearest else []
            raise SheetErrors([Problem(why, nearest.grid.name if nearest else "")], readings)
        return [nearest], []
    names = {f.grid.name for f in chosen}
    others = [f for f in found if f.grid.name not in names and f.first_data and f.keys]
    alike = [f for f in others if 2 * len(f.keys) > max(most, 2) or not f.lacks(sheet)]
    return chosen, [note("sheets.unread_worksheets", names=[f.grid.name for f in alike])] if alike else []


def _table(
    chosen: Sequence[Found],
    notes: list[Note],
    sheet: Sheet,
    options: ReadOptions,
    most_rows: int | None = None,
) -> Table:
    rows: list[Row] = []
    readings: list[Reading] = []
    problems: list[Problem] = []
    for found in chosen:
        fields, understood, faults, remarks = plan(found, sheet, options)
        readings += understood
        limit = min(most_rows or limits.TABLE_ROWS, limits.TABLE_VALUES // max(1, len(fields)))
        body = read_body(found, fields, sheet, options, limit=limit, rows_before=len(rows), whole=not faults)
        absent = {k: v for k, v in options.constants.items() if k in sheet.by_key and k not in found.keys}
        for row in body.rows if absent else ():
            row.values.update(absent)
        rows += body.rows if not faults else []
        problems += [*faults, *sorted(body.problems, key=lambda p: p.row or 0)]
        notes += [remark for remark in (*remarks, *body.notes) if remark not in notes]
        if found.grid.encoding == "cp1252" and not options.encoding:
            notes.append(note("sheets.western_encoding"))
    table = Table(chosen[0].grid.name, rows, tuple(notes), tuple(readings))
    if sheet.identity:
        table = _without_duplicates(table, sheet, problems)
    if not rows and not problems:
        problems.append(Problem(note("sheets.no_rows"), table.sheet, chosen[0].row))
    if problems:
        raise SheetErrors(problems, readings)
    return table


def _without_duplicates(table: Table, sheet: Sheet, problems: list[Problem]) -> Table:
    first: dict[tuple[Any, ...], Row] = {}
    repeated = []
    unsound = {(problem.sheet, problem.row) for problem in problems}
    for row in table.rows:
        if (row.sheet, row.number) in unsound:
            continue
        earlier = first.setdefault(tuple(map(row.values.get, sheet.identity)), row)
        if earlier is row:
            continue
        repeated.append(row.number)
        for key in {**earlier.values, **row.values}:
            if row.values.get(key) != earlier.values.get(key) and len(problems) < limits.PROBLEMS:
                why = note(
                    "sheets.conflict",
                    row=earlier.seen_from(row),
                    other=table.reading(earlier, key).as_written(earlier.values.get(key)) or "—",
                )
                problems.append(table.problem(row, key, why))
    if not repeated:
        return table
    merged = note("sheets.duplicates", count=len(repeated), rows=repeated[:30])
    return replace(table, rows=list(first.values()), notes=(*table.notes, merged))
