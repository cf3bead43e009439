"""Preparing the fill soil, installing a set of columns, and correcting the set."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.columns import cutting
from monitoring.columns.forms.base import CuttingForm
from monitoring.columns.models import Batch, Column, Deployment
from monitoring.core.forms import DescribedForm, PhotosField, RecordForm, Rows, form_field
from monitoring.core.i18n import say
from monitoring.methods.columns.design import DIAMETER_CM, HEIGHT_CM, MIN_SETTLING_DAYS, MIN_SPACING_CM
from monitoring.methods.columns.mixing import BOTH, CONTROL, LITTER, ROOT
from monitoring.methods.notes import note
from monitoring.sheets.layouts import columns as layout
from monitoring.sheets.spec import Column as Quantity
from monitoring.sheets.spec import Limits

PREFIXES = {CONTROL: "CK", ROOT: "R", LITTER: "L", BOTH: "RL"}
COUNT_FIELDS = {
    CONTROL: "control_columns",
    ROOT: "root_columns",
    LITTER: "litter_columns",
    BOTH: "both_columns",
}
SET_FIELDS = [
    "site",
    "batch",
    "installed",
    "spacing_cm",
    "settling_days",
    "code",
    "photosynthesis",
    "management",
]
_ANNEX_A = {
    "height_cm": replace(Column.sheet["height_cm"], usual=Limits(*HEIGHT_CM)),
    "diameter_cm": replace(Column.sheet["diameter_cm"], usual=Limits(*DIAMETER_CM)),
}


class BatchForm(RecordForm):
    intro = gettext_lazy(
        "Take 0–10 cm soil from land under the other photosynthetic type, sieve it to 2 mm and mix it with "
        "quartz sand. The measured values can be added later."
    )

    class Meta:
        model = Batch
        fields = list(Batch.sheet.by_key)


class _SetForm(RecordForm):
    """What installing and editing share."""

    photos = PhotosField(label=gettext_lazy("Photographs"))

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["code"].help_text = _("Leave it empty to use the site code and date.")
        for name in ("photosynthesis", "management"):
            self.fields[name].help_text = _("Only if it differs from the site's.")

    def before_save(self) -> None:
        self.instance.code = self.instance.code or self.instance.free_code()


class InstallForm(_SetForm):
    title = gettext_lazy("Install columns")
    intro = gettext_lazy("The defaults follow Annex A. Columns are numbered CK1, R1, L1, RL1 and so on.")
    sections = (
        (gettext_lazy("Where and when"), SET_FIELDS[:5]),
        (gettext_lazy("Columns of each type"), (*COUNT_FIELDS.values(), "height_cm", "diameter_cm")),
    )
    page_template = "columns/install.html"

    class Meta:
        model = Deployment
        fields = [*SET_FIELDS, "remarks"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.initial.setdefault("installed", timezone.localdate())
        for choice in layout.TYPE.choices:
            limits = Limits(1 if choice.value == CONTROL else 0, 30)
            count = Quantity(choice.value, choice.name, "integer", limits=limits, usual=Limits(3))
            self.fields[COUNT_FIELDS[choice.value]] = form_field(count, True, initial=3)
        for name, default in (("height_cm", 30), ("diameter_cm", 8)):
            self.fields[name] = form_field(_ANNEX_A[name], True, initial=default)
        for name, low in (("spacing_cm", MIN_SPACING_CM), ("settling_days", MIN_SETTLING_DAYS)):
            self.fields[name] = form_field(replace(Deployment.sheet[name], usual=Limits(low)))

    def after_save(self) -> None:
        size = {name: self.cleaned_data[name] for name in _ANNEX_A}
        for kind, prefix in PREFIXES.items():
            for number in range(1, self.cleaned_data[COUNT_FIELDS[kind]] + 1):
                column = Column(deployment=self.instance, code=f"{prefix}{number}", type=kind, **size)
                column.save_as(self.access.user)
                cutting.cut(column, [], [(0, size["height_cm"])], self.access.user)


class ColumnRow(DescribedForm):
    class Meta:
        model = Column
        fields = ["code", "type", "height_cm", "diameter_cm"]


class EditForm(_SetForm, CuttingForm):
    class Meta:
        model = Deployment
        fields = [*SET_FIELDS, "remarks"]

    def make_rows(self) -> Sequence[Rows]:
        columns = self.instance.columns.all()
        removable = not self.instance.is_used()
        hint = (
            ""
            if removable
            else _("A result has used these columns, so a supervisor excludes one instead of removing it.")
        )
        return [
            Rows(
                "columns",
                _("Columns"),
                ColumnRow,
                columns,
                access=self.access,
                parent="deployment",
                removable=removable,
                hint=hint,
            )
        ]

    def clean_rows(self) -> None:
        super().clean_rows()
        rows = self.rows["columns"]
        seen = set()
        for row in rows.kept:
            if row.instance.code in seen:
                row.add_error("code", _("Another column has this code."))
            seen.add(row.instance.code)
        doomed = {rows.forms[key].instance.pk for key in rows.removed}
        if lost := [
            sample.code for sample in self.samples if sample.column_id in doomed and sample.has_values()
        ]:
            self.add_error(None, say(note("columns.would_lose", samples=lost)))
