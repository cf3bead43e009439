"""Verifying an uploaded package, and comparing it with the one that this server issued."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils.translation import gettext_lazy as _

from monitoring.core.files import local_path
from monitoring.core.models import Access, Job, StoredFile
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from monitoring.methods.notes import Refusal, note
from reports.models import IssuedReport, PackageCheck
from reports.package.compare import brief
from reports.package.verify import hash_problems, verify
from reports.pruning import CHECK_HANDLER, prune


def request_check(access: Access, file: StoredFile) -> Job:
    params = {"file": file.pk, "user": access.user.pk}
    return enqueue(CHECK, access.programme, access.user, params, label=file.name)


def _check(run: Run) -> None:
    job = run.job
    prune()
    file = StoredFile.objects.filter(pk=job.params["file"], programme=job.programme).first()
    if file is None:
        raise Refusal(note("reports.upload_gone"))
    with TemporaryDirectory() as scratch:
        verification = verify(local_path(file, Path(scratch)), run.progress)
    reports = IssuedReport.objects.filter(programme=job.programme)
    report = reports.filter(fingerprint=verification.fingerprint).first()
    if not report and (numbered := reports.filter(number=verification.number).first()):
        # Other installations give the same numbers.
        report = numbered if brief(numbered.frame.programme) == verification.programme else None
    if report and report.fingerprint != verification.fingerprint:
        differences = hash_problems(report.hashes, verification.hashes, "issued_")
        verification.problems[:0] = [note("verify.fingerprint_differs"), *differences]
    outcome = {key: value for key, value in verification.as_json().items() if key != "hashes"}
    with run.finishing():
        check = PackageCheck.objects.create(
            programme=job.programme,
            name=file.name,
            outcome=outcome,
            report=report,
            checked_by=job.requested_by,
        )
        job.url = check.get_absolute_url()


CHECK = register_handler(Handler(CHECK_HANDLER, _("Verifying the package"), _check, queue="long"))
