"""Columns of the list of quadrats."""

from typing import Any

import django_tables2
from django.db.models import F, OuterRef, QuerySet, Subquery, Sum, prefetch_related_objects
from django.db.models.functions import Coalesce, Pi

from monitoring.core.ui.tables import ValueColumn
from monitoring.methods.vegetation import CM2_PER_M2
from monitoring.surveys.models import Quadrat, QuadratSpecies


def _sort_keys(pool: str) -> list[Any]:
    """The database's own reckoning of a weighed mass per m². It only sorts: no figure is taken from it."""
    if pool == "litter":
        return [F("litter_dry_g") / F("frame_m2")]
    if pool == "root":
        area_cm2 = Coalesce("root_area_cm2", Pi() * F("corer_cm") * F("corer_cm") * F("cores") / 4)
        return [F("root_dry_g") / area_cm2 * CM2_PER_M2]
    species = QuadratSpecies.objects.filter(quadrat=OuterRef("pk")).order_by().values("quadrat")
    grams, per_m2 = (Subquery(species.annotate(sum=Sum(key)).values("sum")) for key in ("dry_g", "dry_g_m2"))
    dried = F("fresh_g") * F("subsample_dry_g") / F("subsample_fresh_g")
    return [Coalesce("dry_g", dried, grams) / F("frame_m2"), per_m2]


class MassColumn(ValueColumn):
    """A pool's dry mass per m², whether it was typed or follows from weighings."""

    def __init__(self, pool: str) -> None:
        super().__init__(Quadrat, f"{pool}_g_m2", empty_values=())
        self.pool = pool

    def render(self, value: Any, record: Any = None, table: django_tables2.Table = None) -> str:
        if value is None:
            prefetch_related_objects([row.record for row in table.paginated_rows], "species")
            mass = record.measured().masses.get(self.pool)
            value = None if mass is None else round(mass, 2)
        return super().render(value)

    def order(self, queryset: QuerySet[Quadrat], is_descending: bool) -> tuple[QuerySet[Quadrat], bool]:
        ranked = queryset.alias(mass=Coalesce(f"{self.pool}_g_m2", *_sort_keys(self.pool)))
        return ranked.order_by("-mass" if is_descending else "mass"), True
