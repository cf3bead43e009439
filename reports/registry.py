from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.models import Access, Role
from monitoring.core.models.people import OFFICE
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from reports import checking, downloads, issuing, tasks  # noqa: F401  (they register their jobs)
from reports.models import IssuedReport, Standing

add_to_menu(
    Entry("reports", "reports:results", gettext_lazy("Results")),
    Entry("reports", "reports:reports", gettext_lazy("Issued reports")),
    Entry("reports", "reports:verify", gettext_lazy("Verify a package"), OFFICE),
)


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    reports, url = (
        IssuedReport.objects.of(access.programme),
        reverse("reports:reports", args=[access.programme.pk]),
    )
    if access.can_review:
        hint = _("What they rest on has changed; each report's page says what. Issue a new version of each.")
        flagged = reports.standing(Standing.FLAGGED).count()
        yield Todo(_("Reports to supersede"), f"{url}?standing={Standing.FLAGGED}", hint, flagged, True)
    if access.role == Role.VERIFIER:
        hint = _("Trace any figure to its measurements, or download the verification package.")
        valid = reports.standing(Standing.VALID).count()
        yield Todo(_("Reports in force"), f"{url}?standing={Standing.VALID}", hint, valid)
        hint = _("What they rest on has changed since issue. Do not rely on them.")
        flagged = reports.standing(Standing.FLAGGED).count()
        yield Todo(_("Reports awaiting a new version"), f"{url}?standing={Standing.FLAGGED}", hint, flagged)
        hint = _("Recompute a package that you were given, and compare it with the one issued.")
        yield Todo(_("Verify a package"), reverse("reports:verify", args=[access.programme.pk]), hint)
