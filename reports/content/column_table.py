"""Table 1 of the column standard, in its exact form."""

from collections.abc import Sequence

from monitoring.calculations.column_table import CALCULATION
from monitoring.text import Text
from reports.content import column_working as working
from reports.content.column_working import Values
from reports.document import Content, Field, Link, Snapshot, Table
from reports.words import CI95, fill, interval, say

FIELDS = (
    Field("site", Text("Grassland or cropland code", "草地/农地编号"), width=12),
    Field("photosynthesis", Text("Dominant photosynthetic type", "优势植物光合类型"), width=13),
    Field("depth", Text("Thickness of the monitored layer", "监测土层厚度"), width=11),
    Field("management", Text("Grazing or mowing intensity, or crop", "刈牧强度/作物种类"), width=11),
    Field(
        "input",
        Text("Organic carbon input from plants to soil", "植物向土壤输入有机碳量"),
        working.UNIT,
        2,
        width=12.5,
    ),
    Field("remarks", Text("Remarks", "备注"), width=40.5),
)
_REMARKS = Text("{}; {}; n = {}; {} {}. {}", "{}；{}；n = {}；{} {}。{}")
_OF_DEPLOYMENT = Text("{deployment}: {note}", "{deployment}：{note}")


def _remarks(result: Values, language: str) -> str:
    return (
        _REMARKS.pick(language)
        .format(
            working.PATHWAYS[result["pathway"]].pick(language),
            say(working.period([result]), language),
            result["n"],
            CI95.pick(language),
            interval(result["ci95_g_m2"], language),
            Text(" ", "").pick(language).join(say(note, language) for note in result["warnings"]),
        )
        .strip()
    )


def _subject(results: Sequence[Values]) -> Text:
    sites, deployments = ({result[key] for result in results} for key in ("site", "deployment"))
    return fill(
        Text("Sites: {sites} · deployments: {deployments}", "{sites} 个样地，{deployments} 次布设"),
        sites=len(sites),
        deployments=len(deployments),
    )


def build(snapshot: Snapshot, language: str) -> Content:
    results = snapshot.output["results"]
    rows = [
        [
            Link(result["site"], result["record"]),
            result["photosynthesis"],
            working.depth(result),
            result["management"],
            Link(working.from_pathways("input", index, result["input_g_m2"]), result["record"]),
            _remarks(result, language),
        ]
        for index, result in enumerate(results)
    ]
    form = Table(
        "table_1",
        CALCULATION.title,
        FIELDS,
        rows,
        note=working.GROSS,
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
        [form, *arithmetic.tables("workbook")],
        title=Text("Monitoring of plant carbon input to soil", "植物向土壤输入有机碳量化监测报告"),
        subject=_subject(results),
        period=working.period(results),
        exclusions=[fill(_OF_DEPLOYMENT, deployment=name, note=note) for name, note in left_out],
        departures=working.DEPARTURES,
    )
