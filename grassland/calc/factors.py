"""`grassland calc factors`: change factors from monitoring records, after QX/T 810 Appendix A."""

import argparse
from pathlib import Path
from typing import Any

from grassland.calc.accounts import calculate
from grassland.calc.output import interval, table, with_notes, worded
from grassland.calc.reading import add_reading_arguments, reading_options, within
from monitoring.sheets import read_sheet
from monitoring.sheets.layouts.sink import ESTIMATORS, GROUP, PERIOD, RECORDS, TYPE
from monitoring.text import Text

HEADERS = (
    TYPE.name,
    GROUP.name,
    Text("n", "n"),
    Text("Estimator", "估计量"),
    Text("Rate (%/a)", "年变化率（%/a）"),
    Text("95% interval", "95%置信区间"),
    Text("Factor", "变化系数"),
    Text("Removed", "剔除值"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a table of monitoring records")
    parser.add_argument("--period", type=within(PERIOD), default=20, help="assessment period in years (20)")
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> dict[str, Any]:
    records = read_sheet(options.file, RECORDS, reading_options(options))
    result = calculate("factors", {"records": records}, {"period_years": options.period}, options.lang)
    return result | {"left_out": worded(result["left_out"], options.lang)}


def show(result: dict[str, Any], language: str) -> str:
    rows = [
        (
            group["grassland_type"],
            group["group"],
            group["n"],
            ESTIMATORS[group["estimator"]].pick(language),
            f"{group['rate_percent_a']:.4f}",
            interval(group["ci95_percent_a"], language, 4),
            f"{group['factor']:.4f}",
            ", ".join(f"{rate:.4g}" for rate in group["removed"]) or None,
        )
        for group in result["groups"]
    ]
    return with_notes([table(HEADERS, rows, language)], result["left_out"], result["warnings"])
