"""Where a survey departs from 草地固碳速率监测技术规程 §4.2.2 and §4.2.3."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

from monitoring.methods.notes import Note, note

SMALLEST_PLOT_HM2 = 1  # 100 m × 100 m
QUADRATS = range(5, 11)
QUADRAT_SPACING_M = 10
SEASONS = {"vegetation": range(7, 9), "soil": range(6, 10)}
SOIL_INTERVAL_YEARS = range(3, 6)
_EARTH_RADIUS_M = 6_371_000

Position = tuple[float, float]  # latitude, longitude


def distance_m(first: Position, second: Position) -> float:
    """Good over the size of a plot."""
    north = math.radians(second[0] - first[0])
    east = math.radians(second[1] - first[1]) * math.cos(math.radians(first[0]))
    return _EARTH_RADIUS_M * math.hypot(north, east)


def plot_notes(area_hm2: float | None) -> Iterator[Note]:
    if area_hm2 is not None and area_hm2 < SMALLEST_PLOT_HM2:
        yield note("surveys.small_plot", area=area_hm2)


def quadrat_notes(year: int | None, count: int, positions: Mapping[str, Position]) -> Iterator[Note]:
    if count not in QUADRATS:
        yield note("surveys.quadrat_count", year=year, count=count)
    pairs = ((distance_m(positions[a], positions[b]), a, b) for a, b in combinations(positions, 2))
    distance, first, second = min(pairs, default=(math.inf, "", ""))
    if distance < QUADRAT_SPACING_M:
        yield note("surveys.quadrats_close", year=year, first=first, second=second, distance=distance)


def season_notes(survey: str, year: int | None, months: Iterable[int]) -> Iterator[Note]:
    """`survey` is "vegetation" or "soil"."""
    if outside := sorted(set(months) - set(SEASONS[survey])):
        yield note(f"surveys.{survey}_season", year=year, months=outside)


def interval_notes(years: int) -> Iterator[Note]:
    if years not in SOIL_INTERVAL_YEARS:
        yield note("surveys.soil_interval", years=years)
