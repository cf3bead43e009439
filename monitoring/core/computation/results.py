"""From approved records to a stored result, by way of a job."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from django.dispatch import Signal
from pydantic_core import from_json  # twice as quick as json.loads

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.core.computation.result_rows import as_stored, insert_results, insert_sources
from monitoring.core.computation.staleness import outdate_results
from monitoring.core.files import local_path, store_file
from monitoring.core.i18n import say
from monitoring.core.kinds import all_settled
from monitoring.core.models import (
    Attachment,
    Job,
    Programme,
    Record,
    Result,
    ResultFile,
    ResultSource,
    State,
    StoredFile,
    User,
)
from monitoring.core.sql import batches
from monitoring.core.tasks.jobs import Handler, Run, enqueue, job_key, register_handler
from monitoring.methods.notes import Refusal, note
from monitoring.text import Text
from monitoring.version import VERSION

ATTEMPTS = 3
result_stored = Signal()  # sent with `result`, in the transaction in which a job stores it


@dataclass(frozen=True)
class Gathered:
    """A calculation's inputs, and where they came from.

    Read each record before its parts. Its prerequisites are added as sources, so select them with it.
    """

    label: str  # codes and years: the same in both languages
    records: Sequence[Record]
    tables: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, StoredFile] = field(default_factory=dict)
    results: Sequence[Result] = ()  # earlier results whose figures are among the inputs


Params = Mapping[str, Any]


class NothingToGather(Refusal):
    """Raised by `gather` where no approved record is left to compute from."""


@dataclass(frozen=True)
class Bulk:
    """How to compute thousands of a producer's results again, without queries for each. See `recomputing`."""

    parameter: str  # only results that have it are taken in bulk: those of one site, say
    read: Callable[
        [Programme, Sequence[Params]], Callable[[Params], Gathered]
    ]  # reads all, then gathers each
    after: Callable[..., None]  # the producer's, given many results


class Figure(NamedTuple):
    """One of a result's main figures."""

    place: str  # codes, depths and years: the same in both languages
    name: Text
    value: float | None
    unit: str
    verdict: Text | None = None


@dataclass(frozen=True)
class Producer:
    """Feeds the calculation of the same kind. `gather` gets the parameters of the request."""

    kind: str
    gather: Callable[[Programme, Mapping[str, Any]], Gathered]
    after: Callable[[Result], None] | None = None  # in the storing transaction: index rows, further requests
    refresh: bool = True  # compute again by itself once its sources have been corrected
    queue: str = "default"
    bulk: Bulk | None = None
    dated: bool = False  # a result stays true for the data that it covers when a later one takes in more
    # From a result's data, the figures to show before and after a proposed correction.
    headline: Callable[[Any], Iterable[Figure]] | None = None

    def upholds(self, previous: Result, result: Result, more_sources: bool) -> bool:
        """Whether a result that nothing has outdated stays true beside the one that replaces it."""
        if previous.data_json == result.data_json:
            return True
        return (
            self.dated and previous.digest != result.digest and (more_sources or previous.software == VERSION)
        )


PRODUCERS: dict[str, Producer] = {}


def register_producer(producer: Producer) -> Producer:
    PRODUCERS[producer.kind] = producer
    return producer


def request_result(
    kind: str,
    programme: Programme,
    user: User,
    params: Mapping[str, Any],
    *,
    subject: str = "",
    label: str = "",
    outdates: bool = True,
) -> Job:
    """Queue a calculation. `subject` is the ref of the record on whose page it shows.

    The results for these parameters are marked stale at once, unless `outdates` is off because nothing
    that they cover is known to have changed. If the inputs then prove the same, the present one is kept.
    """
    work = {"kind": kind, "params": dict(params)}
    if outdates:
        outdate_results(Result.objects.filter(key=job_key(programme.pk, CALCULATE.name, work)))
    return enqueue(
        CALCULATE, programme, user, work, label=label, subject=subject, queue=PRODUCERS[kind].queue
    )


def current_result(kind: str, programme: Programme, params: Mapping[str, Any]) -> Result | None:
    """The latest result for these parameters. It may be stale."""
    key = job_key(programme.pk, CALCULATE.name, {"kind": kind, "params": dict(params)})
    return Result.objects.filter(key=key, current=True).first()


def recompute(result: Result, user: User, params: Params | None = None) -> Job:
    """Ask the same question again, or with `params` a related one about the same subject."""
    return request_result(
        result.kind,
        result.programme,
        user,
        params or result.params,
        subject=result.subject,
        label=result.label,
        outdates=False,
    )


def refresh_dependants(ref: str, user: User) -> None:
    """Compute again the stale results that used this record or result, unless other sources are still open."""
    _refresh_users([ref], user)


def refresh_all_dependants(refs: Iterable[str], user: User) -> None:
    """`refresh_dependants`, for many records."""
    for batch in batches(refs):
        _refresh_users(batch, user)


def _refresh_users(refs: Sequence[str], user: User) -> None:
    used = ResultSource.objects.filter(ref__in=refs).values("result")
    for result in (
        Result.objects.brief().filter(current=True, stale=True, pk__in=used).select_related("programme")
    ):
        producer = PRODUCERS.get(result.kind)
        if producer and producer.refresh and all_settled(result.sources.values_list("ref", flat=True)):
            recompute(result, user)


def preview(kind: str, gathered: Gathered) -> dict[str, Any]:
    """The calculation on data that need not be approved. Nothing is stored. Raises Refusal."""
    with TemporaryDirectory() as scratch:
        return compute(kind, freeze(gathered), gathered.files, Workspace(Path(scratch) / "out"))


def freeze(gathered: Gathered) -> str:
    return as_stored({"tables": gathered.tables, "settings": gathered.settings})


def digest_of(frozen: str, versions: Iterable[tuple[str, int]], files: Mapping[str, StoredFile]) -> str:
    hashes = {name: file.sha256 for name, file in files.items()}
    return hashlib.sha256(
        (json.dumps([VERSION, sorted(versions), hashes], sort_keys=True) + frozen).encode()
    ).hexdigest()


def compute(kind: str, frozen: str, files: Mapping[str, StoredFile], workspace: Workspace) -> dict[str, Any]:
    """Runs on the inputs as they will be stored, so a verifier starts from exactly the same."""
    if not workspace.folder.is_dir():
        workspace.folder.mkdir()
    paths = {name: local_path(file, workspace.folder.parent) for name, file in files.items()}
    return calculation(kind).run(Inputs(**from_json(frozen), files=paths), workspace)


def records_behind(gathered: Gathered) -> list[Record]:
    records = list(
        {r.ref: r for record in gathered.records for r in (record, *record.foundations())}.values()
    )
    if open_ones := [str(r) for r in records if r.reviewed and r.state != State.APPROVED]:
        raise Refusal(note("core.not_approved", records=open_ones[:10]))
    return records


def as_source(record: Record) -> tuple[str, int, str]:
    return record.ref, record.version, str(record)[:300]


def unchanged(records: Iterable[Record], results: Sequence[Result]) -> bool:
    versions: dict[type[Record], dict[int, int]] = defaultdict(dict)
    for record in records:
        versions[type(record)][record.pk] = record.version
    for model, seen in versions.items():
        for ids in batches(seen):
            if dict(model.objects.filter(pk__in=ids).values_list("pk", "version")) != {
                i: seen[i] for i in ids
            }:
                return False
    used = batches(result.pk for result in results)
    return not any(Result.objects.filter(pk__in=ids, stale=True).exists() for ids in used)


def _calculate(run: Run) -> None:
    for _attempt in range(ATTEMPTS):
        try:
            return _attempt_calculation(run)
        except _SourcesChanged:
            continue
    raise Refusal(note("core.kept_changing"))


class _SourcesChanged(Exception):
    """A source was changed while the calculation ran."""


def _retire(run: Run, refusal: NothingToGather) -> None:
    """A result whose records were all corrected to belong elsewhere gets no successor, so none is awaited."""
    job = run.job
    with run.finishing():
        job.programme.lock()
        last = Result.objects.brief().filter(key=job.key, current=True, stale=True).first()
        if not (last and all_settled(last.sources.values_list("ref", flat=True))):
            raise refusal
        Result.objects.filter(pk=last.pk).update(current=False)
        refresh_dependants(last.ref, job.requested_by)
        job.url = last.get_absolute_url()


def _attempt_calculation(run: Run) -> None:
    job = run.job
    producer = PRODUCERS[job.params["kind"]]
    try:
        gathered = producer.gather(job.programme, job.params["params"])
    except NothingToGather as refusal:
        return _retire(run, refusal)
    records = records_behind(gathered)
    frozen = freeze(gathered)
    sources = [*map(as_source, records), *((r.ref, 0, r.label) for r in gathered.results)]
    digest = digest_of(frozen, (source[:2] for source in sources), gathered.files)
    job.label = gathered.label
    if same := Result.objects.brief().valid().filter(key=job.key, digest=digest).first():
        with run.finishing():
            job.url = same.get_absolute_url()
        return

    linked = [ResultFile(purpose="input", name=name, file=file) for name, file in gathered.files.items()]
    with TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch) / "out", run.progress)
        data = compute(producer.kind, frozen, gathered.files, workspace)
        for path in sorted(workspace.folder.iterdir()):
            with path.open("rb") as content:
                stored = store_file(job.programme, job.requested_by, path.name, content)
            linked.append(ResultFile(purpose="output", name=path.name, file=stored))
    attached = {
        attachment.file_id: attachment.file
        for refs in batches(record.ref for record in records)
        for attachment in Attachment.objects.filter(ref__in=refs).select_related("file")
    }
    for file in gathered.files.values():
        attached.pop(file.pk, None)
    linked += [ResultFile(purpose="attachment", name=file.name, file=file) for file in attached.values()]
    result = Result(
        programme=job.programme,
        kind=producer.kind,
        params=job.params["params"],
        key=job.key,
        label=gathered.label[:300],
        subject=job.subject,
        inputs_json=frozen,
        data_json=as_stored(data),
        digest=digest,
        software=VERSION,
        job=job,
        created_by=job.requested_by,
    )
    result.data = data  # indexing need not parse it again
    with run.finishing():
        job.programme.lock()
        if not unchanged(records, gathered.results):
            raise _SourcesChanged
        job.url = _store(producer, result, sources, linked).get_absolute_url()


def _store(
    producer: Producer, result: Result, sources: list[tuple[str, int, str]], files: list[ResultFile]
) -> Result:
    """Make it the current result, unless a later request has already been answered."""
    previous = Result.objects.brief().filter(key=result.key, current=True).first()
    if previous and (
        previous.job_id > result.job_id or (previous.digest == result.digest and not previous.stale)
    ):
        return previous
    # A later request may know of data that this run did not see.
    result.stale = Job.objects.filter(key=result.key, pk__gt=result.job_id).exists()
    earlier = Result.objects.filter(key=result.key)
    if previous:
        if not (
            previous.stale or producer.upholds(previous, result, len(sources) > previous.sources.count())
        ):
            outdate_results(earlier)
        Result.objects.filter(pk=previous.pk).update(current=False)
    insert_results([result])
    insert_sources((result.pk, *source) for source in sources)
    for file in files:
        file.result = result
    ResultFile.objects.bulk_create(files, batch_size=2000)
    if producer.after:
        producer.after(result)
    result_stored.send(Result, result=result)
    if previous:
        replaced = earlier.filter(stale=True, current=False).order_by("-pk").values_list("pk", flat=True)
        _refresh_users([f"result:{pk}" for pk in replaced[:900]], result.created_by)
    return result


CALCULATE = register_handler(
    Handler("calculate", lambda job: say(calculation(job.params["kind"]).title), _calculate)
)
