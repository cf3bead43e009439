"""Roots given in a column for each depth, added up to one mass down to one depth."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.body import Body
from monitoring.sheets.labels import depth_ends_cm, split_depth
from monitoring.sheets.spec import Sheet
from monitoring.sheets.table import Reading, Row, Table

ROOT_DEPTH = "root_depth_cm"
_ROUNDING, _ROUNDING_SHARE = 0.5, 0.01


def _without_depth(part: str) -> str:
    return " ".join(split_depth(part)[1].split())


def _added(layers: Sequence[Row], key: str) -> tuple[float, float | None, list[tuple[Row, Note]]]:
    """The depth reached from the surface, the mass down to it, and the layers that do not fit."""
    masses, faults = {0.0: 0.0}, []
    weighed = [(depth_ends_cm(row.part), row) for row in layers if row.values.get(key) is not None]
    for (top, bottom), row in sorted(weighed, key=lambda layer: layer[0][::-1]):
        if top not in masses:
            faults.append((row, note("sheets.root_gap", top=top)))
            continue
        mass = masses[top] + row.values[key]
        other = masses.setdefault(bottom, mass)
        if not math.isclose(mass, other, rel_tol=_ROUNDING_SHARE, abs_tol=_ROUNDING):
            faults.append((row, note("sheets.root_totals", bottom=bottom, first=other, second=mass)))
    depth = max(masses)
    return depth, round(masses[depth], 9) if depth else None, faults[:1]


def add_root_layers(body: Body, readings: Sequence[Reading], sheet: Sheet) -> list[Reading]:
    """Leaves the body one row for each line and year. Returns the readings as they serve those rows."""
    table = Table("", body.rows, readings=tuple(readings))
    keys = [column.key for column in sheet.columns if column.by_depth]
    lines: dict[tuple[int, str], list[Row]] = defaultdict(list)
    for row in body.rows:
        lines[row.number, _without_depth(row.part)].append(row)
    unsound = {problem.row for problem in body.problems}
    body.rows = []
    for (number, part), layers in lines.items():
        values = dict(layers[0].values)
        for key in (key for key in keys if any(key in row.values for row in layers)):
            depth, values[key], faults = _added(layers, key)
            stated = values.get(ROOT_DEPTH)
            if depth and stated not in (None, depth):
                faults.append((layers[-1], note("sheets.root_depth_differs", bottom=depth, stated=stated)))
            values[ROOT_DEPTH] = depth or stated
            if number not in unsound:
                body.problems += [table.problem(row, key, why) for row, why in faults]
        body.rows.append(replace(layers[0], values=values, part=part))
    body.notes.append(note("sheets.roots_added"))
    return [replace(each, parts=tuple(dict.fromkeys(map(_without_depth, each.parts)))) for each in readings]
