"""The form of a vegetation quadrat, with its species."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.forms import DescribedForm, Rows
from monitoring.core.i18n import say
from monitoring.methods.notes import note
from monitoring.sheets.cells import bare_code
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.layouts.species import SPECIES_ROW
from monitoring.sheets.spec import Column
from monitoring.surveys.forms.base import MORE, WHERE, VisitForm, checkbox
from monitoring.surveys.models import Quadrat, QuadratSpecies


def _keys(columns: Sequence[Column]) -> tuple[str, ...]:
    return tuple(column.key for column in columns)


class SpeciesRow(DescribedForm):
    class Meta:
        model = QuadratSpecies
        fields = list(SPECIES_ROW.by_key)


class QuadratForm(VisitForm):
    intro = gettext_lazy(
        "Enter masses in grams, as weighed. Dry masses can follow after drying. "
        "Leave empty what was not measured: 0 means none."
    )
    sections = (
        (gettext_lazy("Where and when"), WHERE),
        (gettext_lazy("The stand"), (*_keys(layout.FIELD_VALUES), "unclipped")),
        (gettext_lazy("Position, photographs and remarks"), MORE),
    )
    folded = (
        (
            gettext_lazy("Shoots and litter after drying"),
            _keys((*layout.SHOOTS_WEIGHED, layout.LITTER_WEIGHED)),
        ),
        (gettext_lazy("Roots"), (*_keys(layout.ROOTS_WEIGHED), "root_depth_cm")),
        (gettext_lazy("Dry masses already given per m²"), ("shoot_g_m2", "root_g_m2", "litter_g_m2")),
        (gettext_lazy("Carbon share, if measured"), _keys(layout.PLANT_VALUES[5:])),
    )
    laboratory = ("frame_m2", "fresh_g", *_keys(layout.WEIGHED), "root_depth_cm")
    page_template = "surveys/quadrat_form.html"
    unclipped = checkbox(layout.UNCLIPPED)

    class Meta:
        model = Quadrat
        fields = list(Quadrat.sheet.by_key)

    def make_rows(self) -> Sequence[Rows]:
        stored = [] if self.creating else self.instance.species.all()
        return [Rows("species", _("Species"), SpeciesRow, stored, access=self.access, parent="quadrat")]

    def clean_rows(self) -> None:
        rows, seen = self.rows["species"].kept, set()
        for row in rows:
            if (name := bare_code(row.instance.name)) in seen:
                row.add_error("name", say(note("vegetation.repeated_species", name=row.instance.name)))
            seen.add(name)
        if self.instance.frame_m2 is None and any(row.instance.dry_g is not None for row in rows):
            self.add_error("frame_m2", say(note("vegetation.no_frame")))
