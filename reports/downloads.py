"""A report's files. Issued ones come out of the package; drafts and translations are made by a job, once."""

import zipfile
from dataclasses import dataclass

from django.core.files.storage import default_storage
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import store_file
from monitoring.core.models import Job, Result, StoredFile, User
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from reports import package
from reports.frame import DRAFT, Frame, compose_for
from reports.models import IssuedReport, Rendition
from reports.page import key_of
from reports.provenance import draft_frame, snapshot_of
from reports.pruning import discard, prune
from reports.render import Report


def issued_file(report: IssuedReport, file_format: str) -> bytes:
    with report.package.content.open("rb") as content, zipfile.ZipFile(content) as archive:
        return archive.read(f"{package.DOCUMENTS}{report.number}.{file_format}")


@dataclass(frozen=True)
class Wanted:
    """A draft of `result`, or a translation of `report`."""

    result: Result
    report: IssuedReport | None
    language: str
    file_format: str

    def frame(self) -> Frame:
        return self.report.frame if self.report else draft_frame(self.result)

    def key(self, frame: Frame) -> str:
        return key_of(self.result, self.language, self.file_format, frame.as_json())

    def ready(self) -> StoredFile | None:
        rendition = Rendition.objects.filter(key=self.key(self.frame())).select_related("file").first()
        if rendition and not default_storage.exists(str(rendition.file.content.name)):
            discard(rendition.file)  # pruned while a backup was being written, say
            return None
        return rendition.file if rendition else None

    def request(self, user: User) -> Job:
        params = {
            "result": self.result.pk,
            "report": self.report and self.report.pk,
            "language": self.language,
            "format": self.file_format,
            "user": user.pk,  # a verifier may watch only their own jobs
        }
        label = f"{self.report or self.result.label} · {self.file_format.upper()}"
        return enqueue(RENDER, self.result.programme, user, params, label=label)


def _render(run: Run) -> None:
    job, params = run.job, run.job.params
    prune()
    result = Result.objects.get(pk=params["result"], programme=job.programme)
    report = IssuedReport.objects.get(pk=params["report"], result=result) if params["report"] else None
    wanted = Wanted(result, report, params["language"], params["format"])
    frame = wanted.frame()
    with snapshot_of(result) as snapshot:
        body = compose_for(frame, snapshot, wanted.language)
        data = Report(body, frame).render(wanted.file_format)
    stem = (
        f"{report}.{wanted.language}"
        if report
        else f"{body.title} {result.label[:60]} {DRAFT.pick(wanted.language)}"
    )
    file = store_file(job.programme, job.requested_by, f"{stem}.{wanted.file_format}", data)
    with run.finishing():
        Rendition.objects.get_or_create(key=wanted.key(frame), defaults={"result": result, "file": file})
        job.url = f"{(report or result).get_absolute_url()}?ready={wanted.language}.{wanted.file_format}"


RENDER = register_handler(Handler("render_report", _("Making the file"), _render))
