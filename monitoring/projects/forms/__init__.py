from monitoring.projects.forms.accounts import AccountForm, FactorsForm
from monitoring.projects.forms.activities import ActivityYearForm
from monitoring.projects.forms.plans import PlanForm
from monitoring.projects.forms.strata import ProposalsForm, StratumForm

__all__ = ["AccountForm", "ActivityYearForm", "FactorsForm", "PlanForm", "ProposalsForm", "StratumForm"]
