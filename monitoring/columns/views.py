"""Table 1, and a reviewer's exclusion of a column."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.calculations import calculation
from monitoring.columns.models import Column, Deployment
from monitoring.columns.table1 import FILTERS, Table1, table_filters, withheld
from monitoring.core.auth.access import EDITORS, REVIEWERS, member
from monitoring.core.computation.results import request_result
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.core.ui import tables
from monitoring.core.views.exclusion import toggle_exclusion
from monitoring.methods.notes import note
from monitoring.wording.column_table import NOT_ADDITIVE, STANDARDS_NOTE, UNIT_NOTE


@member()
def table1(request: HttpRequest, access: Access) -> HttpResponse:
    filters = table_filters(access.programme, request.GET)
    table = tables.paged(Table1(tables.matching(filters)), request, one_pass=True)
    context = {
        "title": say(calculation("column_table").title),
        "unit_note": say(UNIT_NOTE),
        "notes": [say(STANDARDS_NOTE), say(NOT_ADDITIVE)],
        "table": table,
        "filters": filters,
        "empty": not table.paginator.count and not filters.form.has_changed(),
        "missing": withheld(access.programme),
    }
    return render(request, "columns/table1.html", context)


@member(EDITORS)
@require_POST
def export_table1(request: HttpRequest, access: Access) -> HttpResponse:
    params = {name: value for name in FILTERS if (value := request.GET.get(name, "").strip())}
    if not tables.matching(table_filters(access.programme, params)).exists():
        messages.warning(request, say(note("columns.empty_table")))
        return redirect(reverse("columns:table1", args=[access.programme.pk]))
    return redirect(request_result("column_table", access.programme, access.user, params, outdates=False))


@member(REVIEWERS)
@require_POST
def exclude(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Exclude a column, or count an excluded one again."""
    deployment = get_object_or_404(Deployment.objects.visible_to(access), pk=pk)
    chosen = request.POST.get("column", "")
    column: Column = get_object_or_404(deployment.columns, pk=chosen if chosen.isdecimal() else 0)
    if toggle_exclusion(request, access, deployment, column, column.code):
        text = _("%(column)s is excluded.") if column.excluded else _("%(column)s is counted again.")
        messages.success(request, text % {"column": column.code})
    return redirect(deployment)
