"""Warns where other accounts of the same region give it another area.

Their areas are an optional input table, so inputs that were frozen without it compute as they did.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar

from monitoring.calculations import Calculation, Workspace, calculation
from monitoring.calculations.schemas.regions import OtherAreaRow
from monitoring.methods.notes import Note, note
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

ROUGH_AREA = 1.05  # a boundary may be much simplified
AREAS_DISAGREE = "regions.areas_disagree"
OTHER_AREAS = Sheet(
    "other_areas",
    Text("The region's area in its other accounts", "同一区域其他核算的面积"),
    (
        Column("account", Text("Account", "核算"), "text"),
        Column("kind", Text("Calculation", "计算类型"), "text"),
        Column("area_hm2", Text("Area", "面积"), unit="hm²"),
    ),
)


def area_notes(own_hm2: float | None, others: Iterable[OtherAreaRow]) -> list[Note]:
    return [
        note(
            AREAS_DISAGREE,
            own=own_hm2,
            other=row["area_hm2"],
            account=row["account"],
            method=calculation(row["kind"]).title._asdict(),
        )
        for row in others
        if own_hm2 and max(own_hm2, row["area_hm2"]) > min(own_hm2, row["area_hm2"]) * ROUGH_AREA
    ]


C = TypeVar("C", bound="Calculation[Any, Any]")


def comparing_areas(plain: C) -> C:
    """The same calculation with that table and its warnings. Its result's `area_hm2` is the whole region's."""

    @wraps(plain.run)  # its annotations name the schemas of inputs and result
    def run(inputs: Any, workspace: Workspace) -> Any:
        output = plain.run(inputs, workspace)
        notes = area_notes(output["area_hm2"], inputs.tables.get(OTHER_AREAS.key, ()))
        return output | {"warnings": [*output["warnings"], *(each.as_json() for each in notes)]}

    return replace(plain, tables={**plain.tables, OTHER_AREAS.key: OTHER_AREAS}, run=run)
