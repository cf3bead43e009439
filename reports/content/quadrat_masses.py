"""Workbook expressions for a quadrat's dry masses per m², from the cells that were weighed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import cast

from monitoring.calculations.quadrat_indicators import QuadratKey, quadrat_key
from monitoring.methods.vegetation import CM2_PER_M2
from monitoring.sheets.spec import Values
from reports.formulas import ref


def _cells(table: str, values: Values, row: int) -> dict[str, str]:
    return {key: ref(f"in.{table}.{key}", row) for key, value in values.items() if value is not None}


def _dry_g(weighed: Mapping[str, str], quadrat: Mapping[str, str]) -> str:
    if "dry_g" in weighed:
        return weighed["dry_g"]
    if "fresh_g" in weighed and {"subsample_dry_g", "subsample_fresh_g"} <= quadrat.keys():
        return f"{weighed['fresh_g']}*{quadrat['subsample_dry_g']}/{quadrat['subsample_fresh_g']}"
    return ""


def _root_area_m2(cells: Mapping[str, str]) -> str:
    if "root_area_cm2" in cells:
        return f"({cells['root_area_cm2']}/{CM2_PER_M2})"
    if {"corer_cm", "cores"} <= cells.keys():
        return f"({cells['cores']}*PI()*{cells['corer_cm']}^2/4/{CM2_PER_M2})"
    return ""


class MassFormulas:
    """Each expression is empty where the inputs give no mass."""

    def __init__(self, tables: Mapping[str, object]) -> None:
        self.quadrats = cast(Sequence[Values], tables.get("quadrats", ()))
        self.species = cast(Sequence[Values], tables.get("species", ()))

    @cached_property
    def _species_rows(self) -> dict[QuadratKey, list[int]]:
        rows = defaultdict(list)
        for index, values in enumerate(self.species):
            rows[quadrat_key(values)].append(index)
        return rows

    def of_species(self, row: int, quadrat_row: int) -> str:
        own = _cells("species", self.species[row], row)
        quadrat = _cells("quadrats", self.quadrats[quadrat_row], quadrat_row)
        if (grams := _dry_g(own, quadrat)) and "frame_m2" in quadrat:
            return f"{grams}/{quadrat['frame_m2']}"
        return own.get("dry_g_m2", "")

    def of_quadrat(self, row: int, pool: str) -> str:
        cells = _cells("quadrats", self.quadrats[row], row)
        if stated := cells.get(f"{pool}_g_m2"):
            return stated
        grams = _dry_g(cells, cells) if pool == "shoot" else cells.get(f"{pool}_dry_g")
        area = _root_area_m2(cells) if pool == "root" else cells.get("frame_m2")
        if grams and area:
            return f"{grams}/{area}"
        species = self._species_rows[quadrat_key(self.quadrats[row])] if pool == "shoot" else []
        terms = [term for index in species if (term := self.of_species(index, row))]
        return f"({'+'.join(terms)})" if terms else ""
