"""A reviewer rules a profile or quadrat out of all figures, or counts it again."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.calculations.excluded_visits import REASON
from monitoring.core import review
from monitoring.core.access import REVIEWERS, member
from monitoring.core.changes import Conflict
from monitoring.core.models import Access, Event
from monitoring.core.views.records import record_or_404
from monitoring.core.views.review import complain
from monitoring.methods.notes import Refusal
from monitoring.surveys.models import COUNTED, Visit


def _refuse_twin(visit: Visit) -> None:
    """Approval would only warn of it: results have used this record, if only to name it as excluded."""
    others = type(visit).objects.filter(COUNTED, site=visit.site_id, year=visit.year)
    if twins := list(visit.spelling_notes(others)):
        raise Refusal(*twins)


@member(REVIEWERS)
@require_POST
def exclude(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    if not isinstance(visit := record_or_404(access, slug, pk), Visit):
        raise Http404
    reason, lifting = request.POST.get("reason", "").replace("\0", "").strip(), bool(visit.excluded)
    try:
        if request.POST.get("stamp") != visit.stamp():
            raise Conflict(visit)
        if too_long := REASON.check(reason):
            raise Refusal(too_long)
        action = Event.Action.INCLUDE if lifting else Event.Action.EXCLUDE
        with review.ruling(visit, access, action, visit.point, reason):
            visit.excluded = "" if lifting else reason
            _refuse_twin(visit)
            visit.save_as(access.user)
    except Refusal as refusal:
        complain(request, refusal, reason)
    else:
        messages.success(request, _("Noted. The results follow once this record is approved."))
    return redirect(visit)
