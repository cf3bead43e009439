"""Entering regions: one at a time, or many from a file of boundaries."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from monitoring.core.files import attach, store_file
from monitoring.core.forms import RecordField, RecordForm, Rows, form_field
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.core.workflow import changes
from monitoring.methods.notes import Refusal
from monitoring.regions.grids import grid, refuse_repeats
from monitoring.regions.models import GrasslandArea, Region

if TYPE_CHECKING:
    from monitoring.sheets.geo.boundaries import Boundaries

BOUNDARY_INPUT = forms.FileInput({"accept": ".geojson,.json,.zip,.kml,.kmz,.gpkg"})
BOUNDARY_FORMATS = _("A zipped Shapefile, KML, KMZ, GeoPackage, GeoJSON or Esri JSON; not in GCJ-02.")


def layer_field() -> forms.CharField:
    help_text = _("Only for a ZIP or GeoPackage with several layers. You are told if it is needed.")
    return forms.CharField(
        label=pgettext_lazy("of a map", "Layer"), required=False, max_length=200, help_text=help_text
    )


def read_upload(upload: UploadedFile, layer: str, name_field: str | None = None) -> "Boundaries":
    from monitoring.sheets.geo.boundaries import LARGEST_BYTES, read_boundaries

    try:
        return read_boundaries(upload.read(LARGEST_BYTES + 1), str(upload.name), name_field, layer)
    except Refusal as refusal:
        raise forms.ValidationError(say(refusal)) from None


class RegionForm(RecordForm):
    intro = _("An administrative unit or a zone. The name and level are enough to save.")
    geojson = forms.FileField(
        label=_("Boundary"),
        required=False,
        widget=BOUNDARY_INPUT,
        help_text=format_lazy("{} {}", BOUNDARY_FORMATS, _("All its polygons are joined.")),
    )
    layer = layer_field()
    drop_boundary = forms.BooleanField(label=_("Remove the boundary"), required=False)

    class Meta:
        model = Region
        fields = ["name", "level", "parent", "division_code", "remarks"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.order_fields(["name", "level", "parent", "division_code", "geojson", "layer", "drop_boundary"])
        if self.instance.boundary_id is None:
            del self.fields["drop_boundary"]
        self.shape = None

    def make_rows(self) -> Sequence[Rows]:
        areas = [] if self.creating else list(self.instance.grassland_areas.all())
        return [grid(GrasslandArea, areas, self.access, "region")]

    def clean_geojson(self) -> UploadedFile | None:
        if upload := self.cleaned_data["geojson"]:
            boundaries = read_upload(upload, self["layer"].data or "")
            self.shape, self.reading_notes = boundaries.shapes[""], boundaries.notes
        return upload

    def clean_rows(self) -> None:
        refuse_repeats(self.rows["grassland_areas"])

    def before_save(self) -> None:
        if self.shape is not None:
            self.instance.set_shape(self.shape, self.access.user)
        elif self.cleaned_data.get("drop_boundary"):
            self.instance.boundary = self.instance.boundary_hm2 = None

    def after_save(self) -> None:
        if upload := self.cleaned_data["geojson"]:
            attach(self.instance, store_file(self.access.programme, self.access.user, upload.name, upload))


class BoundariesForm(forms.Form):
    """Gives each named feature's boundary to the region of that name, creating those that are new."""

    geojson = forms.FileField(
        label=_("File of boundaries"),
        widget=BOUNDARY_INPUT,
        help_text=BOUNDARY_FORMATS,
    )
    layer = layer_field()
    name_field = forms.CharField(
        label=_("Field that holds the name"),
        initial="name",
        max_length=100,
        help_text=_("If it is wrong, the file's fields are listed."),
    )

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.access = access
        regions = Region.objects.visible_to(access).order_by("name")
        self.fields["level"] = form_field(Region.sheet["level"], True, label=_("Level of new regions"))
        self.fields["parent"] = RecordField(regions, label=_("New regions are part of"), required=False)
        self.stored = {region.name: region for region in regions}

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        self.found = read_upload(data["geojson"], data["layer"], data["name_field"])
        self.regions = [
            self.stored.get(name)
            or Region(programme=self.access.programme, name=name, level=data["level"], parent=data["parent"])
            for name in self.found.shapes
        ]
        if problem := next((why for r in self.regions if not r.pk for _field, why in r.problems()), None):
            raise forms.ValidationError(say(problem))

    @transaction.atomic
    def commit(self) -> None:
        """All or nothing. Raises Refusal if a region is locked by review."""
        programme, user, upload = self.access.programme, self.access.user, self.cleaned_data["geojson"]
        original = store_file(programme, user, upload.name, upload)
        for region, shape in zip(self.regions, self.found.shapes.values(), strict=True):
            before = region.boundary_id
            region.set_shape(shape, user)
            if region.pk is None:
                changes.create(region, programme, user)
            elif region.boundary_id == before:
                continue
            else:
                with changes.editing(region, user):
                    region.save_as(user)
            attach(region, original)
