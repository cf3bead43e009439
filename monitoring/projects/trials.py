"""An account as its page shows it: calculated as it stands, or as it was approved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import cast

from monitoring.calculations.schemas.project import Project
from monitoring.core.computation.results import freeze, preview
from monitoring.core.models import Result, State
from monitoring.methods.notes import Note, Refusal, note
from monitoring.projects.models import ProjectAccount, Stratum
from monitoring.projects.producers import gather_account, valid_result

_SLIVER = 0.01  # neighbouring boundaries seldom meet exactly


@dataclass(frozen=True)
class Trial:
    output: Project | None = None
    refusals: Sequence[Note] = ()
    warnings: Sequence[Note] = ()
    result: Result | None = None  # of an approved account
    superseded: bool = False  # its approved data have changed since that result


def _overlaps(strata: Sequence[Stratum]) -> Iterator[Note]:
    shapes = [(stratum, shape) for stratum in strata if (shape := stratum.shape()) is not None]
    for (first, one), (second, other) in combinations(shapes, 2):
        shared = one.intersection(other).area
        if shared > _SLIVER * min(one.area, other.area):
            area = shared / one.area * (first.boundary_hm2 or 0)
            yield note("projects.boundaries_overlap", first=str(first), second=str(second), area=area)


def _as_approved(account: ProjectAccount) -> Trial:
    if not (result := valid_result(account)):
        return Trial()
    try:
        superseded = freeze(gather_account(account)) != result.inputs_json
    except Refusal:
        superseded = False
    warnings = [note("projects.newer_data")] if superseded else []
    warnings += [*_overlaps(account.chosen_strata), *map(Note.from_json, result.data["warnings"])]
    return Trial(cast(Project, result.data), warnings=warnings, result=result, superseded=superseded)


def try_out(account: ProjectAccount) -> Trial:
    if account.state == State.APPROVED:
        return _as_approved(account)
    try:
        output = cast(Project, preview("project", gather_account(account)))
    except Refusal as refusal:
        return Trial(refusals=refusal.notes)
    return Trial(
        output, warnings=[*_overlaps(account.chosen_strata), *map(Note.from_json, output["warnings"])]
    )
