"""`grassland calc columns`: plant carbon input from a sheet of monitoring columns."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from grassland.calc.output import interval, table, worded
from grassland.calc.reading import add_reading_arguments, reading_options
from grassland.calc.spellings import respelt
from monitoring.calculations.column_deployments import inputs_from_sheet
from monitoring.calculations.column_input import SEED, cross_check
from monitoring.calculations.column_table import tabulate
from monitoring.calculations.schemas.columns import PathwayInput
from monitoring.sheets import read_sheet
from monitoring.sheets.layouts import columns as layout
from monitoring.text import Text
from monitoring.wording.column_table import UNIT_NOTE, layer
from monitoring.wording.columns import TERMS

HEADERS = (
    Text("Site", "样地"),
    Text("Retrieved", "取样日期"),
    Text("Layer", "土层"),
    Text("Pathway", "输入途径"),
    Text("n", "n"),
    Text("F", "F"),
    Text("Input (g/m²)", "输入量 (g/m²)"),
    Text("95% interval", "95%置信区间"),
    Text("Notes", "提醒"),
)
TOTAL = Text(" (total)", "（合计）")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="one row per depth range of each column")
    parser.add_argument("--bayes", action="store_true", help="add the Bayesian cross-check to the JSON")
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> dict[str, Any]:
    sheet = read_sheet(options.file, layout.COLUMNS, reading_options(options))
    data = tabulate(inputs_from_sheet(sheet))
    for result in data["results"] if options.bayes else ():
        result["bayes"] = cross_check(result, SEED)
    notes = [*sheet.notes, *respelt(sheet, "site", "column")]
    return {
        "results": [_published(result, options.lang) for result in data["results"]],
        "totals": [_published(total, options.lang) for total in data["totals"]],
        "warnings": worded(notes, options.lang),
    }


def _published(result: PathwayInput, language: str) -> dict[str, object]:
    """With its warnings as sentences, and without what points into stored records."""

    def without(values: Mapping[str, object], dropped: str) -> dict[str, object]:
        return {key: value for key, value in values.items() if key != dropped}

    return without(result, "record") | {
        "controls": [without(control, "row") for control in result["controls"]],
        "columns": [without(column, "row") for column in result["columns"]],
        "warnings": worded(result["warnings"], language),
    }


def show(result: dict[str, Any], language: str) -> str:
    numbered: dict[str, int] = {}
    rows = [
        (
            row["site"],
            row["retrieved"],
            layer(row) + (TOTAL.pick(language) if part == "totals" else ""),
            TERMS[row["pathway"]].pick(language),
            row["n"],
            f"{row['fraction']:.4f}",
            f"{row['input_g_m2']:.2f}",
            interval(row["ci95_g_m2"], language),
            " ".join(f"[{numbered.setdefault(w['message'], len(numbered) + 1)}]" for w in row["warnings"]),
        )
        for part in ("results", "totals")
        for row in result[part]
    ]
    notes = [f"[{number}] {message}" for message, number in numbered.items()]
    notes += [warning["message"] for warning in result["warnings"]]
    return "\n".join([table(HEADERS, rows, language), "", UNIT_NOTE.pick(language), *notes])
