"""What the pages of profiles, quadrats and rounds add to a record's own, and the values of earlier years."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.custom.models import custom_fields
from monitoring.core.i18n import say
from monitoring.core.models import Access, Event
from monitoring.core.ui.tables import ValueColumn
from monitoring.sheets.layouts import surveys as layout
from monitoring.sites.models import Site
from monitoring.surveys import checks, previous
from monitoring.surveys.models import COUNTED, STANDARD_DEPTH_CM, Layer, Profile, Quadrat, Visit
from monitoring.surveys.views.quadrat_figures import quadrat_figures


class PointColumn(ValueColumn):
    """In a list, marks the excluded."""

    def __init__(self, model: type[Visit]) -> None:
        super().__init__(model, "point", linkify=True)

    def render(self, value: Any, record: Visit | None = None) -> str:
        return f"{value} · {Event.Action.EXCLUDE.label}" if record and record.excluded else str(value)


def profile_summary(profile: Profile) -> str:
    if preview := checks.preview_t_c_ha(profile.pit, STANDARD_DEPTH_CM):
        return f"0–{preview[0]:g} cm: {preview[1]:.1f} t C/hm²"
    return ""


def quadrat_summary(quadrat: Quadrat) -> str:
    measured = quadrat.measured()
    parts = [
        f"{say(layout.POOL_NAMES[pool])} {round(mass, 2):g} g/m²" for pool, mass in measured.masses.items()
    ]
    if quadrat.cover_percent is not None:
        parts.append(f"{say(layout.COVER.name)} {quadrat.cover_percent:g}%")
    if measured.species:
        parts.append(_("species: %(count)s") % {"count": len(measured.by_species)})
    return " · ".join(parts)


def profile_page(access: Access, profile: Profile) -> dict[str, Any]:
    pit = profile.pit
    last = previous.last_soil_survey(access, profile)
    own_fields = custom_fields(access.programme, Layer, retired=True)
    rows = [
        layer.values() | {own.key: own.value_of(layer) for own in own_fields}
        for layer in profile.stored_layers
    ]
    columns = (*layout.MEASURED, *(own.column for own in own_fields), Layer.sheet["ring_code"])
    entered = [column for column in columns if any(row.get(column.key) not in (None, "") for row in rows)]
    return {
        "preview": profile_summary(profile),
        "last": last,
        "compared": previous.COMPARED,
        "layers": previous.layers_beside(pit, last),
        "entered": entered,
        "samples": [(row, [row.get(column.key) for column in entered]) for row in rows],
    }


def quadrat_page(access: Access, quadrat: Quadrat) -> dict[str, Any]:
    last = previous.last_survey(
        previous.earlier_quadrats(access, quadrat.site_id), quadrat.point, quadrat.year
    )
    of_year = Quadrat.objects.visible_to(access).filter(COUNTED, site=quadrat.site_id, year=quadrat.year)
    return {
        "last": last,
        **quadrat_figures(access, quadrat),
        "compared": previous.plants_beside(quadrat, last),
        "root_notes": previous.root_notes(quadrat, of_year.order_by("pk")),
    }


@member(EDITORS)
def earlier_values(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """For the entry forms' script."""
    site = get_object_or_404(Site.objects.visible_to(access), pk=pk)
    return JsonResponse(previous.earlier(access, site.pk))
