"""Keeping the columns that were not read as fields of the programme's own."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.core.custom.forms import CustomFieldForm
from monitoring.core.custom.models import CustomField, forget_custom_fields, target_of
from monitoring.core.imports.excerpts import UnreadColumn
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.core.models import Access
from monitoring.sheets import ReadOptions
from monitoring.sheets.cells import plain
from monitoring.sheets.headers import trailing_unit

_MOST_OFFERED = 40


@dataclass(frozen=True)
class KeepingLine:
    column: UnreadColumn
    keep: forms.BoundField
    controls: dict[str, forms.BoundField]  # by the field of `CustomField` that each gives


def _name_and_unit(column: UnreadColumn) -> tuple[str, str]:
    header = plain(column["header"])
    unit = trailing_unit(header) if column["type"] == CustomField.Type.NUMBER else ""
    return header.removesuffix(unit).strip(), unit.strip("()[]【】/_, ")


class KeepingForm(forms.Form):
    def __init__(self, upload: Import, importer: Importer, access: Access, data: Any = None) -> None:
        super().__init__(data, use_required_attribute=False)
        self.access, self.stated = access, upload.read_options
        targets = [target_of(model) for feed in importer.feeds for model in feed.written_models]
        self.targets = [(target, CustomField.Target(target).label) for target in reversed(targets) if target]
        unread = upload.preview.get("unread", [])[:_MOST_OFFERED] if self.targets else []
        self.lines = [self._line(column) for column in unread if column["header"]]

    def _line(self, column: UnreadColumn) -> KeepingLine:
        name, unit = _name_and_unit(column)
        types = [choice for choice in CustomField.Type.choices if choice[0] != CustomField.Type.CHOICE]
        fields = {
            "keep": forms.BooleanField(label=column["header"], required=False),
            "name": forms.CharField(label=_("Name"), required=False, initial=name),
            "target": forms.ChoiceField(label=_("Belongs to"), required=False, choices=self.targets),
            "type": forms.ChoiceField(
                label=_("Type of value"), required=False, choices=types, initial=column["type"]
            ),
            "unit": forms.CharField(
                label=_("Unit"),
                required=False,
                initial=unit,
                widget=forms.TextInput({"placeholder": _("Unit")}),
            ),
        }
        prefix = column["header"].encode().hex()
        self.fields.update({f"{part}-{prefix}": field for part, field in fields.items()})
        controls = {part: self[f"{part}-{prefix}"] for part in fields}
        return KeepingLine(column, controls.pop("keep"), controls)

    def save(self) -> ReadOptions | None:
        """Add the ticked fields and map their columns to them. None, with errors, if any cannot be added."""
        columns = {}
        with transaction.atomic():
            for line in self.lines:
                if self.cleaned_data[line.keep.name]:
                    values = {part: self.cleaned_data[field.name] for part, field in line.controls.items()}
                    stage = "laboratory" if values["target"] == CustomField.Target.LAYER else "field"
                    definition = CustomFieldForm({**values, "stage": stage}, access=self.access)
                    if definition.is_valid():
                        columns[line.column["header"]] = definition.save().key
                    for part, errors in definition.errors.items():
                        self.add_error(line.controls.get(part, line.keep).name, errors)
            if not columns and not self.errors:
                self.add_error(None, _("Tick the columns to keep."))
            transaction.set_rollback(bool(self.errors))
        forget_custom_fields(self.access.programme)
        return None if self.errors else self.stated.changed({"columns": columns})
