"""The standard's steps, months apart: fill soil, installation, retrieval, laboratory."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from monitoring.columns import cutting
from monitoring.columns.models import Batch, Column, Deployment, Sample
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
ROOT_VALUES, LITTER_VALUES = {"d13c_root", "root_mass_g"}, {"d13c_litter", "litter_mass_g"}
NOT_MEASURED = {
    CONTROL: ROOT_VALUES | LITTER_VALUES | {"d13c_mixed"},
    ROOT: LITTER_VALUES | {"d13c_mixed"},
    LITTER: ROOT_VALUES | {"d13c_mixed"},
    BOTH: set(),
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


_ANNEX_A = {
    "height_cm": replace(Column.sheet["height_cm"], usual=Limits(*HEIGHT_CM)),
    "diameter_cm": replace(Column.sheet["diameter_cm"], usual=Limits(*DIAMETER_CM)),
}


class _CuttingForm(RecordForm):
    """Keeps each column's samples in step with its height and the depths at which it is cut."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.samples = list(self.instance.samples.all())

    def cuts(self) -> list[float]:
        return cutting.cuts_of(self.samples)

    def needs_cutting(self, row: DescribedForm) -> bool:
        return row.instance.pk is None or "height_cm" in row.changed_data or "cuts" in self.changed_data

    def clean_rows(self) -> None:
        self.plan = []
        for row in self.rows["columns"].kept:
            samples = [sample for sample in self.samples if sample.column_id == row.instance.pk]
            if not self.needs_cutting(row):
                continue
            if (depth := cutting.depth_of(row.instance, samples)) is None:
                row.add_error("height_cm", _("Enter the column's height."))
                continue
            ranges = cutting.ranges_for(depth, self.cuts())
            if lost := cutting.measured_outside(samples, ranges):
                self.add_error(
                    None, say(note("columns.would_lose", samples=[sample.code for sample in lost]))
                )
            self.plan.append((row.instance, samples, ranges))

    def after_save(self) -> None:
        for column, samples, ranges in self.plan:
            cutting.cut(column, samples, ranges, self.access.user)


class ColumnRow(DescribedForm):
    class Meta:
        model = Column
        fields = ["code", "type", "height_cm", "diameter_cm"]


class EditForm(_SetForm, _CuttingForm):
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


class ConditionRow(DescribedForm):
    class Meta:
        model = Column
        fields = ["condition"]


class RetrieveForm(_CuttingForm):
    title = gettext_lazy("Retrieve columns")
    intro = gettext_lazy(
        "Collect the fill, the live roots, and the litter on 0.5 m × 0.5 m beside each column."
    )
    cuts_help = gettext_lazy(
        "For example “10, 20” gives 0–10, 10–20 and the rest. Leave it empty for whole columns."
    )
    photos = PhotosField(label=gettext_lazy("Photographs"))

    class Meta:
        model = Deployment
        fields = ["retrieved", "remarks"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        present = ", ".join(f"{cut:g}" for cut in super().cuts())
        self.fields["cuts"] = forms.CharField(
            label=_("Cut at depths (cm)"),
            required=False,
            initial=present,
            max_length=200,
            help_text=self.cuts_help,
        )
        self.order_fields(["retrieved", "cuts"])

    def make_rows(self) -> Sequence[Rows]:
        columns = self.instance.columns.all()
        hint = _("A lost column is left out of the result. A damaged one is counted, with a warning.")
        return [
            Rows(
                "columns",
                _("Columns"),
                ConditionRow,
                columns,
                access=self.access,
                caption=_column_name,
                hint=hint,
            )
        ]

    def clean_cuts(self) -> list[float]:
        words = re.split(r"[\s,;、]+", unicodedata.normalize("NFKC", self.cleaned_data["cuts"]))
        deepest = max((sample.bottom_cm for sample in self.samples), default=0)
        cuts = [float(word) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", word) else -1 for word in words if word]
        if any(not 0 <= cut <= deepest for cut in cuts):
            raise forms.ValidationError(
                _("Enter depths within the column, separated by commas, such as 10, 20.")
            )
        return sorted(set(cuts) - {0})

    def cuts(self) -> list[float]:
        return list(self.cleaned_data["cuts"])


def _column_name(column: Column) -> str:
    return f"{column.code} {layout.TYPE.display(column.type, get_language())}"


class SampleRow(DescribedForm):
    class Meta:
        model = Sample
        fields = [*(column.key for column in layout.LABORATORY_VALUES), "bulk_density_g_cm3"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if self.instance.pk:
            for name in NOT_MEASURED[self.instance.column.type]:
                self.fields[name].disabled = getattr(self.instance, name) is None
            if (batch := self.instance.deployment.batch) and batch.bulk_density_g_cm3:
                self.fields["bulk_density_g_cm3"].widget.attrs["placeholder"] = (
                    f"{batch.bulk_density_g_cm3:g}"
                )


class LaboratoryForm(RecordForm):
    title = gettext_lazy("Laboratory results")
    intro = gettext_lazy("Save at any time; empty cells can be filled later.")

    class Meta:
        model = Deployment
        fields = ["laboratory", "carbonate_removed"]

    def make_rows(self) -> Sequence[Rows]:
        samples = self.instance.samples.select_related("column")
        hint = _(
            "Enter and the arrow keys move between cells, and a block pasted from Excel fills several. "
            "An empty bulk density means the batch's. Depth ranges are set at retrieval."
        )
        return [
            Rows(
                "samples",
                _("Samples"),
                SampleRow,
                samples,
                access=self.access,
                caption=_sample_name,
                hint=hint,
            )
        ]


def _sample_name(sample: Sample) -> str:
    return f"{sample.column.code} {sample.top_cm:g}–{sample.bottom_cm:g} cm"
