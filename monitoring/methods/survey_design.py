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
    """A warning on a plot that is too small.

    Rule: a plot is at least 100 m × 100 m, which is 1 hm².

    Source: 草地固碳速率监测技术规程 §4.2.1–4.2.2.

    Args:
        area_hm2: the plot's area in hm², or None if it is not known.
    """
    if area_hm2 is not None and area_hm2 < SMALLEST_PLOT_HM2:
        yield note("surveys.small_plot", area=area_hm2)


def quadrat_notes(year: int | None, count: int, positions: Mapping[str, Position]) -> Iterator[Note]:
    """Warnings on the number and spacing of a plot's quadrats.

    Rule: a plot has 5 to 10 quadrats, at least 10 m apart. Only the closest pair is named.

    Source: 草地固碳速率监测技术规程 §4.2.1–4.2.2.

    Args:
        year: the survey's year, which the warnings name.
        count: the number of quadrats.
        positions: quadrat → (latitude, longitude) in degrees, for those that have one.
    """
    if count not in QUADRATS:
        yield note("surveys.quadrat_count", year=year, count=count)
    pairs = ((distance_m(positions[a], positions[b]), a, b) for a, b in combinations(positions, 2))
    distance, first, second = min(pairs, default=(math.inf, "", ""))
    if distance < QUADRAT_SPACING_M:
        yield note("surveys.quadrats_close", year=year, first=first, second=second, distance=distance)


def season_notes(survey: str, year: int | None, months: Iterable[int]) -> Iterator[Note]:
    """A warning on a survey outside its season.

    Rule: vegetation is surveyed in July and August, and soil from June to September.

    Source: 草地固碳速率监测技术规程 §4.2.3; 草地土壤固碳核算技术规程 §4.3.

    Args:
        survey: "vegetation" or "soil".
        year: the survey's year, which the warning names.
        months: the months of sampling, 1 to 12.
    """
    if outside := sorted(set(months) - set(SEASONS[survey])):
        yield note(f"surveys.{survey}_season", year=year, months=outside)


def interval_notes(years: int) -> Iterator[Note]:
    """A warning on soil surveys that are too close together or too far apart.

    Rule: soil is surveyed every 3 to 5 years.

    Source: 草地固碳速率监测技术规程 §4.2.3.

    Args:
        years: the whole years between the two surveys.
    """
    if years not in SOIL_INTERVAL_YEARS:
        yield note("surveys.soil_interval", years=years)
