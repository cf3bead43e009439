"""One quadrat's row and its species rows, as its dry masses and its other indicators."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from monitoring.calculations.schemas.vegetation import BasisJson, Indicator
from monitoring.methods.ecosystem import PLANT_POOLS
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.vegetation import shannon
from monitoring.sheets.cells import bare_code
from monitoring.sheets.layouts.surveys import dry_mass_g, weighed_g_m2, year_of
from monitoring.sheets.spec import Values

NOTABLE_DIFFERENCE = 0.1
_AMOUNTS = ("cover_percent", "height_cm", "count", "fresh_g", "dry_g", "dry_g_m2")
QuadratKey = tuple[str, int | None, str]  # site, year, quadrat


class Basis(NamedTuple):
    """How a value was obtained. Values on different bases are never averaged or compared."""

    frame_m2: float | None = None  # for richness and Shannon's H
    share_of: Literal["dry_mass", "cover"] | None = None  # for Shannon's H
    root_depth_cm: float | None = None
    summed: bool = False  # cover added up over species, which counts their overlap

    def as_json(self) -> BasisJson:
        return {
            "frame_m2": self.frame_m2,
            "share_of": self.share_of,
            "root_depth_cm": self.root_depth_cm,
            "summed": self.summed,
        }


class SpeciesNames:
    """A species list. It knows a name whatever its case, width and spaces, and by its Latin name."""

    def __init__(self, listed: Iterable[Values] = ()) -> None:
        rows = list(listed)
        by_latin = defaultdict(list)
        for row in rows:
            if row.get("latin_name") and not row.get("same_as"):
                by_latin[bare_code(row["latin_name"])].append(row)
        self._rows = {latin: alike[0] for latin, alike in by_latin.items() if len(alike) == 1}
        self._rows |= {bare_code(row["name"]): row for row in rows}

    def trail(self, name: str) -> list[Values]:
        """The entry of this name, then each entry that it was merged into."""
        trail: list[Values] = []
        row = self._rows.get(bare_code(name))
        while row is not None and row not in trail:
            trail.append(row)
            row = self._rows.get(bare_code(row["same_as"])) if row.get("same_as") else None
        return trail

    def accepted(self, name: str) -> str:
        """The name under which a species counts. One that is not listed counts as it is written."""
        trail = self.trail(name)
        return str(trail[-1].get("same_as") or trail[-1]["name"]) if trail else name

    def edible(self, name: str) -> bool | None:
        stated = [row["forage"] for row in self.trail(name) if row.get("forage")]
        return stated[-1] == "edible" if stated else None


@dataclass(frozen=True)
class Plant:
    """One species row of a quadrat."""

    row: int
    name: str
    edible: bool | None
    cover_percent: float | None
    mass: float | None  # dry, in g/m²


def _total(amounts: Sequence[float | None]) -> float | None:
    """A sum needs every one of its terms."""
    known = [amount for amount in amounts if amount is not None]
    return math.fsum(known) if known and len(known) == len(amounts) else None


def _is_absent(row: Values) -> bool:
    """A table may list every species for every quadrat, with zeros for those that were not there."""
    amounts = [row[key] for key in _AMOUNTS if row.get(key) is not None]
    return bool(amounts) and not any(amounts)


class MeasuredQuadrat:
    """`species` holds its rows of the species table, by their index there."""

    def __init__(self, values: Values, species: Mapping[int, Values], names: SpeciesNames) -> None:
        self.values, self.species, self._names = values, species, names
        self.frame_m2: float | None = values.get("frame_m2")

    def _mass_g_m2(self, row: Values) -> float | None:
        grams = dry_mass_g(self.values, row.get("fresh_g")) if row.get("dry_g") is None else row["dry_g"]
        if grams is None or self.frame_m2 is None:
            return row.get("dry_g_m2")
        return float(grams / self.frame_m2)

    @cached_property
    def plants(self) -> list[Plant]:
        return [
            Plant(
                index,
                self._names.accepted(row["species"]),
                self._names.edible(row["species"]) if row.get("edible") is None else row["edible"],
                row.get("cover_percent"),
                self._mass_g_m2(row),
            )
            for index, row in self.species.items()
            if not _is_absent(row)
        ]

    @cached_property
    def by_species(self) -> list[list[Plant]]:
        """Rows whose names were merged are one species."""
        grouped = defaultdict(list)
        for plant in self.plants:
            grouped[bare_code(plant.name)].append(plant)
        return list(grouped.values())

    def _species_sum(self, amount: str) -> float | None:
        """0 where every row says that its species was absent."""
        if self.plants:
            return _total([getattr(plant, amount) for plant in self.plants])
        rows = self.species.values()
        given = (self._mass_g_m2(row) if amount == "mass" else row.get(amount) for row in rows)
        return 0.0 if 0 in given else None

    @property
    def species_cover(self) -> float | None:
        return self._species_sum("cover_percent")

    def own_g_m2(self, pool: str) -> float | None:
        stated = self.values.get(f"{pool}_g_m2")
        return weighed_g_m2(self.values, pool) if stated is None else stated

    @cached_property
    def masses(self) -> dict[str, float]:
        """Pool → dry mass in g/m², for those measured. The quadrat's own total wins over its species."""
        masses = {pool: self.own_g_m2(pool) for pool in PLANT_POOLS}
        if masses["shoot"] is None:
            masses["shoot"] = self._species_sum("mass")
        return {pool: mass for pool, mass in masses.items() if mass is not None}

    @property
    def with_masses(self) -> Values:
        """Its row, as if every mass had been given per m²."""
        return {**self.values, **{f"{pool}_g_m2": mass for pool, mass in self.masses.items()}}

    def _shannon(self, amount: str) -> float | None:
        totals = [_total([getattr(plant, amount) for plant in rows]) for rows in self.by_species]
        return None if None in totals else shannon(total or 0.0 for total in totals)

    @property
    def edible_percent(self) -> float | None:
        total = self._species_sum("mass")
        if not total or self.unrated:
            return None
        return 100 * math.fsum(plant.mass or 0.0 for plant in self.plants if plant.edible) / total

    @property
    def unrated(self) -> list[str]:
        """The weighed species of which nobody has said whether they are edible."""
        return [plant.name for plant in self.plants if plant.edible is None and plant.mass]

    @property
    def awaits_drying(self) -> bool:
        rows = (self.values, *self.species.values())
        return "shoot" not in self.masses and any(row.get("fresh_g") is not None for row in rows)

    @property
    def is_bare(self) -> bool:
        cover = self.values.get("cover_percent")
        return not self.species and (self.masses.get("shoot") if cover is None else cover) == 0

    def indicators(self, species_surveyed: bool) -> dict[tuple[Indicator, Basis], float]:
        """Every value that it has. A bare quadrat has no species, if its survey recorded species at all."""
        plain = Basis()
        values: dict[tuple[Indicator, Basis], float | None] = {
            ("cover_percent", plain): self.values.get("cover_percent"),
            ("cover_percent", Basis(summed=True)): self.species_cover,
            ("height_cm", plain): self.values.get("height_cm"),
            ("shoot_g_m2", plain): self.masses.get("shoot"),
            ("root_g_m2", Basis(root_depth_cm=self.values.get("root_depth_cm"))): self.masses.get("root"),
            ("litter_g_m2", plain): self.masses.get("litter"),
            ("edible_percent", plain): self.edible_percent,
        }
        if self.species or (species_surveyed and self.is_bare):
            values["richness", Basis(self.frame_m2)] = len(self.by_species)
            values["shannon", Basis(self.frame_m2, "dry_mass")] = self._shannon("mass")
            values["shannon", Basis(self.frame_m2, "cover")] = self._shannon("cover_percent")
        return {key: value for key, value in values.items() if value is not None}

    def notes(self) -> Iterator[Note]:
        """Where its species rows disagree with it, or cannot be used."""
        own, added = self.own_g_m2("shoot"), self._species_sum("mass")
        if own is not None and added is not None and abs(added - own) > NOTABLE_DIFFERENCE * own:
            yield note("vegetation.total_differs", total=own, species=added)
        if self.awaits_drying:
            yield note("vegetation.awaits_drying")
        # Species overlap, so their covers may well add up to more than the total.
        cover, added = self.values.get("cover_percent"), self.species_cover
        largest = max((plant.cover_percent or 0.0 for plant in self.plants), default=0.0)
        if cover is not None and largest > cover:
            yield note("vegetation.cover_exceeded", total=cover, species=largest)
        elif cover is not None and added is not None and cover - added > NOTABLE_DIFFERENCE * cover:
            yield note("vegetation.cover_differs", total=cover, species=added)
        unweighed = [plant.name for plant in self.plants if plant.mass is None]
        if 0 < len(unweighed) < len(self.plants):
            yield note("vegetation.unweighed_species", names=unweighed)
        rows = (self.species[plant.row] for plant in self.plants if plant.mass is not None)
        if any(row.get("dry_g") is None and row.get("dry_g_m2") is None for row in rows):
            yield note("vegetation.shared_subsample")


def quadrat_key(row: Values) -> QuadratKey:
    return row["site"], year_of(row), row["point"]


def measured_quadrats(
    quadrats: Iterable[Values], species: Iterable[Values] = (), listed: Iterable[Values] = ()
) -> list[MeasuredQuadrat]:
    """One for each row of the quadrats table, in its order."""
    names = SpeciesNames(listed)
    rows: dict[QuadratKey, dict[int, Values]] = defaultdict(dict)
    for index, row in enumerate(species):
        rows[quadrat_key(row)][index] = row
    measured: dict[QuadratKey, MeasuredQuadrat] = {}
    for quadrat in quadrats:
        site, year, point = key = quadrat_key(quadrat)
        if key in measured:
            raise Refusal(note("surveys.repeated_quadrat", site=site, point=point, year=year))
        measured[key] = MeasuredQuadrat(quadrat, rows.get(key, {}), names)
    return list(measured.values())
