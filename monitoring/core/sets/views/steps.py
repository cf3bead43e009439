"""Start a step on the ticked records, or on all that match, and show how it went."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, Job, SetStep
from monitoring.core.models.records import EDITABLE
from monitoring.core.sets import steps
from monitoring.core.sets.filters import SetFilter, colleagues_drafts
from monitoring.core.sets.forms import SetValueForm
from monitoring.core.sets.loading import AT_ONCE, LARGEST_SET, Stamps, load, read_stamps, write_stamps
from monitoring.core.tasks.jobs import enqueue, job_key
from monitoring.core.ui import tables
from monitoring.core.workflow import pending
from monitoring.core.workflow.review import required_reason
from monitoring.methods.notes import Refusal, note

Action = SetStep.Action
LEFT_IN_MESSAGES = 3
NAMED = 20


def _listed(access: Access, data: QueryDict) -> Iterable[tuple[Kind, QuerySet[Any]]]:
    """What the list from which the form was sent matches, on all its pages."""
    query = QueryDict(data.get("query", ""))
    if kind := KINDS.get(data.get("kind", "")):
        return [(kind, tables.matching(tables.record_filters(kind, access, query)))]
    return SetFilter(access, query).matching(pending.unfinished_asked_for(access, query))


def _chosen(request: HttpRequest, access: Access, action: str) -> Stamps:
    """The ticked records, and if asked all that match. Colleagues' drafts take a tick of their own."""
    stamps = read_stamps(request.POST.getlist("record"))
    if "all" not in request.POST or action in steps.FOR_REVIEWERS:
        return stamps
    refs, spared = [], set()
    for kind, records in _listed(access, request.POST):
        if access.role not in kind.editors:
            continue
        records = records if action == Action.SET_VALUE else records.filter(state__in=EDITABLE)
        if "colleagues" not in request.POST:
            theirs = colleagues_drafts(access.user)
            spared |= {f"{kind.slug}:{pk}" for pk in records.filter(theirs).values_list("pk", flat=True)}
            records = records.exclude(theirs)
        refs += [f"{kind.slug}:{pk}" for pk in records.values_list("pk", flat=True)[: LARGEST_SET + 1]]
    if len(refs) > LARGEST_SET:
        raise Refusal(note("sets.too_many", limit=LARGEST_SET))
    if count := len(spared - stamps.keys()):
        messages.info(request, _("Colleagues' drafts that were left alone: %(count)s.") % {"count": count})
    return {ref: record.stamp() for ref, record in load(access, refs).items()} | stamps


def _outcome(step: SetStep) -> str:
    return {
        "submit": _("Records submitted: %(count)s."),
        "approve": _("Records approved: %(count)s."),
        "return": _("Records returned: %(count)s."),
        "delete": _("Drafts deleted: %(count)s."),
    }[step.action] % {"count": step.done}


def _job_params(step: SetStep) -> dict[str, Any]:
    return {"step": step.pk, "action": step.action}


def _start(request: HttpRequest, access: Access, step: SetStep) -> HttpResponse:
    """A small set takes the step at once. Raises Refusal."""
    if len(step.stamps) > LARGEST_SET:
        raise Refusal(note("sets.too_many", limit=LARGEST_SET))
    with transaction.atomic():
        if len(step.stamps) > AT_ONCE:
            step.save()
            enqueue(steps.TAKE_STEP, access.programme, access.user, _job_params(step))
            return redirect(step)
        access.programme.lock()
        steps.take(step, access)
    if len(step.left) > LEFT_IN_MESSAGES:
        return redirect(step)
    if step.done and step.action != Action.SET_VALUE:
        messages.success(request, _outcome(step))
    for left in step.left:
        messages.error(request, " ".join(map(say, left["why"])))
    return HttpResponseRedirect(step.back)


def _ask_to_delete(request: HttpRequest, access: Access, step: SetStep) -> HttpResponse:
    drafts = [record for record in load(access, step.stamps).values() if record.editable]
    context = {
        "back": step.back,
        "stamps": write_stamps({record.ref: step.stamps.get(record.ref, "") for record in drafts}),
        "count": len(drafts),
        "others": len(step.stamps) - len(drafts),
        "theirs": sum(record.is_colleagues_draft(access.user) for record in drafts),
        "named": drafts[:NAMED],
    }
    return render(request, "sets/delete.html", context)


def _set_value(request: HttpRequest, access: Access, step: SetStep) -> HttpResponse:
    kind = KINDS.get(request.POST.get("kind", ""))
    if kind is None or any(not ref.startswith(f"{kind.slug}:") for ref in step.stamps):
        raise Http404
    if access.role not in kind.editors:
        raise PermissionDenied
    form = SetValueForm(access, kind, request.POST, bound="confirmed" in request.POST)
    if form.is_valid():
        step.change, step.reason = form.change(), form.cleaned_data["reason"]
        try:
            return _start(request, access, step)
        except Refusal as refusal:
            for why in refusal.notes:
                form.add_error(None, say(why))
    context = {"kind": kind, "form": form, "back": step.back, "count": len(step.stamps)}
    return render(request, "sets/set_value.html", context | {"stamps": write_stamps(step.stamps)})


def start_step(request: HttpRequest, access: Access) -> HttpResponse:
    """Deleting and setting a value first show a page, which sends the same form again as `confirmed`."""
    action, reason = request.POST.get("action", ""), request.POST.get("reason", "")
    if action not in Action.values:
        raise Http404
    if action in steps.FOR_REVIEWERS and not access.can_review:
        raise PermissionDenied
    back = request.POST.get("next", "")
    if not url_has_allowed_host_and_scheme(back, None) or "\0" in back:
        back = reverse("start")
    step = SetStep(programme=access.programme, action=action, back=back, created_by=access.user)
    try:
        step.stamps, step.held = (
            _chosen(request, access, action),
            list(read_stamps(request.POST.getlist("hold"))),
        )
        if not step.stamps:
            messages.warning(request, _("Tick the records first."))
            return HttpResponseRedirect(back)
        if action == Action.SET_VALUE:
            return _set_value(request, access, step)
        if action == Action.DELETE and "confirmed" not in request.POST:
            return _ask_to_delete(request, access, step)
        step.reason = required_reason(reason) if action == Action.RETURN else ""
        return _start(request, access, step)
    except Refusal as refusal:
        typed = _("You had written: %(reason)s") % {"reason": reason} if reason.strip() else ""
        messages.error(request, f"{say(refusal)} {typed}".strip())
        return HttpResponseRedirect(back)


@member(EDITORS)
def step_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    step = get_object_or_404(SetStep.objects.defer("stamps"), programme=access.programme, pk=pk)
    if step.done is None:
        key = job_key(access.programme.pk, steps.TAKE_STEP.name, _job_params(step))
        job = Job.objects.filter(key=key).order_by("pk").last()
        if job and job.state == Job.State.DONE:  # it ended between the two queries
            return redirect(step)
        return render(request, "sets/step.html", {"step": step, "job": job})
    if step.action == Action.SET_VALUE:
        return HttpResponseRedirect(step.back)
    page = Paginator(step.left, tables.PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "sets/step.html", {"step": step, "outcome": _outcome(step), "page": page})
