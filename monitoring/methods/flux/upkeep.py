"""When a station is next to be cleaned and calibrated (草地固碳速率监测技术规程 §4.1.4)."""

from collections.abc import Collection
from datetime import date, timedelta
from itertools import pairwise

# The standard gives 1 to 2 weeks for the growing season; cleaning is overdue at the longer.
GROWING_SEASON_DAYS, DORMANT_DAYS = 14, 28


def in_season(day: date, first_month: int, last_month: int) -> bool:
    return (day.month - first_month) % 12 <= (last_month - first_month) % 12


def cleaning_due(last: date, first_month: int, last_month: int) -> date:
    """The first day on which the time since the last cleaning reaches the interval of that day's season."""
    days = (last + timedelta(elapsed) for elapsed in range(GROWING_SEASON_DAYS, DORMANT_DAYS))
    return next(
        (day for day in days if in_season(day, first_month, last_month)), last + timedelta(DORMANT_DAYS)
    )


def cleaning_lapses(
    cleanings: Collection[date], stops: Collection[date], start: date, end: date, season: tuple[int, int]
) -> list[tuple[date, date]]:
    """The stretches without a cleaning that run past the day on which one fell due.

    Rule: a cleaning is due after 14 days in the growing season, and after 28 outside it.

    Source: 草地固碳速率监测技术规程 §4.1.4.

    Args:
        cleanings: the days of cleaning.
        stops: the days on which the station was taken out of service. Nothing is due until its next cleaning.
        start: the last cleaning before the period, or else its first day.
        end: the last day of the period.
        season: the first and last month of the growing season.
    """
    days = sorted({start, end, *(day for day in (*cleanings, *stops) if start < day < end)})
    return [(a, b) for a, b in pairwise(days) if a not in stops and b > cleaning_due(a, *season)]


def calibration_due(last: date) -> date:
    return date(last.year + 1, last.month, min(last.day, 28) if last.month == 2 else last.day)
