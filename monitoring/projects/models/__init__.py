from monitoring.projects.models.accounts import OwnFactor, ProjectAccount
from monitoring.projects.models.activities import ActivityLine, ActivityYear
from monitoring.projects.models.plans import PlannedPoint, SamplingPlan
from monitoring.projects.models.strata import Stratum, StratumSite

__all__ = [
    "ActivityLine",
    "ActivityYear",
    "OwnFactor",
    "PlannedPoint",
    "ProjectAccount",
    "SamplingPlan",
    "Stratum",
    "StratumSite",
]
