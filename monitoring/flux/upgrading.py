"""Years that an earlier release processed: what today's rules would give, and changing over to them."""

from dataclasses import dataclass, replace
from typing import cast

from django.db import transaction

from monitoring.calculations.flux.sources import AFRESH
from monitoring.calculations.schemas.flux import Flux, YearTotal
from monitoring.core.cache import get_or_compute
from monitoring.core.computation.results import preview
from monitoring.core.models import User
from monitoring.core.workflow import changes
from monitoring.flux.models import DataFile, Dataset
from monitoring.flux.tasks import gather, reprocess
from monitoring.flux.uploads import restate, unlocked
from monitoring.methods.notes import Note, NoteJson, Refusal
from monitoring.sheets.layouts.flux import METHOD_VERSION


@dataclass(frozen=True)
class Today:
    year: YearTotal | None  # None if today's reader refuses a file
    spikes: int
    notes: list[NoteJson]


def _work_out(dataset: Dataset) -> Today:
    gathered = gather(dataset.programme, {"dataset": dataset.pk})
    files = [{**row, "reading": row["reading"] or AFRESH} for row in gathered.tables["files"]]
    settings = {**gathered.settings, "method_version": METHOD_VERSION, "spikes": True, "bootstrap": 0}
    try:
        inputs = replace(gathered, tables={**gathered.tables, "files": files}, settings=settings)
        output = cast(Flux, preview("flux", inputs))
    except Refusal as refusal:
        return Today(None, 0, [each.as_json() for each in refusal.notes[:3]])
    known = {Note.from_json(each).code for each in dataset.processing.warnings} - {"flux.in_file"}
    notes = [
        each
        for each in output["warnings"]
        if each["code"] not in known and each not in dataset.processing.warnings
    ]
    return Today(output["years"][0], output["removed"]["spike"], notes)


def by_todays_rules(dataset: Dataset) -> Today:
    """With today's reader, spike rules and gap rules. Nothing is stored."""
    stamp = (str(dataset.uuid), dataset.version, dataset.processing.wanted)
    return get_or_compute(lambda: _work_out(dataset), "flux-today", *stamp)


@transaction.atomic
def upgrade(dataset: Dataset, user: User) -> None:
    """A file that is also part of a locked year keeps its reading. Raises Refusal if this year is locked."""
    with changes.editing(dataset, user):
        dataset.method_version, dataset.spikes = METHOD_VERSION, True
        dataset.save_as(user)
    reprocess(dataset, user)
    old = DataFile.objects.filter(links__dataset=dataset, reading="").order_by("links__pk")
    for file in unlocked(old):
        restate(file, user, {})
