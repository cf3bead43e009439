"""The steps of an import. Each runs in the request for a small file and as a job for a large one."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import local_path, store_file
from monitoring.core.imports import previews
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.models import Import
from monitoring.core.imports.planning import Plan
from monitoring.core.imports.saving import Overtaken, link_records, save
from monitoring.core.jobs import Handler, Run, enqueue
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, Record
from monitoring.methods.notes import Refusal, note
from monitoring.sheets import Problem, ReadOptions, SheetErrors, Table, limits, read_sheets
from monitoring.sheets.files import open_grids
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.marking import write_marked
from monitoring.sheets.reading import read_grids
from monitoring.wording import explain

IN_REQUEST_BYTES = 100_000
MOST_ROWS = 100_000  # a plan holds every instance in memory

Progress = Callable[[float], None]
Writing = Callable[[], AbstractContextManager[Any]]


def _unwatched(share: float) -> None:
    """Progress goes nowhere."""


def begin(
    importer: Importer,
    access: Access,
    name: str,
    content: IO[bytes] | File | bytes,
    into: Record | None = None,
) -> Import:
    """Keep the file. It starts with the headers and units that were stated for the last import of its kind."""
    upload = Import(programme=access.programme, importer=importer.slug, created_by=access.user)
    upload.file = store_file(access.programme, access.user, name, content)
    upload.into = into.ref if into else ""
    last = _finished(upload).filter(importer=importer.slug).only("options").order_by("finished_at").last()
    stated = last.read_options if last else ReadOptions()
    upload.read_options = ReadOptions(columns=stated.columns, units=stated.units)
    upload.save()
    return upload


def _finished(upload: Import) -> QuerySet[Import]:
    return Import.objects.filter(programme=upload.programme_id, state=Import.State.DONE)


@contextmanager
def _on_disk(upload: Import) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        yield local_path(upload.file, Path(scratch))


def _read(path: Path, grids: list[Grid], importer: Importer, options: ReadOptions) -> dict[str, Table]:
    if len(importer.feeds) == 1:
        sheet = importer.feeds[0].sheet
        return {sheet.key: read_grids(grids, sheet, options, MOST_ROWS)}
    optional = [feed.sheet.key for feed in importer.feeds if feed.optional]
    return read_sheets(path, importer.sheets, options, optional, MOST_ROWS)


def _digest(upload: Import, plan: Plan) -> str:
    return hashlib.sha256(json.dumps([upload.options, plan.digest], sort_keys=True).encode()).hexdigest()


def _plan(upload: Import, access: Access, progress: Progress, shown: str = "") -> Plan | None:
    """Read the file against the stored data, and set the upload's state and preview to match.

    `shown` is the digest of the preview that it has, which is kept if the plan is still the same.
    """
    importer = IMPORTERS[upload.importer]
    grids: list[Grid] = []
    tables: dict[str, Table] = {}
    try:
        with _on_disk(upload) as path:
            grids = open_grids(path, upload.read_options.encoding)
            progress(0.05)
            tables = _read(path, grids, importer, upload.read_options)
        into = find_record(access, upload.into)
        if importer.into_one and into is None:
            raise SheetErrors([Problem(note("imports.target_gone"))])
        plan = Plan(importer, tables, access, into, lambda share: progress(0.3 + 0.4 * share))
    except SheetErrors as errors:
        readings = errors.readings or [reading for table in tables.values() for reading in table.readings]
        upload.state, upload.digest = Import.State.REFUSED, ""
        upload.preview = previews.of_refusal(SheetErrors(errors.problems, readings), grids)
        return None
    upload.state, upload.digest = Import.State.READY, _digest(upload, plan)
    if upload.digest != shown:
        upload.preview = previews.of_plan(plan, importer, tables, grids)
    return plan


def _keep(upload: Import) -> bool:
    """Store the outcome, unless the upload has been confirmed or given other options meanwhile."""
    same = Import.objects.filter(pk=upload.pk, options=upload.options).exclude(state=Import.State.DONE)
    fields = ("state", "digest", "preview", "finished_at")
    return bool(same.update(marked=None, **{name: getattr(upload, name) for name in fields}))


def preview(upload: Import, access: Access, progress: Progress = _unwatched) -> None:
    _plan(upload, access, progress)
    _keep(upload)


def confirm(
    upload: Import,
    access: Access,
    digest: str,
    progress: Progress = _unwatched,
    writing: Writing = transaction.atomic,
) -> None:
    """Write what the preview with this digest showed, or nothing. Then it is previewed afresh."""
    if upload.state == Import.State.DONE:
        return
    imports_before = _finished(upload).count()
    upload.preview.pop("overtaken", None)
    plan = _plan(upload, access, progress, upload.digest)
    try:
        with writing():
            access.programme.lock()
            if Import.objects.filter(pk=upload.pk, state=Import.State.DONE).exists():
                return
            if _finished(upload).count() != imports_before:  # it may have added the same rows
                plan = _plan(upload, access, _unwatched)
            if plan is None or upload.digest != digest:
                raise Overtaken
            save(plan, upload.file)
            link_records(upload, plan)
            upload.state, upload.finished_at = Import.State.DONE, timezone.now()
            if not _keep(upload):
                raise Overtaken
    except Overtaken:
        upload.finished_at = None
        _plan(upload, access, _unwatched)
        upload.preview["overtaken"] = True
        _keep(upload)


def import_file(
    importer: Importer, access: Access, name: str, content: bytes, into: Record | None = None, **options: Any
) -> Import:
    """Every step at once, for code that needs no preview. Raises SheetErrors."""
    upload = begin(importer, access, name, content, into)
    upload.read_options = replace(upload.read_options, **options)
    upload.save()
    plan = _plan(upload, access, _unwatched)
    if plan is None:
        _keep(upload)
        raise SheetErrors(map(previews.problem_from, upload.preview["problems"]))
    with transaction.atomic():
        save(plan, upload.file)
        link_records(upload, plan)
        upload.state, upload.finished_at = Import.State.DONE, timezone.now()
        _keep(upload)
    return upload


def mark(upload: Import, access: Access, language: str) -> None:
    """Keep a copy of the file with its problems marked. A file that cannot be read gives only their list."""
    problems = [previews.problem_from(stored) for stored in upload.preview.get("problems", ())]
    with _on_disk(upload) as path, tempfile.TemporaryFile() as stream:
        try:
            grids = (
                open_grids(path, upload.read_options.encoding)
                if upload.file.size <= limits.WORKBOOK_BYTES
                else []
            )
            write_marked(stream, grids, problems, lambda problem: explain(problem.note, language), language)
        except SheetErrors:
            stream.seek(0)
            stream.truncate()
            write_marked(stream, [], problems, lambda problem: explain(problem.note, language), language)
        name = f"{Path(upload.file.name).stem}-{'问题标注' if language.startswith('zh') else 'marked'}.xlsx"
        upload.marked = store_file(access.programme, access.user, name, stream)
    Import.objects.filter(pk=upload.pk).update(marked=upload.marked)


def _perform(upload: Import, access: Access, step: str, detail: str, run: Run | None = None) -> None:
    progress = run.progress if run else _unwatched
    if step == "confirm":
        confirm(upload, access, detail, progress, run.finishing if run else transaction.atomic)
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
    _perform(upload, access, job.params["step"], job.params["detail"], run)


JOB = Handler("import", _("Import a file"), _work)


def start(upload: Import, access: Access, step: str, detail: str = "") -> None:
    """Run "preview", "confirm" with its digest, or "mark" with its language."""
    if upload.file.size <= IN_REQUEST_BYTES:
        _perform(upload, access, step, detail)
        return
    with transaction.atomic():
        params = {"import": upload.pk, "step": step, "detail": detail}
        upload.job = enqueue(JOB, access.programme, access.user, params, label=upload.file.name)
        upload.save(update_fields=["job"])


def restate(upload: Import, access: Access, options: ReadOptions) -> None:
    """Preview again with other options."""
    upload.read_options, upload.state, upload.digest = options, Import.State.UNREAD, ""
    unconfirmed = Import.objects.filter(pk=upload.pk).exclude(state=Import.State.DONE)
    if unconfirmed.update(options=upload.options, state=upload.state, digest=""):
        start(upload, access, "preview")
