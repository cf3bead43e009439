"""Digging the columns up: the date, each one's condition, and where they are cut."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from monitoring.columns.cutting import LONGEST_CUTS, read_cuts
from monitoring.columns.forms.base import CuttingForm
from monitoring.columns.models import Column, Deployment
from monitoring.core.forms import DescribedForm, PhotosField, Rows
from monitoring.sheets.layouts import columns as layout


class ConditionRow(DescribedForm):
    class Meta:
        model = Column
        fields = ["condition"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if self.instance.pk and not self.instance.deployment.retrieved:
            # Without the blank choice, the page starts from "intact". A save that sends nothing changes nothing.
            widget = self.fields["condition"].widget
            widget.choices = [choice for choice in widget.choices if choice[0]]


class RetrieveForm(CuttingForm):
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
            max_length=LONGEST_CUTS,
            help_text=self.cuts_help,
        )
        self.order_fields(["retrieved", "cuts"])
        if not self.instance.retrieved:
            # Offered on the page only. As an initial value, it would date a save that sent no date.
            self.fields["retrieved"].widget.attrs |= {
                "value": timezone.localdate().isoformat(),
                "data-today": "date",
            }
            self.fields["retrieved"].help_text = _("Clear it if the columns stay in the ground.")

    def bind(self, data: Any, files: Any = None) -> None:
        self.fields["retrieved"].widget.attrs.pop("value", None)
        super().bind(data, files)

    def make_rows(self) -> Sequence[Rows]:
        columns = self.instance.columns.all()
        hint = _(
            "Change only those that are not intact. A lost column is left out of the result. "
            "A damaged one is counted, with a warning."
        )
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

    def before_save(self) -> None:
        """Columns that stay in the ground have not been found intact."""
        if not self.instance.retrieved:
            for row in self.rows["columns"].kept:
                if row.instance.condition == "intact" and not row.initial["condition"]:
                    row.instance.condition = ""

    def next_url(self) -> str:
        deployment: Deployment = self.instance
        measured = any(sample.has_values() for sample in self.samples)
        return (
            deployment.step_url("laboratory") if deployment.retrieved and not measured else super().next_url()
        )

    def clean_cuts(self) -> list[float]:
        deepest = max((sample.bottom_cm for sample in self.samples), default=0)
        if (cuts := read_cuts(self.cleaned_data["cuts"], deepest)) is None:
            raise forms.ValidationError(
                _("Enter depths within the column, separated by commas, such as 10, 20.")
            )
        return [cut for cut in cuts if cut]

    def cuts(self) -> list[float]:
        return list(self.cleaned_data["cuts"])


def _column_name(column: Column) -> str:
    return f"{column.code} {layout.TYPE.display(column.type, get_language())}"
