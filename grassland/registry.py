from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.core.ui.navigation import Todo, todo_source


@todo_source
def installation_faults(access: Access) -> Iterator[Todo]:
    """An office has nobody who looks at the administrator's page unasked."""
    if not access.user.is_superuser:
        return
    from grassland import health

    findings = health.run_checks(health.backups, health.disk, health.phones)
    if pressing := [
        each for each in findings if each.level == "fault" or each.note.code == "serving.stranded"
    ]:
        yield Todo(_("Backups and system"), reverse("administration"), say(pressing[0].note), urgent=True)
