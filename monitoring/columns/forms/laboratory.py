"""The grid of a deployment's laboratory values."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.columns.models import Deployment, Sample
from monitoring.core.forms import DescribedForm, RecordForm, Rows
from monitoring.methods.columns.mixing import BOTH, CONTROL, LITTER, ROOT
from monitoring.sheets.layouts import columns as layout

ROOT_VALUES, LITTER_VALUES = {"d13c_root", "root_mass_g"}, {"d13c_litter", "litter_mass_g"}
OPTIONAL_VALUES = ("d13c_mixed", "root_mass_g", "litter_mass_g", "bulk_density_g_cm3")
NOT_MEASURED = {
    CONTROL: ROOT_VALUES | LITTER_VALUES | {"d13c_mixed"},
    ROOT: LITTER_VALUES | {"d13c_mixed"},
    LITTER: ROOT_VALUES | {"d13c_mixed"},
    BOTH: set(),
}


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
                optional=OPTIONAL_VALUES,
            )
        ]


def _sample_name(sample: Sample) -> str:
    return f"{sample.column.code} {sample.top_cm:g}–{sample.bottom_cm:g} cm"
