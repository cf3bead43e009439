"""A plan or a refusal as JSON in no language, for the preview page."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from itertools import islice
from typing import Any

from monitoring.core.imports import excerpts, spellings
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.planning import Entry, Plan, Stage
from monitoring.core.imports.resources import Question
from monitoring.methods.notes import Note
from monitoring.sheets import Problem, SheetErrors, Table
from monitoring.sheets.cells import shown
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.spec import Column
from monitoring.sheets.table import LeftOut, Reading
from monitoring.text import Text

VERSION = 1
LISTED = 200
_NAMED = 12


def _storable(preview: dict[str, Any]) -> dict[str, Any]:
    text = json.dumps({"version": VERSION, **preview}, default=str)
    # PostgreSQL's JSON has no NUL.
    return dict(json.loads(re.sub(r"\\(?:u0000|.)", lambda e: e[0].replace("u0000", "ufffd"), text)))


def problem_json(problem: Problem) -> dict[str, Any]:
    return {**vars(problem), "note": problem.note.as_json()}


def problem_from(stored: Mapping[str, Any]) -> Problem:
    return Problem(
        **{**stored, "note": Note.from_json(stored["note"]), "answers": tuple(stored.get("answers", ()))}
    )


def problems_from(preview: Mapping[str, Any]) -> list[Problem]:
    return list(map(problem_from, preview.get("problems", ())))


def left_out_from(preview: Mapping[str, Any]) -> list[LeftOut]:
    return [
        LeftOut(record["name"], tuple(map(tuple, record["rows"])), tuple(problems_from(record)))
        for record in preview.get("left_out", ())
    ]


def default_codes(preview: Mapping[str, Any], importer: Importer) -> list[tuple[Column, str]]:
    """Codes that the reader made up. The user must agree, or two files of different sites would become one."""
    made_up = [said["values"] for said in preview.get("notes", ()) if said["code"] == "sheets.default_code"]
    codes = {values["key"]: values["code"] for values in made_up}
    return [(column, codes[column.key]) for column in importer.asks if column.key in codes]


def _file(grids: Sequence[Grid], tops: excerpts.Tops, readings: Sequence[Reading]) -> dict[str, Any]:
    return {
        "worksheets": [grid.name for grid in grids if grid.name],
        "encoding": next((grid.encoding for grid in grids if grid.encoding), ""),
        "readings": [asdict(reading) for reading in readings],
        "unread": list(islice(excerpts.unread_columns(tops, readings), LISTED)),
    }


def of_refusal(
    errors: SheetErrors, grids: Sequence[Grid], tops: excerpts.Tops | None = None
) -> dict[str, Any]:
    """`grids` and `tops` are what could be opened of the file."""
    tops = tops or {}
    return _storable(
        {
            **_file(grids, tops, errors.readings),
            "excerpts": excerpts.excerpts(tops, errors.readings, errors.problems),
            "problems": list(map(problem_json, errors.problems)),
        }
    )


def _change(stage: Stage, entry: Entry) -> dict[str, Any]:
    resource = stage.resource
    fields = []
    for name, before in entry.before.items():
        column = resource.sheet.by_key.get(resource.key_of(name))
        label = Text(column.label("en"), column.label("zh")) if column else Text(name, name)
        fields.append(
            [
                label,
                excerpts.in_both_languages(before, column),
                excerpts.in_both_languages(resource.value_of(entry.instance, name), column),
            ]
        )
    if entry.implied:
        return {"row": None, "name": str(entry.instance), "fields": fields}
    sheet, values = resource.sheet, entry.row.values
    keys = sheet.identity or [column.key for column in sheet.columns if column.required]
    depths = [key for key in sheet.depth_range or () if key in values]
    names = [shown(values.get(key)) for key in keys if key not in depths and sheet[key].kind != "date"]
    names.append("–".join(shown(values[key]) for key in depths))
    return {"row": entry.row.number, "name": " · ".join(filter(None, names)), "fields": fields}


def _count(stage: Stage) -> dict[str, Any]:
    """New records are named, since a mistyped code shows as one."""
    entries = stage.entries.values()
    added = () if stage.resource.owner_path else (entry.instance for entry in entries if entry.new)
    return {
        "title": stage.resource.model.sheet.title,
        "names": [str(record) for record in islice(added, _NAMED)],
        **Counter(entry.action for entry in entries),
    }


def _has_unusual(table: Table, column: Column) -> bool:
    values: set[Any] = {row.values.get(column.key) for row in table.rows} - {None}
    return bool(values and (column.caution(min(values)) or column.caution(max(values))))


def _cautions(importer: Importer, tables: Mapping[str, Table]) -> Iterable[Problem]:
    for sheet in importer.sheets:
        table = tables[sheet.key]
        watched = [column for column in sheet.columns if column.usual and _has_unusual(table, column)]
        for row in table.rows:
            for column in watched:
                if why := column.caution(row.values.get(column.key)):
                    yield table.problem(row, column.key, why)


def _doubts(plan: Plan, find: Callable[[Stage], Iterable[spellings.Doubt]]) -> dict[str, Any]:
    doubts = ((stage.table, doubt) for stage in plan.stages for doubt in find(stage))
    listed = [problem_json(table.problem(*doubt)) for table, doubt in islice(doubts, LISTED)]
    return {"listed": listed, "count": len(listed) + sum(1 for _ in doubts)}


def _question(question: Question) -> dict[str, Any]:
    answers = [[value, label.as_json()] for value, label in question.answers.items()]
    return {"key": question.key, "text": question.text.as_json(), "answers": answers}


def of_plan(
    plan: Plan,
    importer: Importer,
    tables: Mapping[str, Table],
    grids: Sequence[Grid],
    tops: excerpts.Tops | None = None,
) -> dict[str, Any]:
    tops = tops or {}
    readings = [reading for table in tables.values() for reading in table.readings]
    left_out = [record for table in tables.values() for record in table.left_out]
    faults = [problem for record in left_out for problem in record.problems]
    read = [(sheet, tables[sheet.key]) for sheet in importer.sheets]
    changed = ((stage, entry) for stage in plan.stages for entry in stage.touched() if not entry.new)
    cautions = iter(_cautions(importer, tables))
    listed = list(map(problem_json, islice(cautions, LISTED)))
    counts = [_count(stage) for stage in plan.stages if stage.entries]
    notes = [why for table in tables.values() for why in table.notes]
    for stage in plan.stages:
        notes += stage.resource.notes(entry.instance for entry in stage.entries.values())
    return _storable(
        {
            **_file(grids, tops, readings),
            "rows": sum(len(table.rows) for table in tables.values()),
            "excerpts": excerpts.excerpts(tops, readings, faults, read),
            "left_out": [{**vars(r), "problems": list(map(problem_json, r.problems))} for r in left_out],
            "questions": list(map(_question, plan.questions)),
            "offers": [offer for table in tables.values() for offer in table.offers],
            "corrected": len(plan.locked),
            "notes": [why.as_json() for why in notes],
            "counts": counts,
            "records": len(plan.records),
            "changes": [_change(stage, entry) for stage, entry in islice(changed, LISTED)],
            "change_count": sum(count.get("changed", 0) for count in counts),
            "codes": _doubts(plan, spellings.alike_codes),
            "terms": _doubts(plan, lambda stage: spellings.unlisted_terms(stage, LISTED)),
            "cautions": listed,
            "caution_count": len(listed) + sum(1 for _ in cautions),
        }
    )
