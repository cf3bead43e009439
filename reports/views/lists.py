"""The lists of results and of issued reports."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import calculation
from monitoring.core.auth.access import member
from monitoring.core.i18n import say
from monitoring.core.models import Access, Result
from monitoring.core.ui import display
from monitoring.core.ui import tables as listing
from reports.models import IssuedReport, Standing


class KindColumn(tables.Column):
    def render(self, value: str) -> str:
        return say(calculation(value).title)


class CoversColumn(tables.Column):
    def render(self, value: str, record: Result | IssuedReport) -> str:
        """A label is the same in both languages, so it cannot say that a use is only the baseline."""
        params = (record if isinstance(record, Result) else record.result).params
        if (use := params.get("baseline")) and value.endswith(use):
            return value.removesuffix(use) + gettext("baseline: %(use)s") % {"use": use}
        return value


class TimeColumn(tables.Column):
    def render(self, value: Any) -> str:
        return display.text(value)


_WRAPS = {"td": {"class": "text-wrap report-title"}}


class Results(tables.Table):
    kind = KindColumn(verbose_name=_("Result"), linkify=True, attrs=_WRAPS)
    label = CoversColumn(verbose_name=_("Covers"), attrs=_WRAPS)
    number = tables.Column(verbose_name=_("Report number"), default=_("Not issued"))
    stale = tables.Column(verbose_name=_("Status"))
    created_at = TimeColumn(verbose_name=_("Computed on"))

    def value_stale(self, record: Result) -> str:
        if not record.current:
            return gettext("Replaced") if record.stale else gettext("Holds, but not the latest")
        return gettext("Out of date") if record.stale else gettext("Up to date")

    def render_stale(self, record: Result) -> str:
        look = "replaced" if not record.current else "stale" if record.stale else "done"
        return format_html('<span class="state state-{}">{}</span>', look, self.value_stale(record))


class Reports(tables.Table):
    number = tables.Column(verbose_name=_("Report number"), linkify=True)
    kind = KindColumn(verbose_name=_("Result"), accessor="result__kind", attrs=_WRAPS)
    label = CoversColumn(verbose_name=_("Covers"), accessor="result__label", attrs=_WRAPS)
    standing = tables.Column(verbose_name=_("Status"), order_by=("superseded_by", "result__stale"))
    issued_by = tables.Column(verbose_name=_("Issued by"), order_by="issued_by__name")
    issued_at = TimeColumn(verbose_name=_("Issued on"))
    fingerprint = tables.Column(verbose_name=_("Fingerprint"), visible=False)

    def value_standing(self, value: Standing) -> str:
        return str(value.label)

    def render_standing(self, record: IssuedReport) -> str:
        return render_to_string("reports/status.html", {"report": record})


def _kind_filter(rows: QuerySet[Any], path: str) -> django_filters.Filter:
    kinds = rows.order_by(path).values_list(path, flat=True).distinct()
    choices = [(kind, say(calculation(kind).title)) for kind in kinds]
    return django_filters.ChoiceFilter(
        field_name=path, label=_("Result"), choices=choices, empty_label=_("All")
    )


def _list(
    request: HttpRequest, title: str, shape: type[tables.Table], filters: Any, template: str
) -> HttpResponseBase:
    table = shape(listing.matching(filters), default=display.MISSING)
    if (suffix := request.GET.get("export")) in listing.EXPORT_FORMATS:
        headers, *rows = table.as_values()
        return listing.spreadsheet(title, headers, rows, suffix)
    listing.paged(table, request)
    empty = not table.paginator.count and not filters.form.has_changed()
    return render(request, template, {"title": title, "table": table, "filters": filters, "empty": empty})


def _numbered(word: str) -> Q:
    return Q(pk__in=IssuedReport.objects.filter(number__icontains=word).values("result"))


@member()
def results(request: HttpRequest, access: Access) -> HttpResponseBase:
    numbers = IssuedReport.objects.filter(result=OuterRef("pk")).order_by("-pk").values("number")[:1]
    rows = Result.objects.visible_to(access).brief().annotate(number=Subquery(numbers)).order_by("-pk")
    conditions: dict[str, dict[str, Any]] = {
        "unissued": {"stale": False, "number": None},
        "stale": {"stale": True, "current": True},
        "replaced": {"current": False},
    }
    choices = [("unissued", _("Not issued")), ("stale", _("Out of date")), ("replaced", _("Replaced"))]
    filters = {
        "q": listing.search_filter(("label",), also=_numbered),
        "kind": _kind_filter(rows, "kind"),
        "status": django_filters.ChoiceFilter(
            label=_("Status"),
            choices=choices if access.can_edit else choices[::2],
            empty_label=_("All the latest"),
            method=lambda queryset, name, value: queryset.filter(**conditions[value]),
        ),
    }
    if request.GET.get("status") != "replaced":
        rows = rows.filter(current=True)
    return _list(
        request,
        gettext("Results"),
        Results,
        listing.filtered(rows, request.GET, filters),
        "reports/results.html",
    )


@member()
def reports(request: HttpRequest, access: Access) -> HttpResponseBase:
    rows = IssuedReport.objects.of(access.programme).order_by("-pk")
    filters = {
        "q": listing.search_filter(("number", "result__label", "fingerprint")),
        "kind": _kind_filter(rows, "result__kind"),
        "standing": django_filters.ChoiceFilter(
            label=_("Status"),
            choices=Standing.choices,
            empty_label=_("All"),
            method=lambda queryset, name, value: queryset.standing(value),
        ),
    }
    filtered = listing.filtered(rows, request.GET, filters)
    return _list(request, gettext("Issued reports"), Reports, filtered, "reports/reports.html")
