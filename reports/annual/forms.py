"""Starting a year's report, and writing its paragraphs. Saving them compiles it."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say
from monitoring.core.models import Record
from monitoring.overview.filters import Scope
from monitoring.overview.summary import choices
from monitoring.sheets.layouts import annual as layout
from reports.annual.models import AnnualReport
from reports.annual.producers import request_compilation


class StartForm(RecordForm):
    title = _("Start an annual monitoring report")
    intro = _(
        "Choose the year and the region. Your paragraphs from that region's last report are carried over."
    )

    class Meta:
        model = AnnualReport
        fields = ["year", "region"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        offered, now = choices(Scope(self.access)), timezone.localdate().year
        self.initial["year"] = next((year for year in offered.years if year <= now), now)
        self.fields["region"] = forms.ChoiceField(
            choices=[("", _("The whole programme")), *((name, name) for name in offered.regions)],
            label=say(layout.REGION.name),
            required=False,
        )

    def before_save(self) -> None:
        if previous := self.instance.previous():
            for column in layout.PARAGRAPHS:
                setattr(self.instance, column.key, getattr(previous, column.key))

    def next_url(self) -> str:
        return str(self.instance.step_url())


class ParagraphsForm(RecordForm):
    title = _("Your own paragraphs")
    intro = _(
        "All are optional. Saving compiles the report, with its tables and map, from the approved results. "
        "A report that was issued with other words will need a new version."
    )

    class Meta:
        model = AnnualReport
        fields = [column.key for column in layout.PARAGRAPHS]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        previous = self.instance.previous()
        for name, field in self.fields.items():
            field.widget.attrs["rows"] = 6
            if previous and getattr(previous, name) and getattr(previous, name) == self.initial[name]:
                carried = _("Carried over from %(year)s: check that it still holds.") % {
                    "year": previous.year
                }
                field.help_text = f"{carried} {field.help_text}"

    def commit(self) -> Record:
        record = super().commit()
        self.job = request_compilation(self.instance, self.access.user)
        return record

    def next_url(self) -> str:
        return str(self.job.get_absolute_url())
