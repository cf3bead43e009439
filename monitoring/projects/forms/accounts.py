"""An account's settings, and its own emission factors."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.core.forms import DescribedForm, RecordForm, Rows
from monitoring.core.i18n import say, say_lazily
from monitoring.core.imports import bulk
from monitoring.projects.forms.evidence import EvidenceForm
from monitoring.projects.models import OwnFactor, ProjectAccount, Stratum
from monitoring.projects.proposals import surveyed_years
from monitoring.regions.grids import refuse_repeats
from monitoring.sheets.layouts import projects as layout
from monitoring.surveys.forms.base import checkbox

_CARRIED = ("depth_cm", "baseline", "climate", "risk_percent", "risk_source")


class AccountForm(EvidenceForm):
    intro = _("The soil changes are taken from the approved profiles. The next page shows a trial result.")
    page_template = "projects/form.html"
    sections = (
        (_("Period and land"), ("from_year", "to_year", "strata")),
        (_("Risk"), ("risk_percent", "risk_source")),
        (
            _("Leakage"),
            ("leakage_t_co2e_a", "leakage_source", "leakage_evidence_file", "leakage_evidence_drop"),
        ),
        (_("Method"), ("depth_cm", "baseline", "climate", "accept_incomplete")),
    )
    folded = (
        (
            _("More evidence, and remarks"),
            (
                "herd_evidence_file",
                "herd_evidence_drop",
                "activity_evidence_file",
                "activity_evidence_drop",
                "remarks",
            ),
        ),
    )
    evidence = {
        "leakage_evidence": _("Put several files in one ZIP."),
        "herd_evidence": _(
            "Such as slaughter records. Only with this do fewer animals count as lower emissions."
        ),
        "activity_evidence": _("Instead of a file on each yearly record."),
    }
    accept_incomplete = checkbox(layout.ACCOUNT["accept_incomplete"])

    class Meta:
        model = ProjectAccount
        fields = [*layout.ACCOUNT.by_key, "strata"]
        widgets = {"strata": forms.CheckboxSelectMultiple}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        years = surveyed_years(self.access.programme)
        if years:
            listed = _("Years with approved profiles: %(years)s.") % {"years": ", ".join(map(str, years))}
            self.fields["from_year"].help_text = listed
        self.last = self.instance.others().last() if self.creating else None
        if self.creating:
            self._suggest(years)

    def _suggest(self, years: Sequence[int]) -> None:
        """The time since the last account, on the same land."""
        strata = self.last.strata.all() if self.last else Stratum.objects.visible_to(self.access)
        self.initial["strata"] = list(strata.values_list("pk", flat=True))
        first = self.last.to_year if self.last else min(years, default=None)
        self.initial.setdefault("from_year", first)
        self.initial.setdefault(
            "to_year", max((year for year in years if first and year > first), default=None)
        )
        if self.last:
            self.initial.update({key: getattr(self.last, key) for key in _CARRIED})

    def after_save(self) -> None:
        super().after_save()
        if self.last:
            copies = [
                OwnFactor(account=self.instance, **factor.values()) for factor in self.last.factors.all()
            ]
            bulk.create(OwnFactor, copies, self.access.user)


class FactorForm(DescribedForm):
    class Meta:
        model = OwnFactor
        fields = list(layout.FACTORS.by_key)


class FactorsForm(RecordForm):
    title = say_lazily(layout.FACTORS.title)
    intro = say_lazily(layout.FACTORS.help or layout.FACTORS.title)
    page_template = "projects/form.html"

    class Meta:
        model = ProjectAccount
        fields: list[str] = []

    def make_rows(self) -> Sequence[Rows]:
        factors, title = self.instance.factors.all(), say(layout.FACTORS.title)
        return [
            Rows("factors", title, FactorForm, factors, access=self.access, parent="account", suggested=[{}])
        ]

    def clean_rows(self) -> None:
        refuse_repeats(self.rows["factors"])
