"""`grassland calc change`: each site's stock-difference rate between two years."""

import argparse
from typing import Any

from grassland.calc import layers
from grassland.calc.output import interval, table, worded
from monitoring.methods.notes import Refusal, note
from monitoring.sheets.layouts.surveys import year_of
from monitoring.text import Text
from monitoring.wording.surveys import VERDICTS

TITLE = Text(
    "Soil carbon rate in t C/hm²/a, 0–{depth_cm:g} cm, {from_year} to {to_year}",
    "土壤固碳速率（t C/hm²/a），0–{depth_cm:g} cm，{from_year}—{to_year} 年",
)
DESIGNS = {True: Text("paired t interval", "配对 t 区间"), False: Text("Welch's interval", "Welch 区间")}
INTERVAL = Text("95% interval", "95%置信区间")
HEADERS = (
    layers.SITE,
    Text("n", "n"),
    Text("Fixed depth", "固定深度法"),
    INTERVAL,
    Text("Equal soil mass", "等质量法"),
    INTERVAL,
    Text("Verdict at equal mass", "等质量法结论"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    layers.add_file_and_depth(parser)
    parser.add_argument("--from", dest="from_year", type=int, required=True, metavar="YEAR")
    parser.add_argument("--to", dest="to_year", type=int, required=True, metavar="YEAR")
    parser.add_argument("--paired", action="store_true", help="permanent points: pair them by their numbers")


def _site(site: dict[str, Any], language: str) -> dict[str, Any]:
    fixed, equal = site["soil"]["fixed_depth"], site["soil"]["equal_mass"]
    return {
        "site": site["site"],
        "n": fixed["rate"]["n"],
        "n_from": fixed["first"]["n"],
        "n_to": fixed["second"]["n"],
        "stock_from_t_c_ha": fixed["first"]["value"],
        "stock_to_t_c_ha": fixed["second"]["value"],
        "rate_t_c_ha_a": fixed["rate"]["value"],
        "ci95_t_c_ha_a": fixed["rate"]["ci95"],
        "esm_rate_t_c_ha_a": equal["rate"]["value"],
        "esm_ci95_t_c_ha_a": equal["rate"]["ci95"],
        "verdict": site["soil"]["verdict"],
        "warnings": worded(site["warnings"], language),
    }


def run(options: argparse.Namespace) -> dict[str, Any]:
    rows, notes = layers.read_layers(options)
    years = sorted({year for row in rows if (year := year_of(row)) is not None})
    if not years:
        raise Refusal(note("surveys.no_year_column"))
    for year in (options.from_year, options.to_year):
        if year not in years:
            raise Refusal(note("surveys.year_absent", year=year, years=years))
    settings = {"depth_cm": options.depth, "from_year": options.from_year, "to_year": options.to_year}
    design = "paired" if options.paired else "independent"
    output = layers.calculate("soil_change", rows, design=design, **settings)
    return {
        **settings,
        "paired": options.paired,
        "sites": [_site(site, options.lang) for site in output["sites"]],
        "skipped_sites": layers.with_reasons(output["skipped_sites"], options.lang),
        "skipped": layers.with_reasons(output["skipped"], options.lang),
        "warnings": worded([*notes, *output["warnings"]], options.lang),
    }


def show(result: dict[str, Any], language: str) -> str:
    rows = [
        (
            site["site"],
            site["n"] if result["paired"] else f"{site['n_from']} + {site['n_to']}",
            f"{site['rate_t_c_ha_a']:z.3f}",
            interval(site["ci95_t_c_ha_a"], language, 3),
            f"{site['esm_rate_t_c_ha_a']:z.3f}",
            interval(site["esm_ci95_t_c_ha_a"], language, 3),
            VERDICTS[site["verdict"]].pick(language),
        )
        for site in result["sites"]
    ]
    title = f"{TITLE.pick(language).format(**result)} · {DESIGNS[result['paired']].pick(language)}"
    tables = [table(HEADERS, rows, language)] if rows else []
    return "\n\n".join([title, *tables, *layers.remarks(result, language)])
