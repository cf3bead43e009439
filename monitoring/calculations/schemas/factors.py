"""Change factors after QX/T 810 Appendix A."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Traced, Warned
from monitoring.calculations.schemas.regions import EvidenceTables
from monitoring.calculations.schemas.surveys import LayerRow, SkippedProfile
from monitoring.methods.notes import NoteJson


class MonitoringRow(Traced):
    """One site's soil carbon in two years. Without carbon values, they come from the site's surveys."""

    grassland_type: str  # name of the type
    group: str  # activity or degradation grade
    site: NotRequired[str | None]  # site code
    start_year: int  # first year
    end_year: int  # second year
    soc_start_percent: NotRequired[float | None]  # organic carbon in the first year, %
    soc_end_percent: NotRequired[float | None]  # organic carbon in the second year, %
    top_cm: NotRequired[float | None]  # upper limit of the samples, cm
    bottom_cm: NotRequired[float | None]  # their lower limit, cm
    source: NotRequired[str | None]  # where typed values come from


class FactorTables(EvidenceTables, total=False):
    records: list[MonitoringRow]  # the monitoring records
    layers: list[LayerRow]  # samples of the surveyed sites


class FactorSettings(TypedDict):
    region: str  # name of the region
    period_years: int  # the period that a factor is for, a


FactorInputs = Inputs[FactorTables, FactorSettings]


class RecordRate(TypedDict):
    row: int  # its row of `records`
    surveyed: bool  # its carbon comes from the site's surveys
    soc_percent: list[float]  # organic carbon in the two years, %
    rate_percent_a: float  # relative annual change (eq. A.1), %/a


class ScreenedRecord(RecordRate):
    kept: bool  # it was not removed as an outlier


class OutlierJson(TypedDict):
    test: str  # "grubbs", "dixon" or "irwin"
    n: int  # number of values in the test
    statistic: float  # the test's statistic
    limit_05: float  # its limit at 0.05, for flagging
    limit_01: float  # its limit at 0.01, for removal
    row: int  # the value's row of `records`
    rate_percent_a: float  # the value, %/a
    outcome: str  # "removed", "flagged", or kept because of the "limit" on removals


class GroupFactor(TypedDict):
    grassland_type: str  # name of the type
    group: str  # activity or degradation grade
    n: int  # number of records used
    n_before_removal: int  # number with the outliers
    branch: str  # of A.2.2: "few", "small", "normal", "not_normal" or "not_normal_large"
    normality_p: float | None  # p of the Shapiro–Wilk test
    estimator: str  # "mean" or "median"
    order: int | None  # k: a median's interval runs from the kth lowest value to the kth highest
    rate_percent_a: float  # typical annual change, %/a
    ci95_percent_a: Interval | None  # its interval, %/a
    factor: float  # 1 + period × rate (eq. A.2)
    factor_ci95: Interval | None  # its interval
    standard_uncertainty_percent: list[float] | None  # lower and upper uncertainty (eq. A.4, A.3), %
    removed: list[float]  # the rates removed as outliers, %/a
    outliers: list[OutlierJson]  # every suspect value
    records: list[ScreenedRecord]  # every admissible record


class Factors(Warned):
    period_years: int  # the period that a factor is for, a
    groups: list[GroupFactor]  # by grassland type and group
    left_out: list[NoteJson]  # records that A.1 does not admit
    skipped: list[SkippedProfile]  # profiles that do not reach 30 cm, or cannot be used
