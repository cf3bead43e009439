"""Charts, described rather than drawn. Keep labels short: the same chart must be legible on a phone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from reports.words import Words


@dataclass(frozen=True)
class Axis:
    """A "category" axis takes `Words`, a "date" axis ISO text (`2008-07` and times too)."""

    label: Words = ""
    kind: Literal["number", "integer", "category", "date"] = "number"
    inverted: bool = False  # for depth
    limits: tuple[float | None, float | None] = (None, None)
    ticks: Sequence[float] = ()  # labelled in place of round numbers, if they are few enough


@dataclass(frozen=True)
class Series:
    """None in `y` is a gap. `intervals` has a pair or None per point: whiskers, or a band along a line.

    "dots" are small and translucent, for many observations. Series share a colour by sharing `colour`,
    an index into the palette. A series without a name stays out of the legend.
    """

    style: Literal["bars", "points", "dots", "line", "dashed"]
    x: Sequence[Any]
    y: Sequence[float | None]
    name: Words = ""
    intervals: Sequence[Sequence[float] | None] | None = None
    colour: int | None = None
    bases: Sequence[float] | None = None  # where each bar starts, if not at 0


@dataclass(frozen=True)
class Rule:
    """A reference line at `value` on the axis."""

    axis: Literal["x", "y"]
    value: float
    label: Words = ""


@dataclass(frozen=True)
class Chart:
    """Several series of bars stand side by side. `horizontal` lays `x` down the side: use it for long
    category names, and with an inverted `x` for a quantity against depth."""

    title: Words
    x: Axis
    y: Axis
    series: Sequence[Series]
    rules: Sequence[Rule] = ()
    horizontal: bool = False
    one_to_one: bool = False
    note: Words = ""
    aspect: float | None = None  # for a map: the drawn length of a unit of y over one of x


@dataclass(frozen=True)
class HeatMap:
    """`values` are rows from the top (nested lists or an array), with None or NaN left blank.

    `extent` is (left, right, bottom, top) in the axes' units. `diverging` centres the colours on 0, green
    above it. `aspect` is the drawn length of a unit of y over one of x (1 for a projected map); None fills
    the frame. `outlines` are lines of (x, y) and `markers` points, drawn on top.
    """

    title: Words
    values: Any
    scale: Words
    x: Axis = Axis()
    y: Axis = Axis()
    extent: Sequence[float] | None = None
    diverging: bool = False
    aspect: float | None = None
    outlines: Sequence[Sequence[Sequence[float]]] = ()
    markers: Sequence[Sequence[float]] = ()
    note: Words = ""
