"""The chosen worksheets → one table, or all that is wrong with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets import limits
from monitoring.sheets.body import Body, read_body
from monitoring.sheets.depths import LAYER_NUMBER, THICKNESS, complete_depths
from monitoring.sheets.distinct import number_points, tell_apart
from monitoring.sheets.fields import plan
from monitoring.sheets.header_detection import Found
from monitoring.sheets.joining import borrow_density, density_lenders, gives, join_quantities
from monitoring.sheets.options import NUMBERED, ReadOptions
from monitoring.sheets.pooling import Pooling
from monitoring.sheets.questions import doubts, is_skippable, single_depths, with_answers
from monitoring.sheets.root_layers import add_root_layers
from monitoring.sheets.skipping import leave_out
from monitoring.sheets.spec import Sheet
from monitoring.sheets.species_columns import without_absent
from monitoring.sheets.table import Problem, Reading, Row, SheetErrors, Table, answer


def _layer_problems(table: Table, sheet: Sheet, unsound: set[int | None]) -> Iterator[Problem]:
    """The rules of a row, which had to wait for its depths."""
    ends = [sheet[key] for key in sheet.depth_range or ()]
    for row in table.rows:
        if row.number in unsound:
            continue
        faults: list[tuple[str, Note]] = []
        for column in ends:
            if (value := row.values.get(column.key)) is None:
                faults = [(THICKNESS.key, note("sheets.empty_cell"))]
            elif why := column.check(value):
                faults = [(column.key, why)]
        for key, why in faults or [fault for check in sheet.checks for fault in check(row.values)]:
            yield table.problem(row, key, why)


def _blank_years(table: Table) -> Iterator[Problem]:
    """Among dated rows, those with no year would be gathered into records of their own."""
    undated = [row for row in table.rows if row.values.get("year") is None and not row.values.get("date")]
    for row in undated if len(undated) < len(table.rows) else ():
        key = "year" if table.reading(row, "year").keys else "date"
        if key in row.values:
            yield table.problem(row, key, note("sheets.blank_year"))


def _worksheet(
    worksheet: Found, sheet: Sheet, options: ReadOptions, most_rows: int | None, rows_before: int
) -> tuple[Body, list[Reading], bool]:
    """Its rows with all their problems and notes, and whether its header is sound."""
    fields, readings, faults, notes = plan(worksheet, sheet, options)
    if sheet.is_profile and (question := single_depths(worksheet, fields)):
        faults.append(question)
        fields = [source for source in fields if source.position != question.position]
    limit = min(most_rows or limits.TABLE_ROWS, limits.TABLE_VALUES // max(1, len(fields)))
    body = read_body(
        worksheet, fields, sheet, options, limit=limit, rows_before=rows_before, whole=not faults
    )
    body.notes[:0] = [*worksheet.notes, *notes]
    if worksheet.grid.encoding == "cp1252" and not options.encoding:
        body.notes.append(note("sheets.western_encoding"))
    if faults:
        body.rows = []
    faults += doubts(worksheet, fields, body)
    if any(source.meaning.labels.depth and source.meaning.column.by_depth for source in fields):
        readings = add_root_layers(body, readings, sheet)
    if any(source.meaning.labels.species for source in fields):
        body.rows = without_absent(body.rows, worksheet)
    if sheet.is_visit:
        body.problems += _blank_years(Table(worksheet.grid.name, body.rows, readings=tuple(readings)))
    if sheet.is_profile:
        body.rows, remarks = complete_depths(body.rows, sheet, worksheet.keys)
        body.notes += remarks
        table = Table(worksheet.grid.name, body.rows, readings=tuple(readings))
        body.problems += _layer_problems(table, sheet, {problem.row for problem in body.problems})
        for key in worksheet.keys & {THICKNESS.key, LAYER_NUMBER.key}:
            for row in body.rows:
                row.values.pop(key, None)
    places = {(p.row, p.position, p.column, p.note.code): p for p in body.problems}  # parts share cells
    in_order = sorted(places.values(), key=lambda problem: problem.row or 0)
    body.problems = with_answers([*faults, *in_order[: limits.PROBLEMS + 1]], worksheet, sheet)
    return body, readings, not faults


def assemble(
    chosen: Sequence[Found], notes: Sequence[Note], sheet: Sheet, options: ReadOptions, most_rows: int | None
) -> Table:
    """Raises SheetErrors, or Evident."""
    read: list[tuple[Found, Body]] = []
    readings: list[Reading] = []
    said = list(notes)
    sound = True
    for worksheet in chosen:
        body, understood, whole = _worksheet(
            worksheet, sheet, options, most_rows, sum(len(b.rows) for _, b in read)
        )
        read.append((worksheet, body))
        readings += understood
        sound = sound and whole
        said += [remark for remark in body.notes if remark not in said]
    rows = [row for _, body in read for row in body.rows]
    problems = [problem for _, body in read for problem in body.problems]
    if sheet.is_visit and options.constants.get("point") == NUMBERED:
        number_points(rows, sheet)
    questions = tell_apart(read, sheet, options) if sheet.is_visit and sound else []
    if sheet.is_visit and sound and not questions:
        pooling = Pooling(read, sheet, options)
        questions = pooling.questions()
        said += pooling.notes()
    table = Table(chosen[0].grid.name, rows, tuple(said), tuple(readings))
    if sheet.identity and not questions:
        table = _without_duplicates(table, sheet, problems)
    if options.must_match and sound:
        problems += _unmatched_values([body for _, body in read], options)
    if not rows and not problems:
        problems.append(Problem(note("sheets.no_rows"), table.sheet, chosen[0].row))
    if questions or not sound or (problems and not (options.skip_bad and all(map(is_skippable, problems)))):
        raise SheetErrors(_still_to_settle([*questions, *problems], options, sound and bool(rows)), readings)
    if problems:
        table = leave_out(table, sheet, problems)
    return _joined(table, sheet, options) if sheet.is_profile else table


def _still_to_settle(problems: list[Problem], options: ReadOptions, can_skip: bool) -> list[Problem]:
    if not can_skip:
        return problems
    if options.skip_bad:
        return [problem for problem in problems if not is_skippable(problem)]
    skip = answer("skip_records", {"skip_bad": True})
    return [replace(p, answers=(*p.answers, skip)) if is_skippable(p) else p for p in problems]


def _unmatched_values(bodies: Sequence[Body], options: ReadOptions) -> Iterator[Problem]:
    for name, values in options.where.items():
        for value in values:
            if not any((name, value) in body.selected for body in bodies):
                yield Problem(note("sheets.unmatched_value", header=name, value=value))


def _joined(table: Table, sheet: Sheet, options: ReadOptions) -> Table:
    rows, notes = join_quantities(table.rows, sheet)
    if options.borrow:
        rows, more = borrow_density(rows, sheet)
        notes += more
    elif lacking := density_lenders(rows, sheet):
        why, offers = note("sheets.could_borrow", count=len(lacking)), (answer("borrow", {"borrow": True}),)
        with_carbon = {row.sheet for row in rows if gives(row, sheet.quantities[0])}
        if any(row.sheet not in with_carbon for own in lacking.values() for row in own[:1]) and not notes:
            raise SheetErrors(
                [Problem(why, answers=offers)], table.readings
            )  # no row of it matches a profile
        notes.append(why)
        table = replace(table, offers=offers)
    return replace(table, rows=rows, notes=(*table.notes, *notes))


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
    kept = {id(row) for row in first.values()}
    unsound = {(problem.sheet, problem.row) for problem in problems}  # these stay, to be left out whole
    rows = [row for row in table.rows if id(row) in kept or (row.sheet, row.number) in unsound]
    return replace(table, rows=rows, notes=(*table.notes, merged))
