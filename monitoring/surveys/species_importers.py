"""A species list, and quadrats with one row for each species."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import RowProblem, SheetResource, Values, token
from monitoring.core.models import User
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import bare_code
from monitoring.sheets.layouts import species as layout
from monitoring.sheets.layouts.surveys import YEAR
from monitoring.sites.importers import SiteReference
from monitoring.surveys.importers import VisitResource, require_year
from monitoring.surveys.models import COUNTED, Quadrat, QuadratSpecies, Species
from monitoring.surveys.species import ListCheck, renew_species


class SpeciesResource(SheetResource):
    class Meta:
        model = Species
        import_id_fields = ("name",)

    @cached_property
    def _check(self) -> ListCheck:
        """Of the list as the file would leave it, so a row may be merged into a later one."""
        stored = [self.loader.known.get((Species, entry.pk), entry) for entry in self.get_queryset()]
        return ListCheck([*stored, *self.loader.added])

    def problems(self, instance: Any) -> Iterator[tuple[str, Note]]:
        yield from instance.problems()
        yield from self._check.problems(instance)


class WholeQuadratResource(VisitResource):
    columns = layout.TOTALS

    class Meta:
        model = Quadrat
        import_id_fields = ("site", "year", "point")


class QuadratSpeciesResource(SheetResource):
    links = {"quadrat": WholeQuadratResource}
    columns = {"name": "species"}

    class Meta:
        model = QuadratSpecies
        import_id_fields = ("quadrat", "name")

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        if not row.get("species") and layout.has_species_values(row):
            raise RowProblem("species", note("vegetation.no_species_name"))

    def applies(self, row: Values) -> bool:
        return bool(row.get("species"))

    def problems(self, instance: Any) -> Iterator[tuple[str, Note]]:
        yield from instance.problems()
        if instance.dry_g is not None and instance.quadrat.frame_m2 is None:
            yield "dry_g", note("vegetation.no_frame")
        others = self.loader.find(("quadrat",), (token(instance.quadrat),))
        if any(
            other is not instance and bare_code(other.name) == bare_code(instance.name) for other in others
        ):
            yield "name", note("vegetation.repeated_species", name=instance.name)


def _renew(entries: Sequence[Any], user: User) -> None:
    if entries:
        renew_species(entries[0].programme, entries, user)


SPECIES_LIST = Importer(
    "species-list",
    _("Species list"),
    _("One row for each species. A known name updates that entry, and a new one adds it."),
    Species,
    (Feed(layout.SPECIES_LIST, (SpeciesResource,)),),
    after=_renew,
)
QUADRAT_SPECIES = Importer(
    "quadrat-species",
    _("Quadrats by species"),
    _(
        "One row for each species in each quadrat, with a year or a date. Sites and quadrats are added as "
        "needed. A name that is not on the species list is kept."
    ),
    Quadrat,
    (
        Feed(
            layout.QUADRAT_SPECIES,
            (SiteReference, WholeQuadratResource, QuadratSpeciesResource),
            check=require_year,
        ),
    ),
    asks=(YEAR, layout.QUADRAT_SPECIES["frame_m2"]),
    exported=COUNTED,
)
