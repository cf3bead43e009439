"""Soil and ecosystem carbon density."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import EstimateJson, Warned
from monitoring.calculations.schemas.surveys import (
    MeanLayer,
    MeasuredProfile,
    Omissions,
    QuadratCarbon,
    SiteName,
    SkippedProfile,
    SurveyTables,
)


class SoilStockSettings(Omissions):
    depth_cm: float  # the depth to count down to, cm
    extend: NotRequired[bool | None]  # extend short profiles by fitted curves
    plant_carbon_share: NotRequired[float]  # carbon in dry plant mass where not measured, 0 to 1


SoilStockInputs = Inputs[SurveyTables, SoilStockSettings]


class CurveJson(TypedDict):
    """A curve of carbon (g/kg) or bulk density (g/cm³) against depth (m)."""

    form: int  # its number in `methods.soil_extension.FORMS`
    a: float  # first coefficient
    b: float  # second coefficient
    r: float | None  # correlation index
    s: float  # residual standard deviation, in the unit of the quantity


class CandidateCurve(CurveJson):
    admissible: bool  # it stays within possible values over the added depth


class ExtensionJson(TypedDict):
    from_cm: float  # where the samples end, cm
    added_t_c_ha: float  # carbon extrapolated below that, t C/hm²
    share: float  # its part of the profile's stock, 0 to 1
    carbon: CurveJson  # the chosen carbon curve
    density: CurveJson | None  # the chosen bulk-density curve; None carries the last layer down
    candidates: list[CandidateCurve]  # every carbon curve, the best fit first
    curve: list[list[float]]  # depth (cm) and carbon (g/kg) along the chosen curve, for drawing


class ProfileStock(MeasuredProfile):
    estimated: bool  # part of the stock is extrapolated
    extension: ExtensionJson | None  # how, if so
    stock_t_c_ha: float  # carbon density down to the depth, t C/hm²


class YearStock(Warned):
    year: int | None  # survey year
    area_hm2: float | None  # area of the site, hm²
    estimated: bool  # some profile is extrapolated
    pools: dict[str, EstimateJson]  # density of "shoot", "root", "litter", "soil", where measured, t C/hm²
    root_depth_cm: float | None  # depth of the roots that count, cm
    soil_pool_t_c: EstimateJson | None  # soil density × area (SCOP), t C
    ecosystem: EstimateJson  # sum of the measured pools, t C/hm²
    mean_profile: list[MeanLayer]  # for drawing


class SiteStock(SiteName, YearStock):
    """One site in one year."""


class SoilStock(Warned):
    depth_cm: float  # the depth counted down to, cm
    sites: list[SiteStock]  # by site, then year
    profiles: list[ProfileStock]  # those that count
    quadrats: list[QuadratCarbon]  # each quadrat's plant carbon
    skipped: list[SkippedProfile]  # profiles that cannot be used down to the depth
