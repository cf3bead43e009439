from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import REVIEWERS
from monitoring.core.computation.results import Producer, register_producer
from monitoring.core.kinds import Kind, register_kind
from monitoring.core.ui.navigation import Entry, add_to_menu
from reports.annual import forms, producers
from reports.annual.models import AnnualReport

ANNUAL_REPORT = register_kind(
    Kind(
        AnnualReport,
        {"new": forms.StartForm, "edit": forms.ParagraphsForm},
        _("One document on a year's work and results, for the whole programme or a region."),
        columns=("year", "region"),
        search=("region",),
        ordering=("-year", "region"),
        editors=REVIEWERS,
        template="annual/report.html",
    )
)
# Its results are corrected one by one, so it waits to be asked: compiled in between, it would lack some.
register_producer(Producer("annual", producers.gather, refresh=False, dated=True))
add_to_menu(Entry("reports", ANNUAL_REPORT))
