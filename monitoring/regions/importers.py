"""Sheets of regions and their areas, each table of an account, and an assessment's whole workbook."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.core.i18n import say_lazily
from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import CHOSEN, SheetResource, Values
from monitoring.regions.grids import TERM_LISTS
from monitoring.regions.models import ACCOUNTS, Account, Assessment, GrasslandArea, Region
from monitoring.sheets.layouts.region_rates import RASTERS
from monitoring.sheets.layouts.regions import AREAS_OF_REGIONS, REGIONS

_SAME_RECORD = ("grassland_type", "group", "site", "start_year", "end_year")


class RegionReference(SheetResource):
    columns = {"name": "region"}
    creates = updates = False

    class Meta:
        model = Region
        import_id_fields = ("name",)
        fields = ("name",)


class ParentReference(RegionReference):
    columns = {"name": "parent"}

    def applies(self, row: Values) -> bool:
        return bool(row.get("parent"))


class RegionResource(SheetResource):
    links = {"parent": ParentReference}

    class Meta:
        model = Region
        import_id_fields = ("name",)


class AreaResource(SheetResource):
    links = {"region": RegionReference}
    terms = {"grassland_type": "grassland_type"}

    class Meta:
        model = GrasslandArea
        import_id_fields = ("region", "grassland_type")


def _feed(account: type[Account], key: str, optional: bool = False) -> Feed:
    """Monitoring records have no identity: alike rows are separate records, matched to stored ones in order."""
    model = account.line_model(key)
    sheet = model.sheet
    meta = type(
        "Meta", (), {"model": model, "import_id_fields": ("account", *(sheet.identity or _SAME_RECORD))}
    )
    declared: dict[str, Any] = {
        "Meta": meta,
        "links": {"account": CHOSEN},
        "terms": {name: lists for name, lists in TERM_LISTS.items() if name in sheet.by_key},
        "repeats": not sheet.identity,
    }
    return Feed(sheet, (type(f"{model.__name__}Resource", (SheetResource,), declared),), optional)


IMPORTERS = (
    Importer(
        "regions",
        _("Regions"),
        _("One row for each region. A parent must exist already, so import one level at a time."),
        Region,
        (Feed(REGIONS, (ParentReference, RegionResource)),),
    ),
    Importer(
        "grassland-areas",
        _("Grassland area by type"),
        _("One row for each grassland type of each region."),
        Region,
        (Feed(AREAS_OF_REGIONS, (RegionReference, AreaResource)),),
    ),
    Importer(
        "assessment",
        _("Assessment workbook"),
        _("All tables of a QX/T 810 assessment, one worksheet each. Create the assessment first."),
        Assessment,
        tuple(_feed(Assessment, key, optional=key != "types") for key in Assessment.tables),
        into_one=True,
    ),
)
TABLE_IMPORTERS = {
    (account, key): Importer(
        f"{account.slug}-{key}",
        say_lazily(sheet.title),
        _("The rows are added to the chosen account, or update its rows about the same thing."),
        account,
        (_feed(account, key),),
        into_one=True,
        offered=False,
    )
    for account in ACCOUNTS
    for key in account.tables
    if (sheet := account.line_model(key).sheet) is not RASTERS
}
