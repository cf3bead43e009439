"""What the pages of profiles, quadrats and rounds add to a record's own, and the values of earlier years."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404

from monitoring.core.access import EDITORS, member
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.methods.stats import mean
from monitoring.sheets.layouts import surveys as layout
from monitoring.sites.models import Site
from monitoring.surveys import checks, previous
from monitoring.surveys.models import STANDARD_DEPTH_CM, Profile, Quadrat

_COMPARED = (layout.SOC, layout.BULK_DENSITY)


def profile_summary(profile: Profile) -> str:
    if found := checks.preview_t_c_ha(profile.pit, STANDARD_DEPTH_CM):
        return f"0–{found[0]:g} cm: {found[1]:.1f} t C/hm²"
    return ""


def quadrat_summary(quadrat: Quadrat) -> str:
    masses = ((say(name), getattr(quadrat, f"{pool}_g_m2", None)) for pool, name in layout.POOL_NAMES.items())
    return " · ".join(f"{name} {mass:g} g/m²" for name, mass in masses if mass is not None)


def profile_page(access: Access, profile: Profile) -> dict[str, Any]:
    pit = profile.pit
    last = previous.last_survey(
        previous.earlier_profiles(access, profile.site_id), profile.point, profile.year
    )
    layers = []
    for indices in pit.by_layer.values():
        rows = [pit.rows[index] for index in indices]
        before = last["values"].get(previous.layer_key(rows[0]), {}) if last else {}
        cells = []
        for column in _COMPARED:
            values = [value for row in rows if (value := previous.layer_values(row)[column.key]) is not None]
            now, then = mean(values) if values else None, before.get(column.key)
            cells.append((now, then, previous.is_slip(column.key, now, then)))
        layers.append((rows[0], len(rows), cells))
    entered = [column for column in layout.MEASURED if any(column.key in row for row in pit.rows.values())]
    return {
        "preview": profile_summary(profile),
        "last": last,
        "compared": _COMPARED,
        "layers": layers,
        "entered": entered,
        "samples": [(row, [row.get(column.key) for column in entered]) for row in pit.rows.values()],
    }


def quadrat_page(access: Access, quadrat: Quadrat) -> dict[str, Any]:
    last = previous.last_survey(
        previous.earlier_quadrats(access, quadrat.site_id), quadrat.point, quadrat.year
    )
    before = last["values"].get("", {}) if last else {}
    pairs = ((column, getattr(quadrat, column.key), before.get(column.key)) for column in layout.PLANT_VALUES)
    return {
        "last": last,
        "compared": [
            (c, now, then, previous.is_slip(c.key, now, then)) for c, now, then in pairs if then is not None
        ],
    }


@member(EDITORS)
def earlier_values(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """For the entry forms' script."""
    site = get_object_or_404(Site.objects.visible_to(access), pk=pk)
    return JsonResponse(previous.earlier(access, site.pk))
