"""What has happened since a result was computed: why it is out of date, and whether there is more to take in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Max, Q, QuerySet, Subquery

from monitoring.core.kinds import KINDS, find_record
from monitoring.core.models import Access, Event, Job, Result, ResultSource, State
from monitoring.core.sql import batches
from monitoring.projects.models import ProjectAccount
from monitoring.regions.models import Account
from reports import provenance

NAMED = 10
_OF_MANY_DEPLOYMENTS = ("column_table", "grazing_comparison")


@dataclass(frozen=True)
class Causes:
    """Why a result is out of date, as far as the stored results and events tell."""

    corrections: Sequence[tuple[str, Event]] = ()
    added: Sequence[str] = ()  # records that the latest result has and this one lacks
    release: str = ""  # that gives other figures from the same data


def _matching(refs: Iterable[str]) -> Iterable[tuple[str, QuerySet[Any]]]:
    ids = defaultdict(list)
    for slug, _, number in (ref.partition(":") for ref in refs):
        ids[slug].append(number)
    for slug in ids.keys() & KINDS.keys():
        for batch in batches(ids[slug]):
            yield slug, KINDS[slug].model.objects.filter(pk__in=batch)


def awaited(result: Result) -> dict[str, str]:
    """The records under it that are being corrected: their names, by reference."""
    if not result.stale:
        return {}
    results = provenance.lineage(result)
    reopened = provenance.events_since(results).filter(action=Event.Action.REOPEN)
    refs = [
        f"{slug}:{pk}"
        for slug, records in _matching(set(reopened.values_list("ref", flat=True)))
        for pk in records.exclude(state=State.APPROVED).values_list("pk", flat=True)
    ]
    sources = ResultSource.objects.filter(result__in=results)
    return {
        ref: label
        for batch in batches(refs)
        for ref, label in sources.filter(ref__in=batch).values_list("ref", "label")
    }


def _added(result: Result, latest: Result) -> dict[str, str]:
    """Surveys of later years are not among them, since they outdate nothing."""
    used, now = (ResultSource.objects.filter(result__in=provenance.lineage(r)) for r in (result, latest))
    new = now.exclude(ref__in=used.values("ref")).exclude(ref__startswith="result:")
    labels = dict(new.values_list("ref", "label"))
    borrowed = Result.objects.filter(pk__in=provenance.lineage(latest))  # an account has its rates' years
    if until := last_year(result) or borrowed.aggregate(year=Max("span__last_year"))["year"]:
        for slug, records in _matching(list(labels)):
            if hasattr(records.model, "year"):
                for pk in records.filter(year__gt=until).values_list("pk", flat=True):
                    del labels[f"{slug}:{pk}"]
    return labels


def _same(result: Result, other: Result, column: str) -> bool:
    theirs = Subquery(Result.objects.filter(pk=other.pk).values(column))
    return Result.objects.filter(pk=result.pk, **{column: theirs}).exists()


def same_figures(result: Result, other: Result) -> bool:
    return _same(result, other, "data_json")


def causes(result: Result) -> Causes:
    if not result.stale:
        return Causes()
    replaced = Result.objects.brief().filter(pk__in=provenance.lineage(result), stale=True, current=False)
    added: dict[str, str] = {}
    release = ""
    for old in replaced.order_by("-pk")[:NAMED]:
        if latest := Result.objects.brief().filter(key=old.key, current=True).first():
            added |= _added(old, latest)
            if _same(old, latest, "inputs_json") and not same_figures(old, latest):
                release = latest.software
    names = [*added.values()]
    return Causes(
        provenance.corrections(result, NAMED), [*names[:NAMED], "…"] if len(names) > NAMED else names, release
    )


def last_year(result: Result) -> int | None:
    """Of a survey result."""
    span = getattr(result, "span", None)
    return span and span.last_year


def other_years(result: Result, successor: Result | None) -> tuple[int, int] | None:
    """The last years of both, where they differ."""
    own, theirs = last_year(result), successor and last_year(successor)
    return (own, theirs) if own and theirs and own != theirs else None


def has_newer_data(access: Access, result: Result) -> bool:
    """For a valid result that does not follow new data by itself: whether computing again may take in more."""
    if result.kind in ("annual", *_OF_MANY_DEPLOYMENTS):
        asked = Job.objects.filter(key=result.key, state=Job.State.DONE).order_by("pk").last() or result.job
        if result.kind == "annual":
            others = Result.objects.filter(programme=result.programme_id, stale=False).exclude(kind="annual")
            since = asked.created_at
            return others.filter(Q(created_at__gt=since) | Q(issued__issued_at__gt=since)).exists()
        deployments = Result.objects.valid().filter(programme=result.programme_id, kind="column_input")
        return deployments.filter(created_at__gt=asked.created_at).exists()
    account = find_record(access, result.subject) if "account" in result.params else None
    return isinstance(account, Account | ProjectAccount) and account.trial.superseded
