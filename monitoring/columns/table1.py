"""Table 1 on the page: the rows of the valid results, with their filters."""

from collections.abc import Mapping
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.columns.models import Deployment, InputRow
from monitoring.core import display, listing
from monitoring.core.i18n import choices_of, say
from monitoring.core.models import Programme
from monitoring.sheets.layouts.columns import TYPE
from monitoring.wording import column_table as words

FILTERS = ("q", "photosynthesis", "management", "pathway", "year")


def withheld(programme: Programme) -> int:
    """Deployments that were approved at some time, but are now under correction or not yet computed."""
    deployments = Deployment.objects.filter(programme=programme)
    stale = deployments.filter(input_rows__result__stale=True).distinct()
    return stale.count() + deployments.approved().filter(input_rows=None).count()


def table_filters(programme: Programme, data: Mapping[str, Any]) -> django_filters.FilterSet:
    rows = InputRow.objects.filter(deployment__programme=programme, result__stale=False, whole_column=False)
    searched = (
        "deployment__site__code",
        "deployment__site__name",
        "deployment__site__region",
        "deployment__code",
    )
    chosen = ("photosynthesis", "management", "year")
    in_use = list(rows.values_list(*chosen).distinct())  # one pass for the three drop-downs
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
    input_g_m2 = tables.Column(
        attrs={"cell": {"class": "number"}}, linkify=lambda record: record.result_url()
    )
    remarks = tables.Column(accessor="summary", orderable=False, attrs={"td": {"class": "remarks"}})

    def __init__(self, rows: QuerySet[InputRow]) -> None:
        order = ("deployment__site__code", "deployment__installed", "deployment", "top_cm", "pathway")
        super().__init__(rows.select_related("deployment__site").order_by(*order), default=display.MISSING)
        for column, header in zip(self.columns, words.HEADERS, strict=True):
            column.column.verbose_name = say(header)

    def render_layer(self, record: InputRow) -> str:
        return words.layer(record.summary)

    def render_input_g_m2(self, value: float) -> str:
        return f"{value:.2f}"

    def render_remarks(self, value: Mapping[str, Any]) -> str:
        return words.remarks(value, get_language())
