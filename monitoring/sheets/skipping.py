"""Leaving out whole records that have bad cells."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from monitoring.methods.notes import note
from monitoring.sheets.causes import causes
from monitoring.sheets.cells import shown
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import LeftOut, Problem, Row, SheetErrors, Table

_Line = tuple[str, int]
_Name = tuple[Any, ...]


def lines_of(row: Row) -> list[_Line]:
    return [(source.sheet, source.number) for source in (row, *row.joined)]


def _agree(partial_name: _Name, name: _Name) -> bool:
    return all(part is None or part == other for part, other in zip(partial_name, name, strict=True))


def leave_out(table: Table, sheet: Sheet, problems: Iterable[Problem]) -> Table:
    """Without every record that one of the problems is in. Raises SheetErrors if that does not settle them.

    A row whose own record cannot be told takes along the nearest one above that it may belong to.
    """
    problems = list(problems)
    by_line: dict[_Line, list[Problem]] = defaultdict(list)
    for problem in problems:
        by_line[problem.sheet, problem.row or 0].append(problem)
    names = [sheet.record_of(row.values) or (row.sheet, row.number) for row in table.rows]
    given = [at for at in range(len(sheet.record_keys)) if any(name[at] is not None for name in names)]
    faults: dict[_Name, dict[int, Problem]] = defaultdict(dict)
    placed: set[_Line] = set()
    above: _Name | None = None
    for row, name in zip(table.rows, names, strict=True):
        whole = all(name[at] is not None for at in given)
        for line in lines_of(row):
            if line in by_line:
                placed.add(line)
                own = {id(problem): problem for problem in by_line[line]}
                faults[name] |= own
                if not whole and above and sheet.record_keys != sheet.identity and _agree(name, above):
                    faults[above] |= own
        above = name if whole else above
    kept = [row for row, name in zip(table.rows, names, strict=True) if name not in faults]
    if not kept or len(placed) < len(by_line):
        unplaced = [problem for problem in problems if (problem.sheet, problem.row) not in placed]
        raise SheetErrors(unplaced if kept else problems, table.readings)
    lines: dict[_Name, dict[_Line, None]] = defaultdict(dict)
    for row, name in zip(table.rows, names, strict=True):
        if name in faults:
            lines[name] |= dict.fromkeys(lines_of(row))
    records = (
        *table.left_out,
        *(
            LeftOut(" · ".join(filter(None, map(shown, name))), tuple(lines[name]), tuple(own.values()))
            for name, own in faults.items()
        ),
    )
    said = note(
        "sheets.left_out",
        count=len(records),
        rows=len({line for record in records for line in record.rows}),
        names=[record.name or "—" for record in records[:30]],
    )
    faults_by_cause = causes({id(p): p for record in records for p in record.problems}.values())
    reasons = [
        note(
            "sheets.left_out_cause",
            column=cause.first.column or "—",
            count=len(cause.rows),
            rows=cause.rows[:30],
            why=cause.first.note.as_json(),
        )
        for cause in faults_by_cause
    ]
    notes = (*(other for other in table.notes if not other.code.startswith(said.code)), said, *reasons)
    return replace(table, rows=kept, notes=notes, left_out=records)
