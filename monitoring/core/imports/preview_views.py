"""An upload's page: its preview, the answers and settings given there, its confirmation and its undoing."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import EDITORS, MANAGERS, member
from monitoring.core.i18n import say
from monitoring.core.imports import flow, presenting, previews, undoing
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.keeping_form import KeepingForm
from monitoring.core.imports.models import Choices, Import
from monitoring.core.imports.reading_form import ReadingForm
from monitoring.core.imports.statements import statements
from monitoring.core.imports.term_form import TermForm
from monitoring.core.imports.views import find_upload
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, Job, Record, State
from monitoring.core.models.records import EDITABLE
from monitoring.core.workflow.review import required_reason
from monitoring.methods.notes import Refusal
from monitoring.sheets import ReadOptions

_NAMED_RECORDS = 200


def _importer(upload: Import, access: Access) -> Importer:
    return IMPORTERS[upload.importer].with_custom_fields(access.programme)


def _staying(undone: undoing.Undoing) -> list[tuple[str, int, list[Record]]]:
    """For each reason: its words, how many records stay for it, and the first of them."""
    words = {
        "approved": _("Approved since"),
        "edited": _("Edited since"),
        "used": _("Used in a result"),
        "needed": _("Needed by other records"),
    }
    groups = defaultdict(list)
    for record, reason in undone.staying:
        groups[words[reason]].append(record)
    return [(reason, len(records), records[:_NAMED_RECORDS]) for reason, records in groups.items()]


def _open_states(upload: Import, importer: Importer) -> dict[str, bool]:
    """Whether any of its records waits to be submitted, or to be reviewed."""
    model = importer.model
    records = model.objects.filter(pk__in=upload.records.filter(slug=model.slug).values("record_id"))
    states = set(records.order_by().values_list("state", flat=True).distinct()) if model.reviewed else set()
    return {"drafts": bool(states & {*EDITABLE}), "submitted": State.SUBMITTED in states}


def _page(request: HttpRequest, access: Access, upload: Import, **bound: Any) -> HttpResponse:
    """`bound` holds the form that came back with errors."""
    importer = _importer(upload, access)
    context: dict[str, Any] = {
        "upload": upload,
        "importer": importer,
        "preview": upload.preview,
        "into": find_record(access, upload.into),
        "job": upload.job if upload.job and upload.job.state != Job.State.DONE else None,
    }
    if not upload.busy:
        form = ReadingForm(upload, importer)
        context |= {
            **presenting.shown(upload, importer),
            "form": form,
            "term_form": TermForm(upload, importer, access),
            "keeping": KeepingForm(upload, importer, access),
            "statements": list(statements(upload, importer, form)),
            "remembered": Import.objects.filter(pk=upload.choices.get("remembered")).defer("preview").first(),
            "next_step": _open_states(upload, importer) if upload.state == Import.State.DONE else {},
            "undoable": upload.confirmed and undoing.may_undo(upload, access) and upload.records.exists(),
            "staying": _staying(undoing.foresee(upload)) if upload.state == Import.State.UNDONE else [],
        }
    return render(request, "imports/detail.html", context | bound)


@member(EDITORS)
def detail(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if request.method != "POST":
        return _page(request, access, upload)
    if not (upload.confirmed or upload.busy):
        form = ReadingForm(upload, _importer(upload, access), request.POST)
        if not form.is_valid():
            return _page(request, access, upload, form=form)
        flow.restate(upload, access, form.options())
    return redirect(upload)


def _answered(upload: Import, importer: Importer, data: QueryDict) -> tuple[ReadOptions, Choices]:
    """With one of the preview's buttons applied. One that the preview no longer has changes nothing."""
    options, choices = upload.read_options, upload.choices
    answers = presenting.offers_of(upload.preview)
    for message in presenting.messages_of(previews.problems_from(upload.preview), importer):
        answers |= message.answers
    if chosen := answers.get(data.get("answer", "")):
        options = options.changed(chosen["changes"])
    for question in presenting.questions_of(upload):
        if (posted := data.get("question", "")) in dict(question.answers):
            key, _equals, value = posted.partition("=")
            choices = {**choices, "answers": {**choices.get("answers", {}), key: value}}
    for column in importer.asks:
        if value := data.get(f"value-{column.key}", "").replace("\0", "").strip():
            options = options.changed({"constants": {column.key: value[:200]}})
    for statement in statements(upload, importer, ReadingForm(upload, importer)):
        if data.get("take_back") == statement.key:
            options = statement.taken_back(options)
    if "skip_bad" in data:
        options = replace(options, skip_bad=True)
    return (ReadOptions(), {}) if "start_over" in data else (options, choices)


@member(EDITORS)
@require_POST
def answer(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if not (upload.confirmed or upload.busy):
        flow.restate(upload, access, *_answered(upload, _importer(upload, access), request.POST))
    return redirect(upload)


@member(EDITORS)
@require_POST
def terms(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if not (upload.confirmed or upload.busy):
        form = TermForm(upload, _importer(upload, access), access, request.POST)
        if not form.is_valid():
            return _page(request, access, upload, term_form=form)
        flow.restate(upload, access, form.save())
    return redirect(upload)


@member(MANAGERS)
@require_POST
def keep_columns(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if not (upload.confirmed or upload.busy):
        form = KeepingForm(upload, _importer(upload, access), access, request.POST)
        if not form.is_valid() or (options := form.save()) is None:
            return _page(request, access, upload, keeping=form)
        messages.success(request, _("The fields were added. Their values are stored with the import."))
        flow.restate(upload, access, options)
    return redirect(upload)


@member(EDITORS)
@require_POST
def confirm(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if upload.state != Import.State.READY or upload.busy:
        return redirect(upload)
    typed = request.POST.get("reason", "")
    try:
        reason = required_reason(typed) if upload.preview.get("corrected") else ""
        flow.start(upload, access, "confirm", request.POST.get("digest", "").replace("\0", "")[:64], reason)
    except Refusal as refusal:
        messages.error(request, say(refusal))
        return _page(request, access, find_upload(access, pk), reason=typed)
    if upload.preview.get("overtaken") and typed:
        return _page(request, access, upload, reason=typed)
    return redirect(upload.correction if upload.correction and not upload.preview["records"] else upload)


@member(EDITORS)
def undo(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = find_upload(access, pk)
    if not undoing.may_undo(upload, access):
        raise PermissionDenied
    if not upload.confirmed or upload.busy:
        return redirect(upload)
    if request.method == "POST":
        try:
            undoing.start(upload, access)
        except Refusal as refusal:
            messages.error(request, say(refusal))
        return redirect(upload)
    foreseen = undoing.foresee(upload)
    tally: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for index, records in enumerate((foreseen.going, foreseen.returning)):
        for record in records:
            tally[record.kind_name][index] += 1
    context = {"upload": upload, "undoing": foreseen, "tally": dict(tally), "staying": _staying(foreseen)}
    return render(request, "imports/undo.html", context)
