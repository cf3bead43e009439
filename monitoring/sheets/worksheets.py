"""Which of a workbook's worksheets hold the table."""

from collections.abc import Sequence

from monitoring.methods.notes import Note, note
from monitoring.sheets.fields import plan
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.header_detection import Found, find_header
from monitoring.sheets.headers import Vocabulary
from monitoring.sheets.inference import interpret
from monitoring.sheets.options import ALL_WORKSHEETS, WORKSHEET, ReadOptions
from monitoring.sheets.repeats import with_parent
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Problem, SheetErrors, answer, refuse
from monitoring.sheets.units import fold


def named(grids: Sequence[Grid], options: ReadOptions) -> list[Grid]:
    """Those that the options name, or all."""
    picked: dict[str, Grid] = {}
    for name in options.named_worksheets:
        own = [grid for grid in grids if grid.name == name] or [
            grid for grid in grids if not grid.name or fold(grid.name) == fold(name)
        ]
        if not own or (options.must_match and not own[0].name):
            raise refuse("no_such_worksheet", name=name, names=[grid.name or "—" for grid in grids])
        picked |= {grid.name: grid for grid in own}
    return list(picked.values()) or list(grids)


def survey(
    grids: Sequence[Grid], workbook: Sequence[Grid], sheet: Sheet, options: ReadOptions
) -> list[Found]:
    """What each worksheet would give. A form's repeat takes its parent's columns, and the parent's place."""
    words = Vocabulary(sheet, options)
    worksheets = []
    for grid in grids:
        worksheet = find_header(grid, sheet, words)
        if len(workbook) > 1 and worksheet.keys and worksheet.lacks(sheet):
            wider, names = with_parent(grid, workbook)
            if names and (worksheet.measures or not sheet.is_visit):
                worksheet = find_header(wider, sheet, words)
                worksheet.notes.append(note("sheets.with_parent", name=grid.name, parents=names))
                worksheet.parents = names
        worksheets.append(worksheet)
    whole = {
        f.grid.name for f in worksheets if f.keys and not f.parents and not f.lacks(sheet) and f.measures
    }
    worksheets = [worksheet for worksheet in worksheets if not whole.intersection(worksheet.parents)]
    parents = {name for worksheet in worksheets if not worksheet.lacks(sheet) for name in worksheet.parents}
    worksheets = [worksheet for worksheet in worksheets if worksheet.grid.name not in parents]
    interpret(worksheets, sheet, words, options)
    return worksheets


def _belong_together(chosen: Sequence[Found], sheet: Sheet) -> bool:
    """Whether no two give the same thing: each has its own quantity, or a year or depth for its name."""
    given = []
    for worksheet in chosen:
        names = [s for s in worksheet.supplied if s.source == WORKSHEET and s.meaning.column.kind != "text"]
        name = tuple(entry.get([], "") for entry in names)
        quantities = [keys for keys in sheet.quantities if worksheet.keys.intersection(keys)]
        given += [(keys, name) for keys in quantities or [()]]
    unnamed = {keys for keys, name in given if not name}
    return len(set(given)) == len(given) and not any(keys in unnamed for keys, name in given if name)


def _which(chosen: Sequence[Found], sheet: Sheet) -> SheetErrors:
    names = [worksheet.grid.name for worksheet in chosen]
    answers = (
        answer("all_worksheets", {"worksheet": ALL_WORKSHEETS}),
        *(answer("one_worksheet", {"worksheet": name}, name=name) for name in names[:10]),
    )
    why = note("sheets.several_worksheets", names=names, title=sheet.title._asdict())
    return SheetErrors([Problem(why, answers=answers)])


def choose(found: Sequence[Found], sheet: Sheet, options: ReadOptions) -> tuple[list[Found], list[Note]]:
    """The worksheets to read. Two that both hold the table are never chosen between."""
    complete = [f for f in found if f.header_keys and not f.lacks(sheet)]
    chosen = [f for f in complete if f.first_data] or complete[:1]
    names = {f.grid.name for f in found} if len(options.named_worksheets) > 1 else set()
    chosen = [f for f in chosen if not f.grid.hidden] or chosen
    most = max((len(f.header_keys) for f in chosen), default=0)
    chosen = [f for f in chosen if len(f.header_keys) > 1 or most == 1]  # one known word makes no table
    if sheet.is_visit:
        chosen = [f for f in chosen if f.measures] or chosen
        given = {key for f in chosen if not f.default_keys for key in f.measures}
        chosen = [
            f for f in chosen if not f.default_keys or not f.measures & given
        ]  # such as a sheet of means
    chosen = list(found) if names else chosen
    every = names or options.worksheet_as or WORKSHEET in options.columns
    every = every or ALL_WORKSHEETS in (options.worksheet, *options.worksheets)
    if len(chosen) > 1 and not every and not _belong_together(chosen, sheet):
        raise _which(chosen, sheet)
    if not chosen:
        nearest = max(found, key=lambda f: (len(f.header_keys), len(f.headers)), default=None)
        if nearest is None or not nearest.header_keys:
            needed = [column.name._asdict() for column in sheet.needed]
            why = note("sheets.no_header", title=sheet.title._asdict(), needed=needed)
            readings = plan(nearest, sheet, options)[1] if nearest else []
            raise SheetErrors([Problem(why, nearest.grid.name if nearest else "")], readings)
        return [nearest], []
    names = {f.grid.name for f in chosen}
    others = [f for f in found if f.grid.name not in names and f.first_data and f.header_keys]
    alike = [f for f in others if 2 * len(f.header_keys) > max(most, 2) or not f.lacks(sheet)]
    return chosen, [note("sheets.unread_worksheets", names=[f.grid.name for f in alike])] if alike else []
