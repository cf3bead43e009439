"""What the `calc` commands for regional accounts share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from grassland.calc.output import with_notes, worded
from grassland.calc.reading import within
from grassland.calc.spellings import respelt
from monitoring.calculations import Inputs, Workspace, calculation, plain
from monitoring.sheets import Table

__all__ = ["calculate", "with_notes", "within"]


def calculate(
    kind: str, tables: Mapping[str, Table], settings: Mapping[str, Any], language: str
) -> dict[str, Any]:
    """The output, with the reader's notes among its warnings. These kinds write no file."""
    rows = {key: [plain(row.values) for row in table.rows] for key, table in tables.items()}
    output = calculation(kind).run(Inputs(rows, settings), Workspace(Path()))
    read = [note for table in tables.values() for note in (*table.notes, *respelt(table, "site"))]
    return output | {"warnings": worded([*output["warnings"], *read], language)}
