"""Where a deployment departs from the standard's procedure and its Annex A."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from monitoring.methods.notes import Note, note

HEIGHT_CM = (30, 50)
DIAMETER_CM = (5, 10)
MIN_SPACING_CM = 20
MIN_SETTLING_DAYS = 3
MIN_FILL_YEARS = 20  # the standard asks for more than this
# The standard does not date its "growing period". Ours: 120 days that fall within May to September.
SEASON_DAYS = 120
DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class Design:
    """None means not recorded, and raises no warning of its own."""

    photosynthesis: str | None = None
    fill_photosynthesis: str | None = None
    fill_years: float | None = None
    installed: date | None = None
    retrieved: date | None = None
    spacing_cm: float | None = None
    settling_days: float | None = None
    carbonate_removed: bool | None = None
    heights_cm: Mapping[str, float] = field(default_factory=dict)
    diameters_cm: Mapping[str, float] = field(default_factory=dict)


def growing_days(installed: date, retrieved: date) -> int:
    """The days that columns spent in the ground during growing seasons.

    days = Σ over the years of max(0, min(retrieved, 1 October) − max(installed, 1 May))

    Source: T/HXCY, 样品采集, asks for one growing period but does not date it. The dates are this application's.

    Args:
        installed: the day of installation, which counts.
        retrieved: the day of retrieval, which does not.
    """
    return sum(
        max(0, (min(retrieved, date(year, 10, 1)) - max(installed, date(year, 5, 1))).days)
        for year in range(installed.year, retrieved.year + 1)
    )


def per_year(input_g_m2: float, installed: date | None, retrieved: date | None) -> float | None:
    """Input per year in the ground. None under a year: scaling one summer up would overstate it."""
    if not installed or not retrieved or (days := (retrieved - installed).days) < 365:
        return None
    return input_g_m2 * DAYS_PER_YEAR / days


def departures(design: Design) -> list[Note]:
    """A warning for each way in which a deployment departs from the standard.

    Rule: the fill soil lay under the other photosynthetic type for over 20 years. Columns are 30–50 cm high
    and 5–10 cm across, stand at least 20 cm apart, settle for 3 days and stay for 120 `growing_days`.
    Carbonate is removed before analysis.

    Source: T/HXCY, 监测柱填充土壤准备 to 样品测量, and Annex A.

    Args:
        design: what was recorded, with lengths in cm.
    """
    notes = []
    if design.photosynthesis and design.photosynthesis == design.fill_photosynthesis:
        notes.append(note("columns.same_photosynthesis", type=design.photosynthesis))
    if design.fill_years is not None and design.fill_years <= MIN_FILL_YEARS:
        notes.append(note("columns.young_fill", years=design.fill_years))
    for code, sizes, (low, high) in (
        ("columns.height", design.heights_cm, HEIGHT_CM),
        ("columns.diameter", design.diameters_cm, DIAMETER_CM),
    ):
        if outside := sorted(column for column, size in sizes.items() if not low <= size <= high):
            notes.append(note(code, columns=outside))
    if design.spacing_cm is not None and design.spacing_cm < MIN_SPACING_CM:
        notes.append(note("columns.spacing", spacing=design.spacing_cm))
    if design.settling_days is not None and design.settling_days < MIN_SETTLING_DAYS:
        notes.append(note("columns.settling", days=design.settling_days))
    if design.installed and design.retrieved:
        days = growing_days(design.installed, design.retrieved)
        if days < SEASON_DAYS:
            notes.append(note("columns.short_season", days=days))
    if design.carbonate_removed is False:
        notes.append(note("columns.carbonate"))
    return notes
