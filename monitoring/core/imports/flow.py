"""The steps of an import. Each runs in the request for a small file and as a job for a large one."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import IO, Any

from django.core.files import File
from django.db import transaction
from django.db.models import Count, Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import store_file
from monitoring.core.imports import correcting, excerpts, originals, previews, saved_choices
from monitoring.core.imports.error_workbook import mark
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.models import Choices, Import
from monitoring.core.imports.planning import Plan
from monitoring.core.imports.saving import Overtaken, link_records, save
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, Record
from monitoring.core.tasks.jobs import Handler, Run, enqueue
from monitoring.core.workflow.changes import Conflict
from monitoring.methods.notes import Refusal, note
from monitoring.sheets import Problem, ReadOptions, SheetErrors, Table
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.skipping import leave_out

IN_REQUEST_BYTES = 100_000
MOST_ROWS = originals.MOST_ROWS
_SKIPPING_ROUNDS = 3  # leaving out a record may refuse another that needs it

Content = IO[bytes] | File | bytes
Progress = Callable[[float], None]
Writing = Callable[[], AbstractContextManager[Any]]


def _unwatched(share: float) -> None:
    """Progress goes nowhere."""


def begin(
    importer: Importer,
    access: Access,
    name: str,
    content: Content,
    into: Record | None = None,
    more: Sequence[tuple[str, Content]] = (),
) -> Import:
    """Keep the file, and `more` that are read with it as one workbook."""
    upload = Import(programme=access.programme, importer=importer.slug, created_by=access.user)
    upload.file = store_file(access.programme, access.user, name, content)
    others = {store_file(access.programme, access.user, *each) for each in more} - {upload.file}
    upload.into = into.ref if into else ""
    upload.read_options = saved_choices.for_any_shape(upload, importer.with_custom_fields(access.programme))
    with transaction.atomic():
        upload.save()
        upload.more_files.add(*others)
    return upload


def _finished(upload: Import) -> QuerySet[Import]:
    return Import.objects.filter(programme=upload.programme_id, state__in=Import.CONFIRMED)


def _progress_of_others(upload: Import) -> dict[str, object]:
    """Changes whenever an import of the programme is confirmed or undone."""
    return _finished(upload).aggregate(Count("pk"), Max("undone_at"))


def _unconfirmed(upload: Import) -> QuerySet[Import]:
    """Empty once the upload has been confirmed, or given other options or answers, by another request."""
    same = Import.objects.filter(pk=upload.pk, options=upload.options, choices=upload.choices)
    return same.exclude(state__in=Import.CONFIRMED)


def _digest(upload: Import, plan: Plan) -> str:
    return hashlib.sha256(json.dumps([upload.options, plan.digest], sort_keys=True).encode()).hexdigest()


def _without_refused(make: Callable[[], Plan], importer: Importer, tables: dict[str, Table]) -> Plan:
    """Leave out of `tables` the records that read well but cannot be stored, too."""
    for feed in importer.feeds:
        if feed.check and tables[feed.sheet.key].rows:
            feed.check(tables[feed.sheet.key])  # leaving out one record would not settle what this finds
    for _round in range(_SKIPPING_ROUNDS):
        try:
            return make()
        except SheetErrors as errors:
            for sheet in importer.sheets:
                names = {reading.sheet for reading in tables[sheet.key].readings}
                if own := [problem for problem in errors.problems if problem.sheet in names]:
                    tables[sheet.key] = leave_out(tables[sheet.key], sheet, own)
    return make()


def _plan(
    upload: Import, access: Access, progress: Progress, shown: str = "", may_correct: bool = True
) -> Plan | None:
    """Read the file against the stored data, and set the upload's state and preview to match.

    `shown` is the digest of the preview that it has, which is kept if the plan is still the same.
    """
    importer = IMPORTERS[upload.importer].with_custom_fields(access.programme)
    grids: list[Grid] = []
    tops = None
    tables: dict[str, Table] = {}
    into = find_record(access, upload.into)

    def make() -> Plan:
        return Plan(
            importer,
            tables,
            access,
            into,
            lambda share: progress(0.3 + 0.4 * share),
            answers=upload.choices.get("answers"),
            correcting=may_correct,
        )

    try:
        with originals.opened(upload) as workbook:
            grids = workbook.grids
            with suppress(SheetErrors):  # reading says what is wrong
                tops = excerpts.tops_of(grids)
            progress(0.05)
            tables |= workbook.read(importer)
        if importer.into_one and into is None:
            raise SheetErrors([Problem(note("imports.target_gone"))])
        plan = _without_refused(make, importer, tables) if upload.read_options.skip_bad else make()
    except SheetErrors as errors:
        readings = errors.readings or [reading for table in tables.values() for reading in table.readings]
        upload.state, upload.digest = Import.State.REFUSED, ""
        upload.preview = previews.of_refusal(SheetErrors(errors.problems, readings), grids, tops)
        return None
    upload.state, upload.digest = Import.State.READY, _digest(upload, plan)
    if upload.digest != shown:
        upload.preview = previews.of_plan(plan, plan.importer, tables, grids, tops)
    return plan


def _keep(upload: Import) -> bool:
    """Store the outcome, unless another request has overtaken this one."""
    fields = ("state", "digest", "preview", "finished_at", "correction")
    return bool(_unconfirmed(upload).update(marked=None, **{name: getattr(upload, name) for name in fields}))


def _recall(upload: Import, access: Access, by_shape: bool = True) -> None:
    """The first time that the file can be opened, fit the remembered choices to it."""
    unchanged = _unconfirmed(upload)
    with suppress(SheetErrors), originals.opened(upload) as workbook:
        tops = excerpts.tops_of(workbook.grids).values()
        upload.shape = saved_choices.shape_of(tops)
        if not upload.preview:
            if by_shape:
                saved_choices.recall(upload, IMPORTERS[upload.importer].with_custom_fields(access.programme))
            upload.read_options = saved_choices.without_outdated_units(upload.read_options, tops)
        unchanged.update(shape=upload.shape, options=upload.options, choices=upload.choices)


def preview(upload: Import, access: Access, progress: Progress = _unwatched) -> None:
    if not upload.shape:
        _recall(upload, access)
    _plan(upload, access, progress)
    _keep(upload)


def _store(upload: Import, plan: Plan, reason: str = "") -> None:
    save(plan, *upload.files)
    link_records(upload, plan)
    if plan.locked:
        upload.correction = correcting.propose(upload, plan, reason)
    upload.state, upload.finished_at = Import.State.DONE, timezone.now()
    if not _keep(upload):
        raise Overtaken


def confirm(
    upload: Import,
    access: Access,
    digest: str,
    progress: Progress = _unwatched,
    writing: Writing = transaction.atomic,
    reason: str = "",
) -> None:
    """Write what the preview with this digest showed, or nothing. Then it is previewed afresh.

    `reason` is that of the correction, if the file changes submitted or approved records. Raises Refusal.
    """
    if upload.confirmed:
        return
    imports_before = _progress_of_others(upload)
    upload.preview.pop("overtaken", None)
    plan = _plan(upload, access, progress, upload.digest)
    try:
        with writing():
            access.programme.lock()
            if _finished(upload).filter(pk=upload.pk).exists():
                return
            if _progress_of_others(upload) != imports_before:  # one may have added or removed the same rows
                plan = _plan(upload, access, _unwatched)
            if plan is None or upload.digest != digest:
                raise Overtaken
            if plan.unanswered or previews.default_codes(upload.preview, plan.importer):
                raise Refusal(note("imports.unanswered"))
            _store(upload, plan, reason)
    except (Overtaken, Conflict):
        upload.finished_at = upload.correction = None
        _plan(upload, access, _unwatched)
        upload.preview["overtaken"] = True
        _keep(upload)


def import_file(
    importer: Importer, access: Access, name: str, content: bytes, into: Record | None = None, **options: Any
) -> Import:
    """Every step at once, for code that needs no preview. It asks and corrects nothing. Raises SheetErrors."""
    upload = begin(importer, access, name, content, into)
    if upload.read_options.units:
        _recall(upload, access, by_shape=False)
    upload.read_options = replace(upload.read_options, **options)
    upload.save()
    plan = _plan(upload, access, _unwatched, may_correct=False)
    if plan is None:
        _keep(upload)
        raise SheetErrors(previews.problems_from(upload.preview))
    with transaction.atomic():
        _store(upload, plan)
    return upload


def _perform(
    upload: Import, access: Access, step: str, detail: str, reason: str, run: Run | None = None
) -> None:
    progress = run.progress if run else _unwatched
    if step == "confirm":
        confirm(upload, access, detail, progress, run.finishing if run else transaction.atomic, reason)
    elif step == "mark":
        mark(upload, access, detail)
    else:
        preview(upload, access, progress)


def _work(run: Run) -> None:
    job = run.job
    upload = Import.objects.select_related("file").get(pk=job.params["import"], programme=job.programme)
    access = Access.of(job.requested_by, job.programme_id)
    if access is None or access.role not in IMPORTERS[upload.importer].kind.editors:
        raise Refusal(note("imports.not_your_role"))
    job.url = upload.get_absolute_url()
    run.mine().update(url=job.url)
    Import.objects.filter(pk=upload.pk).update(job=job)  # a retry is a new job
    _perform(upload, access, job.params["step"], job.params["detail"], job.params.get("reason", ""), run)


JOB = Handler("import", _("Import a file"), _work)


def start(upload: Import, access: Access, step: str, detail: str = "", reason: str = "") -> None:
    """Run "preview", "confirm" with its digest, or "mark" with its language. Raises Refusal."""
    if sum(file.size for file in upload.files) <= IN_REQUEST_BYTES:
        _perform(upload, access, step, detail, reason)
        return
    with transaction.atomic():
        params = {"import": upload.pk, "step": step, "detail": detail, "reason": reason}
        upload.job = enqueue(JOB, access.programme, access.user, params, label=upload.name)
        upload.save(update_fields=["job"])


def restate(upload: Import, access: Access, options: ReadOptions, choices: Choices | None = None) -> None:
    """Preview again with other options, or other answers."""
    upload.read_options, upload.state, upload.digest = options, Import.State.UNREAD, ""
    upload.choices = upload.choices if choices is None else choices
    unconfirmed = Import.objects.filter(pk=upload.pk).exclude(state__in=Import.CONFIRMED)
    if unconfirmed.update(
        options=upload.options, choices=upload.choices, state=upload.state, digest="", job=None
    ):
        start(upload, access, "preview")
