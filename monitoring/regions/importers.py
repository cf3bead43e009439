"""Sheets of regions and their areas, each table of an account, and an assessment's whole workbook."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.core.i18n import say_lazily
from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import CHOSEN, SheetResource, Values
from monitoring.methods.notes import Note, note
from monitoring.regions.grids import TERM_LISTS
from monitoring.regions.models import ACCOUNTS, Account, Assessment, GrasslandArea, Region
from monitoring.sheets.layouts.region_rates import RASTERS
from monitoring.sheets.layouts.regions import AREAS_OF_REGIONS, REGIONS

_SAME_RECORD = ("grassland_type", "group", "site", "start_year", "end_year")
_AWAITED = object()  # in a row: its new region, to which other rows already point


class RegionReference(SheetResource):
    columns = {"name": "region"}
    creates = updates = False

    class Meta:
        model = Region
        import_id_fields = ("name",)
        fields = ("name",)


class ParentReference(RegionReference):
    """A stored region, or one that another row of the file adds."""

    columns = {"name": "parent"}

    @cached_property
    def row_of(self) -> dict[str, Values]:
        return {}

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        self.row_of.setdefault(row["name"], row)

    def applies(self, row: Values) -> bool:
        return bool(row.get("parent"))

    def narrow(self, matches: list[Any], row: Values) -> list[Any]:
        if matches or not (own := self.row_of.get(row["parent"])):
            return matches
        return [own.setdefault(_AWAITED, self.init_instance())]


class RegionResource(SheetResource):
    links = {"parent": ParentReference}
    create_instances: list[Region]

    class Meta:
        model = Region
        import_id_fields = ("name",)

    def init_instance(self, row: Values | None = None) -> Any:
        return (row or {}).get(_AWAITED) or super().init_instance(row)

    def bulk_create(self, *args: Any, **kwargs: Any) -> None:
        """One generation at a time, since a region needs its parent's id."""
        generations: dict[int, list[Region]] = {}
        for region in self.create_instances:
            generations.setdefault(len(region.ancestors()), []).append(region)
        for depth in sorted(generations):
            self.create_instances = generations[depth]
            super().bulk_create(*args, **kwargs)


class AreaResource(SheetResource):
    links = {"region": RegionReference}
    terms = {"grassland_type": "grassland_type"}

    class Meta:
        model = GrasslandArea
        import_id_fields = ("region", "grassland_type")


class LineResource(SheetResource):
    links = {"account": CHOSEN}

    def notes(self, named: Iterable[Any]) -> Iterator[Note]:
        """A row renamed in a corrected file is added beside the old one, and both would count."""
        ids = {line.pk for line in named}
        stored = self.rows[0][CHOSEN].lines(self.sheet.key) if self.rows else ()
        if others := [str(line) for line in stored if line.pk not in ids]:
            yield note(
                "regions.rows_stay", table=self.sheet.title._asdict(), count=len(others), rows=others[:8]
            )


def _feed(account: type[Account], key: str, optional: bool = False) -> Feed:
    """Monitoring records have no identity: alike rows are separate records, matched to stored ones in order."""
    model = account.line_model(key)
    sheet = model.sheet
    meta = type(
        "Meta", (), {"model": model, "import_id_fields": ("account", *(sheet.identity or _SAME_RECORD))}
    )
    declared: dict[str, Any] = {
        "Meta": meta,
        "terms": {name: lists for name, lists in TERM_LISTS.items() if name in sheet.by_key},
        "repeats": not sheet.identity,
    }
    return Feed(sheet, (type(f"{model.__name__}Resource", (LineResource,), declared),), optional)


IMPORTERS = (
    Importer(
        "regions",
        _("Regions"),
        _("One row for each region. Its parent may be stored already, or be anywhere in the same file."),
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
