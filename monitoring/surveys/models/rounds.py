"""The plan of one year's survey, and who carries it out."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Programme, Record, User
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sites.models import Site
from monitoring.surveys.models.visits import STANDARD_DEPTH_CM


class Round(Record):
    """A plan: which sites are surveyed in a year, and how."""

    slug = "round"
    sheet = plans.ROUNDS
    reviewed = False
    choice_fields = ("year", "name")

    name = models.CharField(max_length=100)
    year = models.PositiveSmallIntegerField()
    sites = models.ManyToManyField(Site, related_name="rounds", verbose_name=_("Sites"))
    profiles_per_site = models.PositiveSmallIntegerField(default=5)
    quadrats_per_site = models.PositiveSmallIntegerField(default=5)
    depth_cm = models.FloatField(default=STANDARD_DEPTH_CM)
    layers_cm = models.CharField(max_length=200, default="10, 20, 30, 50")
    parallels = models.PositiveSmallIntegerField(default=3)
    deadline = models.DateField(null=True, blank=True)
    closed = models.BooleanField(_("Closed"), default=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Survey round")
        verbose_name_plural = _("Survey rounds")

    def __str__(self) -> str:
        return self.name


class SiteQuota(models.Model):
    """The number of profiles that a round plans at one site, in place of its `profiles_per_site`."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="quotas")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    profiles = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "site"], name="one_site_quota")]


class Team(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    members = models.ManyToManyField(User, related_name="+")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    """The person, or else the team, that surveys a site in a round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="assignments")
    site = models.ForeignKey(Site, models.CASCADE, related_name="assignments")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    team = models.ForeignKey(Team, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "site"], name="one_assignment")]
