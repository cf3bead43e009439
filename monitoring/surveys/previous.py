"""Earlier years' values, shown beside what is entered so that a slip is seen on the spot."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from monitoring.core.models import Access, State
from monitoring.methods.soil import SOM_PER_SOC
from monitoring.methods.stats import mean
from monitoring.sheets.layouts import surveys as layout
from monitoring.surveys.models import Profile, Quadrat
from monitoring.surveys.producers import layer_rows

Values = Mapping[str, Any]
# The factor by which a value may differ from the last survey's before it is pointed out.
SLIP_RATIOS = {
    **dict.fromkeys(("soc_g_kg", "som_g_kg"), 1.5),
    **dict.fromkeys(("bulk_density_g_cm3", "ring_dry_mass_g"), 1.2),
    **dict.fromkeys(("cover_percent", "shoot_g_m2", "root_g_m2", "litter_g_m2"), 3.0),
    "root_depth_cm": 1.0,
}


def layer_key(row: Values) -> str:
    return f"{row['top_cm']:g}-{row['bottom_cm']:g}"


def layer_values(row: Values) -> dict[str, float | None]:
    carbon = layout.carbon_g_kg(row)
    return {
        "soc_g_kg": carbon,
        "som_g_kg": None if carbon is None else carbon * SOM_PER_SOC,
        "bulk_density_g_cm3": layout.bulk_density_g_cm3(row),
        "ring_dry_mass_g": row.get("ring_dry_mass_g"),
        "gravel_percent": row.get("gravel_percent"),
    }


def is_slip(name: str, value: float | None, before: float | None) -> bool:
    if value is None or before is None or name not in SLIP_RATIOS:
        return False
    return max(value, before) > SLIP_RATIOS[name] * min(value, before)


def _by_year(rows: Iterable[tuple[Values, str, Values]]) -> list[dict[str, Any]]:
    """From (row, layer or "", values): each year's means at its points and over the site, latest first."""
    found: dict[tuple[int, str | None, str, str], list[float]] = defaultdict(list)
    years: dict[int, dict[str, Any]] = {}
    for row, layer, values in rows:
        year = years.setdefault(row["year"], {"year": row["year"], "points": {}, "site": {}})
        year["points"].setdefault(row["point"], {"permanent": row["permanent"], "values": {}})
        for name, value in values.items():
            for point in (row["point"], None) if value is not None else ():
                found[row["year"], point, layer, name].append(value)
    for (when, point, layer, name), numbers in found.items():
        holder = years[when]["site"] if point is None else years[when]["points"][point]["values"]
        holder.setdefault(layer, {})[name] = float(f"{mean(numbers):.4g}")
    return [years[year] for year in sorted(years, reverse=True)]


def _finished(model: Any, access: Access, site_id: int) -> list[Any]:
    visits = model.objects.visible_to(access).filter(
        site=site_id, state__in=(State.SUBMITTED, State.APPROVED)
    )
    return list(visits.select_related("site").order_by("pk"))


def earlier_profiles(access: Access, site_id: int) -> list[dict[str, Any]]:
    rows = layer_rows(_finished(Profile, access, site_id))
    return _by_year((row, layer_key(row), layer_values(row)) for row in rows)


def earlier_quadrats(access: Access, site_id: int) -> list[dict[str, Any]]:
    rows = (quadrat.input_row() for quadrat in _finished(Quadrat, access, site_id))
    return _by_year((row, "", {c.key: row.get(c.key) for c in layout.PLANT_VALUES}) for row in rows)


def earlier(access: Access, site_id: int) -> dict[str, Any]:
    """For the entry forms' script, online or taken along."""
    return {
        "profile": earlier_profiles(access, site_id),
        "quadrat": earlier_quadrats(access, site_id),
        "ratios": SLIP_RATIOS,
    }


def last_survey(years: Iterable[Values], point: str, before: int) -> dict[str, Any] | None:
    """The latest earlier year: the point's own values if it is permanent, else the site's means."""
    for year in years:
        if year["year"] < before:
            own = year["points"].get(point)
            values = own["values"] if own and own["permanent"] else year["site"]
            return {"year": year["year"], "own": values is not year["site"], "values": values}
    return None
