from monitoring.surveys.forms.plans import CalculationForm, LinkForm, RoundForm
from monitoring.surveys.forms.visits import ProfileForm, QuadratForm

__all__ = ["CalculationForm", "LinkForm", "ProfileForm", "QuadratForm", "RoundForm"]
