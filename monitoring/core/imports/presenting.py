"""A stored preview as its page shows it, in the user's language."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from monitoring.core.i18n import say
from monitoring.core.imports import previews
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.sheets import Problem
from monitoring.sheets.causes import causes
from monitoring.sheets.questions import is_skippable
from monitoring.sheets.spec import Column
from monitoring.sheets.table import Answer
from monitoring.text import Text

_NAMED_ROWS = 12
# Notes on what may make a figure wrong, and those that have a section of their own.
_WARNINGS = (
    "imports.no_gravel",
    "regions.rows_stay",
    "sheets.borrowed_density",
    "sheets.could_borrow",
    "sheets.relevant_columns",
    "sheets.unit_overridden",
    "sheets.unread_worksheets",
)
_SHOWN_APART = ("sheets.left_out", "sheets.left_out_cause")


@dataclass(frozen=True)
class Message:
    """One cause, however many rows it is in."""

    problem: Problem
    named_rows: str
    count: int
    answers: dict[str, Answer]  # by `answer_key`
    lacking: Column | None  # the user can give its value for every row


@dataclass(frozen=True)
class ShownQuestion:
    text: str
    answers: list[tuple[str, str]]  # what to post, and what it means
    answered: str


def answer_key(answer: Answer) -> str:
    """Names an answer by what it does, so a click on an older preview cannot pick another."""
    return hashlib.sha256(json.dumps(answer["changes"], sort_keys=True).encode()).hexdigest()[:16]


def _lacking(problem: Problem, importer: Importer) -> Column | None:
    keys = {"surveys.no_year_given": "year", "sheets.missing_column": problem.note.values.get("key")}
    key = keys.get(problem.note.code) if problem.position is None else None
    return next((column for column in importer.asks if column.key == key), None)


def messages_of(problems: Iterable[Problem], importer: Importer) -> list[Message]:
    return [
        Message(
            cause.first,
            ", ".join(map(str, cause.rows[:_NAMED_ROWS])) + ("…" if len(cause.rows) > _NAMED_ROWS else ""),
            len(cause.rows),
            {answer_key(answer): answer for answer in cause.first.answers},
            _lacking(cause.first, importer),
        )
        for cause in causes(problems)
    ]


def offers_of(preview: Mapping[str, Any]) -> dict[str, Answer]:
    """Options that would let more of the file be used, by `answer_key`."""
    return {answer_key(offer): offer for offer in preview.get("offers", ())}


def questions_of(upload: Import) -> list[ShownQuestion]:
    given = upload.choices.get("answers", {})
    return [
        ShownQuestion(
            say(question["text"]),
            [(f"{question['key']}={value}", say(label)) for value, label in question["answers"]],
            next(
                (say(label) for value, label in question["answers"] if value == given.get(question["key"])),
                "",
            ),
        )
        for question in upload.preview.get("questions", [])
    ]


def _can_skip(messages: Iterable[Message], preview: Mapping[str, Any]) -> bool:
    """Whether any problem lies in a record's cells, and not in the header or the file as a whole."""
    header_rows = {row for reading in preview.get("readings", ()) for row in reading.get("header_rows", ())}
    problems = (message.problem for message in messages if message.problem.column and not message.lacking)
    return any(is_skippable(problem) and problem.row not in header_rows for problem in problems)


def _said(pair: list[str]) -> str:
    return say(Text(*pair)) or "—"


def _excerpt(stored: Mapping[str, Any]) -> dict[str, Any]:
    columns = [{**column, "name": column["name"] and _said(column["name"])} for column in stored["columns"]]
    return {
        "worksheet": stored["worksheet"],
        "columns": columns,
        "lines": [
            (line, [(text, columns[at], at in line["faulty"]) for at, text in enumerate(line["cells"])])
            for line in stored["lines"]
        ],
        "headers": list(map(_said, stored["headers"])),
        "records": [{**record, "cells": list(map(_said, record["cells"]))} for record in stored["records"]],
    }


def shown(upload: Import, importer: Importer) -> dict[str, Any]:
    """The context of `imports/detail.html`. A preview that an earlier release stored lacks some keys."""
    preview = upload.preview
    problems, left_out = previews.problems_from(preview), previews.left_out_from(preview)
    messages = messages_of(problems, importer)
    questions = questions_of(upload)
    notes = preview.get("notes", [])
    unnamed = previews.default_codes(preview, importer)
    faults = {repr(problem): problem for record in left_out for problem in record.problems}
    return {
        "asking": [message for message in messages if message.answers or message.lacking][: previews.LISTED],
        "faults": [message for message in messages if not (message.answers or message.lacking)][
            : previews.LISTED
        ],
        "can_skip": not upload.read_options.skip_bad and _can_skip(messages, preview),
        "offers": offers_of(preview),
        "warnings": [said for said in notes if said["code"] in _WARNINGS],
        "notes": [said for said in notes if said["code"] not in (*_WARNINGS, *_SHOWN_APART)],
        "unnamed": unnamed,
        "questions": questions,
        "unanswered": bool(unnamed) or any(not question.answered for question in questions),
        "left_out": left_out,
        "left_out_faults": messages_of(faults.values(), importer)[: previews.LISTED],
        "cautions": [previews.problem_from(stored) for stored in preview.get("cautions", [])],
        "codes": list(map(previews.problem_from, preview.get("codes", {}).get("listed", ()))),
        "counts": [{**count, "name": _said(count["title"])} for count in preview.get("counts", [])],
        "changes": [
            (change["row"], change["name"], [[_said(part) for part in field] for field in change["fields"]])
            for change in preview.get("changes", [])
        ],
        "excerpts": list(map(_excerpt, preview.get("excerpts", []))),
    }
