"""Areas of management activities (QX/T 810 §5.2): downscaled, reconciled, then interpolated."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.stats import Interval, mean, t_quantile


@dataclass(frozen=True)
class Statistic:
    """One line of the activity statistics. Without a grassland type it covers the whole unit."""

    year: int
    activity: str
    area_hm2: float | None
    grassland_type: str | None = None
    reported_grassland_hm2: float | None = None
    parent_area_hm2: float | None = None


@dataclass(frozen=True)
class Area:
    """An activity's area in a year. `rows` are the positions of the statistics it comes from.

    An interpolated area's 95% half-width has two independent parts, from the line's level and from its
    slope. Years read off one line share both.
    """

    year: int
    activity: str
    grassland_type: str | None
    source: Literal["reported", "downscaled", "interpolated"]
    area_hm2: float
    rows: tuple[int, ...]
    original_hm2: float | None = None
    reported_grassland_hm2: float | None = None
    line_errors: tuple[float, float] | None = None
    fitted_hm2: float | None = None  # below 0 where the line is

    @property
    def series(self) -> tuple[str, str | None]:
        return self.activity, self.grassland_type

    @property
    def ci95(self) -> Interval | None:
        if self.line_errors is None or self.fitted_hm2 is None:
            return None
        half = math.hypot(*self.line_errors)
        return max(0.0, self.fitted_hm2 - half), max(0.0, self.fitted_hm2 + half)


def type_area_hm2(activity_hm2: Any, type_share: float) -> Any:
    """An activity's area on one grassland type, in hm².

    A_ij = A_j × R_i

    Source: QX/T 810—2025 §5.2, eq. 5.

    Args:
        activity_hm2: A_j, the activity's area in the whole unit, hm². A number or an array of draws.
        type_share: R_i, the type's share of the unit's grassland, 0 to 1.
    """
    return activity_hm2 * type_share


def reconciled_hm2(original: float, reported_grassland: float, all_activities: float, land: float) -> float:
    """An activity's reported area, scaled to the grassland of the land survey, in hm².

    A_C = A_O × A_CG / max(A_OG, A_OS)

    Source: QX/T 810—2025 §5.2 a, eq. 6.

    Args:
        original: A_O, the activity's area in the statistics, hm².
        reported_grassland: A_OG, the grassland area in the same statistics, hm².
        all_activities: A_OS, the sum of all their activities' areas, hm².
        land: A_CG, the grassland area that the assessment uses, hm².
    """
    return original * land / max(reported_grassland, all_activities)


def downscaled_hm2(own_now: float, parent_now: float, parent_then: float) -> float:
    """An activity's area in the start year, from that of the parent unit, in hm².

    A_T0 = R_T × A_U,T0, where R_T = own now / parent now.

    Source: QX/T 810—2025 §5.2 b 2, eq. 7.

    Args:
        own_now: the activity's area in this unit in the assessment year, hm².
        parent_now: its area in the parent unit in that year, hm².
        parent_then: A_U,T0, its area in the parent unit in the start year, hm².
    """
    return own_now / parent_now * parent_then


def on_line(known: Mapping[int, float], year: int) -> tuple[float, tuple[float, float] | None]:
    """A missing year's area in hm², and the two parts of its 95% half-width if over two years are known.

    area = mean area + slope × (year − mean year), by least squares. With t(0.975, n − 2) and the residual
    standard deviation s, the level gives t s / √n and the slope t s (year − mean year) / √Σ(x − mean year)².
    The area may be negative here; `activity_areas` raises it to 0.

    Source: QX/T 810—2025 §5.2 b 1. It is not checked against GB/T 27408.

    Args:
        known: year → area in hm², for two years or more.
        year: the year that is wanted.
    """
    n, centre, level = len(known), mean(list(known)), mean(list(known.values()))
    spread = math.fsum((x - centre) ** 2 for x in known)
    slope = math.fsum((x - centre) * (y - level) for x, y in known.items()) / spread
    value = level + slope * (year - centre)
    if n < 3:
        return value, None
    squares = math.fsum((y - level - slope * (x - centre)) ** 2 for x, y in known.items())
    scale = t_quantile(0.975, n - 2) * math.sqrt(squares / (n - 2))
    return value, (scale / math.sqrt(n), scale * (year - centre) / math.sqrt(spread))


def _given(statistics: Sequence[Statistic], start: int, end: int) -> Iterator[Area]:
    """Reported areas, and those of the start year that the parent unit's figures give."""
    where = {(s.year, s.activity, s.grassland_type): row for row, s in enumerate(statistics)}
    for row, s in enumerate(statistics):
        key = (s.year, s.activity, s.grassland_type)
        if where[key] != row:
            raise Refusal(note("sink.repeated_activity", activity=s.activity, year=s.year))
        if s.area_hm2 is not None:
            yield Area(*key, "reported", s.area_hm2, (row,), s.area_hm2)
        elif s.year == start and s.parent_area_hm2 is not None:
            later = where.get((end, s.activity, s.grassland_type))
            now = s if later is None else statistics[later]
            if later is None or now.area_hm2 is None or not now.parent_area_hm2:
                raise Refusal(note("sink.cannot_downscale", activity=s.activity, year=end))
            area = downscaled_hm2(now.area_hm2, now.parent_area_hm2, s.parent_area_hm2)
            yield Area(*key, "downscaled", area, (later, row), area)


def _reconcile(
    areas: list[Area], statistics: Sequence[Statistic], land_hm2: float, notes: list[Note]
) -> list[Area]:
    """Eq. 6 in every year, or in none: scaling only some years would itself look like a trend."""
    reported: dict[int, float] = {}
    for s in statistics:
        if (given := s.reported_grassland_hm2) and reported.setdefault(s.year, given) != given:
            raise Refusal(note("sink.reported_grassland_differs", year=s.year))
    if not reported:
        return areas
    years = sorted({area.year for area in areas})
    if borrowed := [year for year in years if year not in reported]:
        notes.append(note("sink.reported_grassland_borrowed", years=borrowed))
    scaled = []
    for year in years:
        grassland = reported[min(reported, key=lambda other: (abs(other - year), other))]
        own = [area for area in areas if area.year == year]
        listed = math.fsum(area.area_hm2 for area in own)
        if listed > grassland:
            notes.append(note("sink.activities_overlap", year=year, listed=listed, grassland=grassland))
        for area in own:
            value = reconciled_hm2(area.area_hm2, grassland, listed, land_hm2)
            scaled.append(replace(area, area_hm2=value, reported_grassland_hm2=grassland))
    return scaled


def _interpolate(known: Sequence[Area], year: int, notes: list[Note]) -> Area:
    activity, years = known[0].activity, [area.year for area in known]
    value, errors = on_line({area.year: area.area_hm2 for area in known}, year)
    if not min(years) < year < max(years):
        notes.append(
            note("sink.extrapolated", activity=activity, year=year, first=min(years), last=max(years))
        )
    if value < 0:
        notes.append(note("sink.negative_area", activity=activity, year=year, area=value))
    rows = tuple(area.rows[-1] for area in known)
    return Area(year, *known[0].series, "interpolated", max(0.0, value), rows, None, None, errors, value)


def activity_areas(
    statistics: Sequence[Statistic], land_hm2: float, start: int, end: int
) -> tuple[list[Area], list[Note]]:
    """Every known area, and one for each activity in both `start` and `end`. A missing year is never 0."""
    by_type = {s.activity for s in statistics if s.grassland_type}
    if both := sorted({s.activity for s in statistics if not s.grassland_type} & by_type):
        raise Refusal(note("sink.activity_twice", activities=both))
    notes: list[Note] = []
    given = _reconcile(list(_given(statistics, start, end)), statistics, land_hm2, notes)
    areas, missing = [], []
    for series in dict.fromkeys((s.activity, s.grassland_type) for s in statistics):
        known = sorted((area for area in given if area.series == series), key=lambda area: area.year)
        absent = [year for year in (start, end) if all(area.year != year for area in known)]
        if absent and len(known) < 2:
            name = " · ".join(filter(None, series))
            missing.append(note("sink.no_area", activity=name, years=absent))
        else:
            areas += known + [_interpolate(known, year, notes) for year in absent]
    if missing:
        raise Refusal(*missing)
    return areas, notes
