"""Restoration outcomes."""

from typing import NotRequired, TypedDict

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.common import EstimateJson, Traced, Warned
from monitoring.calculations.schemas.surveys import (
    Omissions,
    PlaceRow,
    SkippedProfile,
    SoilComparison,
    SoilTables,
    YearDensity,
)
from monitoring.methods.notes import NoteJson
from monitoring.methods.outcome import Verdict


class LinkRow(Traced):
    site: str  # code of the treated site
    reference: str  # code of its reference site
    activity: str  # the restoration activity
    depth_cm: float  # the depth to compare down to, cm
    from_year: NotRequired[int | None]  # first year; None takes the earliest that both sites have
    to_year: NotRequired[int | None]  # second year; None takes the latest
    target_t_c_ha_a: float  # the effect worth detecting, t C/hm²/a


class RestorationTables(SoilTables):
    links: list[LinkRow]  # each treated site and its reference
    sites: NotRequired[list[PlaceRow]]  # where present, a reference that is unlike its site is pointed out


RestorationInputs = Inputs[RestorationTables, Omissions]


class Judgement(TypedDict):
    effect: EstimateJson  # treated rate less reference rate at equal soil mass, t C/hm²/a
    fixed_depth_effect: EstimateJson  # the same at fixed depth, t C/hm²/a
    verdict: Verdict  # judged at equal mass
    fixed_depth_verdict: Verdict  # what fixed depth alone would say
    density_artefact: bool  # a change of bulk density explains the effect at fixed depth
    detectable_t_c_ha_a: float | None  # smallest effect detected four times in five, t C/hm²/a


class Treatment(TypedDict):
    activity: str  # the restoration activity
    depth_cm: float  # the depth compared down to, cm


class Appraisal(Judgement, Warned):
    """Of one site or one activity."""

    from_year: int  # first year
    to_year: int  # last year
    target_t_c_ha_a: float  # the effect worth detecting, t C/hm²/a


class Side(SoilComparison, Warned):
    """The treated site or its reference."""

    history: list[YearDensity]  # every surveyed year
    skipped: list[SkippedProfile]  # profiles left out


class LinkName(Treatment):
    site: str  # code of the treated site
    reference: str  # code of its reference site
    record: str | None  # the link's record, as `kind:id`


class LinkOutcome(LinkName, Appraisal):
    row: int  # its row of `links`
    points_needed: int | None  # points at each site that would detect the target
    treated: Side  # the treated site's own change
    control: Side  # the reference site's own change


class ActivityOutcome(Treatment, Appraisal):
    sites: int  # number of treated sites
    groups: list[list[int]]  # indices in the result's `links`; sites that share a reference are one group
    replicates: dict[str, list[float]]  # each group's mean "effect" and "fixed_depth_effect", t C/hm²/a
    replicates_needed: int | None  # independent replicates that would detect the target


class SkippedLink(LinkName):
    reason: NoteJson  # why it cannot be judged


class Restoration(Warned):
    links: list[LinkOutcome]  # each site that can be judged
    activities: list[ActivityOutcome]  # by activity and depth
    skipped: list[SkippedLink]  # the other sites
