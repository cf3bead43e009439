"""Whether a treatment changed anything, and what the design could have detected.

No standard covers this. Tests are two-sided at α = 0.05, with a power of 0.8.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from monitoring.methods.stats import Estimate, mean, mean_estimate, t_quantile, weighted_sum

POWER = 0.8
MOST_POINTS = 100_000
_ROUNDING_ERROR = 1e-9

Verdict = Literal["gain", "loss", "not_detectable", "unknown"]


def has_scatter(estimate: Estimate) -> bool:
    """Replicates that agree exactly are copies, and say nothing of the error."""
    return estimate.se is not None and estimate.se > _ROUNDING_ERROR


def verdict(effect: Estimate) -> Verdict:
    """Whether an effect is a gain, a loss or not detectable.

    Rule: a gain has its whole 95% interval above 0, and a loss has it below. Without an interval, or where
    the replicates agree exactly, the verdict is "unknown".

    Source: Student's two-sided test at α = 0.05. None of the standards covers it.

    Args:
        effect: a treated site less its reference, in any unit.
    """
    if effect.ci95 is None or not has_scatter(effect):
        return "unknown"
    low, high = effect.ci95
    return "gain" if low > 0 else "loss" if high < 0 else "not_detectable"


def is_density_artefact(fixed_depth: Estimate, equal_mass: Estimate) -> bool:
    """Fixed depth shows a change, most of which goes at equal soil mass, taking the verdict with it."""
    apparent = verdict(fixed_depth)
    if apparent not in ("gain", "loss") or verdict(equal_mass) == apparent:
        return False
    return equal_mass.value / fixed_depth.value < 0.5


def _detectable(se: float, df: float) -> float:
    return (t_quantile(0.975, df) + t_quantile(POWER, df)) * se


def detectable_change(effect: Estimate) -> float | None:
    """The smallest true effect that this design detects four times in five, or None if that is unknown.

    change = (t(0.975, df) + t(0.8, df)) × SE, in the effect's unit.

    Source: the usual approximation to the power of Student's test. None of the standards covers it.

    Args:
        effect: gives SE and df, in any unit.
    """
    if effect.se is None or effect.df is None or not has_scatter(effect):
        return None
    return _detectable(effect.se, effect.df)


def replicates_needed(parts: Sequence[Estimate], target: float) -> int | None:
    """The size that each independent sample in an effect needs for `target` to be detectable.

    None where the scatter is unknown, or no size up to `MOST_POINTS` is enough.
    """
    if not has_scatter(weighted_sum([(1, part) for part in parts])):
        return None
    variances = [(part.se or 0.0) ** 2 * part.n for part in parts]
    total = math.fsum(variances)
    samples = total**2 / math.fsum(variance**2 for variance in variances)  # Welch's df is this × (n − 1)
    sizes = range(2, MOST_POINTS + 1)
    index = bisect_left(
        sizes, True, key=lambda n: _detectable((total / n) ** 0.5, samples * (n - 1)) <= target
    )
    return sizes[index] if index < len(sizes) else None


def independent_groups(pairs: Sequence[tuple[str, str]]) -> list[list[int]]:
    """Indices of (treated, reference) pairs, grouped so that no two groups share a site."""
    leader: dict[str, str] = {}

    def find(site: str) -> str:
        while leader.setdefault(site, site) != site:
            site = leader[site]
        return site

    for treated, reference in pairs:
        leader[find(treated)] = find(reference)
    groups: dict[str, list[int]] = {}
    for index, (treated, _) in enumerate(pairs):
        groups.setdefault(find(treated), []).append(index)
    return list(groups.values())


def group_means(groups: Sequence[Sequence[int]], effects: Sequence[float]) -> list[float]:
    return [mean([effects[index] for index in group]) for group in groups]


def replicate_effects(pairs: Sequence[tuple[str, str]], effects: Sequence[float]) -> list[float]:
    """Treated sites that share a reference share its error, so together they are one replicate."""
    return group_means(independent_groups(pairs), effects)


def activity_effect(pairs: Sequence[tuple[str, str]], effects: Sequence[float]) -> Estimate:
    """The mean effect with sites, not points, as replicates."""
    return mean_estimate(replicate_effects(pairs, effects))


def treatment_mean(by_site: Mapping[str, Sequence[float]]) -> Estimate:
    """The mean of a treatment's sites. Repeated results from one site are one replicate."""
    return mean_estimate([mean(values) for values in by_site.values()])


def scaled(estimate: Estimate, factor: float) -> Estimate:
    """An estimate times an exact factor, such as an area."""
    se = None if estimate.se is None else estimate.se * abs(factor)
    return replace(estimate, value=estimate.value * factor, se=se)
