"""Checking a package: its hashes, its results against its inputs, and its reports against its results."""

import logging
import re
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from monitoring.calculations import Workspace
from monitoring.methods.notes import Note, Refusal, note
from monitoring.text import Text
from monitoring.version import VERSION
from reports import package
from reports.document import Snapshot
from reports.package import machine
from reports.package.compare import NAMED as NAMED
from reports.package.compare import brief
from reports.package.compare import hash_problems as hash_problems
from reports.package.reader import Unpacked, unpack
from reports.package.results import comparable, recompute, result_problems, source_problems

logger = logging.getLogger(__name__)

WEIGHED = 20_000  # differences that `documents.only_figures_differ` can weigh in good time
CHECKS = {
    "hashes": Text("Files' hashes against the manifest", "核对各文件的哈希值"),
    "results": Text("Results, computed again from the inputs", "由输入数据重新计算结果"),
    "documents": Text("Report files against the data and results", "比对报告文件与数据、结果"),
}
SIGNATURE = Text("Signature against the manifest", "核对签名")  # checked where a package has one
VERDICTS = {
    "verified": Text("The package verifies.", "核查通过。"),
    "failed": Text("The package does NOT verify.", "核查不通过。"),
    "incomplete": Text(
        "NOT fully verified: nothing was found wrong with the package, but the check could not be finished here.",
        "核查未完成：未发现核查包有误，但未能在此完成全部核查。",
    ),
}
UNREADABLE = Text(
    "This file cannot be read as a verification package, so nothing was verified.",
    "无法读取：此文件不能作为核查包打开，未作核查。",
)


def conclusion(verdict: str, fingerprint: str) -> Text:
    """What has no fingerprint was never opened, and that says nothing about any report."""
    return VERDICTS[verdict] if fingerprint or verdict == "incomplete" else UNREADABLE


@dataclass
class Verification:
    """`checks` says which of `CHECKS` passed; one that could not be made is absent."""

    fingerprint: str = ""
    digest: str = ""
    number: str = ""
    programme: str = ""
    kind: str = ""
    software: str = ""
    hashes: dict[str, str] = field(default_factory=dict)
    checks: dict[str, bool] = field(default_factory=dict)
    problems: list[Note] = field(default_factory=list)
    notices: list[Note] = field(default_factory=list)
    key: str = ""  # the fingerprint of the key that signed it

    @property
    def verdict(self) -> str:
        """One of "verified", "failed" and "incomplete"."""
        if self.problems:
            return "failed"
        return "verified" if self.checks.keys() >= CHECKS.keys() else "incomplete"

    def record(self, check: str, problems: list[Note]) -> None:
        self.checks[check] = not problems
        self.problems += problems

    def require_key(self, keys: Collection[str]) -> None:
        """Fails a package that none of these keys signed."""
        if self.key and self.key not in keys:
            self.record("signature", [note("verify.other_key", key=self.key)])
        elif not self.key and self.checks and "signature" not in self.checks and not self.stopped:
            self.record("signature", [note("verify.unsigned")])

    @property
    def stopped(self) -> bool:
        """By a fault of this machine, or one that may be."""
        return any(notice.code in machine.FAULTS for notice in self.notices)

    def as_json(self) -> dict[str, Any]:
        notes = {key: [remark.as_json() for remark in getattr(self, key)] for key in ("problems", "notices")}
        return {"verdict": self.verdict, **vars(self), **notes}


def _other_release(about: Mapping[str, Any]) -> Note | None:
    theirs = brief(f"{about['frame']['software']} ({about['environment']['source']})")
    ours = f"{VERSION} ({package.source_digest()})"
    return None if theirs == ours else note("verify.other_release", software=theirs, running=ours)


def _is_later(software: str) -> bool:
    theirs, ours = ([int(part) for part in re.findall(r"\d+", text)[:3]] for text in (software, VERSION))
    return theirs > ours


@contextmanager
def _step(outcome: Verification) -> Iterator[None]:
    """A refusal is the package's fault. Any other error may be this machine's, and leaves the step undone."""
    try:
        yield
    except Refusal as refusal:
        for problem in refusal.notes:
            too_new = problem.code == "verify.other_format" or (
                problem.code == "verify.unknown_kind" and _is_later(outcome.software)
            )
            (outcome.notices if too_new else outcome.problems).append(problem)
    except Exception as error:
        logger.debug("cannot verify", exc_info=True)
        outcome.notices += [machine.fault(error), *machine.unsupported_libraries()]


def _check_signature(outcome: Verification, files: Unpacked, about: Mapping[str, Any]) -> None:
    """report.json names the key, and the reports print a digest of that. So a signature cannot just be dropped."""
    from reports.package.signatures import signer

    if package.SIGNATURE in files.files or about.get("key"):
        outcome.checks["signature"] = False
        key = signer(files[package.MANIFEST].read_bytes(), files.json(package.SIGNATURE))
        outcome.key = key if key and key == about.get("key") else ""
        outcome.record("signature", [] if outcome.key else [note("verify.bad_signature")])


def _check_results(
    outcome: Verification,
    stored: Snapshot,
    sources: Mapping[str, tuple[str, Snapshot]],
    other_release: Note | None,
    workspace: Workspace,
) -> Snapshot:
    """Returns the stored result, as far as it was compared."""
    compared = stored
    try:
        fresh = recompute(stored, workspace)
        if other_release:
            compared, fresh = comparable(stored, fresh, outcome.notices)
        problems = result_problems(compared, fresh, may_add=bool(other_release))
        notices = outcome.notices if other_release else None
        problems += source_problems(stored, sources, workspace.folder.parent, notices)
    except Refusal as refusal:
        problems = list(refusal.notes)
    excuses = machine.unsupported_libraries() if problems else []
    if problems and _is_later(outcome.software):
        excuses.append(note("verify.later_release", software=outcome.software, running=VERSION))
    if excuses:
        outcome.notices += [*excuses, *problems]
    else:
        outcome.record("results", problems)
        if problems and other_release:
            outcome.notices.append(other_release)
    return compared


def _check_documents(
    outcome: Verification, files: Unpacked, about: Mapping[str, Any], snapshot: Snapshot
) -> None:
    from reports.package.report_files import ReportFiles

    reports = ReportFiles(files, about, outcome.hashes)
    try:
        reports.check(snapshot)
    except Refusal as refusal:
        reports.problems += refusal.notes
    finally:
        if reports.problems and (excuses := machine.unsupported_libraries()):
            outcome.notices += [*excuses, *reports.problems]
        elif reports.problems:
            outcome.record("documents", reports.problems)
    outcome.notices += reports.unconfirmed
    if not reports.problems and not reports.unconfirmed:
        outcome.record("documents", [])


def _check(outcome: Verification, source: Path, folder: Path, progress: Callable[[float], None]) -> None:
    files = unpack(source, folder / "package")
    listed = files.manifest()
    outcome.hashes = {name: package.sha256(path) for name, path in files.files.items()}
    outcome.fingerprint = outcome.hashes.pop(package.MANIFEST)
    if files.format_version > 1:
        outcome.hashes.pop(package.SIGNATURE, None)
    outcome.digest = package.data_digest(outcome.hashes)
    outcome.record("hashes", hash_problems(listed, outcome.hashes))
    about = files.json(package.ABOUT)
    with _step(outcome):
        _check_signature(outcome, files, about)
    try:
        outcome.kind = brief(about["kind"])
        outcome.number, outcome.programme, outcome.software = (
            brief(about["frame"][key]) for key in ("number", "programme", "software")
        )
        other_release = _other_release(about)
        stored = files.snapshot(about)
        sources = {ref: (entry["folder"], files.snapshot(entry)) for ref, entry in about["sources"].items()}
        for original in about["originals"]:
            files[original["path"]]
        if not {"pdf", "xlsx", "docx", "csv"} <= about["documents"].keys():
            raise KeyError("documents")
    except (AttributeError, KeyError, TypeError):
        raise Refusal(note("verify.malformed", file=package.ABOUT)) from None
    (folder / "work").mkdir()
    with _step(outcome):
        workspace = Workspace(folder / "work", lambda share: progress(0.1 + 0.6 * share))
        stored = _check_results(outcome, stored, sources, other_release, workspace)
    progress(0.7)
    _check_documents(outcome, files, about, stored)


def _each_once(notes: list[Note]) -> list[Note]:
    return [each for index, each in enumerate(notes) if each not in notes[:index]]


def verify(source: Path, progress: Callable[[float], None] = lambda share: None) -> Verification:
    """Whatever is wrong with the package is among `problems`. Raises OSError if it cannot be opened."""
    outcome = Verification()
    source.open("rb").close()
    with _step(outcome), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        _check(outcome, source, Path(folder), progress)
    outcome.problems, outcome.notices = _each_once(outcome.problems), _each_once(outcome.notices)
    return outcome
