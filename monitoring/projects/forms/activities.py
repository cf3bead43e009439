"""Entering a year's activities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.core.files import attach
from monitoring.core.forms import DescribedForm, Rows, form_field
from monitoring.core.i18n import say
from monitoring.core.imports import bulk
from monitoring.core.workflow import changes
from monitoring.projects.forms.evidence import EvidenceForm
from monitoring.projects.models import ActivityLine, ActivityYear
from monitoring.projects.proposals import surveyed_years
from monitoring.regions.grids import refuse_repeats
from monitoring.sheets.layouts import projects as layout

_MOST_REPEATED = 30


class LineForm(DescribedForm):
    class Meta:
        model = ActivityLine
        fields = list(layout.ACTIVITY.by_key)


class ActivityYearForm(EvidenceForm):
    intro = _(
        "“Project” is what happened on the project's land in this year. “Baseline” is what would have happened "
        "without the project: usually the average of the three years before it began."
    )
    page_template = "projects/form.html"
    evidence = {"evidence": _("A herd register, invoices or the like. Put several files in one ZIP.")}

    class Meta:
        model = ActivityYear
        fields = ["year", "source", "remarks"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if self.creating:
            self.fields["until"] = form_field(
                replace(layout.YEAR, key="until"),
                label=_("The same in every year up to"),
                help_text=_("Optional. Each year gets its own record, which you can then change."),
            )
            if self.latest:
                self.initial.setdefault("year", self.latest.year + 1)
            elif surveyed := surveyed_years(self.access.programme):
                self.initial.setdefault("year", surveyed[0] + 1)
        self.order_fields(["year", "until", "source", "evidence_file", "evidence_drop"])

    def make_rows(self) -> Sequence[Rows]:
        hint = _("One row for each item and scenario. If a herd changed in the year, give its average size.")
        lines = [] if self.creating else list(self.instance.lines.all())
        suggested: list[dict[str, Any]] = [{}] if lines else [{}, {}]
        if self.creating:
            self.latest = ActivityYear.objects.visible_to(self.access).order_by("year").last()
            if self.latest and (copied := [line.values() for line in self.latest.lines.all()]):
                suggested, hint = copied, _("These rows are those of the last record. Change what differs.")
        title = say(layout.ACTIVITY.title)
        return [
            Rows(
                "lines",
                title,
                LineForm,
                lines,
                access=self.access,
                parent="record",
                suggested=suggested,
                hint=str(hint),
            )
        ]

    def _further_years(self) -> range:
        year = self.cleaned_data["year"]
        return range(year + 1, (self.cleaned_data.get("until") or year) + 1)

    def clean_rows(self) -> None:
        refuse_repeats(self.rows["lines"])
        year, until = self.cleaned_data["year"], self.cleaned_data.get("until")
        if until is None:
            return
        if not year <= until <= year + _MOST_REPEATED:
            self.add_error("until", _("Enter a later year, at most 30 years on, or leave it empty."))
        elif (
            taken := ActivityYear.objects.visible_to(self.access)
            .filter(year__in=self._further_years())
            .first()
        ):
            self.add_error(
                "until", _("%(year)s has a record already. Stop before it.") % {"year": taken.year}
            )

    def after_save(self) -> None:
        super().after_save()
        first, user = self.instance, self.access.user
        for year in self._further_years():
            copy = ActivityYear(**first.values() | {"year": year}, evidence=first.evidence)
            changes.create(copy, self.access.programme, user)
            bulk.create(
                ActivityLine, [ActivityLine(record=copy, **line.values()) for line in first.lines.all()], user
            )
            if copy.evidence:
                attach(copy, copy.evidence)
