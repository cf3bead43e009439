"""Compute results again, the small ones many at once, as after an upgrade.

The results are those that a job for each would store, from the same gathering and calculation. A batch shares
its queries and commits in one transaction, so an interrupted run leaves nothing half done.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from monitoring.calculations import Workspace
from monitoring.core.computation import results
from monitoring.core.computation.result_rows import FAST_COMPRESSION as FAST_COMPRESSION
from monitoring.core.computation.result_rows import insert_results, insert_sources
from monitoring.core.computation.results import CALCULATE, PRODUCERS, Gathered, Params
from monitoring.core.computation.staleness import outdate_results
from monitoring.core.imports import bulk
from monitoring.core.kinds import all_settled
from monitoring.core.models import Attachment, Job, Programme, Record, Result, ResultFile, ResultSource
from monitoring.core.sql import batches
from monitoring.core.tasks import jobs
from monitoring.core.tasks.jobs import job_key
from monitoring.methods.notes import Refusal, note
from monitoring.version import VERSION

BATCH = 100


class Wanted(NamedTuple):
    params: Params
    subject: str
    user_id: int


@dataclass
class Tally:
    """`counts` has "stored" and "same"; `left` has (subject, why) for each result that was not computed."""

    counts: Counter[str] = field(default_factory=Counter)
    left: list[tuple[str, Refusal]] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.counts += other.counts
        self.left += other.left


class _Computed(NamedTuple):
    result: Result
    records: list[Record]
    refutes: bool = False  # the earlier results for the same question are no longer true


def recompute_batch(kind: str, programme_id: int, wanted: Sequence[Wanted]) -> Tally:
    """Up to `BATCH` results of a producer with `bulk`. One that comes out exactly as stored is kept."""
    how, programme, started, tally = (
        PRODUCERS[kind].bulk,
        Programme.objects.get(pk=programme_id),
        timezone.now(),
        Tally(),
    )
    assert how is not None
    keys = [job_key(programme_id, CALCULATE.name, {"kind": kind, "params": each.params}) for each in wanted]
    current = Result.objects.filter(key__in=keys, current=True)
    valid = {result.key: result for result in current.filter(stale=False).defer("inputs_json")}
    used = defaultdict(set)
    for key, ref in (
        ResultSource.objects.filter(result__in=current).values_list("result__key", "ref").order_by()
    ):
        used[key].add(ref)

    gather, changed = how.read(programme, [each.params for each in wanted]), []
    with TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch))
        for key, each in zip(keys, wanted, strict=True):
            try:
                computed = _compute(kind, gather(each.params), workspace)
                # A record that was reopened must not just drop out of the figure.
                if not all_settled(used[key] - {record.ref for record in computed.records}):
                    raise Refusal(note("operation.under_correction"))
            except Refusal as refusal:
                tally.left.append((each.subject, refusal))
                continue
            result = computed.result
            result.programme, result.key, result.params = programme, key, each.params
            result.subject, result.created_by_id = each.subject, each.user_id
            before = valid.get(key)
            if before and (before.digest, before.data_json) == (result.digest, result.data_json):
                tally.counts["same"] += 1
            else:
                more = len(computed.records) > len(used[key])
                refutes = bool(before and not PRODUCERS[kind].upholds(before, result, more))
                changed.append(computed._replace(refutes=refutes))
        if any(workspace.folder.iterdir()):
            raise TypeError(f"{kind} cannot be computed in bulk: it writes files")
    if changed:
        with transaction.atomic():
            programme.lock()
            if fresh := _not_overtaken(changed, started, tally):
                _store(fresh)
                how.after(*(computed.result for computed in fresh))
        tally.counts["stored"] += len(fresh)
    return tally


def recompute_by_job(key: str) -> Tally:
    """Any other result, by an ordinary job that runs in this process."""
    result, tally = Result.objects.brief().filter(key=key).latest("current", "pk"), Tally()
    if not all_settled(result.sources.values_list("ref", flat=True)):
        tally.left.append((result.label, Refusal(note("operation.under_correction"))))
        return tally
    job = results.recompute(result, result.created_by)
    jobs.execute(job.pk, heartbeat=True)
    job.refresh_from_db()
    if job.state == Job.State.FAILED:
        tally.left.append((result.label, Refusal(*(problem.note for problem in jobs.problems_of(job)))))
    elif job.unfinished:
        tally.counts["running"] += 1  # a worker took it first
    else:
        tally.counts["same" if job.url == result.get_absolute_url() else "stored"] += 1
    return tally


def outdate_if_refuted(pk: int) -> bool:
    """Run a replaced result's frozen inputs through this release, and outdate it if the figures differ."""
    result = Result.objects.get(pk=pk)
    with TemporaryDirectory() as scratch, suppress(Refusal):
        data = results.compute(result.kind, result.inputs_json, {}, Workspace(Path(scratch) / "out"))
        if results.as_stored(data) == result.data_json:
            return False
    with transaction.atomic():
        result.programme.lock()
        outdate_results(Result.objects.filter(pk=pk))
    return True


def _compute(kind: str, gathered: Gathered, workspace: Workspace) -> _Computed:
    records, frozen = results.records_behind(gathered), results.freeze(gathered)
    data = results.compute(kind, frozen, {}, workspace)
    if gathered.files or gathered.results:
        raise TypeError(f"{kind} cannot be computed in bulk: it uses files or other results")
    result = Result(kind=kind, label=gathered.label[:300], software=VERSION, inputs_json=frozen)
    result.data_json, result.data = results.as_stored(data), data  # indexing need not parse it again
    result.digest = results.digest_of(frozen, ((record.ref, record.version) for record in records), {})
    return _Computed(result, records)


def _not_overtaken(batch: Sequence[_Computed], started: datetime, tally: Tally) -> list[_Computed]:
    """Leave out what has a job of its own, which may know of newer data, and what rests on changed records."""
    own = Job.objects.filter(key__in=[computed.result.key for computed in batch])
    busy = set(own.filter(Q(finished_at=None) | Q(finished_at__gte=started)).values_list("key", flat=True))
    quiet = results.unchanged((record for computed in batch for record in computed.records), ())
    fresh = []
    for computed in batch:
        if computed.result.key not in busy and (quiet or results.unchanged(computed.records, ())):
            fresh.append(computed)
        else:
            tally.left.append((computed.result.subject, Refusal(note("operation.overtaken"))))
    return fresh


def _store(batch: Sequence[_Computed]) -> None:
    new = [computed.result for computed in batch]
    outdate_results(Result.objects.filter(key__in=[c.result.key for c in batch if c.refutes]))
    Result.objects.filter(key__in=[result.key for result in new], current=True).update(current=False)
    done = {"handler": CALCULATE.name, "state": Job.State.DONE, "progress": 1, "attempts": 1}
    for result in new:
        result.job = Job(
            **{name: getattr(result, name) for name in ("programme", "key", "label", "subject")},
            params={"kind": result.kind, "params": result.params},
            requested_by_id=result.created_by_id,
            finished_at=result.created_at,
            **done,
        )
    Job.objects.bulk_create(result.job for result in new)
    insert_results(new)
    insert_sources((c.result.pk, *results.as_source(record)) for c in batch for record in c.records)

    attached: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for refs in batches({record.ref for computed in batch for record in computed.records}):
        for ref, pk, name in Attachment.objects.filter(ref__in=refs).values_list("ref", "file", "file__name"):
            attached[ref].append((pk, name))
    files = (
        (computed.result.pk, *file)
        for computed in batch
        for file in dict.fromkeys(file for record in computed.records for file in attached[record.ref])
    )
    bulk.insert(ResultFile(purpose=ResultFile.Purpose.ATTACHMENT), ["result", "file", "name"], files)
