from django.utils.translation import gettext_lazy as _

from monitoring.core.imports import flow, undoing
from monitoring.core.models.people import EDITORS
from monitoring.core.tasks.jobs import register_handler
from monitoring.core.ui.navigation import Entry, add_to_menu

register_handler(flow.JOB)
register_handler(undoing.JOB)
add_to_menu(Entry("work", "imports:index", _("Import spreadsheets"), EDITORS))
