"""The last of the three checks: a package's report files against its data and results."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any, TypeVar, cast

from monitoring.methods.notes import Note, Refusal, note
from reports import package
from reports.document import Snapshot
from reports.package import content as contents
from reports.package import format_1, looks
from reports.package.compare import NAMED, Difference, brief, hash_problems, named
from reports.package.content import Content
from reports.package.machine import raise_if_machines
from reports.package.matching import workbook_rows
from reports.package.printed import in_pages, read_pages, read_word, squeezed
from reports.package.reader import Unpacked
from reports.package.sources import Sources
from reports.package.workbooks import Workbook, read_workbook

logger = logging.getLogger(__name__)

T = TypeVar("T")
_HASH = re.compile("[0-9a-f]{64}")
_PRINTED_FROM_FRAME = ("number", "programme", "issued_by")


def listed_hashes(workbook: Workbook) -> dict[str, str]:
    """The hash that each data file had when the workbook was made."""
    for name, sheet in workbook.items():
        if package.RESULTS in sheet.values():
            rows = workbook_rows({name: sheet}).values()
            if listed := {
                str(row[0]): str(row[1]) for row in rows if row[1:] and _HASH.fullmatch(str(row[1]))
            }:
                return listed
    return {}


class ReportFiles:
    """`problems` fail the package. `unconfirmed` are figures that can be neither traced nor shown to be wrong."""

    def __init__(self, files: Unpacked, about: Mapping[str, Any], hashes: Mapping[str, str]) -> None:
        self.files, self.frame, self.hashes = files, about["frame"], hashes
        self.names = {key: str(about["documents"][key]) for key in ("pdf", "xlsx", "docx", "csv")}
        self.problems: list[Note] = []
        self.unconfirmed: list[Note] = []

    def check(self, snapshot: Snapshot) -> None:
        first_format = self.files.format_version == 1
        expected = [*self.names.values(), *([] if first_format else [package.CONTENT])]
        for name in sorted(self.files.files):
            if name.startswith(package.DOCUMENTS) and name not in expected:
                self.problems.append(note("verify.not_computed", file=brief(name)))
        sources = Sources(snapshot)
        if first_format:
            self._against_each_other(sources)
        else:
            self._against_content(sources)
        if not self.problems:
            self._looks()

    def _read(self, file_format: str, read: Callable[[bytes], T]) -> T | None:
        name = self.names[file_format]
        try:
            return read(self.files[name].read_bytes())
        except Refusal as refusal:
            self.problems += refusal.notes
        except Exception as error:  # parsers fail on a damaged file with errors of every type
            raise_if_machines(error)
            logger.debug("cannot read %s", name, exc_info=True)
            self.problems.append(note("verify.malformed", file=brief(name)))
        return None

    def _differs(self, name: str, differences: Iterable[Difference], other: str = "") -> None:
        """From the package's data, or else from another of its files."""
        code = "verify.reports_disagree" if other else "verify.report_differs"
        beside = {"other": brief(other)} if other else {}
        self.problems += [
            note(each.code, **each.values, **beside) for each in named(code, brief(name), differences)
        ]

    def _looks(self) -> None:
        shown = {key: self._read(key, partial(looks.pictures, key)) for key in ("xlsx", "docx")}
        pdf = self.names["pdf"]
        try:
            shown["pdf"] = looks.pictures("pdf", self.files[pdf].read_bytes())
        except Exception as error:  # its text was read, so this may be the library's fault
            raise_if_machines(error)
            self.unconfirmed.append(note("verify.pictures_unread", file=brief(pdf), cause=brief(repr(error))))
        odd = set(looks.odd_ones({key: own for key, own in shown.items() if own is not None}))
        odd |= {key for key in ("xlsx", "docx") if self._read(key, partial(looks.disguises, key))}
        self.problems += [note("verify.looks_differ", file=brief(self.names[key])) for key in sorted(odd)]

    def _against_content(self, sources: Sources) -> None:
        content = cast(Content, self.files.json(package.CONTENT))
        try:
            self._same_data(content)
            wrong = list(contents.wrong_figures(content["workbook"], sources))
            sentences = list(contents.unexplained(content, sources, self.frame))
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise Refusal(note("verify.malformed", file=package.CONTENT)) from None
        self._differs(package.CONTENT, (each for each in wrong if each.expected is not None))
        self._differs(package.CONTENT, contents.wrong_rows(content))
        self.problems += named("verify.untraced_words", package.CONTENT, sentences)
        self.unconfirmed += named(
            "verify.untraced", package.CONTENT, (d for d in wrong if d.expected is None)
        )
        readers: tuple[
            tuple[str, Callable[[bytes], Any], Callable[[Any, Any], Iterator[Difference]], Any], ...
        ] = (
            ("pdf", read_pages, in_pages, content["printed"]),
            ("xlsx", read_workbook, contents.in_workbook, content["workbook"]),
            ("docx", read_word, contents.in_word, content["printed"]),
            ("csv", contents.read_csv, contents.in_csv, content["workbook"]),
        )
        for file_format, read, compare, expected in readers:
            if (packaged := self._read(file_format, read)) is not None:
                self._differs(self.names[file_format], compare(packaged, expected))

    def _against_each_other(self, sources: Sources) -> None:
        pages, workbook = self._read("pdf", read_pages), self._read("xlsx", read_workbook)
        printed, lines = self._read("docx", read_word), self._read("csv", contents.read_csv)
        if pages is None or workbook is None or printed is None or lines is None:
            return
        content: Content = {
            "workbook": workbook,
            "printed": printed,
            "constants": format_1.constants(sources),
        }
        pdf, xlsx, docx, csv = self.names.values()
        self._same_data(content)
        contents.trace(workbook, sources, {})
        wrong = {each.place: each for each in contents.wrong_figures(workbook, sources)}
        wrong |= {each.place: each for each in format_1.wrong_formulas(workbook)}
        self._differs(xlsx, (each for each in wrong.values() if each.expected is not None))
        self.problems += named(
            "verify.untraced", brief(xlsx), (d for d in wrong.values() if d.expected is None)
        )
        self._differs(xlsx, format_1.wrong_inputs(workbook, sources))
        self._differs(docx, format_1.unlike_workbook(printed, workbook), other=xlsx)
        self._differs(pdf, in_pages(pages, printed), other=docx)
        self._differs(csv, contents.in_csv(lines, workbook), other=xlsx)
        if not self.problems:
            sentences = islice(contents.unexplained(content, sources, self.frame), NAMED + 1)
            self.unconfirmed += named("verify.untraced_words", brief(xlsx), sentences)

    def _same_data(self, content: Content) -> None:
        """The report was made for these data, and for the people and number in report.json."""
        printed = squeezed("".join(cell for row in content["printed"]["rows"] for cell in row["cells"]))
        listed = listed_hashes(content["workbook"])
        changed = hash_problems(listed, package.data_files(self.hashes), "reported_") if listed else []
        if changed or not listed or package.data_digest(self.hashes) not in printed:
            self.problems[:0] = [note("verify.digest_differs"), *changed]
        stated = ((key, str(self.frame.get(key, ""))) for key in _PRINTED_FROM_FRAME)
        self._differs(
            self.names["pdf"],
            (Difference(k, "", text) for k, text in stated if squeezed(text) not in printed),
        )
