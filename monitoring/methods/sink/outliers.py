"""The outlier tests that QX/T 810 A.2.2 calls for: GB/T 4883 for normal samples, GB/T 6380 otherwise."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from monitoring.methods.stats import mean, t_quantile, variance

FLAG_LEVEL = 0.05
REMOVAL_LEVEL = 0.01
FEWEST_KEPT = 3
IRWIN_FROM = 31
_SAME = 1e-9  # %/a: rates closer than this differ by floating-point error alone

# n → the 95% and 99% points of the upper-tail statistic, from 10⁶ simulated type I samples of each size.
# fmt: off
EXTREME_VALUE_LIMITS = {
    5: (0.739, 0.849), 6: (0.681, 0.796), 7: (0.639, 0.756), 8: (0.608, 0.725), 9: (0.700, 0.789),
    10: (0.676, 0.767), 11: (0.655, 0.747), 12: (0.639, 0.731), 13: (0.624, 0.717), 14: (0.612, 0.705),
    15: (0.600, 0.693), 16: (0.590, 0.685), 17: (0.581, 0.675), 18: (0.572, 0.668), 19: (0.565, 0.660),
    20: (0.559, 0.654), 21: (0.553, 0.648), 22: (0.547, 0.642), 23: (0.540, 0.635), 24: (0.536, 0.632),
    25: (0.531, 0.627), 26: (0.527, 0.623), 27: (0.523, 0.619), 28: (0.519, 0.614), 29: (0.516, 0.611),
    30: (0.512, 0.607), 31: (3.005, 4.710), 32: (2.987, 4.688), 33: (2.974, 4.648), 34: (2.952, 4.637),
    35: (2.933, 4.585), 36: (2.933, 4.595), 37: (2.910, 4.554), 38: (2.903, 4.548), 39: (2.885, 4.527),
    40: (2.872, 4.486), 41: (2.862, 4.476), 42: (2.869, 4.469), 43: (2.844, 4.418), 44: (2.838, 4.437),
    45: (2.823, 4.398), 46: (2.823, 4.399), 47: (2.812, 4.382), 48: (2.804, 4.367), 49: (2.791, 4.336),
    50: (2.797, 4.342),
}
# fmt: on


@dataclass(frozen=True)
class Suspect:
    """The most extreme value of a sample of `n`, with its statistic and the limits at 0.05 and 0.01."""

    position: int
    test: Literal["grubbs", "dixon", "irwin"]
    n: int
    statistic: float
    limit_05: float
    limit_01: float


@dataclass(frozen=True)
class Outlier:
    """`outcome` is "removed", or why it stays: only "flagged", or beyond the "limit" on removals."""

    index: int
    suspect: Suspect
    outcome: Literal["removed", "flagged", "limit"]


def all_equal(values: Sequence[float]) -> bool:
    return max(values) - min(values) < _SAME


def grubbs_limit(n: int, level: float) -> float:
    """Critical value of the two-sided Grubbs statistic."""
    t = t_quantile(1 - level / (2 * n), n - 2)
    return (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t))


def grubbs(values: Sequence[float]) -> Suspect | None:
    """The value furthest from the mean, with its limits. None for under 3 values, or equal ones.

    G = max |x − mean| / s. Its limit at level α is (n − 1) / √n × √(t² / (n − 2 + t²)), where t is the 1 − α
    / 2n quantile with n − 2 degrees of freedom.

    Source: Grubbs's two-sided test, for QX/T 810—2025 A.2.2. It is not checked against GB/T 4883.

    Args:
        values: a group's rates, %/a.
    """
    n = len(values)
    if n < 3 or all_equal(values):
        return None
    centre = mean(values)
    position = max(range(n), key=lambda i: (abs(values[i] - centre), values[i]))
    statistic = abs(values[position] - centre) / math.sqrt(variance(values))
    return Suspect(
        position, "grubbs", n, statistic, grubbs_limit(n, FLAG_LEVEL), grubbs_limit(n, REMOVAL_LEVEL)
    )


def extreme_value(values: Sequence[float]) -> Suspect | None:
    """The highest value of a type I extreme-value sample, with its limits. None unless n is 5 to 50.

    With x sorted, Dixon's D = (x(n) − x(n−1)) / (x(n) − x(1)) serves to n = 8, and with x(n−2) in place of
    x(n−1) to n = 30. Above that, Irwin's I = (x(n) − x(n−1)) / s, where s leaves out both ends.

    Source: the upper-tail test for QX/T 810—2025 A.2.2. It is not checked against GB/T 6380: the limits come
    from simulation, and Irwin's statistic is unconfirmed.

    Args:
        values: a group's rates, %/a.
    """
    n = len(values)
    if n not in EXTREME_VALUE_LIMITS or all_equal(values):
        return None
    x = sorted(values)
    position = values.index(x[-1])
    if n < IRWIN_FROM:
        ratio = (x[-1] - x[-2 if n <= 8 else -3]) / (x[-1] - x[0])
        return Suspect(position, "dixon", n, ratio, *EXTREME_VALUE_LIMITS[n])
    if all_equal(x[1:-1]):
        return None
    gap = (x[-1] - x[-2]) / math.sqrt(variance(x[1:-1]))
    return Suspect(position, "irwin", n, gap, *EXTREME_VALUE_LIMITS[n])


def screen(values: Sequence[float], test: Callable[[Sequence[float]], Suspect | None]) -> list[Outlier]:
    """Flag at 0.05 and remove at 0.01: at most max(1, n // 10) values, and never down to fewer than 3."""
    kept = list(range(len(values)))
    fewest = max(FEWEST_KEPT, len(values) - max(1, len(values) // 10))
    outliers: list[Outlier] = []
    while (suspect := test([values[i] for i in kept])) and suspect.statistic > suspect.limit_05:
        index = kept[suspect.position]
        if suspect.statistic <= suspect.limit_01:
            return [*outliers, Outlier(index, suspect, "flagged")]
        if len(kept) <= fewest:
            return [*outliers, Outlier(index, suspect, "limit")]
        outliers.append(Outlier(index, suspect, "removed"))
        kept.remove(index)
    return outliers
