"""Stock, sink and verdict (QX/T 810 §6 and §7), over the same land in both years."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.sink.areas import Area, type_area_hm2
from monitoring.methods.sink.density import activity_density_t_c_ha, degradation_factor, is_undegraded
from monitoring.methods.stats import Interval

ROUNDING = 1e-12  # of a stock: what floating-point sums can differ by
_AREA_ROUNDING = 1e-9


@dataclass(frozen=True)
class Quantity:
    """An input and its 95% interval, if known. `name` tells it from every other input."""

    role: Literal["background", "measured", "factor"]
    name: tuple[str, ...]
    value: float
    ci95: Interval | None = None


@dataclass(frozen=True)
class Land:
    grassland_type: str
    area_hm2: float
    background: Quantity


@dataclass(frozen=True)
class Unit:
    """All that an assessment knows. An activity of None is the land under no listed activity."""

    start: int
    end: int
    lands: Sequence[Land]
    areas: Sequence[Area]
    factors: Mapping[tuple[str, str], Quantity]  # by type, and activity or grade
    shares: Mapping[tuple[str, int], Mapping[str, float]] = field(default_factory=dict)  # by type and year
    measured: Mapping[tuple[str, str | None, int], Quantity] = field(default_factory=dict)

    @property
    def area_hm2(self) -> float:
        return math.fsum(land.area_hm2 for land in self.lands)


@dataclass(frozen=True)
class Cell:
    """One term of eq. 8. `parts` are (area, this type's share of it): the activity's, or all managed."""

    year: int
    land: Land
    activity: str | None
    parts: Sequence[tuple[Area, float]]
    measured: Quantity | None
    management: Quantity | None
    grades: Sequence[tuple[float, Quantity | None]]  # share, and factor unless undegraded

    @property
    def quantities(self) -> list[Quantity]:
        if self.measured:
            return [self.measured]
        inputs = [self.land.background, self.management, *(factor for _, factor in self.grades)]
        return [quantity for quantity in inputs if quantity]

    def area_hm2(self, size: Callable[[Area], Any] = lambda area: area.area_hm2) -> Any:
        """`size` may give arrays of draws, in which the managed land is kept within the type's."""
        own = sum(type_area_hm2(size(area), share) for area, share in self.parts)
        return own if self.activity else np.maximum(0.0, self.land.area_hm2 - own)

    def degradation(self, value: Callable[[Quantity], Any] = lambda quantity: quantity.value) -> Any:
        return degradation_factor((share, value(factor) if factor else 1) for share, factor in self.grades)

    def density_t_c_ha(self, value: Callable[[Quantity], Any] = lambda quantity: quantity.value) -> Any:
        """A measured density takes precedence over eq. 1. Unmanaged land has F_M = 1."""
        if self.measured:
            return value(self.measured)
        management = value(self.management) if self.management else 1
        return activity_density_t_c_ha(value(self.land.background), management, self.degradation(value))

    @property
    def stock_t_c(self) -> float:
        return float(self.density_t_c_ha() * self.area_hm2())


def _cells(unit: Unit, land: Land, year: int, problems: list[Note]) -> Iterator[Cell]:
    name = land.grassland_type

    def factor(group: str) -> Quantity | None:
        if (name, group) not in unit.factors:
            problems.append(note("sink.no_factor", type=name, group=group))
        return unit.factors.get((name, group))

    def cell(activity: str | None, parts: Sequence[tuple[Area, float]]) -> Cell:
        if measured := unit.measured.get((name, activity, year)):
            return Cell(year, land, activity, parts, measured, None, ())
        shares = unit.shares.get((name, year), {})
        grades = [(s, None if is_undegraded(grade) else factor(grade)) for grade, s in shares.items() if s]
        management = factor(activity) if activity else None
        return Cell(year, land, activity, parts, None, management, grades or [(1.0, None)])

    parts = [
        (area, 1.0 if area.grassland_type else land.area_hm2 / unit.area_hm2)
        for area in unit.areas
        if area.year == year and area.grassland_type in (None, name)
        if area.area_hm2 or (area.source == "interpolated" and area.ci95 != (0, 0))
    ]
    managed = math.fsum(type_area_hm2(area.area_hm2, share) for area, share in parts)
    if managed > land.area_hm2 * (1 + _AREA_ROUNDING):
        problems.append(note("sink.beyond_type", year=year, type=name, managed=managed, land=land.area_hm2))
    yield from (cell(part[0].activity, [part]) for part in parts)
    yield cell(None, parts)


def cells(unit: Unit) -> list[Cell]:
    """The terms of both years: each activity on each type, then that type's unmanaged remainder.

    remainder = the type's area − Σ A_ij, with F_M = 1. Activities that exceed their land are refused.

    Source: QX/T 810—2025 §6, eq. 8. The remainder is this application's addition: without it, each newly
    managed hectare would bring its whole stock as a sink.

    Args:
        unit: the administrative unit, with areas in hm² and densities in t C/hm².
    """
    problems: list[Note] = []
    terms: list[Cell] = []
    for year in (unit.start, unit.end):
        managed = math.fsum(area.area_hm2 for area in unit.areas if area.year == year)
        if managed > unit.area_hm2 * (1 + _AREA_ROUNDING):
            problems.append(note("sink.beyond_grassland", year=year, managed=managed, land=unit.area_hm2))
        else:
            terms += [cell for land in unit.lands for cell in _cells(unit, land, year, problems)]
    if problems:
        raise Refusal(*{repr(problem): problem for problem in problems}.values())
    return terms


def stock_t_c(terms: Sequence[Cell], year: int, listed_only: bool = False) -> float:
    """The unit's soil carbon stock in one year, in t C.

    S = Σ Σ D × A, over grassland types and activities.

    Source: QX/T 810—2025 §6, eq. 8.

    Args:
        terms: from `cells`, with D in t C/hm² and A in hm².
        year: the start year or the assessment year.
        listed_only: leave out the unmanaged remainder, as the printed equation does.
    """
    return math.fsum(c.stock_t_c for c in terms if c.year == year and (c.activity or not listed_only))


def sink_t_c_a(start_t_c: float, end_t_c: float, period_years: float) -> float:
    """The yearly change of the stock, in t C/a. Stocks that differ only by floating-point error give 0.

    ΔC = (S_T − S_T0) / Y

    Source: QX/T 810—2025 §7, eq. 9.

    Args:
        start_t_c: S_T0, the stock in the start year, t C.
        end_t_c: S_T, the stock in the assessment year, t C.
        period_years: Y, the years between them.
    """
    if math.isclose(start_t_c, end_t_c, rel_tol=ROUNDING):
        return 0.0
    return (end_t_c - start_t_c) / period_years


def verdict(sink: float) -> Literal["sink", "neutral", "source"]:
    """Whether the unit's soil is a sink, a source or neutral.

    Rule: ΔC > 0 is a sink, ΔC < 0 is a source, and ΔC = 0 is neutral. The interval plays no part.

    Source: QX/T 810—2025 §7 a–c.

    Args:
        sink: ΔC, t C/a.
    """
    return "sink" if sink > 0 else "source" if sink < 0 else "neutral"
