"""Plant carbon input by use. Amounts are in g C/m², and per year in a `yearly` group."""

from typing import TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.columns import ColumnTables, PathwayInput
from monitoring.calculations.schemas.common import EstimateJson, Warned
from monitoring.methods.outcome import Verdict


class GrazingSettings(TypedDict, total=False):
    baseline: str | None  # the use that the others are compared with
    withheld: int | None  # number of deployments left out because they are under correction


GrazingInputs = Inputs[ColumnTables, GrazingSettings]


class DeploymentInput(TypedDict):
    row: int  # its position in `results` followed by `totals`
    record: str | None  # the deployment's record, as `kind:id`
    factor: float  # turns its input into one per year, 1/a; 1 if it lasted less than a year
    estimate: EstimateJson  # input × factor


class SiteInput(TypedDict):
    site: str  # site code
    value: float  # mean input of its deployments
    results: list[DeploymentInput]  # those deployments


class Contrast(EstimateJson):
    """A use's input less the baseline's."""

    replicates: str  # what the interval rests on: "sites" or "columns"
    verdict: Verdict  # whether it differs from 0
    detectable: float | None  # smallest difference detected four times in five


class UseInput(TypedDict):
    management: str  # grazing or mowing intensity, or crop
    sites: list[SiteInput]  # the sites in that use
    replicates: str  # what the interval rests on: "sites", or "columns" if there is one deployment
    estimate: EstimateJson  # mean input
    contrast: Contrast | None  # None for the baseline, or without one


class UseGroup(Warned):
    """Results that can be compared."""

    pathway: str  # "root", "litter" or "root+litter"
    top_cm: float  # upper limit, cm
    bottom_cm: float  # lower limit, cm
    yearly: bool  # the deployments lasted a year or more
    treatments: list[UseInput]  # the baseline first


class UseComparison(Warned):
    baseline: str | None  # the use that the others are compared with
    groups: list[UseGroup]  # the largest first


class GrazingComparison(UseComparison):
    results: list[PathwayInput]  # by deployment, depth range and pathway
    totals: list[PathwayInput]  # whole columns, where they were cut into several ranges
