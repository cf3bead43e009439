"""Sequestration rate by stock difference."""

from typing import NotRequired

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import EstimateJson, Warned
from monitoring.calculations.schemas.surveys import (
    ChangeJson,
    Omissions,
    QuadratCarbon,
    SiteName,
    SkippedProfile,
    SoilComparison,
    SurveyTables,
    YearDensity,
)
from monitoring.methods.notes import NoteJson


class SoilChangeSettings(Omissions):
    depth_cm: float  # the depth to count down to, cm
    design: str  # "marked" (paired where points are permanent), "paired" or "independent"
    from_year: NotRequired[int | None]  # first year; None takes each site's earliest
    to_year: NotRequired[int | None]  # second year; None takes each site's latest
    plant_carbon_share: NotRequired[float]  # carbon in dry plant mass where not measured, 0 to 1


SoilChangeInputs = Inputs[SurveyTables, SoilChangeSettings]


class PoolChange(ChangeJson):
    points: list[list[str]]  # the points used in the first year, and in the second


class PeriodChange(Warned):
    from_year: int  # first year
    to_year: int  # second year
    area_hm2: float | None  # area of the site, hm²
    soil: SoilComparison | None  # None if only the vegetation can be compared
    soil_pool_t_c_a: EstimateJson | None  # fixed-depth rate × area (ΔSCOP), t C/a
    pools: dict[str, PoolChange]  # "shoot", "root", "litter" and "soil", where both years have them
    ecosystem: EstimateJson  # sum of those pools' rates, t C/hm²/a
    quadrats: list[QuadratCarbon]  # of both years
    history: list[YearDensity]  # every surveyed year
    years_without_vegetation: NotRequired[
        list[int]
    ]  # the period's years, both ends included, with no quadrat


class SiteChange(SiteName, PeriodChange):
    """One site between two years."""


class SkippedSite(SiteName):
    reason: NoteJson  # why it has no rate


class SoilChange(Warned):
    depth_cm: float  # the depth counted down to, cm
    sites: list[SiteChange]  # those with a rate
    skipped: list[SkippedProfile]  # profiles left out
    skipped_sites: list[SkippedSite]  # sites without a rate
