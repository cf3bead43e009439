"""Choosing the files of an import."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.i18n import say
from monitoring.core.imports.importers import Importer
from monitoring.core.models import Access
from monitoring.core.models.records import EDITABLE
from monitoring.methods.notes import note
from monitoring.moves import earlier_names
from monitoring.sheets import limits

MOST_FILES = 20


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        return [forms.FileField.clean(self, each) for each in data or [None]]


class UploadForm(forms.Form):
    file = FilesField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy("XLSX, XLS or ODS up to 50 MB; CSV or TSV up to 200 MB."),
        widget=FilesInput(attrs={"accept": ".xlsx,.xlsm,.xls,.et,.ods,.csv,.tsv,.txt"}),
    )

    def __init__(self, importer: Importer, access: Access, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.most_files = MOST_FILES if len(importer.feeds) == 1 else 1
        self.fields["file"].widget.attrs["multiple"] = self.most_files > 1
        if importer.into_one:
            records = (
                importer.kind.records(access).filter(state__in=EDITABLE).order_by(*importer.kind.ordering)
            )
            self.fields["into"] = forms.ModelChoiceField(
                records,
                label=importer.kind.name,
                help_text=_("Only drafts and returned records are offered."),
            )
            self.order_fields(["into"])

    def clean_file(self) -> list[UploadedFile]:
        files: list[UploadedFile] = self.cleaned_data["file"]
        if len(files) > self.most_files:
            raise forms.ValidationError(_("Choose at most %(count)s files.") % {"count": self.most_files})
        if sum(file.size or 0 for file in files) > limits.TEXT_BYTES:
            raise forms.ValidationError(
                say(note("sheets.too_large", limit_mb=limits.TEXT_BYTES // limits.MB))
            )
        return sorted(files, key=lambda file: file.name or "")


__getattr__ = earlier_names(__name__)
