"""What the `calc` commands for regional accounts share."""

import argparse
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from grassland.calc.output import worded
from monitoring.calculations import Inputs, Workspace, calculation, plain
from monitoring.sheets import Table
from monitoring.sheets.spec import Column


def within(column: Column) -> Callable[[str], Any]:
    """An argument type that accepts what the column does."""

    def number(text: str) -> Any:
        value = int(text) if column.kind == "integer" else float(text)
        if column.check(value):
            raise argparse.ArgumentTypeError(f"must be {column.limits}")
        return value

    return number


def calculate(
    kind: str, tables: Mapping[str, Table], settings: Mapping[str, Any], language: str
) -> dict[str, Any]:
    """The output, with the reader's notes among its warnings. These kinds write no file."""
    found = calculation(kind)
    rows = {key: [plain(row.values) for row in table.rows] for key, table in tables.items()}
    output = found.run(Inputs(rows, settings), Workspace(Path()))
    read = [note for table in tables.values() for note in table.notes]
    return output | {"warnings": worded([*output["warnings"], *read], language)}


def with_notes(lines: Iterable[str], *notes: Iterable[Mapping[str, Any]]) -> str:
    messages = [f"! {note['message']}" for group in notes for note in group]
    return "\n".join([*lines, *[""] * bool(messages), *messages])
