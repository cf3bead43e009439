"""Computing a package's results again, with the earlier results that they borrow from."""

import json
import logging
import shutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from monitoring.calculations import Earlier, Workspace, calculation
from monitoring.methods.notes import Note, Refusal, note
from monitoring.sheets.table import SheetErrors
from monitoring.text import Text
from monitoring.wording import explain, locate
from reports import package
from reports.document import Snapshot
from reports.package import compare
from reports.package.compare import NAMED, Difference, brief, named

logger = logging.getLogger(__name__)


def _both(say: Callable[[Any, str], str], what: Any) -> dict[str, str]:
    return {language: say(what, language) for language in Text._fields}


def recompute(stored: Snapshot, workspace: Workspace) -> Snapshot:
    try:
        method = calculation(stored.kind)
    except LookupError:
        raise Refusal(note("verify.unknown_kind", kind=brief(stored.kind))) from None
    try:
        output = json.loads(json.dumps(method.run(stored.inputs, workspace), allow_nan=False))
    except Refusal as refusal:
        why = [_both(explain, reason) for reason in refusal.notes]
    except SheetErrors as errors:
        why = [_both(locate, problem) for problem in errors.problems]
    except Exception as error:  # altered inputs can break a calculation in any way
        logger.debug("cannot recompute", exc_info=True)
        why = [dict.fromkeys(Text._fields, brief(repr(error)))]
    else:
        files = {
            p.relative_to(workspace.folder).as_posix(): p for p in workspace.folder.rglob("*") if p.is_file()
        }
        return replace(stored, output=output, files=files)
    raise Refusal(*(note("verify.cannot_compute", why=reason) for reason in why[:NAMED]))


def result_problems(stored: Snapshot, fresh: Snapshot) -> list[Note]:
    problems = named("verify.result_differs", package.RESULTS, compare.in_json(stored.output, fresh.output))
    for name in sorted({*stored.files, *fresh.files}):
        shown = brief(f"outputs/{name}")
        if name in stored.files and name in fresh.files:
            problems += named(
                "verify.result_differs", shown, compare.in_file(stored.files[name], fresh.files[name])
            )
        else:
            problems.append(
                note("verify.missing" if name in fresh.files else "verify.not_computed", file=shown)
            )
    return problems


def _borrowed_differences(
    stored: Snapshot, earlier: Mapping[str, Earlier]
) -> Iterator[tuple[bool, Difference]]:
    """Each with whether its row names an earlier result."""
    borrowed = calculation(stored.kind).borrowed
    for table, index, values in borrowed(stored.inputs, earlier) if borrowed else ():
        row = stored.inputs.tables[table][index]
        place = f"{table}.csv R{index + 2}{compare.called(row)}"
        for difference in compare.in_json({key: row.get(key) for key in values}, dict(values), place):
            yield str(row.get("record")).startswith("result:"), difference


def source_problems(
    stored: Snapshot, sources: Mapping[str, tuple[str, Snapshot]], scratch: Path
) -> list[Note]:
    """Earlier results must follow from their own measurements, and the figures taken from them must be theirs."""
    problems, earlier = [], {}
    for index, (ref, (folder, source)) in enumerate(sources.items()):
        (work := scratch / f"source-{index}").mkdir()
        output = recompute(source, Workspace(work)).output
        shutil.rmtree(work, ignore_errors=True)
        differences = compare.in_json(source.output, output)
        problems += named("verify.result_differs", brief(folder + package.RESULTS), differences)
        earlier[ref] = Earlier(source.kind, source.inputs, output)
    for code, wanted in (("verify.borrowed_differs", True), ("verify.unfounded", False)):
        found = (each for traced, each in _borrowed_differences(stored, earlier) if traced == wanted)
        problems += named(code, "inputs/", found)
    return problems
