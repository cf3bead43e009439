"""When work falls due, from the standards' intervals. Each function gives (first day, last day or None)."""

from datetime import date, timedelta
from functools import lru_cache

from monitoring.methods.columns.design import SEASON_DAYS, growing_days

Window = tuple[date, date | None]


@lru_cache(4096)
def retrieval(installed: date) -> Window:
    """草地植被土壤有机碳输入量化技术规范: after one growing period at least. It sets no latest day."""
    day = installed + timedelta(SEASON_DAYS)
    while (short := SEASON_DAYS - growing_days(installed, day)) > 0:
        day += timedelta(short)
    return day, None


def vegetation(last_year: int) -> Window:
    """草地固碳速率监测技术规程 4.2.3: every year, in July or August."""
    return date(last_year + 1, 7, 1), date(last_year + 1, 8, 31)


def soil(last_year: int) -> Window:
    """草地固碳速率监测技术规程 4.2.3: every 3 to 5 years, from June to September."""
    return date(last_year + 3, 6, 1), date(last_year + 5, 9, 30)


def next_soil_season(today: date) -> date:
    """Today within June to September, else the coming first of June."""
    return today if 6 <= today.month <= 9 else date(today.year + (today.month > 9), 6, 1)


def survey_seasons(year: int) -> dict[str, Window]:
    """When the surveys that are planned for a year take place."""
    return {"vegetation": vegetation(year - 1), "soil": (date(year, 6, 1), date(year, 9, 30))}
