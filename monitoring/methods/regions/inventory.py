"""The soil-type inventory (Jin et al., 土壤有机碳密度及储量的统计研究, §2.2)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.outcome import scaled, treatment_mean
from monitoring.methods.stats import Estimate, mean_estimate, weighted_sum

T_HM2_PER_KG_M2 = 10
AREA_ROUNDING = 0.001  # survey tables round each area


@dataclass(frozen=True)
class SoilUnit:
    """A genus (土属), or with `genus` None a whole subgroup (亚类). Density is in kg C/m²."""

    soil_group: str | None
    subgroup: str
    genus: str | None
    area_hm2: float
    density: Estimate | None


@dataclass(frozen=True)
class Subgroup:
    """`members` are the positions of the units that give its density, `area_from` those of its area."""

    soil_group: str | None
    name: str
    area_hm2: float
    density: Estimate
    members: list[int]
    area_from: list[int]

    @property
    def stock(self) -> Estimate:
        """t C = area [hm²] × density [kg/m²] × 10."""
        return scaled(self.density, self.area_hm2 * T_HM2_PER_KG_M2)


def profile_density(by_site: Mapping[str, Sequence[float]]) -> Estimate:
    """Sites are the replicates where there are several; otherwise the one site's profiles are."""
    groups = list(by_site.values())
    return mean_estimate(groups[0]) if len(groups) == 1 else treatment_mean(by_site)


def _subgroup(units: Mapping[int, SoilUnit], notes: list[Note]) -> Subgroup:
    first = next(iter(units.values()))
    name = first.subgroup
    if len({unit.genus for unit in units.values()}) < len(units):
        raise Refusal(note("regions.repeated_soil", subgroup=name))
    whole = [index for index, unit in units.items() if unit.genus is None]
    members = [index for index in units if index not in whole] or whole
    if whole and members != whole and units[whole[0]].density is not None:
        raise Refusal(note("regions.density_twice", subgroup=name))
    known = []
    for unit in (units[index] for index in members):
        if unit.density is None:
            raise Refusal(note("regions.no_density", unit=unit.genus or name))
        known.append((unit.area_hm2, unit.density))
    surveyed = math.fsum(area for area, _ in known)
    area = units[whole[0]].area_hm2 if whole else surveyed
    if surveyed > area * (1 + AREA_ROUNDING):
        raise Refusal(note("regions.genera_beyond", subgroup=name, genera=surveyed, area=area))
    if surveyed < area * (1 - AREA_ROUNDING):
        notes.append(note("regions.genera_partial", subgroup=name, percent=100 * surveyed / area))
    density = weighted_sum([(part / surveyed, density) for part, density in known])
    return Subgroup(first.soil_group, name, area, density, members, whole or members)


def subgroups(units: Sequence[SoilUnit]) -> tuple[list[Subgroup], list[Note]]:
    """Each subgroup's area and carbon density, and notes on those that their genera cover only in part.

    T = Σ A × T_genus / Σ A over the subgroup's genera. The subgroup's own row may give its area.

    Source: Jin et al. (2001) §2.2.

    Args:
        units: genera or whole subgroups, with areas in hm² and densities in kg C/m².
    """
    if not units:
        raise Refusal(note("regions.no_soils"))
    grouped: dict[tuple[str | None, str], dict[int, SoilUnit]] = {}
    for index, unit in enumerate(units):
        grouped.setdefault((unit.soil_group, unit.subgroup), {})[index] = unit
    if split := [name for group, name in grouped if group and (None, name) in grouped]:
        raise Refusal(note("regions.soil_group_missing", subgroups=split))
    notes: list[Note] = []
    return [_subgroup(members, notes) for members in grouped.values()], notes


def total_stock(parts: Sequence[Subgroup]) -> Estimate:
    """The soil carbon of a region, in t C. The subgroups' errors count as independent.

    M = Σ A × T × 10, since 1 kg/m² is 10 t/hm².

    Source: Jin et al. (2001) §2.2.

    Args:
        parts: from `subgroups`, each with its area A in hm² and its density T in kg C/m².
    """
    return weighted_sum([(1, part.stock) for part in parts])
