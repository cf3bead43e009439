import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import store_file
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.methods.notes import Refusal
from monitoring.overview.models import BaseMap


class BaseMapForm(forms.Form):
    file = forms.FileField(
        label=_("GeoTIFF or MBTiles"),
        help_text=_("In WGS 84 or CGCS2000. Tiles in GCJ-02 would show every site displaced."),
    )
    credit = forms.CharField(label=_("Credit line"), max_length=200, required=False)

    def clean_file(self) -> UploadedFile:
        from monitoring.sheets.geo.tiles import read_layout

        upload: UploadedFile = self.cleaned_data["file"]
        with TemporaryDirectory() as scratch:
            with (path := Path(scratch) / "base").open("wb") as copy:
                shutil.copyfileobj(upload, copy)
            try:
                self.layout = read_layout(path, upload.name or "")
            except Refusal as refusal:
                raise forms.ValidationError(say(refusal)) from None
        return upload

    def save(self, access: Access) -> None:
        upload = self.cleaned_data["file"]
        file = store_file(access.programme, access.user, upload.name, upload)
        values = {"file": file, "layout": self.layout, "credit": self.cleaned_data["credit"]}
        BaseMap.objects.update_or_create(programme=access.programme, defaults=values)
