from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.imports.importers import register_importer
from monitoring.core.kinds import KINDS, Kind, register_kind
from monitoring.core.models import Access
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from monitoring.sites.forms import SiteForm
from monitoring.sites.importers import SITE_LIST
from monitoring.sites.models import Site

SHOWN_PER_KIND = 8


def records_at_site(access: Access, site: Site) -> dict[str, Any]:
    """A panel for each kind of record that can be filtered by site."""
    panels = [
        {
            "kind": kind,
            "records": kind.records(access).filter(site=site).order_by("-pk")[:SHOWN_PER_KIND],
            "list_url": f"{kind.list_url(access.programme)}?site={site.pk}",
            "new_url": f"{kind.new_url(access.programme)}?site={site.pk}"
            if access.role in kind.editors
            else "",
        }
        for kind in KINDS.values()
        if "site" in kind.filters
    ]
    return {"panels": panels}


SITE = register_kind(
    Kind(
        Site,
        {"edit": SiteForm},
        gettext_lazy(
            "A site is one plot of grassland or cropland under one kind of use. Every measurement belongs to one."
        ),
        columns=("code", "name", "region", "grassland_type", "management", "activity", "area_hm2"),
        search=("code", "name", "region"),
        filters=("grassland_type", "activity", "management"),
        ordering=("code",),
        template="sites/site.html",
        context=records_at_site,
    )
)
register_importer(SITE_LIST)
add_to_menu(Entry("sites", SITE))


@todo_source
def first_site(access: Access) -> Iterator[Todo]:
    if access.can_edit and not SITE.records(access).exists():
        yield Todo(
            _("Add the first site"), SITE.new_url(access.programme), _("Every measurement belongs to a site.")
        )
