"""The plan of a project's next round, and the points that were drawn for it."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Part, Record
from monitoring.methods.notes import Note, Refusal, note
from monitoring.projects.models.accounts import ProjectAccount
from monitoring.projects.models.strata import Stratum
from monitoring.sheets.layouts import projects as layout
from monitoring.sites.models import Site
from monitoring.surveys.models import Profile, Round


class SamplingPlan(Record):
    slug = "sampling-plan"
    sheet = layout.PLAN
    reviewed = False
    form_only = ("year", "half_width_t_co2e_a", "years", "seed", "account", "round")

    account = models.ForeignKey(
        ProjectAccount, models.PROTECT, related_name="+", verbose_name=_("Project account")
    )
    round = models.ForeignKey(Round, models.PROTECT, related_name="+", verbose_name=_("Survey round"))
    year = models.PositiveSmallIntegerField()
    half_width_t_co2e_a = models.FloatField()
    years = models.FloatField()
    seed = models.PositiveIntegerField()
    figures = models.JSONField(editable=False)  # a `PlanFigures`
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Sampling plan")
        verbose_name_plural = _("Sampling plans")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "year"],
                name="one_sampling_plan",
                violation_error_message=_("This year has a plan already. Open that one."),
            )
        ]

    def __str__(self) -> str:
        return str(self.year)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if self.is_sampled():
            raise Refusal(note("projects.plan_in_use"))
        self.round.quotas.filter(site__in=self.points.values("site")).delete()
        return super().delete(*args, **kwargs)

    def is_sampled(self) -> bool:
        return Profile.objects.filter(site__in=self.points.values("site"), year__gte=self.year).exists()

    def warnings(self) -> list[Note]:
        drawn = set(self.points.values_list("stratum__stratum", flat=True))
        notes, lines = [], self.figures["lines"]
        wanted = [line["strata"][0] for line in lines if line["scenario"] == "project"]
        if undrawn := [name for name in wanted if name not in drawn]:
            notes.append(note("projects.no_boundary", strata=undrawn))
        return notes + [
            note("projects.more_controls", strata=line["strata"], needed=line["needed"], present=line["last"])
            for line in lines
            if line["scenario"] == "baseline" and line["needed"] > line["last"]
        ]


class PlannedPoint(Part):
    """Its `site` holds the profiles of all the points that were drawn in its stratum."""

    sheet = layout.POINTS

    plan = models.ForeignKey(SamplingPlan, models.CASCADE, related_name="points")
    stratum = models.ForeignKey(Stratum, models.PROTECT, related_name="+", verbose_name=_("Stratum"))
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("Site"))
    point = models.CharField(max_length=40)
    latitude = models.FloatField()
    longitude = models.FloatField()
    spare = models.BooleanField(default=False)
    revisit = models.BooleanField(default=False)  # an earlier plan drew it, and it was sampled

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.point
