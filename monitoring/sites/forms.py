from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import PhotosField, RecordForm
from monitoring.sites.models import Site


class SiteForm(RecordForm):
    intro = _("Only the code is needed to save. The rest can follow.")
    terms = {name: name for name in ("grassland_type", "activity", "degradation")}
    sections = (
        (_("Identity"), ("code", "name", "region")),
        (
            _("Position (WGS 84 or CGCS2000)"),
            ("latitude", "longitude", "accuracy_m", "elevation_m", "area_hm2"),
        ),
        (
            _("Vegetation and use"),
            ("grassland_type", "photosynthesis", "management", "activity", "degradation"),
        ),
    )
    photos = PhotosField(label=_("Photographs"))

    class Meta:
        model = Site
        fields = list(Site.sheet.by_key)
