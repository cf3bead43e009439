"""`grassland calc vegetation`: each site's indicators, and their change beside a reference site's."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

from grassland.calc.layers import NOTES, SITE, YEAR
from grassland.calc.output import interval, table, worded
from grassland.calc.reading import add_reading_arguments, reading_options
from grassland.calc.spellings import respelt
from monitoring.calculations import Inputs, Workspace, plain, vegetation
from monitoring.calculations.outcome_sentences import UNITS, indicator_label, outcome_sentence
from monitoring.calculations.schemas.vegetation import VegetationTables
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets import SheetErrors, read_sheet
from monitoring.sheets.layouts.species import QUADRAT_SPECIES, SPECIES_LIST
from monitoring.sheets.layouts.surveys import QUADRATS
from monitoring.sheets.options import SPECIES_COLUMNS
from monitoring.sheets.species_tables import split_by_quadrat
from monitoring.text import Text
from monitoring.wording.surveys import VERDICTS, placed

INDICATOR, INTERVAL = Text("Indicator", "指标"), Text("95% interval", "95%置信区间")
MEANS = (SITE, YEAR, INDICATOR, Text("n", "n"), Text("Mean", "均值"), INTERVAL, Text("Unit", "单位"))
CONTRASTS = (SITE, YEAR, INDICATOR, Text("Less the reference", "与对照之差"), INTERVAL, Text("%", "%"))
CHANGES = (
    SITE,
    Text("Years", "比较年份"),
    INDICATOR,
    Text("Effect", "效应"),
    INTERVAL,
    Text("Verdict", "结论"),
)
_PLACING = {"latitude", "longitude", "accuracy_m", "frame_m2"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="one row for each quadrat, or for each species of each")
    parser.add_argument("--reference", metavar="SITE", help="compare every other site with this one")
    parser.add_argument(
        "--species-list", type=Path, metavar="FILE", help="says which species are edible, and merges names"
    )
    add_reading_arguments(parser)


def _read(options: argparse.Namespace) -> tuple[dict[str, list[dict[str, Any]]], list[Note]]:
    """The input tables and the reader's notes. A file with a species column has one row a species."""
    reading = reading_options(options)
    try:
        read = read_sheet(options.file, QUADRAT_SPECIES, reading)
    except SheetErrors as errors:
        if any("species" in column.keys for column in errors.readings):
            raise
        offered = (each["label"]["code"] for problem in errors.problems for each in problem.answers)
        measured = any(column.unit and not {*column.keys} & _PLACING for column in errors.readings)
        if SPECIES_COLUMNS in reading.columns or ("sheets.as_species" in offered and not measured):
            raise
        read = read_sheet(options.file, QUADRATS, reading)
        tables = {"quadrats": [plain(row.values) for row in read.rows]}
    else:
        quadrats, species = split_by_quadrat(read)
        tables = {"quadrats": [plain(row) for row in quadrats], "species": [plain(row) for row in species]}
    if options.species_list:
        listed = read_sheet(options.species_list, SPECIES_LIST)
        tables["species_list"] = [plain(row.values) for row in listed.rows]
    return tables, [*read.notes, *respelt(read, "site", "point")]


def run(options: argparse.Namespace) -> dict[str, Any]:
    tables, notes = _read(options)
    if options.reference is not None:
        sites = sorted({row["site"] for row in tables["quadrats"]})
        if options.reference not in sites:
            raise Refusal(note("vegetation.no_such_reference", site=options.reference, sites=sites))
        sites.remove(options.reference)
        tables["links"] = [{"site": site, "reference": options.reference} for site in sites]
    output = vegetation.run(Inputs(cast(VegetationTables, tables), {}), Workspace(Path()))
    if not output["sites"]:
        raise Refusal(*notes, note("vegetation.no_values"))
    links = []
    for row, link in enumerate(output["links"]):
        effects = [change for change in output["changes"] if change["link"] == row]
        contrasts = [contrast for contrast in output["contrasts"] if contrast["link"] == row]
        sentence = outcome_sentence("", options.lang, effects, contrasts)
        links.append({**link, "sentence": sentence, "warnings": worded(link["warnings"], options.lang)})
    return {
        "reference": options.reference,
        "sites": output["sites"],
        "contrasts": output["contrasts"],
        "changes": output["changes"],
        "links": links,
        "surveys": [
            {**each, "warnings": worded(each["warnings"], options.lang)} for each in output["surveys"]
        ],
        "quadrats": [
            {**each, "warnings": worded(each["warnings"], options.lang)} for each in output["quadrats"]
        ],
        "warnings": worded([*notes, *output["warnings"]], options.lang),
    }


def _figure(item: dict[str, Any], key: str, language: str) -> list[str]:
    digits = UNITS[item["indicator"]].digits
    return [f"{item[key]:z.{digits}f}", interval(item["ci95"], language, digits)]


def _tables(result: dict[str, Any], language: str) -> Iterable[str]:
    def label(item: dict[str, Any]) -> str:
        return indicator_label(item["indicator"], item["basis"], language)

    changes = [
        [
            *(each["site"], f"{each['from_year']}–{each['to_year']}", label(each)),
            *(*_figure(each, "effect", language), VERDICTS[each["verdict"]].pick(language)),
        ]
        for each in result["changes"]
    ]
    contrasts = [
        [
            *(each["site"], each["year"], label(each), *_figure(each, "difference", language)),
            None if each["percent"] is None else f"{each['percent']:+z.0f}",
        ]
        for each in result["contrasts"]
    ]
    means = [
        [
            *(each["site"], each["year"], label(each), each["n"], *_figure(each, "mean", language)),
            UNITS[each["indicator"]].of_value.pick(language),
        ]
        for each in result["sites"]
    ]
    parts = ((CHANGES, changes), (CONTRASTS, contrasts), (MEANS, means))
    return (table(headers, rows, language) for headers, rows in parts if rows)


def show(result: dict[str, Any], language: str) -> str:
    sentences = [f"{link['site']}  {link['sentence']}" for link in result["links"] if link["sentence"]]
    notes = [warning["message"] for warning in result["warnings"]]
    notes += placed(vegetation.placed_warnings(cast(Any, result)), language)
    remarks = "\n- ".join([NOTES.pick(language), *notes]) if notes else ""
    return "\n\n".join(filter(None, ["\n".join(sentences), *_tables(result, language), remarks]))
