"""What a deployment would give if it were approved now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from monitoring.calculations.column_deployments import carbon_in_use, deployment_result, procedure_notes
from monitoring.calculations.schemas.columns import DeploymentRow, PathwayInput, SampleRow
from monitoring.methods.columns.plausibility import batch_slips
from monitoring.methods.notes import Note, Refusal, note


@dataclass(frozen=True)
class Assessment:
    results: list[PathwayInput]
    warnings: list[Note]
    refusals: list[Note]

    @property
    def doubted(self) -> set[tuple[str, str]]:
        """(column, quantity) of the laboratory values that the warnings call likely slips."""
        suspects = set()
        for warning in self.warnings:
            if warning.code in ("columns.soc_apart", "columns.soc_outlying"):
                suspects |= {(column, "soc_percent") for column in warning.values["columns"]}
            elif warning.code == "columns.d13c_apart":
                suspects |= {(warning.values[end], "d13c_soil") for end in ("first", "second")}
        return suspects


def assess(deployment: Mapping[str, Any], samples: Sequence[Mapping[str, Any]]) -> Assessment:
    """As the calculation has it, except that a batch at odds with most of its columns takes the blame."""
    rows = cast(Sequence[SampleRow], samples)
    calculated = _calculated(cast(DeploymentRow, deployment), rows)
    initial = deployment["initial_soc_percent"]
    if initial and (blamed := batch_slips(carbon_in_use(rows), initial)):
        others = [warning for warning in calculated.warnings if warning.code != "columns.soc_apart"]
        return replace(calculated, warnings=[*blamed, *others])
    return calculated


def _calculated(deployment: DeploymentRow, samples: Sequence[SampleRow]) -> Assessment:
    try:
        calculated = deployment_result(deployment, dict(enumerate(samples)))
    except Refusal as refusal:
        causes = [why for why in refusal.notes if why.code not in ("columns.refused", "columns.incomplete")]
        incomplete = [why for why in refusal.notes if why.code == "columns.incomplete"]
        started = any(sample["d13c_soil"] is not None for sample in samples)
        return Assessment([], procedure_notes(deployment, samples) + (incomplete if started else []), causes)
    warnings = [Note.from_json(warning) for warning in calculated["warnings"]]
    warnings += [
        note("columns.in_pathway", pathway=r["pathway"], top=r["top_cm"], bottom=r["bottom_cm"], note=warning)
        for r in calculated["results"]
        for warning in r["warnings"]
    ]
    return Assessment(calculated["results"], warnings, [])
