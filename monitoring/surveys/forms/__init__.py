from monitoring.surveys.forms.plans import CalculationForm, LinkForm, RoundForm
from monitoring.surveys.forms.profiles import ProfileForm
from monitoring.surveys.forms.quadrats import QuadratForm

__all__ = ["CalculationForm", "LinkForm", "ProfileForm", "QuadratForm", "RoundForm"]
