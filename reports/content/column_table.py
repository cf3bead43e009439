"""Table 1 of the column standard, in its exact form."""

from collections.abc import Sequence

from monitoring.calculations.column_table import CALCULATION
from monitoring.calculations.schemas.columns import ColumnResults, ColumnTableInputs, PathwayInput
from monitoring.text import Text
from monitoring.wording.column_table import HEADERS, remarks
from reports.content import column_working as working
from reports.content.terms import RESULTS
from reports.document import Cell, Content, Field, Heading, Link, Snapshot, Table
from reports.words import fill, say

_SITE, _PHOTOSYNTHESIS, _DEPTH, _MANAGEMENT, _INPUT, _REMARKS = HEADERS
FIELDS = (
    Field("site", _SITE, width=12),
    Field("photosynthesis", _PHOTOSYNTHESIS, width=13),
    Field("depth", _DEPTH, width=11),
    Field("management", _MANAGEMENT, width=11),
    Field("input", _INPUT, working.UNIT, 2, width=12.5),
    Field("remarks", _REMARKS, width=40.5),
)
_OF_DEPLOYMENT = Text("{deployment}: {note}", "{deployment}：{note}")


def _subject(results: Sequence[PathwayInput]) -> Text:
    sites, deployments = {r["site"] for r in results}, {r["deployment"] for r in results}
    return fill(
        Text("Sites: {sites} · deployments: {deployments}", "{sites} 块样地，{deployments} 次布设"),
        sites=len(sites),
        deployments=len(deployments),
    )


def build(snapshot: Snapshot[ColumnTableInputs, ColumnResults], language: str) -> Content:
    results = snapshot.output["results"]
    types: dict[str, dict[str, str]] = {}
    for sample in snapshot.inputs.tables["samples"]:
        types.setdefault(sample["deployment"], {})[sample["column"]] = sample["type"]
    rows: list[list[Cell]] = [
        [
            Link(result["site"], result["record"]),
            result["photosynthesis"],
            working.depth(result),
            result["management"],
            Link(working.from_pathways("input", index, result["input_g_m2"]), result["record"]),
            remarks(result, language, types[result["deployment"]]),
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
        [Heading(RESULTS), form, *arithmetic.tables("workbook")],
        title=Text("Monitoring of plant carbon input to soil", "植物向土壤输入有机碳量化监测报告"),
        subject=_subject(results),
        period=working.period(results),
        exclusions=[
            *snapshot.output["warnings"],
            *(fill(_OF_DEPLOYMENT, deployment=name, note=note) for name, note in left_out),
        ],
        departures=working.DEPARTURES,
    )
