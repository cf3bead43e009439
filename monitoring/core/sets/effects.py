"""What a correction would do to results: it is tried in a transaction that is rolled back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import PRODUCERS, Figure, Gathered, preview
from monitoring.core.models import Access, CorrectionSet, Programme, Result
from monitoring.core.models.sets import Effect, FigureChange
from monitoring.core.sets.applying import correction_of, write_values
from monitoring.core.sets.loading import acting
from monitoring.core.tasks.jobs import Handler, Run, register_handler
from monitoring.core.workflow.corrections import dependants_of_all
from monitoring.methods.notes import Refusal
from monitoring.text import Text

RESULTS_TRIED = 200


def _gather(programme: Programme, results: Sequence[Result]) -> dict[int, Gathered]:
    """By the result's id. One that nothing would be left of is missing."""
    by_kind, gathered = defaultdict(list), {}
    for result in results:
        by_kind[result.kind].append(result)
    for kind, members in by_kind.items():
        producer = PRODUCERS[kind]
        bulk = producer.bulk
        small = [result.params for result in members if bulk and bulk.parameter in result.params]
        read = bulk.read(programme, small) if bulk and small else None
        for result in members:
            with suppress(Refusal):
                if read and result.params in small:
                    gathered[result.pk] = read(result.params)
                else:
                    gathered[result.pk] = producer.gather(programme, result.params)
    return gathered


def _compare(result: Result, gathered: Gathered | None) -> Iterator[FigureChange]:
    headline = PRODUCERS[result.kind].headline
    assert headline is not None
    before = {(figure.place, figure.name): figure for figure in headline(result.data)}
    after: dict[tuple[str, Text], Figure] = {}
    with suppress(Refusal):
        if gathered:
            after = {
                (figure.place, figure.name): figure for figure in headline(preview(result.kind, gathered))
            }
    for key, figure in (before | after).items():
        old, new = before.get(key), after.get(key)
        if old != new:
            yield FigureChange(
                result=result.pk,
                label=result.label,
                place=figure.place,
                name=list(figure.name),
                unit=figure.unit,
                before=old.value if old else None,
                after=new.value if new else None,
                verdicts=[list(each.verdict) if each and each.verdict else None for each in (old, new)],
            )


def _effect(correction: CorrectionSet, access: Access, run: Run) -> Effect:
    results, _reports = dependants_of_all(each.ref for each in correction.records.defer("edits"))
    comparable = [r for r in results if not r.stale and r.kind in PRODUCERS and PRODUCERS[r.kind].headline]
    tried = comparable[:RESULTS_TRIED]
    try:
        with transaction.atomic():
            write_values(correction, access)
            gathered = _gather(access.programme, tried)
            transaction.set_rollback(True)
    except Refusal as refusal:
        return Effect(
            refusals=[why.as_json() for why in refusal.notes], results=len(results), tried=0, figures=[]
        )
    figures: list[FigureChange] = []
    for done, result in enumerate(tried):
        run.progress(done / len(tried))
        figures += _compare(result, gathered.get(result.pk))
    return Effect(refusals=[], results=len(results), tried=len(tried), figures=figures)


def _work_out(run: Run) -> None:
    correction = correction_of(run.job)
    waiting = correction.state == CorrectionSet.State.WAITING
    effect = _effect(correction, acting(run.job), run) if waiting else None
    with run.finishing() as job:
        CorrectionSet.objects.filter(pk=correction.pk, state=CorrectionSet.State.WAITING).update(
            effect=effect
        )
        job.url = correction.get_absolute_url()


WORK_OUT_EFFECT = register_handler(
    Handler("correction-effect", _("Working out the effect of the correction"), _work_out)
)
