"""Earlier years' values, shown beside what is entered so that a slip is seen on the spot."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Count, prefetch_related_objects

from monitoring.calculations.quadrat_indicators import MeasuredQuadrat, SpeciesNames
from monitoring.calculations.survey_soil import Pit
from monitoring.core.models import Access, State
from monitoring.methods.notes import Note, note
from monitoring.methods.soil import SOM_PER_SOC
from monitoring.methods.stats import mean
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.spec import Column
from monitoring.surveys import checks
from monitoring.surveys.checks import SLIP_RATIOS
from monitoring.surveys.models import COUNTED, Layer, Profile, Quadrat, QuadratSpecies, Visit
from monitoring.surveys.pinyin import pinyin_spellings
from monitoring.surveys.producers import layer_rows

Values = Mapping[str, Any]
PLANTS_COMPARED = (*layout.PLANT_VALUES, layout.HEIGHT, layout.FRAME)
COMPARED = (layout.SOC, layout.BULK_DENSITY)
_LAYER_KEYS = ("top_cm", "bottom_cm", *(column.key for column in layout.MEASURED))
_FINISHED = (State.SUBMITTED, State.APPROVED)


class Beside(NamedTuple):
    now: float | None
    then: float | None
    slip: bool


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
    readings: dict[tuple[int, str | None, str, str], list[float]] = defaultdict(list)
    years: dict[int, dict[str, Any]] = {}
    for row, layer, values in rows:
        year = years.setdefault(row["year"], {"year": row["year"], "points": {}, "site": {}})
        year["points"].setdefault(row["point"], {"permanent": row["permanent"], "values": {}})
        for name, value in values.items():
            for point in (row["point"], None) if value is not None else ():
                readings[row["year"], point, layer, name].append(value)
    for (when, point, layer, name), numbers in readings.items():
        holder = years[when]["site"] if point is None else years[when]["points"][point]["values"]
        holder.setdefault(layer, {})[name] = float(f"{mean(numbers):.4g}")
    return [years[year] for year in sorted(years, reverse=True)]


def _profile_years(rows: Iterable[Values]) -> list[dict[str, Any]]:
    return _by_year((row, layer_key(row), layer_values(row)) for row in rows)


def _quadrat_years(quadrats: Iterable[Quadrat]) -> list[dict[str, Any]]:
    rows = (quadrat.measured().with_masses for quadrat in quadrats)
    return _by_year((row, "", {c.key: row.get(c.key) for c in PLANTS_COMPARED}) for row in rows)


def _finished(model: Any, access: Access, site_id: int) -> list[Any]:
    visits = model.objects.visible_to(access).filter(COUNTED, site=site_id, state__in=_FINISHED)
    return list(visits.select_related("site").order_by("pk"))


def earlier_profiles(access: Access, site_id: int) -> list[dict[str, Any]]:
    return _profile_years(layer_rows(_finished(Profile, access, site_id)))


def earlier_quadrats(access: Access, site_id: int) -> list[dict[str, Any]]:
    quadrats = _finished(Quadrat, access, site_id)
    prefetch_related_objects(quadrats, "species")
    return _quadrat_years(quadrats)


def earlier_species(access: Access, site_id: int) -> list[dict[str, Any]]:
    """Each year's species at the site, latest year first, and in it the most frequent first. Drafts count."""
    quadrats = Quadrat.objects.visible_to(access).filter(COUNTED, site=site_id)
    rows = QuadratSpecies.objects.filter(quadrat__in=quadrats).values_list("quadrat__year", "name")
    years = defaultdict(list)
    for year, name, _count in rows.annotate(times=Count("pk")).order_by("-quadrat__year", "-times", "name"):
        years[year].append(name)
    return [
        {"year": year, "names": names, "spellings": {name: pinyin_spellings(name) for name in names}}
        for year, names in years.items()
    ]


def earlier(access: Access, site_id: int) -> dict[str, Any]:
    """For the entry forms' script, online or taken along."""
    return {
        "profile": earlier_profiles(access, site_id),
        "quadrat": earlier_quadrats(access, site_id),
        "species": earlier_species(access, site_id),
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


def last_soil_survey(access: Access, profile: Profile) -> dict[str, Any] | None:
    """`last_survey` for one profile's page, which reads the layers of that survey alone."""
    earlier = Profile.objects.visible_to(access).filter(
        COUNTED, site=profile.site_id, state__in=_FINISHED, year__lt=profile.year
    )
    visits = list(earlier.values("id", "year", "point", "permanent"))
    if not visits:
        return None
    year = max(visit["year"] for visit in visits)
    latest = {visit["id"]: visit for visit in visits if visit["year"] == year}
    layers = Layer.objects.filter(profile__in=latest).order_by().values("profile_id", *_LAYER_KEYS)
    rows = (latest[layer["profile_id"]] | layer for layer in layers)
    return last_survey(_profile_years(rows), profile.point, profile.year)


def layers_beside(pit: Pit, last: Values | None) -> list[tuple[Values, int, list[Beside]]]:
    """For each layer: its first row, how many it has, and its mean of each of `COMPARED` beside the last survey's."""
    layers = []
    for indices in pit.by_layer.values():
        rows = [pit.rows[index] for index in indices]
        before = last["values"].get(layer_key(rows[0]), {}) if last else {}
        cells = []
        for column in COMPARED:
            values = [value for row in rows if (value := layer_values(row)[column.key]) is not None]
            now, then = mean(values) if values else None, before.get(column.key)
            cells.append(Beside(now, then, is_slip(column.key, now, then)))
        layers.append((rows[0], len(rows), cells))
    return layers


def plants_beside(quadrat: Quadrat, last: Values | None) -> list[tuple[Column, float | None, float, bool]]:
    """(quantity, now, then, whether they differ strongly) of what the last survey measured."""
    before = last["values"].get("", {}) if last else {}
    values = quadrat.measured().with_masses
    pairs = ((column, values[column.key], before.get(column.key)) for column in PLANTS_COMPARED)
    return [(c, now, then, is_slip(c.key, now, then)) for c, now, then in pairs if then is not None]


def _difference(column: Column, cell: Beside, last: Values, layer: str = "") -> Note:
    return note(
        "surveys.unlike_point" if last["own"] else "surveys.unlike_site",
        layer=layer,
        name=column.name._asdict(),
        now=float(f"{cell.now:.4g}"),
        then=cell.then,
        unit=column.unit,
        year=last["year"],
    )


def _profile_notes(profile: Profile, rows: Iterable[Values]) -> list[Note]:
    years = _profile_years(rows)
    if not (last := last_survey(years, profile.point, profile.year)):
        return []
    return [
        _difference(column, cell, last, f"{row['top_cm']:g}–{row['bottom_cm']:g} cm ")
        for row, _count, cells in layers_beside(profile.pit, last)
        for column, cell in zip(COMPARED, cells, strict=True)
        if cell.slip
    ]


def _quadrat_notes(quadrat: Quadrat, earlier: Iterable[Quadrat]) -> list[Note]:
    years = _quadrat_years(earlier)
    if not (last := last_survey(years, quadrat.point, quadrat.year)):
        return []
    beside = plants_beside(quadrat, last)
    return [_difference(column, Beside(now, then, slip), last) for column, now, then, slip in beside if slip]


def root_notes(quadrat: Quadrat, of_site: Iterable[Quadrat]) -> list[Note]:
    if quadrat.root_g_m2 is None and quadrat.root_dry_g is None:
        return []
    of_year = (other for other in of_site if other.year == quadrat.year)
    return checks.root_warnings(
        [MeasuredQuadrat(o.values(), {}, SpeciesNames()).with_masses for o in of_year]
    )


def _at_their_sites(visits: Sequence[Any]) -> dict[int, list[Any]]:
    sites, by_site = {visit.site_id: visit.site for visit in visits}, defaultdict(list)
    for other in type(visits[0]).objects.filter(COUNTED, site__in=sites).order_by("pk"):
        other.site = sites[other.site_id]
        by_site[other.site_id].append(other)
    return by_site


def _last_before(visit: Visit, of_site: Iterable[Any]) -> list[Any]:
    before = [other for other in of_site if other.year < visit.year and other.state in _FINISHED]
    year = max((other.year for other in before), default=None)
    return [other for other in before if other.year == year]


def _spelling_notes(visit: Visit, of_site: Iterable[Visit]) -> list[Note]:
    return list(visit.spelling_notes(other for other in of_site if other.state in _FINISHED))


def compare_profiles(profiles: Sequence[Profile]) -> dict[int, list[Note]]:
    """For the review queue: what each one's page shows beside the site's last survey."""
    of_sites = _at_their_sites(profiles)
    earlier = {profile.pk: _last_before(profile, of_sites[profile.site_id]) for profile in profiles}
    rows = defaultdict(list)
    for row in layer_rows(list({other for others in earlier.values() for other in others})):
        rows[row["record"]].append(row)
    return {
        profile.pk: _profile_notes(profile, (row for other in earlier[profile.pk] for row in rows[other.ref]))
        + _spelling_notes(profile, of_sites[profile.site_id])
        for profile in profiles
    }


def compare_quadrats(quadrats: Sequence[Quadrat]) -> dict[int, list[Note]]:
    of_sites = _at_their_sites(quadrats)
    earlier = {each.pk: _last_before(each, of_sites[each.site_id]) for each in quadrats}
    prefetch_related_objects(
        [*quadrats, *{other for others in earlier.values() for other in others}], "species"
    )
    return {
        each.pk: root_notes(each, of_sites[each.site_id])
        + _quadrat_notes(each, earlier[each.pk])
        + _spelling_notes(each, of_sites[each.site_id])
        for each in quadrats
    }
