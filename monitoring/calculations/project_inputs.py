"""The tables and settings of a project's account, and the figures that it takes from earlier periods."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from monitoring.calculations import Earlier
from monitoring.calculations.excluded_visits import EXCLUDED
from monitoring.calculations.schemas.project import ProjectInputs
from monitoring.calculations.survey_inputs import LAYERS
from monitoring.sheets.layouts import common, projects
from monitoring.sheets.layouts.projects import CO2E_A
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

EVIDENCE = Column("evidence", Text("Evidence", "证明材料"), "text")
EVIDENCE_FILES = (
    replace(EVIDENCE, key="leakage_evidence", name=Text("Evidence for the leakage", "泄漏量的证明材料")),
    replace(
        EVIDENCE,
        key="herd_evidence",
        name=Text("Evidence that animals were not moved elsewhere", "牲畜未转移至别处的证明材料"),
    ),
    replace(
        EVIDENCE,
        key="activity_evidence",
        name=Text("Evidence for all yearly records", "各年度活动记录的证明材料"),
    ),
)
PERIODS = Sheet(
    "periods",
    Text("Earlier periods", "以往核算期"),
    (
        projects.FROM_YEAR,
        projects.TO_YEAR,
        Column("soil_project_t_co2e_a", Text("Change of the project's soil", "项目土壤碳变化"), unit=CO2E_A),
        Column("buffer_t_co2e_a", Text("Buffer", "缓冲量"), unit=CO2E_A),
        Column("net_t_co2e_a", Text("Net figure", "净碳汇量"), unit=CO2E_A),
    ),
)
_SHORTFALLS = Sheet(
    "shortfalls",
    Text("Incomplete surveys", "未完成的调查"),
    (
        common.SITE,
        projects.YEAR,
        Column("planned", Text("Profiles planned", "计划剖面数"), "integer"),
        Column("approved", Text("Approved", "已批准"), "integer"),
        Column("waiting", Text("Not yet approved", "尚未批准"), "integer"),
    ),
)


def _traced(sheet: Sheet, *more: Column) -> Sheet:
    own = [column for column in sheet.columns if column is not common.REMARKS]
    return replace(sheet, columns=(*own, *more, common.RECORD))


TABLES = {
    sheet.key: sheet
    for sheet in (
        _traced(projects.STRATA),
        _traced(projects.MEMBERS, common.GRASSLAND_TYPE, common.LATITUDE, common.LONGITUDE),
        LAYERS,
        EXCLUDED,
        _traced(_SHORTFALLS),
        projects.CHANGES,
        _traced(projects.YEAR_RECORD, EVIDENCE),
        _traced(projects.ACTIVITIES),
        _traced(projects.FACTORS),
        _traced(PERIODS),
    )
}
SETTINGS = Sheet("settings", Text("Settings", "设置"), (projects.YEARS, *projects.SETTINGS, *EVIDENCE_FILES))


def borrowed(
    inputs: ProjectInputs, earlier: Mapping[str, Earlier]
) -> Iterator[tuple[str, int, Mapping[str, object]]]:
    for index, row in enumerate(inputs.tables.get("periods", ())):
        if result := earlier.get(row.get("record") or ""):
            yield "periods", index, {key: result.output.get(key) for key in PERIODS.by_key}
