from collections.abc import Mapping
from functools import partial
from typing import Any

import django_tables2 as tables
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import Gathered, Producer, register_producer
from monitoring.core.imports.importers import register_importer
from monitoring.core.kinds import KINDS, Kind, register_kind
from monitoring.core.models import Programme
from monitoring.core.templatetags.pages import fixed
from monitoring.core.ui.navigation import Entry, add_to_menu
from monitoring.regions import page_context
from monitoring.regions.descriptions import GUIDES
from monitoring.regions.forms import forms_of
from monitoring.regions.importers import IMPORTERS, TABLE_IMPORTERS
from monitoring.regions.models import Account, GrasslandArea, Region, RemoteSensing
from monitoring.regions.region_forms import RegionForm


class AreaColumn(tables.Column):
    def render(self, value: float) -> str:
        return fixed(value, 0)


def gather(model: type[Account], programme: Programme, params: Mapping[str, Any]) -> Gathered:
    accounts = model.objects.select_related(*KINDS[model.slug].related)
    return accounts.get(programme=programme, pk=params["account"]).gather_for_result()


REGION = register_kind(
    Kind(
        Region,
        {"edit": RegionForm},
        _(
            "A region is an administrative unit or a zone, with its grassland area by type. "
            "Every regional account is about one."
        ),
        columns=("name", "level", "parent", "division_code", "grassland_hm2"),
        extra_columns={
            "grassland_hm2": AreaColumn(
                _("Grassland (hm²)"), orderable=False, attrs={"cell": {"class": "number"}}
            )
        },
        search=("name", "division_code"),
        filters=("level", "parent"),
        ordering=("division_code", "name"),
        related=("parent",),
        prefetch=("grassland_areas", "children__grassland_areas"),
        parts={GrasslandArea: "region"},
        template="regions/region.html",
        context=page_context.region_page,
    )
)
for model, guide in GUIDES.items():
    register_kind(
        Kind(
            model,
            forms_of(model),
            format_lazy("{} {}", guide.question, guide.needs),
            columns=tuple(key for key in model.sheet.by_key if key != "remarks"),
            search=("name", "region__name"),
            filters=("region",),
            related=("region", "factor_set__region") if hasattr(model, "factor_set") else ("region",),
            parts={model.line_model(key): "account" for key in model.tables},
            template="regions/account.html",
            context=page_context.account_page,
            summary=page_context.account_summary,
        )
    )
    queue = "long" if model is RemoteSensing else "default"
    register_producer(Producer(model.calculation, partial(gather, model), queue=queue))
for importer in (*IMPORTERS, *TABLE_IMPORTERS.values()):
    register_importer(importer)
add_to_menu(Entry("regions", REGION), Entry("regions", "regions:accounts", _("Accounts")))
