"""`grassland calc`: the application's readers and methods on plain files, without Django.

A command's module has `add_arguments(parser)`, `run(options) -> dict` (what `--json` prints) and
`show(result, language) -> str` (the readable form). `options.lang` is "zh" or "en".
"""

import argparse
import gc
import json
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from grassland.calc.reading import problem_lines
from grassland.cli import choose
from grassland.errors import CalculationError
from monitoring.methods.notes import Refusal
from monitoring.sheets.table import SheetErrors
from monitoring.text import Text
from monitoring.wording import explain

COMMANDS = {
    "columns": ("grassland.calc.columns", "plant carbon input from ¹³C monitoring columns"),
    "stock": ("grassland.calc.stock", "soil carbon density of each profile"),
    "change": ("grassland.calc.change", "stock-difference rate between two years"),
    "vegetation": (
        "grassland.calc.vegetation",
        "vegetation indicators, and their change beside a reference site",
    ),
    "flux": ("grassland.calc.flux", "daily, monthly and annual rates from tower or chamber files"),
    "factors": ("grassland.calc.factors", "change factors after QX/T 810 Appendix A"),
    "assessment": ("grassland.calc.assessment", "soil carbon sink of a unit after QX/T 810"),
    "inventory": ("grassland.calc.inventory", "soil-type inventory"),
    "project": ("grassland.calc.project", "net t CO₂e of a project, an estimate after VM0042"),
    "zonal": ("grassland.calc.zonal", "area-weighted mean of a raster in each zone"),
}
CANNOT_OPEN = Text("Cannot open {}: {}. Check the path.", "无法打开 {}：{}。请检查路径。")


def default_language() -> str:
    """Chinese on a Chinese system, otherwise English."""
    import locale

    name = os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0] or ""
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"


def add_arguments(parser: argparse.ArgumentParser, command: ModuleType) -> None:
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")


def compute(command: ModuleType, options: argparse.Namespace) -> dict[str, Any]:
    """The command's result. Bad input is worded in the user's language."""
    try:
        return command.run(options)
    except SheetErrors as errors:
        raise CalculationError("\n".join(problem_lines(errors.problems, options.lang))) from errors
    except Refusal as refusal:
        raise CalculationError("\n".join(explain(note, options.lang) for note in refusal.notes)) from refusal


def as_json(result: dict[str, Any]) -> str:
    return json.dumps(result, ensure_ascii=False, allow_nan=False)


def main(argv: Sequence[str]) -> int:
    # Starting BLAS threads and collecting garbage while importing would take a fifth of a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    command = import_module(choose("grassland calc", COMMANDS, argv))
    parser = argparse.ArgumentParser(prog=f"grassland calc {argv[0]}", description=COMMANDS[argv[0]][1])
    add_arguments(parser, command)
    options = parser.parse_args(argv[1:])
    try:
        result = compute(command, options)
    except CalculationError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        print(CANNOT_OPEN.pick(options.lang).format(error.filename, error.strerror), file=sys.stderr)
    else:
        print(as_json(result) if options.json else command.show(result, options.lang))
        return 0
    return 1
