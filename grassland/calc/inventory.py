"""`grassland calc inventory`: the soil organic carbon stock of a region, by soil type."""

import argparse
from pathlib import Path
from typing import Any

from grassland.calc.accounts import calculate
from grassland.calc.output import interval, table, with_notes
from grassland.calc.reading import add_reading_arguments, reading_options
from monitoring.sheets import read_sheet
from monitoring.sheets.layouts.soil_accounts import SOIL_UNITS
from monitoring.text import Text

HEADERS = (
    SOIL_UNITS["soil_group"].name,
    SOIL_UNITS["subgroup"].name,
    Text("Area (hm²)", "面积（hm²）"),
    Text("Density (kg/m²)", "碳密度（kg/m²）"),
    Text("Stock (t C)", "碳储量（t C）"),
)
TOTAL = Text(
    "Total to {:g} cm: {:,.0f} t C; 95% interval {}", "{:g} cm 深度合计：{:,.0f} t C；95%置信区间 {}"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a table of subgroups or genera, with areas and densities")
    add_reading_arguments(parser)


def run(options: argparse.Namespace) -> dict[str, Any]:
    soils = read_sheet(options.file, SOIL_UNITS, reading_options(options))
    return calculate("inventory", {"soils": soils}, {}, options.lang)


def show(result: dict[str, Any], language: str) -> str:
    rows = [
        (
            s["soil_group"],
            s["subgroup"],
            f"{s['area_hm2']:,.0f}",
            f"{s['density_kg_m2']:.2f}",
            f"{s['stock_t_c']:,.0f}",
        )
        for s in result["subgroups"]
    ]
    ends = interval(result["ci95_t_c"], language, 0)
    total = TOTAL.pick(language).format(result["depth_cm"], result["total_t_c"], ends)
    return with_notes([table(HEADERS, rows, language), "", total], result["warnings"])
