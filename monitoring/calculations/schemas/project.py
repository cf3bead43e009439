"""A project's account of one period. Figures ending in `t_co2e_a` are t CO₂e a year."""

from typing import Literal, NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import ExcludedRow, Interval, Traced, Warned
from monitoring.calculations.schemas.surveys import ComparedProfile, LayerRow, SkippedProfile
from monitoring.methods.notes import NoteJson
from monitoring.methods.projects.emissions import Climate, End
from monitoring.methods.projects.soil_gain import Scenario

Design = Literal["chosen", "random_sites", "random_points"]
Status = Literal["met", "not_met", "unknown"]


class StratumRow(Traced):
    stratum: str  # its name
    area_hm2: float  # the project's area in it, hm²
    design: NotRequired[
        Design | None
    ]  # how its samples were placed; with "random_points" each is a replicate


class MemberRow(Traced):
    """A treated or control site of a stratum."""

    stratum: str  # the stratum's name
    scenario: Scenario  # "project" for a treated site, "baseline" for a control
    site: str  # site code
    grassland_type: NotRequired[str | None]  # the site's grassland type
    latitude: NotRequired[float | None]  # degrees north
    longitude: NotRequired[float | None]  # degrees east


class ChangeRow(TypedDict):
    """A replicate whose change is given, not computed from layers."""

    stratum: str  # the stratum's name
    scenario: Scenario  # "project" or "baseline"
    site: str  # site or point code
    change_t_c_ha: float  # over the whole period, at equal soil mass, t C/hm²


class ShortfallRow(Traced):
    """A site whose survey of one year is incomplete."""

    site: str  # site code
    year: int  # survey year
    planned: int  # profiles that its round planned
    approved: int  # profiles approved
    waiting: int  # profiles entered and not yet approved


class YearRow(Traced):
    year: int  # a year whose activities are recorded
    source: NotRequired[str | None]  # where its figures come from
    evidence: NotRequired[str | None]  # name of the file that supports them


class ActivityRow(Traced):
    year: NotRequired[int | None]  # None: each year of the period
    scenario: Scenario  # "project" or "baseline"
    item: str  # a kind of animal, fertiliser, fuel or fire
    amount: float  # head, t of nitrogen, litres or kg of dry matter
    days: NotRequired[float | None]  # that animals spent on the land
    burnt_percent: NotRequired[float | None]  # share of the dry matter that burnt, %


class FactorRow(Traced):
    """A factor that replaces a default, in the unit of that factor."""

    item: NotRequired[str | None]  # None: every item that takes the factor
    factor: str  # which factor
    value: NotRequired[float | None]  # its value, if it has no range
    low: NotRequired[float | None]  # lower end of its range
    high: NotRequired[float | None]  # upper end of its range
    source: str  # where it comes from


class PeriodRow(Traced):
    """An earlier period, from its own result."""

    from_year: int  # year of its first survey
    to_year: int  # year of its second survey
    soil_project_t_co2e_a: float  # change of the project's soil
    buffer_t_co2e_a: float  # held back
    net_t_co2e_a: float  # net figure


class ProjectTables(TypedDict):
    strata: list[StratumRow]  # the project's land
    members: NotRequired[list[MemberRow]]  # the sites whose layers give the changes
    layers: NotRequired[list[LayerRow]]  # soil samples of the period's first and last years
    excluded: NotRequired[list[ExcludedRow]]  # profiles that a reviewer ruled out
    shortfalls: NotRequired[list[ShortfallRow]]  # where a round is incomplete
    changes: NotRequired[list[ChangeRow]]  # instead of members and layers
    years: NotRequired[list[YearRow]]  # the yearly records
    activities: NotRequired[list[ActivityRow]]  # their rows
    factors: NotRequired[list[FactorRow]]  # the project's own emission factors
    periods: NotRequired[list[PeriodRow]]  # earlier periods, oldest first


class _Choices(TypedDict, total=False):
    from_year: int | None  # year of the first survey
    to_year: int | None  # year of the second survey
    depth_cm: float | None  # of the soil, cm
    baseline: Literal["controls", "no_change"] | None  # None: controls
    climate: Climate | None  # None: dry
    risk_source: str | None  # where the risk rating comes from
    leakage_t_co2e_a: float | None  # None: not stated
    leakage_source: str | None  # how it was found
    leakage_evidence: str | None  # name of the file that supports it
    herd_evidence: str | None  # name of the file that shows that animals were not moved elsewhere
    activity_evidence: str | None  # name of a file that supports all the yearly records
    accept_incomplete: bool | None  # calculate although a round is incomplete


class ProjectSettings(_Choices):
    years: float  # length of the period, a
    risk_percent: float  # share of the gain held back in the buffer, %


ProjectInputs = Inputs[ProjectTables, ProjectSettings]


class Replicate(TypedDict):
    site: str  # site code
    point: str | None  # point number, where the point is the replicate
    record: str | None  # the site's record, as `kind:id`
    change_t_c_ha: float  # over the whole period, t C/hm²
    row: int | None  # its row of `changes`, if it was given
    first: list[int]  # its `profiles` in the first year
    second: list[int]  # its `profiles` in the second year


class SampleJson(TypedDict):
    """A stratum under one scenario."""

    stratum: str  # the stratum's name
    scenario: Scenario  # "project" or "baseline"
    row: int  # its row of `strata`
    area_hm2: float  # the project's area in the stratum, hm²
    n: int  # number of replicates
    mean_t_c_ha: float  # their mean change over the period, t C/hm²
    sd_t_c_ha: float  # the standard deviation of their changes, t C/hm²
    point_sd_t_c_ha: float | None  # the same for single points, where those are known, t C/hm²
    total_t_co2e_a: float  # over the area
    replicates: list[Replicate]  # in the order of the inputs


class StratumJson(TypedDict):
    stratum: str  # its name
    record: str | None  # its record, as `kind:id`
    area_hm2: float  # the project's area in it, hm²
    reference_mass_t_ha: float | None  # fine earth at which its profiles are compared, t/hm²
    profiles: list[int]  # its `profiles`
    gain_t_co2e_a: float  # project less baseline


class Overlap(TypedDict):
    samples: list[int]  # positions in `samples`
    count: int  # replicates that serve exactly these


class ComponentJson(TypedDict):
    """An independent part of the variance."""

    samples: list[int]  # positions in `samples`; several where they share controls
    overlaps: list[Overlap]  # how they share them
    variance: float  # (t CO₂e/a)²
    df: int  # degrees of freedom


class UnitEmission(TypedDict):
    item: str  # what emits
    end: End  # which end of any range was taken
    factors: dict[str, float]  # each factor that it takes
    own: dict[str, int]  # for those that replace a default, the row of `factors`
    t_co2e: float  # for one animal-year, t of nitrogen, kg burnt or litre


class EmissionLine(TypedDict):
    """One item in one year. Quantities are animal-years, t of nitrogen, kg burnt or litres."""

    year: int | None  # None: each year of the period
    item: str  # what emits
    baseline_rows: list[int]  # rows of `activities`
    project_rows: list[int]  # rows of `activities`
    baseline: float  # quantity without the project
    project: float  # quantity with it
    counted: float  # the project's quantity as it counts
    unit: int  # position in `unit_emissions`
    reduction_t_co2e: float  # baseline less project in that year, t CO₂e


class Condition(TypedDict):
    key: str  # which of the method's conditions
    status: Status  # whether it holds
    details: list[NoteJson]  # why not, or why that is unknown


class LedgerLine(TypedDict):
    from_year: int | None  # year of the period's first survey
    to_year: int | None  # year of its second
    record: str | None  # an earlier period's result; None for this one
    years: float  # its length, a
    net_t_co2e_a: float  # net figure
    net_t_co2e: float  # the same over the period, t CO₂e
    buffer_t_co2e: float  # held back over the period, t CO₂e
    cumulative_t_co2e: float  # net since the project's start, t CO₂e


class Project(Warned):
    """An estimate after VM0042 v2.2, not credits. Positive figures are benefits, but for leakage and buffer."""

    from_year: int | None  # year of the first survey
    to_year: int | None  # year of the second
    years: float  # length of the period, a
    depth_cm: float | None  # of the soil, cm; None where changes were given
    area_hm2: float  # of all strata, hm²
    soil_project_t_co2e_a: float  # change of the project's soil carbon
    soil_baseline_t_co2e_a: float  # the same without the project
    soil_gain_t_co2e_a: float  # their difference
    se_t_co2e_a: float  # its standard error
    ci95_t_co2e_a: Interval  # of the soil gain
    df: float  # degrees of freedom
    deduction: float  # share U of the gain that is taken off for uncertainty
    deduction_t_co2e_a: float  # what that takes off
    deducted_gain_t_co2e_a: float  # the gain after it
    stock_change_t_co2e: float  # of the project's soil since its start, t CO₂e
    removals_t_co2e_a: float  # part of the deducted gain that was taken from the air
    avoided_loss_t_co2e_a: float  # the rest of it
    emission_reduction_t_co2e_a: float  # baseline's emissions less the project's
    leakage_t_co2e_a: float  # emissions caused elsewhere
    buffer_t_co2e_a: float  # held back against reversal
    net_t_co2e_a: float  # the answer
    net_t_co2e: float  # the same over the period, t CO₂e
    strata: list[StratumJson]  # in the order of the inputs
    samples: list[SampleJson]  # each stratum under each scenario
    components: list[ComponentJson]  # of the variance
    profiles: list[ComparedProfile]  # stratum by stratum; a shared control's are there for each
    left_out: list[SkippedProfile]  # profiles that could not be used
    unit_emissions: list[UnitEmission]  # the factors in use
    emissions: list[EmissionLine]  # by year and item
    conditions: list[Condition]  # the method's checklist
    ledger: list[LedgerLine]  # earlier periods, then this one
