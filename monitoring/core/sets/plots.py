"""The spread of a set's values by depth, beside the last round's, as coordinates for an inline SVG."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.sets.screening import Earlier, Screened, Values

Depth = tuple[float, ...]  # top and bottom; empty for what has no depth
MOST_LAYERS, MOST_YEARS = 12, 3
STANDARD_BOUNDS_CM = (0, 5, 10, 20, 30, 50, 100, 200)
LEFT, RIGHT, TOP, BAR_PITCH, LAYER_GAP = 66, 322, 22, 9, 9  # in a picture 340 wide


@dataclass(frozen=True)
class Bar:
    series: str  # its CSS class
    y: int
    x: list[int]  # of the least value, the quartiles and the greatest
    text: str


@dataclass(frozen=True)
class Plot:
    title: str
    height: int
    ticks: list[tuple[int, str]]
    layers: list[tuple[int, str]]
    bars: list[Bar]
    legend: list[tuple[str, str]]
    pooled: bool  # the layers were too many, and are pooled by the depth of their middles


def five_numbers(values: Sequence[float]) -> list[float]:
    """The least, the three quartiles by linear interpolation, and the greatest."""
    ordered, last = sorted(values), len(values) - 1
    places = (last * quarter / 4 for quarter in range(5))
    return [ordered[int(at)] + at % 1 * (ordered[math.ceil(at)] - ordered[int(at)]) for at in places]


def _standard(depth: Depth) -> Depth:
    index = max(1, bisect_left(STANDARD_BOUNDS_CM, sum(depth) / 2))
    return STANDARD_BOUNDS_CM[index - 1 : index + 1]


def _depth_name(depth: Depth) -> str:
    if len(depth) == 2:
        return "{:g}–{:g} cm".format(*depth)
    return f"> {depth[0]:g} cm" if depth else ""


def _ticks(greatest: float) -> list[float]:
    greatest = greatest if greatest > 0 else 1
    power = 10 ** math.floor(math.log10(greatest / 5))
    step = next(power * times for times in (1, 2, 5, 10) if power * times * 5 >= greatest)
    return [step * n for n in range(math.ceil(greatest / step) + 1)]


def _plot(title: str, by_depth: dict[Depth, dict[str, list[float]]], names: dict[str, str]) -> Plot:
    pooled = len(by_depth) > MOST_LAYERS
    layers: dict[Depth, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for depth, by_series in by_depth.items():
        for series, values in by_series.items():
            layers[_standard(depth) if pooled else depth][series] += values
    ticks = _ticks(max(max(values) for layer in layers.values() for values in layer.values()))

    def across(value: float) -> int:
        return round(LEFT + (RIGHT - LEFT) * max(value, 0) / ticks[-1])

    drawn = [series for series in names if any(series in layer for layer in layers.values())]
    y, labels, bars = TOP, [], []
    for depth, layer in sorted(layers.items()):
        labels.append((y + (LAYER_GAP + BAR_PITCH * len(drawn)) // 2 + 4, _depth_name(depth)))
        for series in drawn:
            y += BAR_PITCH
            if series in layer:
                numbers = five_numbers(layer[series])
                text = _("%(name)s: median %(median).3g, from %(low).3g to %(high).3g, n = %(count)s") % {
                    "name": f"{names[series]} {_depth_name(depth)}".strip(),
                    "median": numbers[2],
                    "low": numbers[0],
                    "high": numbers[4],
                    "count": len(layer[series]),
                }
                bars.append(Bar(series, y, [across(number) for number in numbers], text))
        y += LAYER_GAP
    legend = [(series, names[series]) for series in drawn]
    return Plot(title, y + 4, [(across(tick), f"{tick:g}") for tick in ticks], labels, bars, legend, pooled)


def _span(years: Iterable[int | None]) -> str:
    known = sorted({year for year in years if year})
    return "–".join(map(str, dict.fromkeys(known[:1] + known[-1:])))


def plots_of(records: Sequence[Screened], earlier: Sequence[Earlier]) -> Iterator[Plot]:
    """One for each quantity. Up to three years of the set are drawn apart."""
    for slug, kind in KINDS.items():
        now = [record for record in records if record["values"] and record["ref"].startswith(f"{slug}:")]
        then = [record for record in earlier if record["ref"].startswith(f"{slug}:")]
        years = sorted({record["year"] or 0 for record in now}, reverse=True)
        spans = [[year] for year in years] if len(years) <= MOST_YEARS else [years]
        series: dict[str, list[Values]] = {}
        names = {}
        for number, span in enumerate(spans):
            series[f"now-{number}"] = [record["values"] for record in now if record["year"] in span]
            names[f"now-{number}"] = _("This set, %(years)s") % {"years": _span(span)}
        series["before"] = [record["values"] for record in then]
        names["before"] = _("Last round, %(years)s") % {"years": _span(record["year"] for record in then)}
        quantities: dict[str, dict[Depth, dict[str, list[float]]]] = defaultdict(lambda: defaultdict(dict))
        for name, members in series.items():
            by_key = defaultdict(list)
            for values in members:
                for key, value in values.items():
                    by_key[key].append(value)
            for key, numbers in by_key.items():
                quantity, *depth = key.split()
                quantities[quantity][tuple(map(float, depth))][name] = numbers
        columns = {key: c for model in (kind.model, *kind.parts) for key, c in model.sheet.by_key.items()}
        for quantity, by_depth in quantities.items():
            yield _plot(say(columns[quantity]), by_depth, names)
