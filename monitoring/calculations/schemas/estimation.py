"""Soil carbon change of sown grassland by the estimation method."""

from typing import Literal, NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Traced, Warned


class ParcelRow(Traced):
    parcel: str  # its name
    area_hm2: float  # its area, hm²
    climate: NotRequired[str | None]  # climate zone of Table A.1
    soil: NotRequired[str | None]  # soil minerals of Table A.1
    start_land_use: str  # "annual" or "perennial", at the start
    start_tillage: str  # "conventional", "fallow", "reduced" or "no_till", at the start
    start_input: str  # organic input "low", "medium" or "high", at the start
    end_land_use: str  # land use at the end
    end_tillage: str  # tillage at the end
    end_input: str  # organic input at the end


class OverrideRow(Traced):
    """A measured value in place of one of the standard's."""

    item: str  # "reference", or the practice whose factor it replaces
    value: float  # a reference stock in t C/hm², or a factor
    parcel: NotRequired[str | None]  # the only parcel concerned
    depth_cm: NotRequired[float | None]  # depth of a reference stock, cm
    source: NotRequired[str | None]  # where it comes from


class EstimationTables(TypedDict):
    parcels: list[ParcelRow]  # the land
    overrides: NotRequired[list[OverrideRow]]  # measured values


class EstimationSettings(TypedDict):
    region: str  # name of the region
    start_year: int  # first year of the period
    end_year: int  # last year of the period


EstimationInputs = Inputs[EstimationTables, EstimationSettings]


class ValueUsed(TypedDict):
    item: str  # "reference", or a practice
    value: float  # a reference stock in t C/hm², or a factor
    override: int | None  # the row of `overrides` that replaced the standard's value


class ParcelPools(TypedDict):
    parcel: str  # its name
    reference: ValueUsed  # reference stock, t C/hm²
    start: list[ValueUsed]  # factors of land use, tillage and organic input at the start
    start_t_c: float  # the pool at the start, t C
    end: list[ValueUsed]  # the same factors at the end
    end_t_c: float  # the pool at the end, t C
    change_t_c_a: float  # annual change, t C/a


class Estimation(Warned):
    depth_cm: float | None  # depth of the reference stocks, cm
    area_hm2: float  # of all parcels, hm²
    start_t_c: float  # their pool at the start, t C
    end_t_c: float  # their pool at the end, t C
    divisor_years: float  # 20, or the period if longer, a
    change_t_c_a: float  # annual change, t C/a
    change_t_co2_a: float  # the same as CO₂, t CO₂/a
    rate_t_c_ha_a: float  # per hectare, t C/hm²/a
    ci95_t_c_a: None  # unknown: the standard's tables give no errors
    verdict: Literal["sink", "neutral", "source"]  # the sign of the change
    parcels: list[ParcelPools]  # in the order of the input
