"""The account of one period of a programme's project."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import request_result
from monitoring.core.i18n import say
from monitoring.core.models import Part, Record, StoredFile, User
from monitoring.methods.notes import Note, note
from monitoring.methods.projects.net import LOWEST_RISK_PERCENT
from monitoring.projects.models.activities import ActivityYear
from monitoring.projects.models.strata import Stratum
from monitoring.sheets.layouts import projects as layout
from monitoring.surveys.models import STANDARD_DEPTH_CM
from monitoring.wording.projects import TERMS

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from monitoring.projects.trials import Trial


def _evidence(name: "StrOrPromise") -> "models.ForeignKey[StoredFile | None, StoredFile | None]":
    return models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=name
    )


class ProjectAccount(Record):
    slug = "project-account"
    sheet = layout.ACCOUNT
    choice_fields = ("from_year", "to_year")
    try_out: ClassVar[
        Callable[["ProjectAccount"], "Trial"]
    ]  # given by the registry, as it needs these models

    from_year = models.PositiveSmallIntegerField()
    to_year = models.PositiveSmallIntegerField()
    strata = models.ManyToManyField(Stratum, related_name="accounts", verbose_name=_("Strata"))
    depth_cm = models.FloatField(default=STANDARD_DEPTH_CM)
    baseline = models.CharField(max_length=10, default="controls")
    climate = models.CharField(max_length=3, default="dry")
    risk_percent = models.FloatField(default=LOWEST_RISK_PERCENT)
    risk_source = models.CharField(max_length=300)
    leakage_t_co2e_a = models.FloatField(null=True, blank=True)
    leakage_source = models.CharField(max_length=300, blank=True)
    accept_incomplete = models.BooleanField(default=False)
    leakage_evidence = _evidence(_("Evidence for the leakage"))
    herd_evidence = _evidence(_("Evidence that animals were not moved elsewhere"))
    activity_evidence = _evidence(_("Evidence for all yearly records"))
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Project account")
        verbose_name_plural = _("Project accounts")
        constraints = [models.UniqueConstraint(fields=["programme", "to_year"], name="one_project_period")]

    def __str__(self) -> str:
        return f"{self.from_year}–{self.to_year}"

    def others(self) -> "models.QuerySet[ProjectAccount]":
        """The programme's other periods, oldest first."""
        return (
            ProjectAccount.objects.filter(programme=self.programme_id)
            .exclude(pk=self.pk)
            .order_by("from_year")
        )

    @cached_property
    def chosen_strata(self) -> list[Stratum]:
        strata = self.strata.select_related("boundary").prefetch_related("members__site")
        return list(strata.order_by("stratum"))

    @cached_property
    def activity_years(self) -> list[ActivityYear]:
        """The years after the first survey, up to that of the second."""
        years = ActivityYear.objects.filter(
            programme=self.programme_id, year__gt=self.from_year, year__lte=self.to_year
        )
        return list(years.select_related("evidence").prefetch_related("lines").order_by("year"))

    @cached_property
    def trial(self) -> "Trial":
        return type(self).try_out(self)

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        overlapping = self.others().filter(from_year__lt=self.to_year, to_year__gt=self.from_year)
        if other := overlapping.first():
            yield "from_year", note("projects.not_adjoining", first=other.from_year, last=other.to_year)

    def prerequisites(self) -> Iterable[Record]:
        return [*self.chosen_strata, *self.activity_years]

    def blockers(self) -> list[Note]:
        return list(self.trial.refusals)

    def listed_blockers(self) -> list[Note]:
        return []

    def warnings(self) -> list[Note]:
        return list(self.trial.warnings)

    def on_approve(self, user: User) -> None:
        request_result(
            "project", self.programme, user, {"account": self.pk}, subject=self.ref, label=str(self)
        )


class OwnFactor(Part):
    sheet = layout.FACTORS

    account = models.ForeignKey(ProjectAccount, models.CASCADE, related_name="factors")
    item = models.CharField(max_length=20, blank=True)
    factor = models.CharField(max_length=20)
    value = models.FloatField(null=True, blank=True)
    low = models.FloatField(null=True, blank=True)
    high = models.FloatField(null=True, blank=True)
    source = models.CharField(max_length=300)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " · ".join(say(TERMS[key]) for key in (self.item, self.factor) if key in TERMS)
