"""The stock-difference rate: 草地固碳速率监测技术规程 eq. 1; 草地土壤固碳核算技术规程 eq. 2."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from monitoring.methods.ecosystem import sum_of_means
from monitoring.methods.notes import Refusal, note
from monitoring.methods.soil import Profile, profile_density_t_c_ha
from monitoring.methods.soil_mass import carbon_at_mass_t_c_ha, paired_mass_t_ha, round_mass_t_ha
from monitoring.methods.stats import Estimate, mean_estimate, weighted_sum


def rate_t_c_ha_a(first_t_c_ha: float, second_t_c_ha: float, years: float) -> float:
    """The sequestration rate between two surveys, in t C/hm²/a. Positive means carbon gained.

    csr = (CD_t2 − CD_t1) / (t2 − t1)

    Source: 草地固碳速率监测技术规程 §4.2.5, eq. 1.

    Args:
        first_t_c_ha: CD_t1, the earlier carbon density, t C/hm².
        second_t_c_ha: CD_t2, the later one, t C/hm².
        years: t2 − t1, in years.
    """
    return (second_t_c_ha - first_t_c_ha) / years  # eq. 1


@dataclass(frozen=True)
class Change:
    """One pool's densities (point → t C/hm²) in two rounds. If paired, both have the same points."""

    first: Mapping[str, float]
    second: Mapping[str, float]
    years: float
    paired: bool

    @cached_property
    def series(self) -> list[dict[Any, float]]:
        """Independent samples whose means add up to the rate: one if paired, otherwise one a round."""
        if self.paired:
            return [{p: rate_t_c_ha_a(self.first[p], self.second[p], self.years) for p in self.first}]
        return [
            {(1, point): -value / self.years for point, value in self.first.items()},
            {(2, point): value / self.years for point, value in self.second.items()},
        ]

    @cached_property
    def parts(self) -> list[Estimate]:
        return [mean_estimate(list(values.values())) for values in self.series]

    @cached_property
    def rate(self) -> Estimate:
        """t C/hm²/a, with the paired t interval or Welch's."""
        return weighted_sum([(1, part) for part in self.parts])


def _compared(first: Mapping[str, Any], second: Mapping[str, Any], paired: bool) -> tuple[list[str], ...]:
    if not paired:
        return list(first), list(second)
    if shared := [point for point in first if point in second]:
        return shared, shared
    raise Refusal(note("surveys.no_shared_points"))


def pool_change(
    first: Mapping[str, float], second: Mapping[str, float], years: float, paired: bool
) -> Change:
    before, after = _compared(first, second, paired)
    return Change({p: first[p] for p in before}, {p: second[p] for p in after}, years, paired)


@dataclass(frozen=True)
class SoilChange:
    fixed_depth: Change
    equal_mass: Change
    masses_t_ha: Mapping[str, float]  # point → the fine-earth mass at which it is compared


def soil_change(
    first: Mapping[str, Profile], second: Mapping[str, Profile], years: float, depth_cm: float, paired: bool
) -> SoilChange:
    """A site's soil carbon rate in t C/hm²/a, at fixed depth and at the first round's fine-earth mass.

    rate = (mean later density − mean earlier density) / t. Times the area, it is the standard's ΔSCOP.

    At equal mass both rounds are read off their curves. Where the depth cuts a layer the curve differs from
    the proportional share, and setting one against the other would give an unchanged soil a rate.

    Source: 草地土壤固碳核算技术规程 §5.5.2, eq. 2. The rate at equal mass is an addition.

    Args:
        first: the earlier round's profiles, by point.
        second: the later round's.
        years: t, the years between them.
        depth_cm: the fixed depth, which also sets the mass, cm.
        paired: whether the points are permanent. If so, only those in both rounds count, each at its own
            mass, with a paired t interval. Otherwise all count at the round's mean mass, with Welch's
            interval.
    """
    before, after = _compared(first, second, paired)
    if paired:
        masses = {point: paired_mass_t_ha(first[point], second[point], depth_cm) for point in before}
    else:
        masses = dict.fromkeys([*before, *after], round_mass_t_ha(list(first.values()), depth_cm))
    return SoilChange(
        Change(
            {point: profile_density_t_c_ha(first[point], depth_cm) for point in before},
            {point: profile_density_t_c_ha(second[point], depth_cm) for point in after},
            years,
            paired,
        ),
        Change(
            {point: carbon_at_mass_t_c_ha(first[point], masses[point]) for point in before},
            {point: carbon_at_mass_t_c_ha(second[point], masses[point]) for point in after},
            years,
            paired,
        ),
        masses,
    )


def ecosystem_rate(changes: Sequence[Change]) -> Estimate:
    """The rates of several pools added up, allowing for pools measured at the same points."""
    if len(changes) == 1:
        return changes[0].rate
    return sum_of_means([values for change in changes for values in change.series])
