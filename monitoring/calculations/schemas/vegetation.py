"""Vegetation recovery. Every figure is in the unit of its `indicator`."""

from typing import Literal, NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import EstimateJson, Interval, Traced, Warned
from monitoring.calculations.schemas.surveys import (
    Omissions,
    PlaceRow,
    QuadratRow,
    Reviewed,
    SpeciesRow,
    VisitName,
)
from monitoring.methods.outcome import Verdict

Indicator = Literal[
    "cover_percent",
    "shoot_g_m2",
    "height_cm",
    "richness",
    "shannon",
    "edible_percent",
    "root_g_m2",
    "litter_g_m2",
]


class ListedSpeciesRow(Traced):
    name: str  # the name on the programme's list
    latin_name: NotRequired[str | None]  # its Latin name
    functional_group: NotRequired[str | None]  # a choice of the sheet, such as "grass"
    forage: NotRequired[str | None]  # "edible", "inedible" or "toxic"
    same_as: NotRequired[str | None]  # the species that this name was merged into


class PairRow(Traced):
    site: str  # code of the treated site
    reference: str  # code of its reference site
    activity: NotRequired[str | None]  # the restoration activity
    from_year: NotRequired[int | None]  # no earlier survey is compared
    to_year: NotRequired[int | None]  # no later survey is compared


class VegetationTables(Reviewed):
    quadrats: list[QuadratRow]  # vegetation quadrats
    species: NotRequired[list[SpeciesRow]]  # the species recorded in them
    species_list: NotRequired[list[ListedSpeciesRow]]  # the entries of the species list that they name
    links: NotRequired[list[PairRow]]  # treated sites and their references
    sites: NotRequired[list[PlaceRow]]  # what decides whether two sites are alike


VegetationInputs = Inputs[VegetationTables, Omissions]


class BasisJson(TypedDict):
    """How values were obtained. Values on different bases are never averaged or compared."""

    frame_m2: float | None  # the frame's area, for richness and Shannon's H
    share_of: Literal["dry_mass", "cover"] | None  # what p is a share of, for Shannon's H
    root_depth_cm: float | None  # depth to which roots were sampled, cm
    summed: bool  # cover is the sum over species, which counts their overlap


class Measure(TypedDict):
    indicator: Indicator  # what is measured
    basis: BasisJson  # how


class QuadratValue(Measure):
    value: float  # the quadrat's value


class PlantJson(TypedDict):
    row: int  # its row of the species table
    name: str  # the name under which it counts
    edible: bool | None  # None if nobody has said
    dry_g_m2: float | None  # dry mass, g/m²


class QuadratFigures(VisitName, Warned):
    values: list[QuadratValue]  # every indicator that it has
    plants: list[PlantJson]  # its species rows, without those recorded as absent


class Survey(Warned):
    site: str  # site code
    year: int | None  # survey year
    quadrats: int  # number of quadrats


class Uncertain(TypedDict):
    n: int  # number of quadrats, pairs of quadrats or replicates
    se: float | None  # standard error
    df: float | None  # its degrees of freedom
    ci95: Interval | None  # 95% interval; None means unknown


class SiteMean(Measure, Uncertain):
    site: str  # site code
    year: int | None  # survey year
    mean: float  # mean of the quadrats
    rows: list[int]  # those quadrats, as rows of the quadrats table


class Group(EstimateJson):
    """The mean of some quadrats of one site and year."""

    rows: list[int]  # the quadrats, as rows of the quadrats table


class Compared(Measure, Uncertain):
    site: str  # code of the treated site
    reference: str  # code of its reference site
    link: int  # row of the links table
    verdict: Verdict  # whether the treated site is above or below its reference


class Contrast(Compared):
    year: int | None  # survey year
    difference: float  # treated less reference
    percent: float | None  # the same in % of the reference; None if that is 0
    treated: Group  # the treated site's mean
    control: Group  # the reference's mean


class Side(TypedDict):
    paired: bool  # permanent quadrats, each against itself; the two groups' rows are then in one order
    first: Group  # mean of the first year
    last: Group  # mean of the last year
    change: EstimateJson  # last less first
    point_changes: list[float] | None  # of each permanent quadrat, if paired


class EffectSummary(Compared):
    from_year: int  # first year compared
    to_year: int  # last year compared
    effect: float  # the treated site's change less the reference's
    own_change: float  # the treated site's change
    detectable: float | None  # the smallest effect that the design would detect four times in five
    started_unlike: bool  # the first year's means differ at 90% confidence
    proportional: float | None  # what the treated site has beyond growing by the reference's factor
    weather_may_explain: bool  # growth by one factor could give the effect, so the verdict is withheld


class Change(EffectSummary):
    treated: Side  # the treated site's own change
    control: Side  # the reference's


class Judged(Warned):
    activity: str  # the restoration activity; empty if none is stated
    indicator: Indicator | None  # the first, in their fixed order, that has an effect
    verdict: Verdict  # the verdict on that indicator


class LinkVerdict(Judged):
    site: str  # code of the treated site
    reference: str  # code of its reference site
    record: str | None  # the link's record, as `kind:id`


class ActivityEffect(Measure, Uncertain):
    from_year: int  # earliest year compared
    to_year: int  # latest year compared
    sites: int  # number of treated sites
    groups: list[list[int]]  # for each independent replicate, its sites' places in `changes`
    replicates: list[float]  # the mean effect of each
    effect: float  # their mean
    own_change: float  # mean change of the treated sites
    detectable: float | None  # the smallest effect that the design would detect four times in five
    verdict: Verdict  # with sites as replicates


class ActivityVerdict(Judged):
    effects: list[ActivityEffect]  # one for each indicator


class Recovery(Warned):
    quadrats: list[QuadratFigures]  # in the order of the quadrats table
    surveys: list[Survey]  # each site and year
    sites: list[SiteMean]  # by indicator, site and year
    contrasts: list[Contrast]  # by indicator, link and year
    changes: list[Change]  # by indicator and link
    links: list[LinkVerdict]  # in the order of the links table
    activities: list[ActivityVerdict]  # by name
