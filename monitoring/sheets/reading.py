"""A file and the description of a sheet → its table."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

from monitoring.methods.notes import Note, note
from monitoring.sheets.assembling import assemble
from monitoring.sheets.distinct import Evident
from monitoring.sheets.files import Source, open_grids
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.header_detection import Found
from monitoring.sheets.headers import Vocabulary
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Sheet
from monitoring.sheets.stated import unmatched
from monitoring.sheets.table import Problem, Reading, SheetErrors, Table
from monitoring.sheets.units import fold
from monitoring.sheets.worksheets import choose, named, survey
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
    """The table in opened files. Where only one reading tells two records apart, it is taken and noted."""
    own = _without_companions(named(grids, options))
    said: list[Note] = []
    while True:
        chosen, notes = choose(survey(own, grids, sheet, options), sheet, options)
        _refuse_unmatched(chosen, options)
        try:
            return assemble(chosen, [*said, *notes], sheet, options, most_rows)
        except Evident as evident:
            if (changed := options.changed(evident.changes)) == options:
                raise SheetErrors([evident.question]) from None
            options = changed
            said.append(evident.said)


def read_sheets(
    source: Source | list[Grid],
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
    grids = _without_companions(source if isinstance(source, list) else open_grids(source, options.encoding))
    if options.must_match:
        named(grids, options)
    surveyed = {}
    for sheet in sheets:
        known = Vocabulary(sheet, ReadOptions())
        mapped = {header: to for header, to in options.columns.items() if not to or known.find(to)}
        own = replace(
            options,
            columns=mapped,
            worksheet_as=options.worksheet_as if known.find(options.worksheet_as) else "",
        )
        others = [other for other in sheets if other is not sheet]
        free = [g for g in grids if _is_named(g, sheet) or not any(_is_named(g, other) for other in others)]
        surveyed[sheet.key] = survey(free, [], sheet, own)
    _refuse_unmatched([f for all_found in surveyed.values() for f in all_found], options)
    claimed = {f.grid.name for sheet in sheets for f in surveyed[sheet.key] if f.keys and not f.lacks(sheet)}
    tables: dict[str, Table] = {}
    problems: list[Problem] = []
    readings: list[Reading] = []
    for sheet in sheets:
        likely = [
            f
            for f in surveyed[sheet.key]
            if (f.keys and not f.lacks(sheet))
            or _is_named(f.grid, sheet)
            or (len(f.keys) > 1 and f.grid.name not in claimed)
        ]
        likely = [
            f for f in likely if f.grid.name in options.named_worksheets and not f.lacks(sheet)
        ] or likely
        if sheet.key in optional and not any(f.first_data for f in likely):
            tables[sheet.key] = Table("", [])
            continue
        try:
            each = replace(options, must_match=False, worksheets=[])
            each = replace(each, worksheet="*") if options.worksheets else each
            tables[sheet.key] = assemble(*choose(likely, sheet, each), sheet, each, most_rows)
        except Evident as evident:
            problems.append(evident.question)
        except SheetErrors as errors:
            problems += errors.problems
            readings += errors.readings
    if problems:
        raise SheetErrors(problems, readings)
    used = claimed | {reading.sheet for table in tables.values() for reading in table.readings}
    unread = {
        f.grid.name: None for all_found in surveyed.values() for f in all_found if f.keys and f.first_data
    }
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


def _refuse_unmatched(read: Sequence[Found], options: ReadOptions) -> None:
    if options.must_match and (problems := list(unmatched(read, options))):
        raise SheetErrors(problems)
