from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.auth.access import EDITORS
from monitoring.core.models import Access, Role
from monitoring.core.ui.navigation import RECORD_LINKS, Entry, Todo, add_to_menu, todo_source
from monitoring.field import due, labels

add_to_menu(
    Entry("sites", "field:map", gettext_lazy("Map")),
    Entry("sites", "field:due", gettext_lazy("Work due"), EDITORS),
    Entry("sites", "field:enter", gettext_lazy("Field entry (offline)"), EDITORS),
    Entry("sites", "field:labels", gettext_lazy("Labels and sample lists"), EDITORS),
)
for slug in labels.SOURCES:
    RECORD_LINKS[slug].append((gettext_lazy("Labels"), "field:labels"))


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    if not access.can_edit:
        return
    programme = access.programme.pk
    counts = {status: len(sites) for status, sites in due.sites_by_status(access).items()}
    hint = _("Overdue: %(overdue)s. Due now: %(due)s.") % counts
    pressing = counts["overdue"] + counts["due"]
    yield Todo(_("Work due"), reverse("field:due", args=[programme]), hint, pressing, counts["overdue"] > 0)
    if access.role == Role.FIELD:
        hint = _("Take your sites along before you leave, and enter data without signal.")
        yield Todo(_("Field entry (offline)"), reverse("field:enter", args=[programme]), hint, first=True)
