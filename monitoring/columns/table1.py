"""Table 1 on the page: the rows of the valid results, with their filters."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.html import format_html, format_html_join
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.columns.models import Column, Deployment, InputRow
from monitoring.core.i18n import choices_of, say
from monitoring.core.models import Programme
from monitoring.core.ui import display
from monitoring.core.ui import tables as listing
from monitoring.formatting import number
from monitoring.sheets.layouts.columns import TYPE
from monitoring.wording import column_table as words

FILTERS = ("q", "photosynthesis", "management", "pathway", "year")


def withheld(programme: Programme) -> int:
    """Deployments that were approved at some time, but are now under correction or not yet computed."""
    deployments = Deployment.objects.filter(programme=programme)
    rows = InputRow.objects.filter(deployment=OuterRef("pk"))
    stale = deployments.filter(Exists(rows.filter(result__stale=True)))
    return stale.count() + deployments.approved().filter(~Exists(rows)).count()


def table_filters(programme: Programme, data: Mapping[str, Any]) -> django_filters.FilterSet:
    every = InputRow.objects.filter(deployment__programme=programme)
    rows = every.filter(result__stale=False)
    searched = (
        "deployment__site__code",
        "deployment__site__name",
        "deployment__site__region",
        "deployment__code",
    )
    chosen = ("photosynthesis", "management", "year")
    in_use = list(every.values_list(*chosen).distinct())  # one pass for the three drop-downs
    filters = {
        "q": listing.search_filter(searched),
        **{
            name: listing.value_filter(rows, name, sorted({row[n] for row in in_use})[:300])
            for n, name in enumerate(chosen)
        },
        "pathway": django_filters.ChoiceFilter(
            label=_("Pathway"), choices=choices_of(TYPE)[1:], empty_label=_("All")
        ),
    }
    return listing.filtered(rows, data, filters)


class Table1(tables.Table):
    site = tables.Column(
        accessor="deployment__site__code", linkify=lambda record: record.deployment.get_absolute_url()
    )
    photosynthesis = tables.Column()
    layer = tables.Column(
        accessor="top_cm", order_by=("top_cm", "bottom_cm"), attrs={"td": {"class": "text-nowrap"}}
    )
    management = tables.Column()
    input_g_m2 = tables.Column(attrs={"cell": {"class": "number"}})
    remarks = tables.Column(accessor="summary", orderable=False, attrs={"td": {"class": "remarks"}})

    def __init__(self, rows: QuerySet[InputRow]) -> None:
        order = (
            "deployment__site__code",
            "deployment__installed",
            "deployment",
            "pathway",
            "whole_column",
            "top_cm",
        )
        super().__init__(rows.select_related("deployment__site").order_by(*order), default=display.MISSING)
        for column, header in zip(self.columns, words.HEADERS, strict=True):
            column.column.verbose_name = say(header)

    def render_layer(self, record: InputRow) -> str:
        pathway, depths = words.layer_and_pathway(record.summary, get_language(), record.whole_column).split(
            "\n"
        )
        return format_html('<span><strong class="d-block">{}</strong> {}</span>', pathway, depths)

    def render_input_g_m2(self, value: float, record: InputRow | None = None) -> str:
        if record is None:
            return f"{value:.2f}"
        under = []
        if record.input_g_m2_a is not None:
            under.append(_("%(input).1f a year") % {"input": record.input_g_m2_a})
        lines = format_html_join("", '<span class="muted small d-block">{}</span>', zip(under))
        return format_html('<a href="{}">{}</a> g/m²{}', record.result_url(), number(value, 2), lines)

    @cached_property
    def _types(self) -> dict[int, dict[str, str]]:
        """Deployment → column → type, for the rows shown whose remarks name a column."""
        rows = (row.record for row in self.paginated_rows)
        named = {row.deployment_id for row in rows if any(map(words.names_column, row.summary["warnings"]))}
        types: dict[int, dict[str, str]] = {}
        for pk, code, kind in Column.objects.filter(deployment__in=named).values_list(
            "deployment", "code", "type"
        ):
            types.setdefault(pk, {})[code] = kind
        return types

    def render_remarks(self, value: Mapping[str, Any], record: InputRow | None = None) -> str:
        return words.remarks(value, get_language(), self._types.get(record.deployment_id) if record else None)
