"""A reviewer rules a profile or quadrat out of all figures, or counts it again."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.models import Access
from monitoring.core.views.exclusion import toggle_exclusion
from monitoring.core.views.records import record_or_404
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
    if toggle_exclusion(request, access, visit, visit, visit.point, lambda: _refuse_twin(visit)):
        messages.success(request, _("Noted. The results follow once this record is approved."))
    return redirect(visit)
