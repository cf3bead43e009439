"""Approved records that were reopened: why, what has changed in them, and which results rest on them."""

from collections.abc import Iterable
from dataclasses import dataclass

from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Event, Record, Result, ResultSource, State
from monitoring.core.sql import batches
from monitoring.core.workflow.history import Change, changes_since


@dataclass(frozen=True)
class Correction:
    record: Record
    reopening: Event
    changes: list[Change]  # since it was last approved
    rulings: list[Event]  # exclusions made or lifted since then


def reopenings(records: Iterable[Record]) -> dict[str, Event]:
    """Ref → the step that unlocked it, for those of these unapproved records that were once approved."""
    events = Event.objects.filter(ref__in={record.ref for record in records}, action=Event.Action.REOPEN)
    return {event.ref: event for event in events.select_related("user").order_by("pk")}


def corrections_among(records: list[Record]) -> list[Correction]:
    reopened = reopenings(records)
    rulings = Event.objects.filter(action__in=(Event.Action.EXCLUDE, Event.Action.INCLUDE))
    return [
        Correction(
            record,
            event,
            changes_since(record, event.at),
            list(rulings.filter(ref=record.ref, pk__gt=event.pk).select_related("user")),
        )
        for record in records
        if (event := reopened.get(record.ref))
    ]


def withheld_for_correction(access: Access, slug: str, pk: int) -> bool:
    """For a record that a verifier cannot open: whether it is this programme's, and was open to them once."""
    record = KINDS[slug].model.objects.filter(programme=access.programme, pk=pk).first()
    return bool(record and (record.state == State.APPROVED or record.is_used() or reopenings([record])))


def _results_resting_on(refs: list[str]) -> set[int]:
    """The ids of those that used these records, and of those built on them in turn."""
    resting_ids: set[int] = set()
    while refs:
        users = {
            pk
            for batch in batches(refs)
            for pk in ResultSource.objects.filter(ref__in=batch).values_list("result", flat=True)
        }
        refs = [f"result:{pk}" for pk in users - resting_ids]
        resting_ids |= users
    return resting_ids


def dependants(record: Record) -> tuple[list[Result], list[str]]:
    """The current results that rest on the record, and the numbers of such reports as are not superseded."""
    return dependants_of_all([record.ref])


def dependants_of_all(refs: Iterable[str]) -> tuple[list[Result], list[str]]:
    """`dependants`, for many records."""
    results: list[Result] = []
    reports: list[str] = []
    for ids in batches(sorted(_results_resting_on(list(refs)))):
        resting = Result.objects.filter(pk__in=ids)
        results += resting.brief().filter(current=True).order_by("pk")
        issued = resting.filter(issued__isnull=False, issued__superseded_by=None)
        reports += issued.values_list("issued__number", flat=True)
    return results, sorted(reports)
