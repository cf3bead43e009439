"""Checking a package: its hashes, its results against its inputs, and its reports against its results."""

import logging
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from monitoring.calculations import Workspace
from monitoring.methods.notes import Note, Refusal, note
from monitoring.text import Text
from monitoring.version import VERSION
from monitoring.wording.earlier import worded_as
from reports import package
from reports.document import Snapshot
from reports.frame import FILES, Frame, compose_for, grouped
from reports.package import documents
from reports.package.compare import NAMED as NAMED
from reports.package.compare import Difference, brief, named
from reports.package.reader import Unpacked, unpack
from reports.package.results import recompute, result_problems, source_problems
from reports.render import FORMATS, Report

logger = logging.getLogger(__name__)

WEIGHED = 20_000  # differences read from a report file
CHECKS = {
    "hashes": Text("Files' hashes against the manifest", "核对各文件的哈希值"),
    "results": Text("Results, computed again from the inputs", "由输入数据重新计算结果"),
    "documents": Text("Report files against the data and results", "比对报告文件与数据、结果"),
}
VERDICTS = {
    "verified": Text("The package verifies.", "核查通过。"),
    "failed": Text("The package does NOT verify.", "核查不通过。"),
    "incomplete": Text(
        "NOT fully verified: the hashes and results agree, but the reports could not be confirmed here.",
        "核查未完成：哈希值和计算结果一致，但报告文件未能在此确认。",
    ),
}
UNREADABLE = Text(
    "This file cannot be read as a verification package, so nothing was verified.",
    "无法读取：此文件不能作为核查包打开，未作核查。",
)


def conclusion(verdict: str, fingerprint: str) -> Text:
    """What has no fingerprint was never opened, and that says nothing about any report."""
    return VERDICTS[verdict] if fingerprint else UNREADABLE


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

    @property
    def verdict(self) -> str:
        """One of "verified", "failed" and "incomplete"."""
        return "failed" if self.problems else "verified" if len(self.checks) == len(CHECKS) else "incomplete"

    def record(self, check: str, problems: list[Note]) -> None:
        self.checks[check] = not problems
        self.problems += problems

    def as_json(self) -> dict[str, Any]:
        notes = {key: [found.as_json() for found in getattr(self, key)] for key in ("problems", "notices")}
        return {"verdict": self.verdict, **vars(self), **notes}


def hash_problems(listed: Mapping[str, str], actual: Mapping[str, str], prefix: str = "") -> list[Note]:
    problems = []
    for name in sorted({*listed, *actual}):
        if listed.get(name) != actual.get(name):
            code = "missing" if name not in actual else "unlisted" if name not in listed else "altered"
            problems.append(note(f"verify.{prefix}{code}", file=brief(name)))
    return problems


def _other_release(about: Mapping[str, Any]) -> Note | None:
    theirs = brief(f"{about['frame']['software']} ({about['environment']['source']})")
    ours = f"{VERSION} ({package.source_digest()})"
    return None if theirs == ours else note("verify.other_release", software=theirs, running=ours)


def _digest_problems(found: Verification, workbook: Path) -> list[Note]:
    """The data changed after the reports were made. The workbook lists them as they were."""
    try:
        listed = documents.listed_files(workbook.read_bytes())
    except Exception:  # the workbook's own comparison reports this
        listed = {}
    changed = hash_problems(listed, package.data_files(found.hashes), "reported_") if listed else []
    return [note("verify.digest_differs"), *changed]


def _compared(file_format: str, packaged: bytes, fresh: bytes, digest: str) -> tuple[list[Difference], bool]:
    """The differences, and whether the file was made for other data. Those that only say so are left out."""
    differences = list(islice(documents.in_document(file_format, packaged, fresh), WEIGHED))
    if (
        not differences
        or file_format == "csv"
        or documents.printed_digests(file_format, packaged) == {digest}
    ):
        return differences, False
    listing = tuple(f"{title}!" for title in FILES)
    return [
        difference
        for difference in differences
        if grouped(digest)[:26] not in str(difference.expected) and not difference.place.startswith(listing)
    ], True


def _check_documents(
    found: Verification, files: Unpacked, about: Mapping[str, Any], snapshot: Snapshot
) -> None:
    """A package states its own release, so that excuses no unreadable file, other digest or lone figure."""
    frame = replace(
        Frame.from_json(about["frame"]), digest=found.digest, files=package.data_files(found.hashes)
    )
    with worded_as(frame.layout):
        report = Report(compose_for(frame, snapshot, frame.language), frame)
    theirs, ours = about["environment"], package.environment()
    other_release = _other_release(about)
    same_tools = theirs == ours and not other_release
    same_pages = all(theirs.get(key) == ours[key] for key in ("typst", "pylopdf-fonts-zh-cn", "added fonts"))
    paths = about["documents"]
    others = sorted(
        name for name in files.files if name.startswith(package.DOCUMENTS) and name not in paths.values()
    )
    problems = [note("verify.not_computed", file=brief(name)) for name in others]
    unconfirmed: list[Note] = []
    data_changed = False
    for file_format in FORMATS:
        name = brief(paths[file_format])
        with worded_as(frame.layout):
            packaged, fresh = files[paths[file_format]].read_bytes(), report.render(file_format)
        if packaged == fresh:
            continue
        try:
            differences, other_data = _compared(file_format, packaged, fresh, found.digest)
        except Exception:  # parsers fail on a damaged file with errors of every type
            logger.debug("cannot compare %s", name, exc_info=True)
            problems.append(note("verify.malformed", file=name))
            continue
        data_changed |= other_data
        differing = named("verify.report_differs", name, differences)
        if not differing and not other_data:
            if same_tools:
                problems.append(note("verify.looks_differ", file=name))
            else:
                found.notices.append(note("verify.pictures_unchecked", file=name))
        # Another release may word a report differently, and other fonts may break its pages elsewhere.
        elif other_release or (file_format == "pdf" and not same_pages):
            settled = other_data or (
                len(differences) < WEIGHED and documents.only_figures_differ(differences)
            )
            (problems if settled else unconfirmed).extend(differing)
        else:
            problems += differing
    if data_changed:
        problems[:0] = _digest_problems(found, files[paths["xlsx"]])
    if unconfirmed:
        found.notices += [other_release or note("verify.other_fonts"), *unconfirmed]
    if problems or not unconfirmed:
        found.record("documents", problems)


def _check(found: Verification, source: Path, folder: Path, progress: Callable[[float], None]) -> None:
    files = unpack(source, folder / "package")
    listed = files.manifest()
    found.hashes = {name: package.sha256(path) for name, path in files.files.items()}
    found.fingerprint = found.hashes.pop(package.MANIFEST)
    found.digest = package.data_digest(found.hashes)
    found.record("hashes", hash_problems(listed, found.hashes))
    about = files.json(package.ABOUT)
    try:
        found.kind = brief(about["kind"])
        found.number, found.programme, found.software = (
            brief(about["frame"][key]) for key in ("number", "programme", "software")
        )
        other_release = _other_release(about)
        stored = files.snapshot(about)
        sources = {ref: (entry["folder"], files.snapshot(entry)) for ref, entry in about["sources"].items()}
        for original in about["originals"]:
            files[original["path"]]
    except (AttributeError, KeyError, TypeError):
        raise Refusal(note("verify.malformed", file=package.ABOUT)) from None
    (folder / "work").mkdir()
    found.checks["results"] = False
    fresh = recompute(stored, Workspace(folder / "work", lambda share: progress(0.1 + 0.6 * share)))
    problems = [*result_problems(stored, fresh), *source_problems(stored, sources, folder)]
    found.record("results", problems)
    if not found.checks["results"] and other_release:
        found.notices.append(other_release)
    progress(0.7)
    # The stored results where they are right, since a last digit can decide a rounding.
    output = stored.output if found.checks["results"] else fresh.output
    try:
        _check_documents(found, files, about, replace(fresh, output=output))
    except Exception as error:  # an altered frame can break a renderer in any way
        logger.debug("cannot make the reports again", exc_info=True)
        found.checks["documents"] = False
        raise (
            error if isinstance(error, Refusal) else Refusal(note("verify.malformed", file=package.ABOUT))
        ) from None


def verify(source: Path, progress: Callable[[float], None] = lambda share: None) -> Verification:
    """Whatever is wrong with the package is among `problems`. Raises OSError if it cannot be opened."""
    found = Verification()
    source.open("rb").close()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            _check(found, source, Path(folder), progress)
        except Refusal as refusal:
            found.problems += [problem for problem in refusal.notes if problem not in found.problems]
    found.notices = [notice for n, notice in enumerate(found.notices) if notice not in found.notices[:n]]
    return found
