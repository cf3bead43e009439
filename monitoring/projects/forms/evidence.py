"""A form whose record keeps files as evidence."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from django import forms
from django.utils.translation import gettext as _

from monitoring.core.files import attach, store_file
from monitoring.core.forms import RecordForm
from monitoring.core.models import Attachment

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class EvidenceForm(RecordForm):
    """Each field in `evidence` gets the inputs `<field>_file` and, once it holds a file, `<field>_drop`."""

    evidence: "ClassVar[Mapping[str, StrOrPromise]]" = {}  # the record's field → its help

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._before = {getattr(self.instance, name) for name in self.evidence} - {None}
        for name, help_text in self.evidence.items():
            label = self.instance._meta.get_field(name).verbose_name
            self.fields[f"{name}_file"] = forms.FileField(label=label, help_text=help_text, required=False)
            if stored := getattr(self.instance, name):
                remove = _("Remove “%(name)s”") % {"name": stored.name}
                self.fields[f"{name}_drop"] = forms.BooleanField(label=remove, required=False)

    def before_save(self) -> None:
        for name in self.evidence:
            if upload := self.cleaned_data[f"{name}_file"]:
                setattr(
                    self.instance,
                    name,
                    store_file(self.access.programme, self.access.user, upload.name, upload),
                )
            elif self.cleaned_data.get(f"{name}_drop"):
                setattr(self.instance, name, None)

    def after_save(self) -> None:
        """As attachments they are shown on the record's page, and go into its packages."""
        files = {getattr(self.instance, name) for name in self.evidence} - {None}
        Attachment.objects.filter(ref=self.instance.ref, file__in=self._before - files).delete()
        for file in files:
            attach(self.instance, file)
