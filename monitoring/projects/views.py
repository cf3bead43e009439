"""The project's own page, proposed strata, and a plan's points as files."""

from typing import Any

from django.contrib import messages
from django.db import IntegrityError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.models import Access
from monitoring.projects import page_context
from monitoring.projects.forms import ProposalsForm
from monitoring.projects.ledger import latest_account
from monitoring.projects.models import ActivityYear, ProjectAccount, SamplingPlan, Stratum
from monitoring.projects.planning import waypoints
from monitoring.sheets.geo.waypoints import as_gpx, as_kml
from monitoring.wording.projects import ESTIMATE

POINT_FORMATS = {
    "gpx": (as_gpx, "application/gpx+xml"),
    "kml": (as_kml, "application/vnd.google-earth.kml+xml"),
}


@member()
def home(request: HttpRequest, access: Access) -> HttpResponse:
    records: dict[str, QuerySet[Any]] = {
        "strata": Stratum.objects.visible_to(access).order_by("stratum"),
        "years": ActivityYear.objects.visible_to(access).order_by("year"),
        "accounts": ProjectAccount.objects.visible_to(access).order_by("from_year"),
        "plans": SamplingPlan.objects.visible_to(access).order_by("year"),
    }
    context = {name: list(rows) for name, rows in records.items()} | {"estimate": ESTIMATE}
    if latest := latest_account(access.programme):
        context |= page_context.headline(latest.figures) | {"result": latest.result}
    return render(request, "projects/home.html", context)


@member(EDITORS)
def propose_strata(request: HttpRequest, access: Access) -> HttpResponse:
    form = ProposalsForm(request.POST if request.method == "POST" else None, access=access)
    if form.is_valid():
        try:
            strata = form.commit()
        except IntegrityError:
            form.add_error(None, _("A stratum with this name exists. Open it, or choose another name."))
        else:
            messages.success(request, _("Strata added: %(count)s.") % {"count": len(strata)})
            return redirect("projects:home", access.programme.pk)
    return render(request, "projects/propose.html", {"form": form})


@member()
def plan_points(request: HttpRequest, access: Access, pk: int, suffix: str) -> HttpResponse:
    plan = get_object_or_404(SamplingPlan.objects.visible_to(access), pk=pk)
    if suffix not in POINT_FORMATS:
        raise Http404
    write, content_type = POINT_FORMATS[suffix]
    title = _("Sampling plan %(year)s, seed %(seed)s") % {"year": plan.year, "seed": plan.seed}
    disposition = content_disposition_header(True, f"points-{plan.year}.{suffix}")
    return HttpResponse(
        write(title, waypoints(plan)), content_type, headers={"Content-Disposition": disposition}
    )
