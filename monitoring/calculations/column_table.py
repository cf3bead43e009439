"""The column standard's Table 1: a row per site, deployment, depth range and pathway."""

from collections.abc import Callable

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.column_deployments import CLAUSE, TABLES, deployment_result, each_deployment
from monitoring.calculations.schemas.columns import ColumnResults, ColumnTableInputs
from monitoring.methods.notes import Note, NoteJson, Refusal, note
from monitoring.sheets.layouts.columns import TYPE
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

WITHHELD = Column("withheld", Text("Deployments under correction", "更正中的布设数"), "integer")


def withheld_notes(count: int | None) -> list[NoteJson]:
    return [note("columns.withheld", count=count).as_json()] if count else []


def tabulate(inputs: ColumnTableInputs, progress: Callable[[float], None] | None = None) -> ColumnResults:
    """The rows of Table 1, with each input in g C/m². A row's `warnings` include those on its deployment.

    Rule: there is one row for each deployment, depth range and pathway, from `pathways.plant_input`.

    Source: T/HXCY, 结果报告, Table 1 and its note on depth ranges.

    Args:
        inputs: the deployments and their samples, in the units that their keys name. The setting `pathway`
            keeps one pathway.
        progress: is told the share that is done, 0 to 1.
    """
    data: ColumnResults = {
        "results": [],
        "totals": [],
        "warnings": withheld_notes(inputs.settings.get("withheld")),
    }
    pathway = inputs.settings.get("pathway")
    refusals: list[Note] = []
    for done, (deployment, samples) in enumerate(each_deployment(inputs)):
        if progress:
            progress(done / len(inputs.tables["deployments"]))
        try:
            own = deployment_result(deployment, samples)
        except Refusal as refusal:
            refusals += refusal.notes
            continue
        for part in ("results", "totals"):
            data[part] += [
                {**row, "warnings": row["warnings"] + own["warnings"]}
                for row in own[part]
                if not pathway or row["pathway"] == pathway
            ]
    if refusals or not data["results"]:
        raise Refusal(*refusals or [note("columns.empty_table")])
    return data


def run(inputs: ColumnTableInputs, workspace: Workspace) -> ColumnResults:
    return tabulate(inputs, workspace.progress)


CALCULATION = Calculation(
    "column_table",
    Text(
        "Table 1 Organic carbon input from plants to soil on grazed or mown grassland and cropland",
        "表1 刈牧草地/农地植物向土壤输入有机碳量化监测",
    ),
    CLAUSE,
    TABLES,
    run,
    Sheet(
        "settings",
        Text("Settings", "设置"),
        (Column("pathway", Text("Pathway", "输入途径"), "choice", choices=TYPE.choices[1:]), WITHHELD),
    ),
)
