"""Choosing a file, and correcting how it is read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.forms import form_field
from monitoring.core.i18n import say
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.models import Import
from monitoring.core.models import Access
from monitoring.core.models.records import EDITABLE
from monitoring.methods.notes import note
from monitoring.sheets import ReadOptions, limits
from monitoring.sheets.headers import DEPTH_RANGE
from monitoring.sheets.options import ALL_WORKSHEETS
from monitoring.sheets.units import fold
from monitoring.text import Text

ENCODINGS = ("utf-8", "gb18030", "big5", "utf-16", "cp1252", "cp1250", "cp1251", "cp850", "mac-roman")
_MOST_HEADERS = 300


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy("XLSX, XLS or ODS up to 50 MB; CSV or TSV up to 200 MB."),
        widget=forms.FileInput(attrs={"accept": ".xlsx,.xlsm,.xls,.et,.ods,.csv,.tsv,.txt"}),
    )

    def __init__(self, importer: Importer, access: Access, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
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

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > limits.TEXT_BYTES:
            raise forms.ValidationError(
                say(note("sheets.too_large", limit_mb=limits.TEXT_BYTES // limits.MB))
            )
        return file


@dataclass(frozen=True)
class HeaderLine:
    reading: dict[str, Any]
    meaning: forms.BoundField
    unit: forms.BoundField | None
    stated: bool


def _quantities(importer: Importer) -> Iterator[Text]:
    for sheet in importer.sheets:
        for column in sheet.columns:
            yield from (column.name, *(other.name for other in column.alternatives))
        if sheet.depth_range:
            yield DEPTH_RANGE


class ReadingForm(forms.Form):
    """A quantity is chosen by its English name, which unlike its key implies no unit."""

    worksheet = forms.ChoiceField(label=gettext_lazy("Worksheet"), required=False)
    encoding = forms.ChoiceField(label=gettext_lazy("Text encoding"), required=False)
    date_order = forms.ChoiceField(label=gettext_lazy("Order of dates"), required=False)
    decimal = forms.ChoiceField(label=gettext_lazy("Decimal mark"), required=False)

    def __init__(self, upload: Import, data: Any = None) -> None:
        self.stated = upload.read_options
        super().__init__(data, initial=vars(self.stated).copy())
        importer, preview = IMPORTERS[upload.importer], upload.preview
        worksheets = preview.get("worksheets", [])
        detect = _("Tell from the file")
        general: dict[str, list[tuple[str, str]]] = {
            "worksheet": [(ALL_WORKSHEETS, _("All that hold the table")), *((n, n) for n in worksheets)],
            "encoding": [(name, name.upper()) for name in ENCODINGS],
            "date_order": [("dmy", _("Day/month/year")), ("mdy", _("Month/day/year"))],
            "decimal": [(".", _("Point: 1.5")), (",", _("Comma: 1,5"))],
        }
        for name, choices in general.items():
            self.fields[name].choices = [("", detect), *choices]  # type: ignore[attr-defined]
        unused = ["encoding"] if worksheets else []
        for name in unused + (["worksheet"] if len(worksheets) < 2 else []):
            del self.fields[name]
        self.general = [self[name] for name in general if name in self.fields]

        read = {key for reading in preview.get("readings", []) for key in reading["keys"]}
        self.asked = []
        for column in importer.asks:
            if read and column.key not in read:
                self.fields[column.key] = form_field(column)
                self.fields[column.key].help_text = _("For every row, if the file does not give it.")
                self.initial[column.key] = self.stated.constants.get(column.key)
                self.asked.append(self[column.key])

        by_header: dict[str, dict[str, Any]] = {}
        for reading in preview.get("readings", []):
            by_header.setdefault(reading["header"], reading)
        self.readings = list(by_header.values())[:_MOST_HEADERS]
        meanings = [("", _("Not read")), *{name.en: say(name) for name in _quantities(importer)}.items()]
        for index, reading in enumerate(self.readings):
            self.fields[f"meaning-{index}"] = forms.ChoiceField(
                label=_("Read as"), choices=meanings, required=False, initial=(reading["name"] or [""])[0]
            )
            if reading["units"]:
                units = [("", _("Choose…")), *((unit, unit) for unit in reading["units"])]
                self.fields[f"unit-{index}"] = forms.ChoiceField(
                    label=_("Unit"), choices=units, required=False, initial=reading["unit"]
                )

    def stated_units(self) -> list[str]:
        stated = {fold(header) for header in self.stated.units}
        return [
            f"{r['header']} = {r['unit']}"
            for r in self.readings
            if r["units"] and fold(r["header"]) in stated
        ]

    def lines(self) -> Iterator[HeaderLine]:
        for index, reading in enumerate(self.readings):
            unit = self[f"unit-{index}"] if reading["units"] else None
            stated = reading["header"] in self.stated.columns or reading["header"] in self.stated.units
            yield HeaderLine(reading, self[f"meaning-{index}"], unit, stated)

    def options(self) -> ReadOptions:
        """Only what the user changed is stated, so the rest is still told from each file."""
        columns, units = dict(self.stated.columns), dict(self.stated.units)
        changed = {name for name in self.changed_data if name in self.data}
        for index, reading in enumerate(self.readings):
            header = reading["header"]
            if f"meaning-{index}" in changed:
                columns[header] = self.cleaned_data[f"meaning-{index}"]
                units.pop(header, None)
            elif f"unit-{index}" in changed:
                units[header] = self.cleaned_data[f"unit-{index}"]
        general = {field.name: self.cleaned_data[field.name] for field in self.general}
        answers = {field.name: self.cleaned_data[field.name] for field in self.asked}
        general["constants"] = {key: value for key, value in answers.items() if value not in (None, "")}
        return replace(self.stated, columns=columns, units={h: u for h, u in units.items() if u}, **general)
