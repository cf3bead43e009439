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

    dry = fresh_g × subsample_dry_g / subsample_fresh_g, all in g: the subsample's dry share stands for the whole.

    >>> dried_g(300, 100, 40)
    120.0
    """
    return fresh_g * subsample_dry_g / subsample_fresh_g


def cored_area_m2(corer_cm: float, cores: int) -> float:
    """The ground that `cores` cores of this inner diameter took together, in m².

    area = cores × π × corer_cm² / 4 / 10,000, with the diameter in cm.
    """
    return cores * math.pi * corer_cm**2 / 4 / CM2_PER_M2


def shannon(amounts: Iterable[float]) -> float:
    """H = −Σ p ln p, where p is each species' share of the amounts (Shannon 1948, with natural logarithms).

    The amounts are in any one unit, such as g/m² or % cover. One of 0 adds nothing.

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
    """(treated last − first) − (reference last − first). Rain moves both, so it cancels."""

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
    """A difference in % of the reference's mean, unless that is 0."""
    base = mean(list(reference))
    return 100 * gap / base if base else None
