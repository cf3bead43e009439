"""An account's forms: its settings, then one step for each of its tables."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.files import store_file
from monitoring.core.forms import RecordForm, Rows, form_field
from monitoring.core.i18n import say, say_lazily
from monitoring.core.models import Record
from monitoring.methods.notes import Refusal
from monitoring.regions.grids import grid, grid_columns, refuse_repeats
from monitoring.regions.models import Account, RasterLayer, RateAccount, Region, RemoteSensing
from monitoring.regions.site_rates import STOCK_DIFFERENCE
from monitoring.regions.suggestions import suggest
from monitoring.sheets.layouts.region_rates import RASTERS
from monitoring.sheets.spec import Column

_PACKING = ("nodata", "scale")


class SettingsForm(RecordForm):
    intro = gettext_lazy("First say where and when. The next page leads you through the data.")
    page_template = "regions/settings_form.html"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.named_by_default = not self.creating and self.instance.name == self.instance.default_name()
        if self.creating and len(regions := Region.objects.visible_to(self.access)[:2]) == 1:
            self.initial["region"] = self.initial.get("region") or regions[0].pk
        if isinstance(self.instance, RateAccount):
            self.fields["depth_cm"].help_text = _("Only for stock difference; usually 30.")
            self.fields["end_year"].help_text = _("Rates that lie within these years are used.")

    def before_save(self) -> None:
        account = self.instance
        if not account.name or (self.named_by_default and "name" not in self.changed_data):
            account.name = account.default_name()
        if isinstance(account, RateAccount) and account.method != STOCK_DIFFERENCE:
            account.depth_cm, account.pools = None, ""


class TableForm(RecordForm):
    key: ClassVar[str]
    page_template = "regions/table_form.html"

    def make_rows(self) -> Sequence[Rows]:
        account: Account = self.instance
        model, lines = account.line_model(self.key), account.lines(self.key)
        self.explained: list[Column] = [column for column in grid_columns(model, lines) if column.help]
        related = [row for key in account.tables if key != self.key for row in account.rows(key)]
        related += [area.values() for area in account.region.grassland_areas.all()]
        return [
            grid(model, lines, self.access, "account", [] if lines else suggest(account, self.key), related)
        ]

    def clean_rows(self) -> None:
        refuse_repeats(self.rows[self.key])


class RasterForm(RecordForm):
    title = say_lazily(RASTERS.title)
    intro = gettext_lazy(
        "Add one GeoTIFF at a time. The result has the pixels of the grassland-type map, and a new map "
        "replaces the old one."
    )
    upload = forms.FileField(
        label="GeoTIFF", required=False, widget=forms.FileInput({"accept": ".tif,.tiff"})
    )

    class Meta:
        model = RemoteSensing
        fields: list[str] = []

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.layers = self.instance.lines("rasters")
        has_map = any(layer.role == "type_map" for layer in self.layers)
        self.fields["role"] = form_field(RASTERS["role"], initial="predictor" if has_map else "type_map")
        self.fields["layer"] = form_field(RASTERS["name"])
        self.fields["band"] = form_field(RASTERS["band"])
        for key in _PACKING:
            self.fields[key] = form_field(RASTERS[key])
        for layer in self.layers:
            for key in _PACKING if layer.role == "predictor" else ():
                label = f"{layer.name} · {say(RASTERS[key].name)}"
                field = form_field(RASTERS[key], label=label, initial=getattr(layer, key), help_text="")
                self.fields[f"{key}_{layer.pk}"] = field
            label = _("Remove “%(name)s”") % {"name": layer.name}
            self.fields[f"remove_{layer.pk}"] = forms.BooleanField(label=label, required=False)
        self.codes: list[int] = []

    def _inspect(self, upload: UploadedFile, path: Path) -> None:
        from monitoring.sheets.geo.geotiff import open_raster
        from monitoring.sheets.geo.packing import Stated
        from monitoring.sheets.geo.prediction import legend_codes

        if hasattr(upload, "temporary_file_path"):
            path = Path(upload.temporary_file_path())
        else:
            path.write_bytes(upload.read())
        data = self.cleaned_data
        with open_raster(path, upload.name, data["band"], Stated.of(data["nodata"], data["scale"])) as raster:
            if data["role"] == "type_map":
                self.codes = legend_codes(raster)

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if self.errors:
            return
        if not data["upload"]:
            if data["layer"] or any(data[key] is not None for key in _PACKING):
                self.add_error("upload", _("Choose the file."))
        elif not data["role"]:
            self.add_error("role", self.fields["role"].error_messages["required"])
        else:
            try:
                with TemporaryDirectory() as scratch:
                    self._inspect(data["upload"], Path(scratch) / "upload.tif")
            except Refusal as refusal:
                self.add_error("upload", say(refusal))

    def commit(self) -> Record:
        # A large file is copied before the transaction, which on SQLite would hold up every other writer.
        if upload := self.cleaned_data["upload"]:
            self.file = store_file(self.access.programme, self.access.user, upload.name, upload)
        return super().commit()

    def after_save(self) -> None:
        data, user = self.cleaned_data, self.access.user
        new_map = data["upload"] and data["role"] == "type_map"
        for layer in self.layers:
            if data[f"remove_{layer.pk}"] or (new_map and layer.role == "type_map"):
                layer.delete_as(user)
            elif changed := [key for key in _PACKING if f"{key}_{layer.pk}" in self.changed_data]:
                for key in changed:
                    setattr(layer, key, data[f"{key}_{layer.pk}"])
                layer.save_as(user)
        if data["upload"]:
            name = data["layer"] or Path(self.file.name).stem[: RASTERS["name"].max_length]
            values = {key: data[key] for key in ("role", "band", *_PACKING)}
            RasterLayer(
                account=self.instance, upload=self.file, name=name, codes=self.codes, **values
            ).save_as(user)


def forms_of(model: type[Account]) -> dict[str, type[RecordForm]]:
    """By step: "edit" for the settings, and each table's key."""

    def made(base: type[RecordForm], fields: Sequence[str], **more: Any) -> Any:
        meta = type("Meta", (), {"model": model, "fields": list(fields)})
        return type(f"{model.__name__}{base.__name__}", (base,), {"Meta": meta, **more})

    settings = [key for key in model.sheet.by_key if key not in ("name", "remarks")]
    links = ["factor_set"] if hasattr(model, "factor_set") else []
    by_step = {"edit": made(SettingsForm, [*settings, *links, "name", "remarks"])}
    for key in model.tables:
        sheet = model.line_model(key).sheet
        words = {"title": say_lazily(sheet.title), "intro": say_lazily(sheet.help or sheet.title)}
        by_step[key] = RasterForm if sheet is RASTERS else made(TableForm, [], key=key, **words)
    return by_step
