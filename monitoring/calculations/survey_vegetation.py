"""Rows of a quadrats table, as the plant carbon of one site in one year."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from monitoring.calculations.quadrat_indicators import measured_quadrats
from monitoring.calculations.schemas.surveys import QuadratCarbon, VisitName
from monitoring.methods.ecosystem import PLANT_POOLS, plant_density_t_c_ha
from monitoring.methods.notes import Note, note
from monitoring.methods.survey_design import quadrat_notes, season_notes
from monitoring.sheets.layouts.surveys import year_of
from monitoring.sheets.spec import Values


@dataclass
class Vegetation:
    pools: dict[str, dict[str, float]] = field(default_factory=dict)  # pool → quadrat → t C/hm²
    assumed: set[str] = field(default_factory=set)  # pools in which some carbon share is assumed
    root_depth_cm: float | None = None
    permanent: set[str] = field(default_factory=set)
    quadrats: list[QuadratCarbon] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def counted_root_depth_cm(quadrats: Iterable[Values]) -> float | None:
    """The commonest depth of root sampling, and of those the deepest. "Not recorded" counts as one depth."""
    depths = Counter(row.get("root_depth_cm") for row in quadrats if row.get("root_g_m2") is not None)
    return max(depths, key=lambda depth: (depths[depth], depth or 0), default=None)


def design_notes(year: int | None, rows: Sequence[Values]) -> list[Note]:
    """Where one site's quadrats of a year depart from the standard in number, spacing or season."""
    positions = {
        row["point"]: (row["latitude"], row["longitude"])
        for row in rows
        if row.get("latitude") is not None and row.get("longitude") is not None
    }
    months = (int(row["date"][5:7]) for row in rows if row.get("date"))
    return [*quadrat_notes(year, len(rows), positions), *season_notes("vegetation", year, months)]


def _read(year: int | None, rows: dict[int, Values], assumed_share: float) -> Vegetation:
    vegetation = Vegetation(root_depth_cm=counted_root_depth_cm(rows.values()))
    other_depth = []
    for index, row in rows.items():
        point, carbon = row["point"], {}
        for pool in PLANT_POOLS:
            mass, percent = row.get(f"{pool}_g_m2"), row.get(f"{pool}_carbon_percent")
            if mass is None:
                continue
            if pool == "root" and row.get("root_depth_cm") != vegetation.root_depth_cm:
                other_depth.append(point)
                continue
            if percent is None:
                vegetation.assumed.add(pool)
            carbon[pool] = plant_density_t_c_ha(mass, assumed_share if percent is None else percent / 100)
            vegetation.pools.setdefault(pool, {})[point] = carbon[pool]
        if row.get("permanent"):
            vegetation.permanent.add(point)
        name: VisitName = {"site": row["site"], "point": point, "year": year, "record": row.get("record")}
        vegetation.quadrats.append({**name, "row": index, "t_c_ha": carbon})

    if other_depth:
        vegetation.notes.append(note("surveys.other_root_depth", year=year, points=other_depth))
    if "root" in vegetation.pools and vegetation.root_depth_cm is None:
        vegetation.notes.append(note("surveys.no_root_depth", year=year))
    if pools := [pool for pool in PLANT_POOLS if pool in vegetation.assumed]:
        vegetation.notes.append(note("surveys.share_assumed", year=year, pools=pools, share=assumed_share))
    vegetation.notes += design_notes(year, list(rows.values()))
    return vegetation


def gather_vegetation(
    rows: Iterable[Values], assumed_share: float, species: Iterable[Values] = ()
) -> dict[str, dict[int | None, Vegetation]]:
    """Site → year → vegetation."""
    grouped: dict[str, dict[int | None, dict[int, Values]]] = {}
    for index, quadrat in enumerate(measured_quadrats(rows, species)):
        row = quadrat.with_masses
        site, year = row["site"], year_of(row)
        grouped.setdefault(site, {}).setdefault(year, {})[index] = row
    return {
        site: {year: _read(year, indexed, assumed_share) for year, indexed in years.items()}
        for site, years in grouped.items()
    }
