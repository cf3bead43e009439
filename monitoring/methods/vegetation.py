"""A quadrat's indicators, and their change beside a reference site. No standard covers this."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from monitoring.methods.comparability import are_unlike
from monitoring.methods.outcome import Verdict, verdict
from monitoring.methods.stats import Estimate, difference, mean, mean_estimate, weighted_sum

CM2_PER_M2 = 10_000


def dried_g(fresh_g: float, subsample_fresh_g: float, subsample_dry_g: float) -> float:
    """The dry mass of a harvest of which only a subsample was dried, in g.

    dry = fresh × subsample dry / subsample fresh: the subsample's dry share stands for the whole.

    Source: common field practice. None of the standards covers it.

    Args:
        fresh_g: the whole harvest as cut, g.
        subsample_fresh_g: the subsample before drying, g.
        subsample_dry_g: the subsample after drying, g.

    >>> dried_g(300, 100, 40)
    120.0
    """
    return fresh_g * subsample_dry_g / subsample_fresh_g


def cored_area_m2(corer_cm: float, cores: int) -> float:
    """The ground that a quadrat's root cores took together, in m².

    area = cores × π × diameter² / 4 / 10,000

    Source: the area of a circle. None of the standards covers it.

    Args:
        corer_cm: the corer's inner diameter, cm.
        cores: the number of cores that were weighed together.
    """
    return cores * math.pi * corer_cm**2 / 4 / CM2_PER_M2


def shannon(amounts: Iterable[float]) -> float:
    """Shannon's diversity index of a quadrat, which has no unit.

    H = −Σ p ln p, where p is each species' share of the amounts.

    Source: Shannon (1948), with natural logarithms.

    Args:
        amounts: one for each species, in any one unit, such as g/m² or % cover. One of 0 adds nothing.

    >>> round(shannon([5, 5]), 4)
    0.6931
    """
    positive = [amount for amount in amounts if amount > 0]
    total = math.fsum(positive)
    return math.fsum(amount / total * math.log(total / amount) for amount in positive)


@dataclass(frozen=True)
class SiteChange:
    """One indicator at one site in two years, each as quadrat → value.

    With `pairs`, those permanent quadrats alone count, each against itself.
    """

    first: Mapping[str, float]
    last: Mapping[str, float]
    pairs: Collection[str] | None = None

    def _counted(self, values: Mapping[str, float]) -> Sequence[float]:
        return [values[point] for point in (values if self.pairs is None else self.pairs)]

    @cached_property
    def start(self) -> Estimate:
        return mean_estimate(self._counted(self.first))

    @cached_property
    def end(self) -> Estimate:
        return mean_estimate(self._counted(self.last))

    def beyond(self, factor: float) -> Estimate:
        """last − factor × first. With a factor of 1 it is the plain change."""
        if self.pairs is None:
            return weighted_sum([(1, self.end), (-factor, self.start)])
        return mean_estimate([self.last[point] - factor * self.first[point] for point in self.pairs])


@dataclass(frozen=True)
class Effect:
    """What a treatment did to one indicator, in that indicator's unit.

    effect = (treated last − first) − (reference last − first). Rain moves both sites, so it cancels.

    Source: the before–after control–impact design. None of the standards covers it.

    Args:
        treated: the treated site's quadrats in the first and the last year.
        reference: the reference site's in the same years and the same unit.
    """

    treated: SiteChange
    reference: SiteChange

    @cached_property
    def estimate(self) -> Estimate:
        """With Welch's interval over the four groups, or over the changes of permanent quadrats."""
        return difference(self.treated.beyond(1), self.reference.beyond(1))

    @cached_property
    def started_unlike(self) -> bool:
        return are_unlike(self.treated.start, self.reference.start)

    @cached_property
    def proportional(self) -> Estimate | None:
        """What the treated site has beyond growing by the reference's factor, with a delta-method interval."""
        start = self.reference.start.value
        if start <= 0:
            return None
        factor, ratio = self.reference.end.value / start, self.treated.start.value / start
        return weighted_sum([(1, self.treated.beyond(factor)), (-ratio, self.reference.beyond(factor))])

    @cached_property
    def weather_may_explain(self) -> bool:
        """A wet year multiplies growth, so it adds more to whichever site had more to begin with.

        A few quadrats often miss an unequal start, so every verdict is checked, whatever the first year showed.
        """
        plain = verdict(self.estimate)
        if plain not in ("gain", "loss") or self.proportional is None:
            return False
        return verdict(self.proportional) != plain

    @property
    def verdict(self) -> Verdict:
        return "not_detectable" if self.weather_may_explain else verdict(self.estimate)


def percent_of(gap: float, reference: Iterable[float]) -> float | None:
    """A difference in % of the reference's mean, or None where that is 0.

    percent = 100 × gap / mean(reference)

    Source: this application's own. None of the standards covers it.

    Args:
        gap: treated less reference, in the indicator's unit.
        reference: the reference site's quadrats, in the same unit.
    """
    base = mean(list(reference))
    return 100 * gap / base if base else None
