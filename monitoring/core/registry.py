"""The menu entries and next steps that every programme has."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.auth.access import EDITORS, MANAGERS, REVIEWERS
from monitoring.core.models import Access, CorrectionSet, State
from monitoring.core.sets import steps  # noqa: F401 (it registers the jobs on sets)
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from monitoring.core.views.jobs import open_failures
from monitoring.core.workflow.pending import CORRECTING, count_by_state, unfinished_condition

RECENT = timedelta(days=30)  # for so long, a correction that was returned is on its author's home page

add_to_menu(
    Entry("work", "home", gettext_lazy("Home")),
    Entry("work", "queue", gettext_lazy("Review queue"), REVIEWERS),
    Entry("work", "unfinished", gettext_lazy("Drafts and returns"), EDITORS),
    Entry("programme", "members", gettext_lazy("Members"), MANAGERS),
    Entry("programme", "settings", gettext_lazy("Programme settings"), MANAGERS),
    Entry("programme", "custom:list", gettext_lazy("Own fields"), MANAGERS),
    Entry("programme", "terms", gettext_lazy("Lists of terms"), REVIEWERS),
    Entry("programme", "sets:corrections", gettext_lazy("Corrections"), EDITORS),
    Entry("programme", "jobs", gettext_lazy("Background jobs"), REVIEWERS),
)


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    def url(name: str) -> str:
        return reverse(name, args=[access.programme.pk])

    if not access.can_edit:
        return
    counts = count_by_state(access, Q(state=State.SUBMITTED) | unfinished_condition(access))
    corrections = CorrectionSet.objects.filter(programme=access.programme).defer("effect")
    if access.can_manage and not access.programme.allow_self_approval and access.programme.has_one_reviewer():
        hint = _("Nobody approves their own entries. Working alone? Say so in the programme settings.")
        yield Todo(_("Add a supervisor and your field team"), url("members"), hint)
    if access.can_review:
        yield Todo(
            _("Waiting for review"),
            url("queue"),
            _("Approve them, or return them with a reason."),
            counts[State.SUBMITTED],
            True,
        )
        waiting = list(corrections.filter(state=CorrectionSet.State.WAITING, needs_approval=True))
        yield Todo(
            _("Corrections to approve"),
            waiting[0].get_absolute_url() if len(waiting) == 1 else url("queue"),
            _("Compare the old and new values, then decide"),
            len(waiting),
            True,
        )
        failed = open_failures(access).count()
        yield Todo(_("Failed jobs"), url("jobs") + "?failed", _("See why, and try again."), failed)
    hint, theirs = _("Read the reason, correct them and submit again."), not access.can_review
    returned = url("unfinished") + "?returned"
    yield Todo(_("Returned records"), returned, hint, counts[State.RETURNED], urgent=theirs, first=theirs)
    last = (
        corrections.filter(created_by=access.user, created_at__gt=timezone.now() - RECENT)
        .order_by("pk")
        .last()
    )
    if last and last.state == CorrectionSet.State.RETURNED:
        yield Todo(
            _("Your correction was returned"), last.get_absolute_url(), last.decision_reason, urgent=True
        )
    correcting = url("unfinished") + "?correcting"
    yield Todo(_("Records to correct"), correcting, hint, counts[CORRECTING], urgent=theirs, first=theirs)
    yield Todo(
        _("Drafts"), url("unfinished"), _("Complete them and submit them for review."), counts[State.DRAFT]
    )
