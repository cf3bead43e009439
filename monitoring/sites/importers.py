from django.utils.translation import gettext_lazy as _

from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import SheetResource
from monitoring.sheets.layouts.sites import SITES
from monitoring.sites.models import Site


class SiteResource(SheetResource):
    terms = {name: name for name in ("grassland_type", "activity", "degradation")}

    class Meta:
        model = Site
        import_id_fields = ("code",)


class SiteReference(SheetResource):
    """The `site` column of a sheet of measurements. An unknown site is added; a stored one is never changed."""

    columns = {"code": "site"}
    updates = False

    class Meta:
        model = Site
        import_id_fields = ("code",)
        fields = ("code",)


SITE_LIST = Importer(
    "sites",
    _("Sites"),
    _("One row for each site. A known code updates that site, and a new one adds it."),
    Site,
    (Feed(SITES, (SiteResource,)),),
)
