"""`grassland calc project`: a project's net t CO₂e, as an estimate after VM0042."""

import argparse
from pathlib import Path
from typing import Any, cast

from grassland.calc.accounts import calculate
from grassland.calc.output import interval, table, with_notes
from grassland.calc.reading import add_reading_arguments, reading_options, within
from monitoring.calculations.project_steps import waterfall
from monitoring.calculations.schemas.project import Project
from monitoring.sheets import read_sheets
from monitoring.sheets.layouts import projects as layout
from monitoring.text import Text
from monitoring.wording.projects import CONDITIONS, ESTIMATE, STATUSES

STEPS = (Text("Step", "项目"), Text(layout.CO2E_A, layout.CO2E_A))
CHECKLIST = (Text("Condition", "方法学条件"), Text("Status", "结论"))
INTERVAL = Text("95% interval of the soil gain: {} t CO₂e/a", "土壤碳增量的 95%置信区间：{} t CO₂e/a")


def _existing_file(text: str) -> str:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {text!r}")
    return Path(text).name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        help="a workbook with the sheets strata and changes, and any of activities, factors",
    )
    parser.add_argument("--years", type=within(layout.YEARS), required=True, help="between the two surveys")
    parser.add_argument(
        "--risk-percent",
        type=within(layout.RISK),
        required=True,
        help="share of the gain held back (12 or more)",
    )
    parser.add_argument(
        "--leakage", type=within(layout.LEAKAGE), help="t CO₂e a year; needed if a herd shrank"
    )
    parser.add_argument(
        "--climate", choices=("dry", "wet"), default="dry", help="for the default factors (dry)"
    )
    parser.add_argument(
        "--baseline", choices=("controls", "no_change"), default="controls", help="(controls)"
    )
    parser.add_argument(
        "--herd-evidence",
        type=_existing_file,
        metavar="FILE",
        help="shows that animals were not moved elsewhere, so that a smaller herd counts",
    )
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> dict[str, Any]:
    tables = read_sheets(options.file, layout.WORKBOOK, reading_options(options), {"activities", "factors"})
    settings = {
        key: getattr(options, key)
        for key in ("years", "risk_percent", "climate", "baseline", "herd_evidence")
    }
    result = calculate("project", tables, settings | {"leakage_t_co2e_a": options.leakage}, options.lang)
    return result | {"notice": ESTIMATE.pick(options.lang)}


def show(result: dict[str, Any], language: str) -> str:
    output = cast(Project, result)
    steps = [(step.name.pick(language), f"{step.value:>12,.1f}") for step in waterfall(output)]
    checklist = [
        (CONDITIONS[condition["key"]].pick(language), STATUSES[condition["status"]].pick(language))
        for condition in output["conditions"]
    ]
    ends = INTERVAL.pick(language).format(interval(output["ci95_t_co2e_a"], language, 1))
    lines = [
        table(STEPS, steps, language),
        "",
        ends,
        result["notice"],
        "",
        table(CHECKLIST, checklist, language),
    ]
    return with_notes(lines, result["warnings"])
