"""Uploading data files, saying how one is to be read, and deciding its conflicts."""

import json
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say, say_lazily
from monitoring.core.models import Record
from monitoring.flux.forms import tick
from monitoring.flux.models import DataFile
from monitoring.flux.tasks import open_links
from monitoring.flux.uploads import add_file, files_like, request_reading, restate, unlink
from monitoring.methods.notes import note
from monitoring.sheets.flux.flags import SCALES
from monitoring.sheets.flux.units import DRIVER_UNIT_NAMES, FLUX_UNITS
from monitoring.sheets.flux.vocabulary import KNOWN, ROLES, parse_header

UNUSED = "\t"  # no header is a tab
_FLUX_UNITS = [(key, say_lazily(name)) for key, name in FLUX_UNITS.items()]
_TIME = tuple(ROLES)[: tuple(ROLES).index("chamber")]


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _ManyFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = data if isinstance(data, list | tuple) else [data]
        return [forms.FileField.clean(self, file) for file in files or [None]]


class UploadForm(RecordForm):
    title = _("Upload data files")
    intro = _(
        "EddyPro, Campbell TOA5, AmeriFlux, FLUXNET, ChinaFLUX, REddyProc, SoilFluxPro, LI-8100, netCDF or any "
        "other table, also zipped; up to 500 files at once. Weather may come in a file of its own. Files may overlap."
    )
    uploads = FilesField(label=_("Files"))
    unit = forms.ChoiceField(
        label=_("Unit of the flux, if the file gives none"), choices=[("", "—"), *_FLUX_UNITS], required=False
    )

    class Meta:
        model = DataFile
        fields = ["station", "year"]

    field_order = ["station", "uploads", "unit", "year"]

    @transaction.atomic
    def commit(self) -> Record:
        station, unit, year = (self.cleaned_data[name] for name in ("station", "unit", "year"))
        uploads = sorted(self.cleaned_data["uploads"], key=lambda upload: upload.name)
        files = [add_file(station, self.access.user, upload.name, upload, unit, year) for upload in uploads]
        self.saved: Record = files[0] if len(files) == 1 else station
        return self.saved

    def next_url(self) -> str:
        return str(self.saved.get_absolute_url())


class _Rereading(RecordForm):
    """A file that is read again is merged last, where its decision would settle conflicts that nobody saw."""

    def before_save(self) -> None:
        if "decision" not in self.changed_data and self.changed_data != ["remarks"]:
            self.instance.decision = ""

    def after_save(self) -> None:
        if self.changed_data == ["remarks"]:
            open_links(self.instance)  # even a remark would outdate an approved year's result
        else:
            unlink(self.instance, self.access.user)
            request_reading(self.instance, self.access.user)


class DecisionForm(_Rereading):
    title = _("Conflicts to decide")

    class Meta:
        model = DataFile
        fields = ["decision"]


class ReadingForm(_Rereading):
    title = _("Reading settings")
    intro = _(
        "Choose only what was not recognised or was read wrongly. "
        "Later files with the same columns are read the same way."
    )
    sections = (
        (
            _("Flux"),
            (
                "column_nee",
                "unit_nee",
                "column_flag",
                "unit_flag",
                "column_publisher_qc",
                "column_storage",
                "column_chamber",
            ),
        ),
        (
            _("Time: one column, or its parts"),
            (*(f"column_{role}" for role in _TIME), "stamp_marks", "shift_h", "date_order", "year"),
        ),
        (
            _("Weather"),
            tuple(
                f"{what}_{role}"
                for roles in (("tair", "vpd", "rh"), ("rg", "par", "ustar"))
                for what in ("column", "unit")
                for role in roles
            ),
        ),
        (
            _("Other"),
            ("decimal", "encoding", "worksheet", "rows", "decision", "withdrawn", "remarks", "alike"),
        ),
    )
    withdrawn = tick(DataFile.sheet["withdrawn"])

    class Meta:
        model = DataFile
        fields = [
            "stamp_marks",
            "shift_h",
            "date_order",
            "year",
            "decimal",
            "encoding",
            "worksheet",
            "decision",
            "withdrawn",
            "remarks",
        ]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        read = self.instance.findings.get("columns", [])
        if count := files_like(self.instance).count():
            label = _("Read the other %(count)s file(s) with these columns in the same way") % {
                "count": count
            }
            self.fields["alike"] = forms.BooleanField(label=label, required=False)
        if where := json.loads(self.instance.where or "{}"):
            chosen = "; ".join(f"{header} = {', '.join(values)}" for header, values in where.items())
            label = _("Read only the rows where %(condition)s") % {"condition": chosen}
            self.fields["rows"] = forms.BooleanField(label=label, required=False, initial=True)
        columns, units = (json.loads(text or "{}") for text in (self.instance.columns, self.instance.units))
        examples = dict.fromkeys(columns, "") | {column["header"]: column["example"] for column in read}
        self.usual = {header: KNOWN.get(parse_header(header).name, ("",))[0] for header in examples}
        headers = [
            (header, f"{header} ({example})" if example else header) for header, example in examples.items()
        ]
        taken = {column["role"]: column for column in read}
        stated = {self.usual[header]: UNUSED for header, role in columns.items() if not role}
        stated |= {role: header for header, role in columns.items() if role}
        # Columns ignored in answer to a question have no field here.
        self.ignored = {header: "" for header, role in columns.items() if not role and not self.usual[header]}
        scales = [(key, say(meaning)) for key, meaning in SCALES.items()]
        known_units = {"nee": _FLUX_UNITS, "flag": scales} | {
            role: [(n, n) for n in names] for role, names in DRIVER_UNIT_NAMES.items()
        }
        for role, name in ROLES.items():
            present = {} if role in stated else taken.get(role, {})
            self.fields[f"column_{role}"] = forms.ChoiceField(
                label=say(name),
                choices=[_automatic(present.get("header")), (UNUSED, _("Do not use")), *headers],
                initial=stated.get(role, ""),
                required=False,
            )
            if role in known_units:
                self.fields[f"unit_{role}"] = forms.ChoiceField(
                    label=_("%(quantity)s: unit") % {"quantity": say(name)},
                    choices=[
                        _automatic(None if role in units else taken.get(role, {}).get("unit")),
                        *known_units[role],
                    ],
                    initial=units.get(role, ""),
                    required=False,
                )

    def clean(self) -> dict[str, Any] | None:
        chosen = {role: self.cleaned_data.get(f"column_{role}") for role in ROLES}
        columns = self.ignored | {
            header: "" for header, role in self.usual.items() if chosen.get(role) == UNUSED
        }
        for role, header in chosen.items():
            if header and header != UNUSED:
                if columns.get(header):
                    self.add_error(f"column_{role}", say(note("flux.column_twice")))
                columns[header] = role
        units = {role: unit for role in ROLES if (unit := self.cleaned_data.get(f"unit_{role}"))}
        self.instance.columns, self.instance.units = (
            json.dumps(stated, ensure_ascii=False) if stated else "" for stated in (columns, units)
        )
        if not self.cleaned_data.get("rows"):
            self.instance.where = ""
        return super().clean()

    def after_save(self) -> None:
        super().after_save()
        stated = {key: getattr(self.instance, key) for key in DataFile.READING_FIELDS}
        for other in files_like(self.instance) if self.cleaned_data.get("alike") else ():
            restate(other, self.access.user, {**stated, "year": other.year or self.instance.year})


def _automatic(recognised: str | None) -> tuple[str, Any]:
    return "", _("Recognised: %(found)s") % {"found": recognised} if recognised else "—"
