"""Table 1 of the column standard, in its exact form."""

from collections.abc import Sequence

from monitoring.calculations.column_table import CALCULATION
from monitoring.calculations.schemas.columns import ColumnResults, ColumnTableInputs, PathwayInput
from monitoring.text import Text
from monitoring.wording.column_table import HEADERS, NOT_ADDITIVE, STANDARDS_NOTE, layer_and_pathway, remarks
from reports.content import column_working as working
from reports.content.terms import RESULTS
from reports.document import Cell, Content, Field, Heading, Link, Snapshot, Table, Verdict
from reports.words import fill, interval, number, say

_SITE, _PHOTOSYNTHESIS, _DEPTH, _MANAGEMENT, _INPUT, _REMARKS = HEADERS
FIELDS = (
    Field("site", _SITE, width=10),
    Field("photosynthesis", _PHOTOSYNTHESIS, width=9.5),
    Field("depth", _DEPTH, width=22),
    Field("management", _MANAGEMENT, width=11),
    Field("input", _INPUT, working.UNIT, 2, width=11.5),
    Field("remarks", _REMARKS, width=36),
)
_OF_DEPLOYMENT = Text("{deployment}: {note}", "{deployment}：{note}")


def _subject(results: Sequence[PathwayInput]) -> Text:
    sites, deployments = {r["site"] for r in results}, {r["deployment"] for r in results}
    return fill(
        Text("Sites: {sites} · deployments: {deployments}", "{sites} 块样地，{deployments} 次布设"),
        sites=len(sites),
        deployments=len(deployments),
    )


def _conclusion(every: Sequence[PathwayInput], ranges: int, language: str) -> Verdict:
    """The span of each pathway's input over whole columns, or over its layers where it has no total."""
    totalled = {(total["deployment"], total["pathway"]) for total in every[ranges:]}
    amounts: dict[str, list[float]] = {pathway: [] for pathway in working.PATHWAYS}
    for index, result in enumerate(every):
        if index >= ranges or (result["deployment"], result["pathway"]) not in totalled:
            amounts[result["pathway"]].append(result["input_g_m2"])
    spans = [
        f"{say(working.PATHWAYS[pathway], language)} "
        + (interval((min(own), max(own)), language) if len(own) > 1 else number(own[0], 2))
        for pathway, own in amounts.items()
        if own
    ]
    sentence = Text(
        "Carbon input while in the ground, in {unit}: {spans}.", "埋设期间的有机碳输入量（{unit}）：{spans}。"
    )
    several = any(len(own) > 1 for own in amounts.values())
    lowest = Text(
        "Each pathway's lowest and highest result. Their depths and periods are in the table.",
        "所列范围为各途径的最小值至最大值，各自的深度和时段见下表。",
    )
    return Verdict(
        fill(sentence, unit=working.UNIT, spans=Text("; ", "；").pick(language).join(spans)),
        detail=lowest if several else "",
    )


def build(snapshot: Snapshot[ColumnTableInputs, ColumnResults], language: str) -> Content:
    results = snapshot.output["results"]
    types: dict[str, dict[str, str]] = {}
    for sample in snapshot.inputs.tables["samples"]:
        types.setdefault(sample["deployment"], {})[sample["column"]] = sample["type"]
    every = [*results, *snapshot.output["totals"]]
    deployments = {name: place for place, name in enumerate(dict.fromkeys(r["deployment"] for r in results))}
    order = sorted(
        enumerate(every),
        key=lambda pair: (deployments[pair[1]["deployment"]], pair[1]["pathway"]),
    )
    rows: list[list[Cell]] = [
        [
            Link(result["site"], result["record"]),
            result["photosynthesis"],
            layer_and_pathway(result, language, whole_column=index >= len(results)),
            result["management"],
            Link(working.from_pathways("input", index, result["input_g_m2"]), result["record"]),
            remarks(result, language, types[result["deployment"]]),
        ]
        for index, result in order
    ]
    form = Table(
        "table_1",
        CALCULATION.title,
        FIELDS,
        rows,
        note=" ".join(each.pick(language) for each in (STANDARDS_NOTE, NOT_ADDITIVE, working.GROSS)),
        main=True,
        form=True,
        sheet_name=Text("Table 1", "表1"),
    )
    arithmetic = working.Arithmetic(snapshot.inputs.tables["samples"], results, snapshot.output["totals"])
    left_out = {
        (result["deployment"], say(note, language)): None
        for result in results
        for note in result["warnings"]
        if note["code"] in working.LEFT_OUT
    }
    return Content(
        [Heading(RESULTS), _conclusion(every, len(results), language), form, *arithmetic.tables("workbook")],
        title=Text("Monitoring of plant carbon input to soil", "植物向土壤输入有机碳量化监测报告"),
        subject=_subject(results),
        period=working.period(results),
        exclusions=[
            *snapshot.output["warnings"],
            *(fill(_OF_DEPLOYMENT, deployment=name, note=note) for name, note in left_out),
        ],
        departures=working.DEPARTURES,
    )
