"""A region's area-weighted rate."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Warned
from monitoring.calculations.schemas.regions import (
    EvidenceTables,
    GrasslandAreaRow,
    RateSettings,
    SiteRateRow,
)


class WeightedSiteRow(SiteRateRow):
    area_hm2: float  # the area that the site represents, hm²


class WeightedRateTables(EvidenceTables):
    sites: list[WeightedSiteRow]  # the sites and their rates
    grassland_areas: NotRequired[list[GrasslandAreaRow]]  # the region's grassland by type


WeightedRateInputs = Inputs[WeightedRateTables, RateSettings]


class WeightedMean(TypedDict):
    rows: list[int]  # the rows of `sites` that are averaged
    n: int  # number of sites
    area_hm2: float  # the area that they represent, hm²
    rate_t_c_ha_a: float  # area-weighted rate, t C/hm²/a
    ci95_t_c_ha_a: Interval | None  # the wider of the next two, t C/hm²/a
    between_sites_ci95_t_c_ha_a: Interval | None  # from how much the sites differ, t C/hm²/a
    measurement_ci95_t_c_ha_a: Interval | None  # from each site's own margin, t C/hm²/a


class TypeMean(WeightedMean):
    grassland_type: str | None  # None for sites that state no type
    grassland_hm2: float | None  # the type's area in the region, hm²


class WeightedRate(WeightedMean, Warned):
    rate_t_co2_ha_a: float  # the rate as CO₂, t CO₂/hm²/a
    total_t_c_a: float  # rate × represented area, t C/a
    total_ci95_t_c_a: Interval | None  # its interval, t C/a
    grassland_hm2: float | None  # all the region's grassland, hm²
    represented_share: float | None  # the part of it that the sites represent, 0 to 1
    weights: list[float]  # each site's share of the represented area, in the order of `sites`
    types: list[TypeMean]  # the mean of each grassland type
