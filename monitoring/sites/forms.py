from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import PhotosField, RecordForm
from monitoring.core.i18n import say
from monitoring.methods.notes import note
from monitoring.sites.codes import lookalike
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

    def clean_code(self) -> str:
        """A site may keep the code that it has, even beside a lookalike."""
        code: str = self.cleaned_data["code"]
        if code != self.instance.code:
            others = Site.objects.filter(programme=self.access.programme).exclude(pk=self.instance.pk)
            codes = list(others.values_list("code", flat=True))
            if code not in codes and (stored := lookalike(code, codes)):  # the constraint refuses a repeat
                raise ValidationError(say(note("sites.lookalike", stored=stored)))
        return code
