"""What the reader asks about a file, with answers that take one click for all the files like it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.models import User
from monitoring.flux.models import DataFile
from monitoring.flux.uploads import files_like, restate
from monitoring.methods.notes import Note
from monitoring.sheets.flux.flags import SCALES
from monitoring.sheets.flux.vocabulary import ROLES
from monitoring.sheets.options import Changes


@dataclass(frozen=True)
class Question:
    note: Note
    answers: list[tuple[str, Changes]]

    @property
    def key(self) -> str:
        return f"{self.note.code} {self.note.values['column']}"


def _answers(asked: Note) -> Iterator[tuple[str, Changes]]:
    header, name = asked.values.get("column", ""), asked.code.removeprefix("flux.")
    if name in ("flag_open", "flag_scale", "flag_scale_assumed"):
        for scale, meaning in SCALES.items():
            label = _("Quality flag: %(scale)s") % {"scale": say(meaning)}
            yield label, {"columns": {header: "flag"}, "units": {"flag": scale}}
        yield say(ROLES["publisher_qc"]), {"columns": {header: "publisher_qc"}}
    elif name in ("looks_like", "minute_unread"):
        role = asked.values.get("role", "minute")
        yield _("Read it as: %(role)s") % {"role": say(ROLES[role])}, {"columns": {header: role}}
    elif name == "several_sites":
        for site in asked.values["names"]:
            yield _("Read only “%(site)s”") % {"site": site}, {"where": {header: [site]}}
    else:
        return
    yield _("Ignore this column"), {"columns": {header: ""}}


def questions(file: DataFile) -> list[Question]:
    stored = [problem["note"] for problem in file.findings.get("problems", ())]
    stored += [remark["values"].get("problem", remark) for remark in file.findings.get("notes", ())]
    asked = (Question(each, list(_answers(each))) for each in map(Note.from_json, stored))
    return list({question.key: question for question in asked if question.answers}.values())


@transaction.atomic
def answer(file: DataFile, changes: Changes, user: User) -> int:
    """State this for the file and for those like it, and read them again. Returns their number. Raises Refusal."""
    files = sorted([file, *files_like(file)], key=lambda each: each.pk)
    added = {"columns": changes.get("columns"), "units": changes.get("units"), "where": changes.get("where")}
    for each in files:
        stated = {
            key: json.dumps({**json.loads(getattr(each, key) or "{}"), **value}, ensure_ascii=False)
            for key, value in added.items()
            if value
        }
        restate(each, user, stated)
    return len(files)
