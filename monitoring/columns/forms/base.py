"""What the forms share that can change a column's depth ranges."""

from typing import Any

from django.utils.translation import gettext as _

from monitoring.columns import cutting
from monitoring.core.forms import DescribedForm, RecordForm
from monitoring.core.i18n import say
from monitoring.methods.notes import note


class CuttingForm(RecordForm):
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
