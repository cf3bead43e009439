"""Computing a package's results again, with the earlier results that they borrow from."""

import json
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
from reports.package.additions import Additions
from reports.package.compare import NAMED, Difference, brief, named
from reports.package.machine import raise_if_machines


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
        raise_if_machines(refusal)
        why = [_both(explain, reason) for reason in refusal.notes]
    except SheetErrors as errors:
        raise_if_machines(errors)
        why = [_both(locate, problem) for problem in errors.problems]
    else:
        files = {
            p.relative_to(workspace.folder).as_posix(): p for p in workspace.folder.rglob("*") if p.is_file()
        }
        return replace(stored, output=output, files=files)
    raise Refusal(*(note("verify.cannot_compute", why=reason) for reason in why[:NAMED]))


def comparable(
    stored: Snapshot, fresh: Snapshot, notices: list[Note], folder: str = ""
) -> tuple[Snapshot, Snapshot]:
    """Both, without what a later release may add or reword. That goes to `notices`."""
    additions = Additions(brief(folder + package.RESULTS))
    old, new = additions.without(stored.output, fresh.output)
    notices += additions.notices
    files = {name: path for name, path in fresh.files.items() if name in stored.files}
    return replace(stored, output=old), replace(fresh, output=new, files=files)


def result_problems(stored: Snapshot, fresh: Snapshot, may_add: bool = False) -> list[Note]:
    problems = named("verify.result_differs", package.RESULTS, compare.in_json(stored.output, fresh.output))
    for name in sorted({*stored.files, *fresh.files}):
        shown = brief(f"outputs/{name}")
        if name in stored.files and name in fresh.files:
            differences = compare.in_file(stored.files[name], fresh.files[name], may_add)
            problems += named("verify.result_differs", shown, differences)
        else:
            problems.append(
                note("verify.missing" if name in fresh.files else "verify.not_computed", file=shown)
            )
    return problems


def _borrowed_differences(
    stored: Snapshot, earlier: Mapping[str, Earlier], may_add: bool
) -> Iterator[tuple[bool, Difference]]:
    """Each with whether its row names an earlier result."""
    borrowed = calculation(stored.kind).borrowed
    for table, index, values in borrowed(stored.inputs, earlier) if borrowed else ():
        row = stored.inputs.tables[table][index]
        place = f"{table}.csv R{index + 2}{compare.called(row)}"
        wanted = {key: value for key, value in values.items() if key in row or not may_add}
        for difference in compare.in_json({key: row.get(key) for key in wanted}, wanted, place):
            yield str(row.get("record")).startswith("result:"), difference


def source_problems(
    stored: Snapshot,
    sources: Mapping[str, tuple[str, Snapshot]],
    scratch: Path,
    notices: list[Note] | None = None,
) -> list[Note]:
    """Earlier results must follow from their own measurements, and the figures taken from them must be theirs.

    With `notices`, they are another release's: see `comparable`.
    """
    problems, earlier = [], {}
    for index, (ref, (folder, source)) in enumerate(sources.items()):
        (work := scratch / f"source-{index}").mkdir()
        fresh = recompute(source, Workspace(work))
        shutil.rmtree(work, ignore_errors=True)
        old, new = (source, fresh) if notices is None else comparable(source, fresh, notices, folder)
        differences = compare.in_json(old.output, new.output)
        problems += named("verify.result_differs", brief(folder + package.RESULTS), differences)
        earlier[ref] = Earlier(source.kind, source.inputs, fresh.output)
    borrowed = list(_borrowed_differences(stored, earlier, notices is not None))
    for code, wanted in (("verify.borrowed_differs", True), ("verify.unfounded", False)):
        problems += named(code, "inputs/", (each for traced, each in borrowed if traced == wanted))
    return problems
