"""The annual monitoring report, which quotes other results."""

from typing import Literal, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import EstimateJson, Traced, Warned
from monitoring.calculations.schemas.surveys import Reviewed
from monitoring.methods.outcome import Verdict

Method = Literal["restoration", "vegetation", "soil_change", "soil_stock", "flux", "column_input"]
SiteRole = Literal["treated", "reference", "other"]


class Work(TypedDict):
    """Counts of the report's year."""

    planned_profiles: int  # by its rounds
    profiles: int  # approved and not excluded
    planned_quadrats: int  # by its rounds
    quadrats: int  # approved and not excluded
    waiting: int  # profiles and quadrats entered and not yet approved
    installed: int  # approved deployments of columns that were installed
    retrieved: int  # approved deployments that were retrieved
    stations: int  # flux stations whose year is approved


class SiteRow(Traced, Work):
    site: str  # site code
    role: SiteRole  # "treated" has an activity and is no other site's reference
    activity: str | None  # the restoration activity
    area_hm2: float | None  # area of the site, hm²
    latitude: float | None  # degrees north
    longitude: float | None  # degrees east


class FindingRow(Traced):
    """One figure of an earlier result."""

    method: Method  # that result's kind
    site: str  # site code
    reference: str | None  # code of the site that it is compared with
    activity: str | None  # the activity of that comparison
    quantity: str | None  # a vegetation indicator, or a column's pathway
    device: str | None  # a flux station, or a deployment of columns
    top_cm: float | None  # upper limit, cm
    bottom_cm: float | None  # lower limit, cm
    start: str  # first year, or a column's date of installation
    end: str  # last year, or a column's date of retrieval
    value: float  # in `unit`; soil changes are at equal soil mass
    low: float | None  # lower 95% limit
    high: float | None  # upper 95% limit
    fixed_depth: float | None  # a soil change at fixed depth, in `unit`
    unit: str  # of these four
    verdict: Verdict | None  # where the method gives one
    provisional: bool  # it includes an incomplete survey


class AccountRow(Traced):
    """A project account's figures, from its own result."""

    from_year: int  # year of its first survey
    to_year: int  # year of its second
    depth_cm: float | None  # of the soil, cm
    area_hm2: float  # of its strata, hm²
    soil_gain_t_co2e_a: float  # project less baseline, t CO₂e/a
    low_t_co2e_a: float  # its lower 95% limit
    high_t_co2e_a: float  # its upper 95% limit
    deduction_t_co2e_a: float  # for uncertainty
    emission_reduction_t_co2e_a: float  # baseline's emissions less the project's
    leakage_t_co2e_a: float  # emissions caused elsewhere
    buffer_t_co2e_a: float  # held back against reversal
    net_t_co2e_a: float  # the net figure
    net_t_co2e: float  # the same over the period, t CO₂e
    cumulative_t_co2e: float  # since the project's start, t CO₂e


class CautionRow(Traced):
    """A warning of a quoted result."""

    method: str  # that result's kind
    site: str | None  # site code; None for the account
    code: str  # the warning's code
    en: str  # its sentence in English
    zh: str  # its sentence in Chinese


class OmittedRow(TypedDict):
    """A result that cannot be quoted."""

    method: str  # its kind
    label: str  # its sites and depth
    reason: Literal["outdated", "later"]  # its data have changed, or it includes later years


class IssuedRow(Traced):
    """An issued report on a quoted result."""

    number: str  # the report's number
    method: str  # its kind
    label: str  # its subject
    issued_on: str  # ISO date
    fingerprint: str  # of its package
    file: str | None  # its package among the input files; None where there was no room


class OutlineRow(Traced):
    name: str  # of the region or stratum
    kind: Literal["region", "stratum"]  # which of the two
    lines: str  # its simplified boundary as WKT, in longitude and latitude


class AnnualTables(Reviewed):
    sites: list[SiteRow]  # the approved sites, with the year's work
    findings: list[FindingRow]  # figures by site
    account: list[AccountRow]  # one row, or none
    cautions: list[CautionRow]  # the quoted results' warnings
    omitted: list[OmittedRow]  # results that are left out
    issued: list[IssuedRow]  # the annexed reports
    outlines: list[OutlineRow]  # for the map


class AnnualSettings(TypedDict):
    year: int  # the year reported on
    region: str | None  # None for the whole programme
    account_elsewhere: bool  # the project account has land outside the region, so it is not quoted
    introduction: str | None  # the supervisor's words on the background
    design: str | None  # on the area and design
    work: str | None  # on the year's work
    discussion: str | None  # on the results
    quality: str | None  # on quality control
    outlook: str | None  # on conclusions and next year


AnnualInputs = Inputs[AnnualTables, AnnualSettings]


class ActivityLand(TypedDict):
    activity: str  # the restoration activity
    rows: list[int]  # its treated sites, as rows of `sites`
    area_hm2: float | None  # of those that have an area, hm²


class Group(TypedDict):
    """Findings alike in method, activity, quantity, depth, period and completeness."""

    activity: str  # empty where none is stated
    rows: list[int]  # its rows of `findings`
    verdicts: dict[str, int]  # how many have each verdict
    mean: EstimateJson | None  # of soil effects only, with independent sites as replicates, t C/hm²/a
    verdict: Verdict | None  # on that mean


class CautionGroup(TypedDict):
    row: int  # the first such row of `cautions`
    sites: list[str]  # every site that has this warning from this method


class Annual(Warned):
    year: int  # the year reported on
    roles: dict[str, int]  # number of sites in each role
    treated_hm2: float | None  # of the treated sites that have an area, hm²
    activities: list[ActivityLand]  # by name
    work: Work  # of all sites
    visited: int  # number of sites with any approved work in the year
    short: list[int]  # rows of `sites` with fewer profiles or quadrats than planned
    groups: list[Group]  # by method, then the latest period first
    cautions: list[CautionGroup]  # the account's first, then the commonest
