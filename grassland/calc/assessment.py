"""`grassland calc assessment`: the soil carbon sink of a unit, after QX/T 810."""

import argparse
from pathlib import Path
from typing import Any

from grassland.calc.accounts import calculate
from grassland.calc.output import interval, table, with_notes, worded
from grassland.calc.reading import add_reading_arguments, reading_options, within
from monitoring.sheets import read_sheets
from monitoring.sheets.layouts.sink import ASSESSMENT, ASSESSMENT_YEAR, PERIOD, VERDICTS
from monitoring.text import Text

HEADERS = (Text("Quantity", "项目"), Text("Value", "数值"), Text("Unit", "单位"))
STOCK = Text("Stock in {}", "{} 年碳储量")
LABELS = {
    "sink": Text("Sink", "碳汇"),
    "verdict": Text("Verdict", "评估结论"),
    "shared_errors": Text("95% interval, shared errors", "95%置信区间（共用误差）"),
    "as_standard": Text("95% interval, as the standard", "95%置信区间（按标准）"),
    "listed": Text("Listed activities only (not a sink)", "仅计所列活动（不是碳汇）"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        help="a workbook with the sheets types and activities, and any of degradation, factors, records, densities",
    )
    parser.add_argument("--year", type=within(ASSESSMENT_YEAR), required=True, help="the assessment year")
    parser.add_argument("--period", type=within(PERIOD), default=20, help="assessment period in years (20)")
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> dict[str, Any]:
    optional = {sheet.key for sheet in ASSESSMENT} - {"types", "activities"}
    tables = read_sheets(options.file, ASSESSMENT, reading_options(options), optional)
    settings = {"year": options.year, "period_years": options.period}
    result = calculate("assessment", tables, settings, options.lang)
    return result | {"left_out": worded(result["appendix_a"]["left_out"], options.lang)}


def show(result: dict[str, Any], language: str) -> str:
    label = {key: text.pick(language) for key, text in LABELS.items()}
    errors = result["uncertainty"]
    rows = [
        (STOCK.pick(language).format(result["start_year"]), f"{result['stock_start_t_c']:,.0f}", "t C"),
        (STOCK.pick(language).format(result["year"]), f"{result['stock_end_t_c']:,.0f}", "t C"),
        (label["sink"], f"{result['sink_t_c_a']:,.1f}", "t C/a"),
        *(
            (
                label[key],
                interval(errors["complete"] and (errors[key] or {}).get("ci95_t_c_a"), language, 0),
                "t C/a",
            )
            for key in ("shared_errors", "as_standard")
        ),
        (label["verdict"], VERDICTS[result["verdict"]].pick(language), ""),
        (label["listed"], f"{result['listed_only_sink_t_c_a']:,.1f}", "t C/a"),
    ]
    return with_notes([table(HEADERS, rows, language)], result["left_out"], result["warnings"])
