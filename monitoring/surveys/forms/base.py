"""What the forms of a profile and of a quadrat share."""

import json
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.forms import PhotosField, RecordForm
from monitoring.core.i18n import say_lazily
from monitoring.core.sql import fetch
from monitoring.methods.soil import SOM_PER_SOC
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.spec import Column
from monitoring.sites.codes import lookalike
from monitoring.sites.models import Site
from monitoring.surveys import checks

WHERE = ("site", "point", "date", "year", "permanent")
MORE = ("latitude", "longitude", "accuracy_m", "photos", "remarks")


def checkbox(column: Column) -> forms.BooleanField:
    help_text = say_lazily(column.help) if column.help else ""
    return forms.BooleanField(label=say_lazily(column.name), help_text=help_text, required=False)


class VisitForm(RecordForm):
    """The year follows from the date. It is asked for only where an imported record has no date."""

    page_template = "surveys/visit_form.html"
    carried = ("site", "date", "pattern")
    permanent = checkbox(layout.PERMANENT)
    photos = PhotosField(label=gettext_lazy("Photographs"))

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        site: Any = self.fields["site"]
        site.queryset = site.queryset.only(*Site.choice_fields)  # a save needs no more of it
        if self.creating:
            self.initial.setdefault("date", timezone.localdate())
        if self.creating or self.instance.date:
            self.fields["year"].widget = forms.HiddenInput()

    def slip_limits(self) -> str:
        """For the script that points out a wrong unit as one types, by the limits of the record's warnings."""
        return json.dumps(
            {
                "carbon": checks.LEAST_TOPSOIL_CARBON,
                "density": checks.ASSUMED_DENSITY_G_CM3,
                "matter": SOM_PER_SOC,
                "cover": checks.LEAST_COVER_PERCENT,
            }
        )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        # A year sent beside a date of another year is refused by the sheet's check, not overruled.
        if values.get("date") and "year" not in self.changed_data:
            values["year"] = values["date"].year
        if not values.get("year"):
            if not {"date", "year"} & set(self.errors):
                self.add_error("date", _("Enter the date of the survey."))
            return values
        if (twin := self._twin()) is not None:
            message = _(
                "This site already has %(point)s in %(year)s. Open that record, or use another number."
            )
            self.add_error("point", message % {"point": twin, "year": values["year"]})
        return values

    def _twin(self) -> str | None:
        """The point of another visit of this site and year that reads like this one's.

        A stored visit that stays where it is may keep such a twin, so that it can still be corrected.
        """
        site, year, point = (self.cleaned_data.get(name) for name in ("site", "year", "point"))
        visit = self.instance
        if not (site and point) or (
            visit.pk and (visit.site_id, visit.year, visit.point) == (site.pk, year, point)
        ):
            return None
        query = f"SELECT id, point FROM {visit._meta.db_table} WHERE site_id = %s AND year = %s"
        return lookalike(point, (other for pk, other in fetch(query, site.pk, year) if pk != visit.pk))

    def _get_validation_exclusions(self) -> set[str]:
        return super()._get_validation_exclusions() | {"site"}  # `clean` has looked for a second visit
