"""Issuing: a result is frozen into a package under a number, and may supersede an earlier report."""

import json
import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import REVIEWERS
from monitoring.core.files import local_path, store_file
from monitoring.core.models import Access, Job, Programme, Result, ResultSource
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from monitoring.methods.notes import Note, Refusal, note
from monitoring.version import VERSION
from reports import changes, keys, page, provenance
from reports.changes import Change
from reports.models import IssuedReport
from reports.package.verify import verify
from reports.package.writer import write_package

ATTEMPTS = 5


def replaceable(result: Result) -> QuerySet[IssuedReport]:
    """The reports that one on this result may supersede."""
    return IssuedReport.objects.of(result.programme).latest_versions().filter(result__kind=result.kind)


def on_same_place(result: Result) -> QuerySet[IssuedReport]:
    """Those of `replaceable` that are worth offering: on its own site, pair of sites, round or region."""
    regions = result.sources.filter(ref__startswith="region:")
    places = regions if regions.exists() else result.sources.filter(ref__startswith="site:")
    shared = Q(Exists(ResultSource.objects.filter(result=OuterRef("result"), ref__in=places.values("ref"))))
    if result.subject.startswith("reference:"):  # two treated sites may share one reference site
        shared &= ~Q(result__subject__startswith="reference:")
    return replaceable(result).filter(Q(result__subject=result.subject) | shared)


def predecessor(result: Result) -> IssuedReport | None:
    """The report on the same question. It must be superseded, so that no sink is reported twice."""
    return replaceable(result).filter(result__key=result.key).first()


def obstacle(result: Result) -> Note | None:
    if result.stale:
        return note("reports.stale")
    if not result.current:
        return note("reports.replaced")
    if result.software != VERSION:
        return note("reports.older_software", software=result.software, running=VERSION)
    return None if page.has_figures(result) else note("reports.no_figure")


def what_changed(earlier: Result, result: Result) -> list[Change]:
    with provenance.snapshot_of(earlier) as before, provenance.snapshot_of(result) as after:
        return changes.between(before, after)


def _refuse_unless_issuable(result_id: int, supersedes: IssuedReport | None, reason: str) -> None:
    result = Result.objects.brief().get(pk=result_id)
    if why := obstacle(result):
        raise Refusal(why)
    if (standing := predecessor(result)) and standing != supersedes:
        raise Refusal(note("reports.already_issued", number=standing.number))
    if supersedes and not replaceable(result).filter(pk=supersedes.pk).exists():
        raise Refusal(note("reports.not_replaceable", number=supersedes.number))
    if supersedes and not reason:
        raise Refusal(note("reports.reason_needed"))


def request_issue(
    result: Result, access: Access, language: str, supersedes: IssuedReport | None = None, reason: str = ""
) -> Job:
    """Raises Refusal now, and the job refuses again if anything changes before it ends."""
    if access.role not in REVIEWERS or access.programme.pk != result.programme_id:
        raise Refusal(note("core.not_your_role"))
    _refuse_unless_issuable(result.pk, supersedes, reason)
    params = {
        "result": result.pk,
        "language": language,
        "supersedes": supersedes and supersedes.pk,
        "reason": reason if supersedes else "",
    }
    return enqueue(ISSUE, result.programme, access.user, params, label=result.label, subject=result.ref)


def next_number(programme: Programme, supersedes: IssuedReport | None) -> str:
    """P3-2026-0007 is programme 3's seventh report of 2026, and P3-2026-0007-V2 its second version."""
    if supersedes:
        return f"{re.sub(r'-V[0-9]+$', '', supersedes.number)}-V{supersedes.revision + 1}"
    prefix = f"P{programme.pk}-{timezone.localdate().year}-"
    count = IssuedReport.objects.filter(programme=programme, revision=1, number__startswith=prefix).count()
    return f"{prefix}{count + 1:04}"


class _NumberTaken(Exception):
    """Another report was issued while this one was being made."""


def _seal(run: Run, result: Result, supersedes: IssuedReport | None) -> IssuedReport:
    """The report, with its package stored, but not yet saved."""
    job, language, now = run.job, run.job.params["language"], timezone.now()
    frame = replace(
        provenance.draft_frame(result),
        number=next_number(job.programme, supersedes),
        language=language,
        issued_by=str(job.requested_by),
        issued_on=timezone.localdate(now).isoformat(),
        supersedes=supersedes.number if supersedes else "",
        reason=job.params["reason"],
        changes=what_changed(supersedes.result, result) if supersedes else [],
    )
    with translation.override("zh-hans" if language == "zh" else "en"):
        history = provenance.history(result)
    with (
        TemporaryDirectory() as name,
        provenance.snapshot_of(result) as snapshot,
        provenance.sources_of(result) as sources,
    ):
        path = Path(name) / "package.zip"
        files = {linked.file_id: linked.file for linked in provenance.originals(result)}
        originals = [(file.name, local_path(file, Path(name))) for file in files.values()]
        sealed = write_package(
            path,
            snapshot,
            frame,
            originals,
            history,
            sources,
            lambda share: run.progress(share / 2),
            keys.signing_key(),
        )
        # A package that would fail in a verifier's hands is never issued. The demo must start quickly.
        if not job.programme.is_demo:
            checked = verify(path, lambda share: run.progress(0.5 + share / 2))
            if checked.problems or checked.stopped:
                raise Refusal(note("reports.does_not_verify"), *checked.problems, *checked.notices)
        with path.open("rb") as content:
            stored = store_file(job.programme, job.requested_by, f"{frame.number}.zip", content)
    return IssuedReport(
        programme=job.programme,
        result=result,
        number=frame.number,
        revision=supersedes.revision + 1 if supersedes else 1,
        supersedes=supersedes,
        language=language,
        issued_by=job.requested_by,
        issued_at=now,
        frame_json=json.dumps(sealed.frame.as_json(), ensure_ascii=False),
        package=stored,
        hashes=sealed.hashes,
        fingerprint=sealed.fingerprint,
    )


def _attempt(run: Run) -> None:
    job, params = run.job, run.job.params
    result = Result.objects.get(pk=params["result"], programme=job.programme)
    reports = IssuedReport.objects.filter(programme=job.programme)
    supersedes = reports.get(pk=params["supersedes"]) if params["supersedes"] else None
    access = Access.of(job.requested_by, job.programme_id)
    if not access or not access.can_review:  # a failed job can be retried after a change of role
        raise Refusal(note("core.not_your_role"))
    _refuse_unless_issuable(result.pk, supersedes, params["reason"])
    if not page.has_figures(result, wait=True):
        raise Refusal(note("reports.no_figure"))
    report = _seal(run, result, supersedes)
    with run.finishing():
        job.programme.lock()
        _refuse_unless_issuable(result.pk, supersedes, params["reason"])
        if reports.filter(number=report.number).exists():
            raise _NumberTaken
        report.save()
        job.url, job.label = report.get_absolute_url(), report.number


def _issue(run: Run) -> None:
    """The number is printed in the files, so it is chosen first and claimed last. That leaves no gaps."""
    for _attempt_number in range(ATTEMPTS):
        try:
            return _attempt(run)
        except _NumberTaken:
            continue
    raise Refusal(note("reports.busy"))


ISSUE = register_handler(Handler("issue_report", _("Issuing the report"), _issue, queue="long"))
