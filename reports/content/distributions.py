"""Charts that stay legible however many sites or points there are."""

import math
from collections import Counter
from collections.abc import Sequence

from monitoring.text import Text
from reports.charts import Axis, Chart, Rule, Series
from reports.words import Words

MOST_NAMED = 30  # beyond this many, a chart shows how values are spread and names none
SITE_COUNT, POINT_COUNT = Text("Number of sites", "样地数"), Text("Number of points", "样点数")
_BINS = 20


def _round_step(span: float) -> float:
    """1, 2 or 5 times a power of ten, which cuts the span into at most `_BINS` parts."""
    power = 10.0 ** math.floor(math.log10(span / _BINS))
    return next(power * each for each in (1, 2, 5, 10) if span / (power * each) <= _BINS)


def histogram(
    title: Words, values: Sequence[float], quantity: Words, counted: Words, rules: Sequence[Rule] = ()
) -> Chart:
    step = _round_step(max(values) - min(values) or abs(values[0]) or 1)
    counts = Counter(math.floor(value / step) for value in values)
    bins = range(min(counts) - 1, max(counts) + 2)
    bars = Series("bars", [(index + 0.5) * step for index in bins], [counts[index] for index in bins])
    return Chart(title, Axis(quantity), Axis(counted, "integer"), [bars], rules)


def by_site(
    title: Words,
    names: Sequence[Words],
    values: Sequence[float],
    intervals: Sequence[Sequence[float] | None],
    quantity: Words,
    mark: float | None = None,
    marked: Words = "",
) -> Chart:
    """Each site with its interval, or a histogram of many. A line is drawn at `mark`."""
    if len(names) > MOST_NAMED:
        return histogram(
            title, values, quantity, SITE_COUNT, [] if mark is None else [Rule("x", mark, marked)]
        )
    return Chart(
        title,
        Axis(kind="category"),
        Axis(quantity),
        [Series("points", names, values, intervals=intervals)],
        [] if mark is None else [Rule("y", mark, marked)],
        horizontal=True,
        note=Text("Whiskers are 95% intervals.", "误差线为 95%置信区间。") if any(intervals) else "",
    )
