"""The forms of every kind of record. Whatever goes wrong, the page comes back with what was typed."""

import hashlib
import re
import uuid
from collections.abc import Sequence

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, IntegrityError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS, Kind, find_record
from monitoring.core.models import Access, Attachment, Record
from monitoring.core.tasks.jobs import out_of_space
from monitoring.core.views.records import kind_or_404, record_or_404
from monitoring.core.workflow.changes import Conflict, editing
from monitoring.methods.notes import Note, Refusal, note

SAVES_REMEMBERED = 20


def _locked(record: Record | None) -> Note | None:
    if record is None or record.editable:
        return None
    return note(f"core.locked_{record.state}", record=str(record))


def _form(request: HttpRequest, access: Access, kind: Kind, step: str, pk: int | None) -> RecordForm:
    if pk is None:
        form = kind.form(step)(access=access, initial=request.GET.dict())
    else:
        form = kind.form(step)(access=access, instance=record_or_404(access, kind.slug, pk))
    if request.method == "POST":
        form.bind(request.POST, request.FILES)
    return form


def draft_key(request: HttpRequest, access: Access) -> str:
    return hashlib.sha256(f"{access.user.device_key} {request.get_full_path()}".encode()).hexdigest()[:32]


def _save_word(request: HttpRequest) -> str:
    """Names one state of a form: the page draws a new word at every keystroke."""
    word = request.POST.get("_save", "")
    return word if re.fullmatch(r"[a-z0-9]{1,32}", word) else ""


def _saves(request: HttpRequest) -> dict[str, str]:
    """Word → the record's address, for this login's latest saves, whose replies may never have arrived."""
    return dict(request.session.get("saves", ()))


def release_draft(request: HttpRequest, access: Access, response: HttpResponse) -> HttpResponse:
    """The next page drops the browser's draft, which must outlive any save that was not confirmed."""
    if word := _save_word(request):
        draft = f"{draft_key(request, access)}-{word}"
        response.set_cookie("saved_draft", draft, max_age=86400, samesite="Lax")
    return response


def _again_url(request: HttpRequest, carried: Sequence[str]) -> str:
    """The same form, starting from those of the inputs just sent that the next record will share."""
    query = request.GET.copy()
    for name in carried:
        if value := request.POST.get(name):
            query[name] = value
    return f"{request.path}?{query.urlencode()}" if query else request.path


def _confirm(
    request: HttpRequest, access: Access, address: str, carried: Sequence[str], onward: str = ""
) -> HttpResponse:
    if word := _save_word(request):
        request.session["saves"] = [*(_saves(request) | {word: address}).items()][-SAVES_REMEMBERED:]
    target = _again_url(request, carried) if "_again" in request.POST else onward or address
    return release_draft(request, access, redirect(target))


@member(EDITORS)
def record_form(
    request: HttpRequest, access: Access, slug: str, step: str = "new", pk: int | None = None
) -> HttpResponse:
    kind = kind_or_404(slug)
    if access.role not in kind.editors:
        raise PermissionDenied
    if pk is not None and (step == "new" or step not in kind.forms):
        raise Http404
    carried = kind.form(step).carried if pk is None else ()
    if address := _saves(request).get(_save_word(request)):
        messages.success(request, _("This had been saved already. Nothing was added."))
        return _confirm(request, access, address, carried)
    form = _form(request, access, kind, step, pk)
    record = None if form.creating else form.instance
    heading = str(record or "")
    trouble, twin = "", None
    if locked := _locked(record):
        if not form.is_bound:
            messages.warning(request, say(locked))
            return redirect(form.instance)
        trouble = say(locked)
    elif form.is_bound and form.is_valid():
        try:
            saved = form.commit()
        except (Refusal, DatabaseError, OSError) as error:
            trouble = why_not_saved(error)
            form = _form(request, access, kind, step, pk)
        else:
            messages.success(request, _("Saved %(record)s.") % {"record": saved})
            for remark in form.reading_notes:
                messages.warning(request, say(remark))
            return _confirm(request, access, saved.get_absolute_url(), carried, form.next_url())
    # A form that is sent again cannot be stored again, because its identity is unique.
    if (
        form.is_bound
        and form.creating
        and (twin := kind.records(access).filter(uuid=form.instance.uuid).first())
    ):
        trouble, form.instance.uuid = "", uuid.uuid4()
    context = {"kind": kind, "form": form, "record": record, "heading": heading, "step": step}
    context |= {"trouble": trouble, "twin": twin, "errors": form.error_summary() if form.is_bound else []}
    context |= {"draft_key": draft_key(request, access), "saves": _saves(request)}
    return render(request, form.page_template, context)


@member(EDITORS)
@require_POST
def remove_photo(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """The file itself stays, since a result or a report may have used it."""
    photos = Attachment.objects.filter(purpose=Attachment.Purpose.PHOTO, file__programme=access.programme)
    photo = get_object_or_404(photos.select_related("file"), pk=pk)
    if not (record := find_record(access, photo.ref)):
        raise Http404
    if access.role not in KINDS[record.slug].editors:
        raise PermissionDenied
    try:
        with editing(record, access.user, reason=f"−{photo.file.name}"):
            photo.delete()
    except Refusal as refusal:
        messages.error(request, say(refusal))
    else:
        messages.success(request, _("The photograph was removed."))
    return redirect(record)


def why_not_saved(error: Exception) -> str:
    if isinstance(error, Conflict):
        return ""  # the form, built afresh, shows both sides
    if isinstance(error, Refusal):
        return say(error)
    if isinstance(error, IntegrityError):
        return _(
            "Not saved: someone has just stored a record with the same code. Check the code and save again."
        )
    if out_of_space(error):
        return say(note("core.no_space"))
    raise error
