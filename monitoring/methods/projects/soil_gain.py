"""The soil's gain over the baseline, summed over strata, with its variance."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from monitoring.methods.notes import Refusal, note
from monitoring.methods.soil import Profile
from monitoring.methods.stats import CO2_PER_C, Estimate, mean, satterthwaite, variance

Scenario = Literal["project", "baseline"]
FEWEST_REPLICATES = 2


@dataclass(frozen=True)
class Sampled:
    """One stratum under one scenario. `changes` are each replicate's over the period, in t C/hm²."""

    stratum: str
    scenario: Scenario
    area_hm2: float
    changes: Mapping[Hashable, float]

    @property
    def n(self) -> int:
        return len(self.changes)

    @property
    def mean_t_c_ha(self) -> float:
        return mean(list(self.changes.values()))

    @property
    def sd_t_c_ha(self) -> float:
        return math.sqrt(variance(list(self.changes.values())))


@dataclass(frozen=True)
class Component:
    """An independent part of the variance: one sample, or all those that share replicates.

    `overlaps` counts the replicates that serve each combination of samples. Samples are given by position.
    """

    members: list[int]
    overlaps: Mapping[tuple[int, ...], int]
    variance: float
    df: int


@dataclass(frozen=True)
class SoilGain:
    """In t CO₂e/a. `totals` has one figure for each sample."""

    totals: list[float]
    project: float
    baseline: float
    gain: Estimate
    components: list[Component]


def reference_mass_t_ha(profiles: Iterable[Profile], depth_cm: float) -> float:
    """The mass of fine earth at which a stratum's profiles are compared, in t/hm².

    M = the greatest mass above the depth. Source: VM0042 v2.2 §8.2.1.6.

    Args:
        profiles: all the stratum's profiles, of both dates and both scenarios.
        depth_cm: the depth of the account, cm.
    """
    return max(profile.mass_t_ha(depth_cm) for profile in profiles)


def _linked(overlaps: Iterable[tuple[int, ...]]) -> list[set[int]]:
    groups: list[set[int]] = []
    for overlap in overlaps:
        touched = [group for group in groups if group.intersection(overlap)]
        groups = [group for group in groups if group not in touched] + [set(overlap).union(*touched)]
    return sorted(groups, key=min)


def _components(samples: Sequence[Sampled], years: float) -> list[Component]:
    served: dict[tuple[Scenario, Hashable], list[int]] = {}
    for index, sample in enumerate(samples):
        for replicate in sample.changes:
            served.setdefault((sample.scenario, replicate), []).append(index)
    overlaps = Counter(tuple(indices) for indices in served.values())
    spread = [CO2_PER_C / years * sample.area_hm2 * sample.sd_t_c_ha / sample.n for sample in samples]
    components = []
    for group in _linked(overlaps):
        own = {overlap: count for overlap, count in overlaps.items() if overlap[0] in group}
        total = math.fsum(count * sum(spread[i] for i in overlap) ** 2 for overlap, count in own.items())
        components.append(Component(sorted(group), own, total, min(samples[i].n for i in group) - 1))
    return components


def soil_gain(samples: Sequence[Sampled], years: float) -> SoilGain:
    """The project's change of soil carbon less the baseline's, in t CO₂e/a.

    S = (44/12) / x × Σ A mean(d); c = ((44/12) A / x)² var(d) / n; V = Σ c; df = V² / Σ c² / (n − 1).
    A control that serves several strata adds its shares A s / n before they are squared.
    Source: VM0042 v2.2 eq. 46–47 and 70–71, with Welch–Satterthwaite's degrees of freedom.

    Args:
        samples: each stratum's treated replicates and its controls, both with the project's area A in hm².
            Without controls the baseline is no change.
        years: the length x of the period, a.
    """
    if few := [sample for sample in samples if sample.n < FEWEST_REPLICATES]:
        raise Refusal(*(note(f"projects.few_{s.scenario}", stratum=s.stratum, count=s.n) for s in few))
    totals = [CO2_PER_C / years * sample.area_hm2 * sample.mean_t_c_ha for sample in samples]
    project, baseline = (
        math.fsum(total for total, sample in zip(totals, samples, strict=True) if sample.scenario == scenario)
        for scenario in ("project", "baseline")
    )
    components = _components(samples, years)
    gain = Estimate(
        project - baseline,
        sum(sum(component.overlaps.values()) for component in components),
        math.sqrt(math.fsum(component.variance for component in components)),
        satterthwaite((component.variance, component.df) for component in components),
    )
    return SoilGain(totals, project, baseline, gain, components)
