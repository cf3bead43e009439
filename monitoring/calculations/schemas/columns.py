"""Plant carbon input from monitoring columns: one deployment, and Table 1."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import Interval, Warned


class DeploymentName(TypedDict):
    site: str  # site code
    deployment: str  # name of the deployment
    photosynthesis: str | None  # of the site's dominant plants: "C3" or "C4"
    management: str | None  # grazing or mowing intensity, or crop
    installed: str | None  # date of installation, ISO
    retrieved: str | None  # date of retrieval, ISO
    record: str | None  # the deployment's record, as `kind:id`


class DeploymentRow(DeploymentName):
    batch: str | None  # code of the fill-soil batch
    fill_source: str | None  # where the fill soil comes from
    fill_photosynthesis: str | None  # of the plants there: "C3" or "C4"
    fill_years: float | None  # time under those plants, a
    initial_soc_percent: float | None  # organic carbon of the fill, %
    spacing_cm: float | None  # distance between holes, cm
    settling_days: float | None  # time that the fill settled, d
    carbonate_removed: bool | None  # carbonate was removed before analysis
    laboratory: str | None  # who analysed the samples


class SampleRow(TypedDict):
    """One depth range of one column."""

    deployment: str  # name of its deployment
    column: str  # column code
    type: str  # "control", "root", "litter" or "root+litter"
    top_cm: float  # upper limit, cm
    bottom_cm: float  # lower limit, cm
    height_cm: float | None  # height of the column, cm
    diameter_cm: float | None  # its diameter, cm
    condition: str | None  # at retrieval: "intact", "damaged" or "lost"
    bulk_density_g_cm3: float | None  # initial bulk density, g/cm³
    soc_percent: float | None  # organic carbon at retrieval, %
    d13c_soil: float | None  # δ¹³C of the fill, ‰
    d13c_root: float | None  # δ¹³C of the roots, ‰
    d13c_litter: float | None  # δ¹³C of the litter, ‰
    d13c_mixed: float | None  # δ¹³C of roots and litter together, ‰
    root_mass_g: float | None  # dry mass of the roots, g
    litter_mass_g: float | None  # dry mass of the litter, g
    excluded: str | None  # why a reviewer ruled the column out
    record: str | None  # the deployment's record, as `kind:id`


class ColumnTables(TypedDict):
    deployments: list[DeploymentRow]  # each set of columns at a site
    samples: list[SampleRow]  # their samples


class ColumnInputSettings(TypedDict):
    seed: int  # seed of the Bayesian cross-check


class ColumnTableSettings(TypedDict, total=False):
    pathway: str | None  # the only pathway to list
    withheld: int | None  # number of deployments left out because they are under correction


ColumnInputInputs = Inputs[ColumnTables, ColumnInputSettings]
ColumnTableInputs = Inputs[ColumnTables, ColumnTableSettings]


class ControlSample(TypedDict):
    column: str  # column code
    row: int  # its row of `samples`
    d13c_soil: float  # δ¹³C of the fill, ‰


class TracedSample(ControlSample):
    d13c_control: float  # mean δ¹³C of the controls, ‰
    d13c_source: float  # δ¹³C of the plant source, ‰
    source_basis: str  # how that was had: "root", "litter", "mixed", "mean" or weighted by mass
    total_g_m2: float  # all organic carbon of the depth range, g C/m²
    fraction: float  # F, the part of it that came from the plants
    input_g_m2: float  # total × F, g C/m²


class Posterior(TypedDict):
    fraction: float  # posterior median of F
    ci95: Interval  # its 95% credible interval
    input_g_m2: float  # the input that it implies, g C/m²
    ci95_g_m2: Interval  # its 95% credible interval, g C/m²


class PathwayInput(DeploymentName, Warned):
    """One pathway in one depth range, or in the whole column."""

    pathway: str  # "root", "litter" or "root+litter"
    top_cm: float  # upper limit, cm
    bottom_cm: float  # lower limit, cm
    n: int  # number of columns
    fraction: float  # their mean F
    input_g_m2: float  # their mean input over the time in the ground, g C/m²
    se_g_m2: float | None  # its standard error, g C/m²
    df: float | None  # degrees of freedom of that
    ci95_g_m2: Interval | None  # its 95% confidence interval, g C/m²
    input_g_m2_a: float | None  # per year, for deployments of a year or more, g C/m²/a
    v1: float | None  # variance of the mean from the columns, (g C/m²)²
    v2: float | None  # variance of the mean from the controls, (g C/m²)²
    controls: list[ControlSample]  # empty in a total
    columns: list[TracedSample]  # empty in a total
    bayes: NotRequired[Posterior | None]  # the cross-check, in the result of one deployment


class ColumnResults(Warned):
    results: list[PathwayInput]  # by deployment, depth range and pathway
    totals: list[PathwayInput]  # whole columns, where they were cut into several ranges
