"""What a deployment would give if it were approved now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from monitoring.calculations.column_deployments import deployment_result, procedure_notes
from monitoring.methods.notes import Note, Refusal, note


@dataclass(frozen=True)
class Assessment:
    results: list[dict[str, Any]]
    warnings: list[Note]
    refusals: list[Note]


def assess(deployment: Mapping[str, Any], samples: Sequence[Mapping[str, Any]]) -> Assessment:
    try:
        found = deployment_result(deployment, dict(enumerate(samples)))
    except Refusal as refusal:
        causes = [why for why in refusal.notes if why.code not in ("columns.refused", "columns.incomplete")]
        incomplete = [why for why in refusal.notes if why.code == "columns.incomplete"]
        started = any(sample["d13c_soil"] is not None for sample in samples)
        return Assessment([], procedure_notes(deployment, samples) + (incomplete if started else []), causes)
    warnings = [Note.from_json(warning) for warning in found["warnings"]]
    warnings += [
        note("columns.in_pathway", pathway=r["pathway"], top=r["top_cm"], bottom=r["bottom_cm"], note=warning)
        for r in found["results"]
        for warning in r["warnings"]
    ]
    return Assessment(found["results"], warnings, [])
