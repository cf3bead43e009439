"""The form of a vegetation quadrat."""

from django.utils.translation import gettext_lazy

from monitoring.sheets.layouts import surveys as layout
from monitoring.surveys.forms.base import MORE, WHERE, VisitForm
from monitoring.surveys.models import Quadrat


class QuadratForm(VisitForm):
    intro = gettext_lazy(
        "Dry masses can follow after drying. Leave empty what was not measured: 0 means none."
    )
    sections = (
        (gettext_lazy("Where and when"), WHERE),
        (gettext_lazy("Cover and dry mass"), [column.key for column in layout.PLANT_VALUES[:5]]),
        (gettext_lazy("Carbon share, if measured"), [column.key for column in layout.PLANT_VALUES[5:]]),
        (gettext_lazy("Position, photographs and remarks"), MORE),
    )

    class Meta:
        model = Quadrat
        fields = list(Quadrat.sheet.by_key)
