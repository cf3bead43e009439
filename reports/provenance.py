"""What a stored result rests on: its inputs and files, the people behind them, and their history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import UTC
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from monitoring.calculations import Inputs
from monitoring.core.cache import get_or_compute
from monitoring.core.files import local_path
from monitoring.core.kinds import KINDS
from monitoring.core.models import Event, Result, ResultFile, ResultSource, State, User
from monitoring.core.sql import batches
from monitoring.core.workflow.history import timeline
from monitoring.sites.models import Site
from monitoring.surveys.models import ReferenceLink, Round
from reports.document import Snapshot
from reports.frame import MOST_SITES, SITE_KEYS, Frame
from reports.models import IssuedReport

MANY_SOURCES = 200
Action = Event.Action
_ENTERING = {Action.CREATE, Action.EDIT, Action.IMPORT}
# Records that say what to compare or visit. Whoever made them entered no data.
_PLANS = (ReferenceLink.slug, Round.slug)
_APPROVING = {Action.APPROVE, Action.SELF_APPROVE}


@contextmanager
def snapshot_of(result: Result) -> Iterator[Snapshot]:
    """Its files are readable until the block ends."""
    with TemporaryDirectory() as scratch:
        paths: dict[str, dict[str, Path]] = defaultdict(dict)
        for linked in result.files.exclude(purpose=ResultFile.Purpose.ATTACHMENT).select_related("file"):
            paths[linked.purpose][linked.name] = local_path(linked.file, Path(scratch))
        inputs = Inputs(**result.inputs, files=paths[ResultFile.Purpose.INPUT])
        yield Snapshot(result.kind, inputs, result.data, paths[ResultFile.Purpose.OUTPUT])


def lineage(result: Result) -> list[int]:
    """The ids of this result and of every earlier one whose figures went into it."""
    if "_lineage" not in vars(result):  # it never changes, and a page asks several times
        vars(result)["_lineage"] = _lineage(result)
    return list(vars(result)["_lineage"])


def _lineage(result: Result) -> list[int]:
    lineage, newest = [result.pk], [result.pk]
    while newest:
        refs = ResultSource.objects.filter(result__in=newest, ref__startswith="result:")
        ids = {int(ref.partition(":")[2]) for ref in refs.values_list("ref", flat=True)}
        newest = sorted(ids - set(lineage))
        lineage += newest
    return lineage


def reports_on(result: Result) -> list[IssuedReport]:
    """The reports that were issued from it, or from a later result that took figures from it."""
    dependent, newest = {result.pk}, {result.pk}
    while newest:
        users = (
            ResultSource.objects.filter(ref__in=[f"result:{pk}" for pk in ids]) for ids in batches(newest)
        )
        newest = {pk for sources in users for pk in sources.values_list("result", flat=True)} - dependent
        dependent |= newest
    reports = IssuedReport.objects.of(result.programme).order_by("pk")
    return [report for ids in batches(sorted(dependent)) for report in reports.filter(result__in=ids)]


@contextmanager
def sources_of(result: Result) -> Iterator[dict[str, Snapshot]]:
    """The earlier results under it, by their references."""
    with ExitStack() as stack:
        earlier = Result.objects.filter(pk__in=lineage(result)[1:])
        yield {each.ref: stack.enter_context(snapshot_of(each)) for each in earlier}


def _events(results: Sequence[int], later: bool = False) -> QuerySet[Event]:
    """What was done to the sources up to the versions that were used, or else since."""
    sources = ResultSource.objects.filter(result__in=results)
    version = {"version__lt" if later else "version__gte": OuterRef("version")}
    return Event.objects.filter(
        Exists(sources.filter(ref=OuterRef("ref"), **version)), ref__in=sources.values("ref")
    )


def events_since(results: Sequence[int]) -> QuerySet[Event]:
    return _events(results, later=True)


def _deeds(result: Result) -> set[tuple[str, int]]:
    """(action, user) up to the versions that were used, which no later event can add to."""
    results = lineage(result)
    events = _events(results)
    for slug in _PLANS:
        events = events.exclude(ref__startswith=f"{slug}:")
    deeds = events.order_by().values_list("action", "user").distinct()
    if not ResultSource.objects.filter(result__in=results).order_by()[MANY_SOURCES:].exists():
        return set(deeds)
    return get_or_compute(lambda: set(deeds), "deeds on data", result.pk, result.digest, result.created_at)


def _sites(result: Result) -> list[dict[str, Any]]:
    """Empty where there are too many to print."""
    sources = result.sources.filter(ref__startswith="site:").order_by()
    ids = [ref.partition(":")[2] for ref in sources.values_list("ref", flat=True)[: MOST_SITES + 1]]
    sites = Site.objects.filter(pk__in=ids if len(ids) <= MOST_SITES else (), state=State.APPROVED)
    return sorted((dict(site) for site in sites.values(*SITE_KEYS)), key=lambda site: site["code"])


def draft_frame(result: Result) -> Frame:
    deeds = _deeds(result)
    names = {user.pk: str(user) for user in User.objects.filter(pk__in={user for _, user in deeds})}
    entered, approved = (
        [names[pk] for pk in sorted({user for action, user in deeds if action in actions})]
        for actions in (_ENTERING, _APPROVING)
    )
    programme = result.programme
    return Frame(
        programme=programme.name,
        organisation=programme.organisation,
        software=result.software,
        computed_on=timezone.localdate(result.created_at).isoformat(),
        entered_by=entered,
        approved_by=approved,
        self_approval=programme.allow_self_approval
        or any(action == Action.SELF_APPROVE for action, _ in deeds),
        demo=programme.is_demo,
        stale=result.stale,
        replaced=not result.current,
        sites=_sites(result),
    )


def _labels(results: Sequence[int]) -> dict[str, str]:
    return dict(ResultSource.objects.filter(result__in=results).values_list("ref", "label"))


def corrections(result: Result, most: int = 10) -> list[tuple[str, Event]]:
    """(record, event) for the latest reopenings and corrections of its sources, and edits of unreviewed ones."""
    results = lineage(result)
    changed = Q(action=Action.REOPEN) | (
        Q(action=Action.EDIT) & ~Q(reason="")
    )  # as a correction of a set is logged
    for slug in (slug for slug, kind in KINDS.items() if not kind.model.reviewed):
        changed |= Q(ref__startswith=f"{slug}:")
    events = events_since(results).filter(changed).select_related("user")
    labels = _labels(results)
    return [(labels[event.ref], event) for event in events.order_by("-pk")[:most]]


def history(result: Result) -> list[dict[str, Any]]:
    """Every step in the review of its sources, with each value that was changed after a first submission."""
    results = lineage(result)
    labels, submitted, rows = _labels(results), set(), []
    changes: dict[str, dict[int, list[Any]]] = {}
    for event in _events(results).select_related("user").order_by("pk"):
        row = {
            "record": event.ref,
            "name": labels[event.ref],
            "version": event.version,
            "time_utc": event.at.astimezone(UTC).isoformat(timespec="seconds"),
            "action": event.action,
            "by": str(event.user),
            "reason": event.reason or None,
        }
        if event.action == Action.SUBMIT:
            submitted.add(event.ref)
        changed = []
        if event.action in _ENTERING and event.ref in submitted:
            if event.ref not in changes:
                slug, _, pk = event.ref.partition(":")
                entries = timeline(KINDS[slug].model.objects.get(pk=pk))
                changes[event.ref] = {entry.event.pk: entry.changes for entry in entries}
            changed = changes[event.ref][event.pk]
        values: list[tuple[Any, ...]] = [(c.part or None, str(c.label), c.old, c.new) for c in changed]
        values = values or [(None,) * 4]
        rows += [row | dict(zip(("part", "field", "old", "new"), each, strict=True)) for each in values]
    return rows


def originals(result: Result) -> QuerySet[ResultFile]:
    """Files that people supplied, for this result and those under it."""
    files = ResultFile.objects.filter(result__in=lineage(result)).exclude(purpose=ResultFile.Purpose.OUTPUT)
    return files.select_related("file")
