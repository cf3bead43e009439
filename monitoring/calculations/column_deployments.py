"""What the column calculations share: their two input tables, and one deployment's result as JSON."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any, cast

from monitoring.calculations import Inputs, plain
from monitoring.calculations.schemas.columns import (
    ColumnResults,
    ColumnTableInputs,
    ColumnTables,
    DeploymentRow,
    PathwayInput,
    SampleRow,
)
from monitoring.methods.columns.design import Design, departures, per_year
from monitoring.methods.columns.mixing import Sample
from monitoring.methods.columns.pathways import Pathway, plant_input
from monitoring.methods.columns.plausibility import slips
from monitoring.methods.notes import Note, NoteJson, Refusal, note
from monitoring.sheets.layouts import columns as layout
from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Sheet, Values
from monitoring.sheets.table import Problem, SheetErrors, Table
from monitoring.text import Text

CLAUSE = Text(
    "草地植被土壤有机碳输入量化技术规范 (T/HXCY, 2026 draft), §7.3 and Table 1",
    "《草地植被土壤有机碳输入量化技术规范》（T/HXCY，2026 年草案）第 7.3 条、表 1",
)
TABLES = {
    "deployments": Sheet(
        "deployments",
        layout.DEPLOYMENTS.title,
        (
            layout.DEPLOYMENT,
            common.SITE,
            common.PHOTOSYNTHESIS,
            common.MANAGEMENT,
            layout.INSTALLED,
            layout.RETRIEVED,
            layout.BATCH,
            *layout.FILL,
            layout.INITIAL_SOC,
            *layout.PROCEDURE,
            common.RECORD,
        ),
        checks=layout.DEPLOYMENTS.checks,
    ),
    "samples": Sheet(
        "samples",
        layout.SAMPLES.title,
        (
            layout.DEPLOYMENT,
            layout.COLUMN,
            layout.TYPE,
            *layout.DEPTHS,
            *layout.BUILD,
            layout.INITIAL_DENSITY,
            *layout.LABORATORY_VALUES,
            layout.EXCLUDED,
            common.RECORD,
        ),
        checks=layout.SAMPLES.checks,
    ),
}
_SAMPLE_FIELDS = [field.name for field in fields(Sample)]


def inputs_from_sheet(table: Table) -> ColumnTableInputs:
    """Split the flat sheet into deployments and samples. A deployment is a site, its dates and its code."""
    deployments: dict[tuple[Any, ...], dict[str, Any]] = {}
    samples, problems = [], []
    for row in table.rows:
        values = plain(row.values)
        key = tuple(values.get(name) for name in ("site", "deployment", "installed", "retrieved"))
        deployment = deployments.setdefault(key, dict.fromkeys(TABLES["deployments"].by_key))
        for name, known in deployment.items():
            if known is None:
                deployment[name] = values.get(name)
            elif name != "deployment" and values.get(name) not in (None, known):
                label = layout.COLUMNS[name].name._asdict()
                why = note("columns.deployment_differs", name=label, known=known)
                problems.append(Problem(why, table.sheet, row.number, name, str(values[name])))
        deployment["deployment"] = " ".join(part for part in key if part)
        sample = {name: values.get(name) for name in TABLES["samples"].by_key}
        samples.append(sample | {"deployment": deployment["deployment"]})
    if problems:
        raise SheetErrors(problems)
    return Inputs(cast(ColumnTables, {"deployments": list(deployments.values()), "samples": samples}), {})


def each_deployment(
    inputs: Inputs[ColumnTables, object],
) -> Iterator[tuple[DeploymentRow, dict[int, SampleRow]]]:
    """Each deployment, by site and date, with its samples under their row index in the table."""
    samples: dict[str, dict[int, SampleRow]] = defaultdict(dict)
    for index, row in enumerate(inputs.tables["samples"]):
        samples[row["deployment"]][index] = row
    for deployment in sorted(inputs.tables["deployments"], key=lambda d: (d["site"], d["installed"] or "")):
        yield deployment, samples[deployment["deployment"]]


def _date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _in_use(row: SampleRow) -> bool:
    return not row["excluded"] and row["condition"] != "lost"


def carbon_in_use(samples: Iterable[SampleRow]) -> list[tuple[str, float]]:
    """(column, organic carbon in %) of the measured samples that count."""
    return [
        (row["column"], row["soc_percent"])
        for row in samples
        if _in_use(row) and row["soc_percent"] is not None
    ]


def _sample(row: Values) -> Sample:
    return Sample(**{name: row[name] for name in _SAMPLE_FIELDS})


def procedure_notes(deployment: DeploymentRow, samples: Iterable[SampleRow]) -> list[Note]:
    """Departures, exclusions and unusual values. These need no laboratory result."""
    rows = list(samples)
    used = [row for row in rows if _in_use(row)]
    heights: dict[str, float] = {}
    for row in used:
        heights[row["column"]] = max(heights.get(row["column"], 0), row["height_cm"] or row["bottom_cm"])
    notes = departures(
        Design(
            photosynthesis=deployment["photosynthesis"],
            fill_photosynthesis=deployment["fill_photosynthesis"],
            fill_years=deployment["fill_years"],
            spacing_cm=deployment["spacing_cm"],
            settling_days=deployment["settling_days"],
            carbonate_removed=deployment["carbonate_removed"],
            installed=_date(deployment["installed"]),
            retrieved=_date(deployment["retrieved"]),
            heights_cm=heights,
            diameters_cm={row["column"]: row["diameter_cm"] for row in used if row["diameter_cm"]},
        )
    )
    for column, row in {row["column"]: row for row in rows}.items():
        if row["excluded"]:
            notes.append(note("columns.excluded", column=column, reason=row["excluded"]))
        elif row["condition"] == "lost":
            notes.append(note("columns.lost", column=column))
        elif row["condition"] == "damaged":
            notes.append(note("columns.damaged", column=column))
    for spec in (layout.INITIAL_DENSITY, *layout.LABORATORY_VALUES):
        if unusual := sorted({row["column"] for row in used if spec.caution(row.get(spec.key))}):
            name, limits = spec.name._asdict(), str(spec.usual)
            notes.append(note("columns.unusual", columns=unusual, name=name, limits=limits, unit=spec.unit))
    return [*notes, *slips([_sample(row) for row in used], deployment["initial_soc_percent"])]


def deployment_result(deployment: DeploymentRow, samples: Mapping[int, SampleRow]) -> ColumnResults:
    """`results` by range and pathway, whole-column `totals`, and `warnings` on the deployment.

    In the working, `row` is an index into the samples table.
    """
    excluded = {row["column"] for row in samples.values() if not _in_use(row)}
    used = {index: row for index, row in samples.items() if row["column"] not in excluded}
    try:
        measured = plant_input(map(_sample, used.values()))
    except Refusal as refusal:
        raise Refusal(note("columns.refused", deployment=deployment["deployment"]), *refusal.notes) from None
    rows = {(row["column"], row["top_cm"]): index for index, row in used.items()}
    return {
        "results": [_pathway(deployment, pathway, rows) for pathway in measured.pathways],
        "totals": [_pathway(deployment, total, rows) for total in measured.totals],
        "warnings": _json([*procedure_notes(deployment, samples.values()), *measured.warnings]),
    }


def _json(notes: Sequence[Note]) -> list[NoteJson]:
    return [each.as_json() for each in notes]


def _pathway(
    deployment: DeploymentRow, pathway: Pathway, rows: Mapping[tuple[str, float], int]
) -> PathwayInput:
    estimate = pathway.input_g_m2
    return {
        "site": deployment["site"],
        "deployment": deployment["deployment"],
        "photosynthesis": deployment["photosynthesis"],
        "management": deployment["management"],
        "installed": deployment["installed"],
        "retrieved": deployment["retrieved"],
        "record": deployment["record"],
        "pathway": pathway.pathway,
        "top_cm": pathway.top_cm,
        "bottom_cm": pathway.bottom_cm,
        "n": estimate.n,
        "fraction": pathway.fraction,
        "input_g_m2": estimate.value,
        "se_g_m2": estimate.se,
        "df": estimate.df,
        "ci95_g_m2": list(estimate.ci95) if estimate.ci95 else None,
        "input_g_m2_a": per_year(
            estimate.value, _date(deployment["installed"]), _date(deployment["retrieved"])
        ),
        "v1": pathway.v1,
        "v2": pathway.v2,
        "controls": [
            {"column": column, "row": rows[column, pathway.top_cm], "d13c_soil": d13c}
            for column, d13c in pathway.controls.items()
        ],
        "columns": [
            {
                "column": traced.sample.column,
                "row": rows[traced.sample.column, traced.sample.top_cm],
                "d13c_soil": traced.d13c_soil,
                "d13c_control": traced.d13c_control,
                "d13c_source": traced.source.d13c,
                "source_basis": traced.source.basis,
                "total_g_m2": traced.total_g_m2,
                "fraction": traced.fraction,
                "input_g_m2": traced.input_g_m2,
            }
            for traced in pathway.traced
        ],
        "warnings": _json(pathway.warnings),
    }
