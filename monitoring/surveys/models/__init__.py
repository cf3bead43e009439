from monitoring.surveys.models.figures import Indexed, Outcome, ProvisionalRate, SiteRate, SiteStock, Span
from monitoring.surveys.models.links import ReferenceLink
from monitoring.surveys.models.profiles import Layer, Profile
from monitoring.surveys.models.quadrats import Quadrat
from monitoring.surveys.models.recovery import VegetationOutcome
from monitoring.surveys.models.rounds import Assignment, Round, SiteQuota, Team
from monitoring.surveys.models.species import QuadratSpecies, Species
from monitoring.surveys.models.visits import COUNTED, REMAINING, STANDARD_DEPTH_CM, Visit

__all__ = [
    "COUNTED",
    "REMAINING",
    "STANDARD_DEPTH_CM",
    "Assignment",
    "Indexed",
    "Layer",
    "Outcome",
    "Profile",
    "ProvisionalRate",
    "Quadrat",
    "QuadratSpecies",
    "ReferenceLink",
    "Round",
    "SiteQuota",
    "SiteRate",
    "SiteStock",
    "Span",
    "Species",
    "Team",
    "VegetationOutcome",
    "Visit",
]
