"""What `calc stock` and `calc change` share: reading a layers file, and listing what was left out."""

import argparse
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from grassland.calc.reading import add_reading_arguments, reading_options, within
from grassland.calc.spellings import respelt
from monitoring.calculations import Inputs, Workspace, calculation, plain
from monitoring.methods.notes import Note
from monitoring.sheets.layouts.survey_plans import DEPTH
from monitoring.sheets.layouts.surveys import LAYERS, require_quantities
from monitoring.sheets.options import ALL_WORKSHEETS
from monitoring.sheets.reading import open_files, read_grids
from monitoring.text import Text
from monitoring.wording import explain
from monitoring.wording.surveys import placed

SITE, POINT, YEAR = Text("Site", "样地"), Text("Point", "样点"), Text("Year", "年份")
LEFT_OUT, NOTES = Text("Left out", "未参加计算"), Text("Notes", "提示")


def add_file_and_depth(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a layers sheet: one row for each sample of each layer")
    parser.add_argument("more", type=Path, nargs="*", metavar="FILE", help="other years, sites or quantities")
    parser.add_argument(
        "--depth", type=within(DEPTH), default=100.0, metavar="CM", help="soil depth (default 100)"
    )
    parser.add_argument(
        "--borrow-density", action="store_true", help="a profile with no bulk density takes its site's mean"
    )
    add_reading_arguments(parser)


def read_layers(options: argparse.Namespace) -> tuple[list[dict[str, Any]], tuple[Note, ...]]:
    """The rows, and the reader's notes. Without a gravel column, gravel counts as not measured."""
    reading = replace(reading_options(options), borrow=options.borrow_density)
    paths = [options.file, *options.more]
    if options.more and not reading.worksheet:
        reading = replace(reading, worksheet=ALL_WORKSHEETS)
    table = read_grids(open_files(((path.name, path) for path in paths), reading.encoding), LAYERS, reading)
    require_quantities(table)
    rows = [plain(row.values) for row in table.rows]
    rows = [row if "gravel_percent" in row else row | {"gravel_unmeasured": True} for row in rows]
    return rows, (*table.notes, *respelt(table, "site", "point"))


def calculate(kind: str, rows: list[dict[str, Any]], **settings: Any) -> dict[str, Any]:
    return calculation(kind).run(Inputs({"layers": rows}, settings), Workspace(Path()))


def with_reasons(skipped: Iterable[Mapping[str, Any]], language: str) -> list[dict[str, Any]]:
    return [
        {key: item[key] for key in ("site", "point", "year") if key in item}
        | {"reason": explain(item["reason"], language), "code": item["reason"]["code"]}
        for item in skipped
    ]


def remarks(result: Mapping[str, Any], language: str) -> list[str]:
    """The readable lists of what was left out and of the notes."""
    left_out = [
        " · ".join(str(item[key]) for key in ("site", "point", "year") if item.get(key) is not None)
        + f": {item['reason']}"
        for item in (*result.get("skipped_sites", ()), *result["skipped"])
    ]
    notes = [warning["message"] for warning in result["warnings"]]
    notes += placed(((w, [site["site"]]) for site in result["sites"] for w in site["warnings"]), language)
    return [
        "\n- ".join([title.pick(language), *lines])
        for title, lines in ((LEFT_OUT, left_out), (NOTES, notes))
        if lines
    ]
