"""`grassland calc stock`: soil carbon density of each profile."""

import argparse
from typing import Any

from grassland.calc import layers
from grassland.calc.output import interval, table, worded
from monitoring.text import Text

TITLE = Text("Soil organic carbon density, 0–{:g} cm", "土壤有机碳密度，0–{:g} cm")
DENSITY = Text("t C/hm²", "t C/hm²")
ESTIMATE = Text("estimate, {:.0%} extrapolated (form {})", "估算值，推算部分占 {:.0%}（方程 {}）")
ESTIMATED = Text("estimate", "估算值")
PROFILE_HEADERS = (layers.SITE, layers.POINT, layers.YEAR, DENSITY, Text("Remarks", "备注"))
SITE_HEADERS = (
    layers.SITE,
    layers.YEAR,
    Text("n", "n"),
    Text("Mean, t C/hm²", "均值 t C/hm²"),
    Text("95% interval", "95%置信区间"),
    Text("Remarks", "备注"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    layers.add_file_and_depth(parser)
    parser.add_argument("--extend", action="store_true", help="estimate short profiles with Jin's curves")


def run(options: argparse.Namespace) -> dict[str, Any]:
    rows, notes = layers.read_layers(options)
    output = layers.calculate("soil_stock", rows, depth_cm=options.depth, extend=options.extend)
    keys = ("site", "point", "year", "stock_t_c_ha", "mass_t_ha", "on_bedrock", "estimated", "extension")
    return {
        "depth_cm": options.depth,
        "profiles": [{key: profile[key] for key in keys} for profile in output["profiles"]],
        "skipped": layers.with_reasons(output["skipped"], options.lang),
        "sites": [
            {
                "site": site["site"],
                "year": site["year"],
                "n": site["pools"]["soil"]["n"],
                "stock_t_c_ha": site["pools"]["soil"]["value"],
                "ci95_t_c_ha": site["pools"]["soil"]["ci95"],
                "estimated": site["estimated"],
                "warnings": worded(site["warnings"], options.lang),
            }
            for site in output["sites"]
        ],
        "warnings": worded([*notes, *output["warnings"]], options.lang),
    }


def show(result: dict[str, Any], language: str) -> str:
    def remark(extension: dict[str, Any] | None) -> str:
        return (
            ESTIMATE.pick(language).format(extension["share"], extension["carbon"]["form"])
            if extension
            else ""
        )

    profiles = [
        (p["site"], p["point"], p["year"], f"{p['stock_t_c_ha']:.3f}", remark(p["extension"]))
        for p in result["profiles"]
    ]
    sites = [
        (
            *(site[key] for key in ("site", "year", "n")),
            f"{site['stock_t_c_ha']:.2f}",
            interval(site["ci95_t_c_ha"], language),
            ESTIMATED.pick(language) if site["estimated"] else "",
        )
        for site in result["sites"]
    ]
    tables = (
        [table(PROFILE_HEADERS, profiles, language), table(SITE_HEADERS, sites, language)] if sites else []
    )
    return "\n\n".join(
        [TITLE.pick(language).format(result["depth_cm"]), *tables, *layers.remarks(result, language)]
    )
