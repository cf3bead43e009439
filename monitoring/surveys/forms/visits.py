"""The forms that field teams enter, under the path that 1.1.0 gave them."""

from monitoring.surveys.forms.base import MORE, WHERE, VisitForm, checkbox
from monitoring.surveys.forms.profiles import LayerRow, ProfileForm
from monitoring.surveys.forms.quadrats import QuadratForm

__all__ = ["MORE", "WHERE", "LayerRow", "ProfileForm", "QuadratForm", "VisitForm", "checkbox"]
