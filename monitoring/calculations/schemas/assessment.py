"""The soil carbon sink of an administrative unit after QX/T 810."""

from typing import Literal, NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Traced, Warned
from monitoring.calculations.schemas.factors import Factors, FactorSettings, FactorTables
from monitoring.calculations.schemas.regions import WholeRegionTables


class _Sourced(Traced, total=False):
    uncertainty_percent: float | None  # half the density's 95% interval, % of it
    depth_cm: float | None  # soil depth, cm; None means 30
    source: str | None  # where the values come from


class TypeRow(_Sourced):
    """A grassland type, with its background density or what gives that by eq. 3 and 4."""

    grassland_type: str  # name of the type
    area_hm2: float  # its area, hm²
    density_t_c_ha: NotRequired[float | None]  # background carbon density, t C/hm²
    soc_percent: NotRequired[float | None]  # organic carbon, %
    som_percent: NotRequired[float | None]  # organic matter, %
    carbon_in_som_percent: NotRequired[float | None]  # carbon in the organic matter, %; None means 58
    bulk_density_g_cm3: NotRequired[float | None]  # bulk density, g/cm³
    gravel_percent: NotRequired[float | None]  # gravel, % by volume


class ActivityRow(Traced):
    year: int  # year of the statistic
    activity: str  # management activity
    area_hm2: NotRequired[float | None]  # its area in the unit, hm²
    grassland_type: NotRequired[str | None]  # the only type concerned
    reported_grassland_hm2: NotRequired[float | None]  # all grassland in the same statistics, hm²
    parent_area_hm2: NotRequired[float | None]  # the activity's area in the parent unit, hm²


class DegradationRow(Traced):
    grassland_type: str  # name of the type
    grade: str  # degradation grade
    share_percent: float  # its share of the type's area, %
    year: NotRequired[int | None]  # None serves both years


class FactorRow(Traced):
    grassland_type: str  # name of the type
    group: str  # activity or degradation grade
    factor: float  # change factor
    factor_low: NotRequired[float | None]  # its lower 95% limit
    factor_high: NotRequired[float | None]  # its upper 95% limit
    source: NotRequired[str | None]  # where it comes from


class DensityRow(_Sourced):
    """A measured density, which takes the place of background × factors."""

    grassland_type: str  # name of the type
    activity: NotRequired[str | None]  # None is the unmanaged land
    density_t_c_ha: float  # carbon density, t C/hm²
    year: NotRequired[int | None]  # None serves both years


class AssessmentTables(FactorTables, WholeRegionTables, total=False):
    types: list[TypeRow]  # the grassland types
    activities: list[ActivityRow]  # areas of the management activities
    degradation: list[DegradationRow]  # shares of the degradation grades
    factors: list[FactorRow]  # typed change factors
    densities: list[DensityRow]  # measured densities


class AssessmentSettings(FactorSettings):
    year: int  # the assessment year
    seed: NotRequired[int]  # seed of the shared-errors draws


AssessmentInputs = Inputs[AssessmentTables, AssessmentSettings]


class StandardErrors(TypedDict):
    ci95_t_c_a: Interval  # of the sink by eq. 10 and 11, t C/a
    percent: list[float] | None  # how far it reaches below and above, % of the sink


class SharedErrors(TypedDict):
    ci95_t_c_a: Interval  # of the sink, with each input drawn once for both years, t C/a
    draws: int  # number of draws
    seed: int  # their seed


class Uncertainty(TypedDict):
    complete: bool  # every input has an interval; otherwise the figures leave some out
    as_standard: StandardErrors | None  # as the standard computes it
    shared_errors: SharedErrors | None  # allowing for errors that both years share


class GradeShare(TypedDict):
    year: int  # the start or assessment year
    row: int  # its row of `degradation`
    grade: str  # degradation grade
    share: float  # its share of the type's area, 0 to 1


class Sink(TypedDict):
    area_hm2: float  # grassland area, hm²
    stock_start_t_c: float  # stock in the start year, t C
    stock_end_t_c: float  # stock in the assessment year, t C
    sink_t_c_a: float  # their difference per year (eq. 9), t C/a


class TypeSink(Sink):
    grassland_type: str  # name of the type
    share: float  # its share of the unit's grassland, 0 to 1
    basis: str  # its density was given as "density", or computed from "carbon" or "matter"
    density_t_c_ha: float  # background carbon density, t C/hm²
    grades: list[GradeShare]  # in both years


class ActivityArea(TypedDict):
    year: int  # its year
    activity: str  # management activity
    grassland_type: str | None  # the only type concerned
    source: str  # "reported", "downscaled" (eq. 7) or "interpolated"
    area_hm2: float  # the area used, after eq. 6, hm²
    original_hm2: float | None  # before eq. 6, hm²
    reported_grassland_hm2: float | None  # all grassland in the statistics, hm²
    rows: list[int]  # the rows of `activities` that it comes from
    ci95_hm2: Interval | None  # of an interpolated area, hm²


class FactorUsed(TypedDict):
    grassland_type: str  # name of the type
    group: str  # activity or degradation grade
    factor: float  # change factor
    ci95: Interval | None  # its interval
    standard_uncertainty_percent: list[float] | None  # lower and upper uncertainty (eq. A.4, A.3), %
    row: int | None  # its row of `factors`; None if it comes from Appendix A


class StockTerm(TypedDict):
    """One term of eq. 8: one type under one activity in one year."""

    year: int  # the start or assessment year
    grassland_type: str  # name of the type
    activity: str | None  # None is the unmanaged remainder
    area: int | None  # position of the activity's area in the result's `areas`
    area_hm2: float  # its area, hm²
    measured_row: int | None  # its row of `densities`, if measured
    management_factor: float | None  # the activity's factor; None if measured
    degradation_factor: float | None  # the area-weighted factor of the grades (eq. 2); None if measured
    density_t_c_ha: float  # carbon density (eq. 1), t C/hm²
    stock_t_c: float  # area × density, t C
    standard_spread_t_c: list[float] | None  # lower and upper uncertainty × stock (eq. 10, 11), t C


class Assessment(Sink, Warned):
    start_year: int  # the start year
    year: int  # the assessment year
    period_years: int  # years between them, a
    depth_cm: float  # soil depth, cm
    sink_t_co2_a: float  # the sink as CO₂, t CO₂/a
    ci95_t_c_a: Interval | None  # the shared-errors interval, if every input has an interval, t C/a
    verdict: Literal["sink", "neutral", "source"]  # the sign of the sink (§7)
    listed_only_stocks_t_c: list[float]  # both years' stocks without the unmanaged remainder, t C
    listed_only_sink_t_c_a: float  # their difference per year, which is not a sink, t C/a
    uncertainty: Uncertainty  # both ways
    types: list[TypeSink]  # in the order of the input
    areas: list[ActivityArea]  # each activity's area in each year that is needed
    factors: list[FactorUsed]  # those that enter a term
    cells: list[StockTerm]  # every term
    appendix_a: Factors  # factors derived from monitoring records
