"""The uncertainty of a sink, twice: as QX/T 810 §8.1 prescribes, and with errors shared by both years.

Both treat an input without an interval as exact. `without_interval` lists those inputs: while there is
one, either figure is only a lower bound. Reported areas and degradation shares are exact in the standard.
"""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from monitoring.methods.sink.areas import Area
from monitoring.methods.sink.factors import relative_limits
from monitoring.methods.sink.stock import ROUNDING, Cell, Quantity, stock_t_c
from monitoring.methods.stats import Interval

DRAWS = 20_000
Z95 = NormalDist().inv_cdf(0.975)
LOWER, UPPER = 0, 1


def spread_of_sum(half_widths: Iterable[float]) -> float:
    """The numerator of eq. 10, √Σ(U × μ)²."""
    return math.hypot(*half_widths)


def of_sum(terms: Sequence[tuple[float, float]]) -> float | None:
    """The relative uncertainty of a sum of independent terms, or None where the sum is 0.

    U_s = √Σ(U × μ)² / |Σ μ|

    Source: QX/T 810—2025 §8.1, eq. 10.

    Args:
        terms: (U, μ) pairs. U is a 95% half-width as a fraction of μ, and all μ are in one unit.
    """
    total = abs(math.fsum(value for _, value in terms))
    return spread_of_sum(u * value for u, value in terms) / total if total else None


def of_product(uncertainties: Iterable[float]) -> float:
    """The relative uncertainty of a product of independent factors.

    U_p = √ΣU²

    Source: QX/T 810—2025 §8.1, eq. 11.

    Args:
        uncertainties: U of each factor: its 95% half-width as a fraction of its value.
    """
    return math.hypot(*uncertainties)


def inputs_of(cells: Sequence[Cell]) -> tuple[list[Quantity], list[Area]]:
    """Each uncertain input once, in an order that does not depend on the order of the rows."""
    quantities = {quantity for cell in cells for quantity in cell.quantities}
    areas = {area for cell in cells for area, _ in cell.parts if area.source == "interpolated"}
    return (
        sorted(quantities, key=lambda quantity: (quantity.role, quantity.name)),
        sorted(areas, key=lambda area: (area.activity, area.grassland_type or "", area.year)),
    )


def without_interval(cells: Sequence[Cell]) -> list[Quantity | Area]:
    """The inputs whose error is unknown.

    Rule: each density, factor and interpolated area without a 95% interval is listed once. Reported areas and
    degradation shares count as exact.

    Source: QX/T 810—2025 §8.2.

    Args:
        cells: from `stock.cells`.
    """
    quantities, areas = inputs_of(cells)
    everything: list[Quantity | Area] = [*quantities, *areas]
    return [each for each in everything if each.ci95 is None]


def standard_limits(quantity: Quantity | None) -> Interval | None:
    """Lower and upper U of an input. A factor's is that of its rate, r̄ ∝ F − 1 (eq. A.3, A.4)."""
    if quantity is None or quantity.ci95 is None or quantity.ci95[0] == quantity.ci95[1]:
        return 0.0, 0.0
    origin = 1 if quantity.role == "factor" else 0
    return relative_limits(quantity.value - origin, (quantity.ci95[0] - origin, quantity.ci95[1] - origin))


def undefined_by_standard(cells: Sequence[Cell]) -> list[Quantity]:
    """Factors whose rate is 0, by which eq. A.3 and A.4 divide."""
    return [quantity for quantity in inputs_of(cells)[0] if standard_limits(quantity) is None]


def cell_spread(cell: Cell, side: int) -> float:
    """U × stock of one term, in t C. The area's part is kept absolute, since an area may be 0."""

    def u(quantity: Quantity | None) -> float:
        limits = standard_limits(quantity)
        return math.nan if limits is None else limits[side]

    if cell.measured:
        density = u(cell.measured)
    else:
        grades = of_sum(
            [(u(factor), share * (factor.value if factor else 1)) for share, factor in cell.grades]
        )
        density = of_product([u(cell.land.background), u(cell.management), grades or 0])
    area = spread_of_sum(share * abs(a.ci95[side] - a.area_hm2) for a, share in cell.parts if a.ci95)
    return of_product([density * cell.stock_t_c, area * cell.density_t_c_ha()])


def as_standard(cells: Sequence[Cell], period_years: float) -> Interval:
    """How far the sink may lie below and above its value, in t C/a.

    reach = √Σ(U × S)² / Y on each side, over the terms S of both years, with U from eq. 11. Every term counts
    as independent, although both years share their factors.

    Source: QX/T 810—2025 §8.1, eq. 10 and 11, with eq. A.3 and A.4 for the factors.

    Args:
        cells: from `stock.cells`.
        period_years: Y, the assessment period in years.
    """
    below, above = (spread_of_sum(cell_spread(cell, side) for cell in cells) for side in (LOWER, UPPER))
    return below / period_years, above / period_years


def shared_errors(cells: Sequence[Cell], start: int, end: int, seed: int, draws: int = DRAWS) -> Interval:
    """The sink's 95% interval in t C/a by Monte Carlo, each input drawn once for both years.

    Each draw gives ΔC = (S_T − S_T0) / Y, and the interval runs from their 2.5% to their 97.5% point. An
    input follows two half-normals that put those points on the ends of its own interval, and is never below
    0.

    Source: this application's addition to QX/T 810—2025 §8.1.

    Args:
        cells: from `stock.cells`.
        start: the start year.
        end: the assessment year.
        seed: any whole number. The same seed gives the same interval.
        draws: the number of draws.
    """
    generator = np.random.RandomState(seed)  # NumPy never changes this generator's stream
    quantities, areas = inputs_of(cells)
    values: dict[Quantity, Any] = {}
    for quantity in quantities:
        low, high = quantity.ci95 or (quantity.value, quantity.value)
        z = generator.standard_normal(draws) / Z95
        reach = np.where(z < 0, quantity.value - low, high - quantity.value)
        values[quantity] = np.maximum(0, quantity.value + z * reach)
    lines = {
        key: generator.standard_normal((2, draws)) / Z95 for key in dict.fromkeys(a.series for a in areas)
    }
    sizes = {
        area: np.maximum(0, area.fitted_hm2 + np.dot(area.line_errors, lines[area.series]))
        for area in areas
        if area.line_errors and area.fitted_hm2 is not None
    }
    drawn = [cell.area_hm2(lambda area: sizes.get(area, area.area_hm2)) for cell in cells]
    covered: dict[tuple[int, str], Any] = {}
    for cell, area in zip(cells, drawn, strict=True):
        key = cell.year, cell.land.grassland_type
        covered[key] = covered.get(key, 0) + area
    change = np.zeros(draws)
    for cell, area in zip(cells, drawn, strict=True):
        # A draw whose activities overrun the type's land is scaled back to it, as eq. 6 would.
        within = area * cell.land.area_hm2 / covered[cell.year, cell.land.grassland_type]
        change += (1 if cell.year == end else -1) * within * cell.density_t_c_ha(values.__getitem__)
    change[np.abs(change) < ROUNDING * stock_t_c(cells, end)] = 0
    low, high = np.quantile(change / (end - start), [0.025, 0.975])
    return float(low), float(high)
