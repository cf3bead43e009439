"""Figures copied from current results, for lists and for other apps."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Programme, Result
from monitoring.core.models.results import result_url
from monitoring.methods.stats import Estimate
from monitoring.sites.models import Site
from monitoring.surveys.models.links import ReferenceLink


class Span(models.Model):
    """The last year that a survey result reports on. Data of later years do not outdate it."""

    result = models.OneToOneField(Result, models.CASCADE, related_name="span")
    last_year = models.PositiveSmallIntegerField()


class Indexed(models.Model):
    """Figures of a current result, kept here for lists and for other apps. Filter on `result__stale=False`."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="+")
    result = models.ForeignKey(Result, models.CASCADE, related_name="+")

    class Meta:
        abstract = True

    def result_url(self) -> str:
        return result_url(self.programme_id, self.result_id)


class SiteStock(Indexed):
    """A site's measured soil carbon density in one year. Extended estimates are not kept here."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="stocks")
    year = models.PositiveSmallIntegerField(_("Year"))
    depth_cm = models.FloatField(_("Depth (cm)"))
    n = models.PositiveIntegerField()
    soil_t_c_ha = models.FloatField()
    se = models.FloatField(null=True)
    df = models.FloatField(null=True)
    pool_t_c = models.FloatField(null=True)

    @property
    def soil(self) -> Estimate:
        return Estimate(self.soil_t_c_ha, self.n, self.se, self.df)


class SiteRate(Indexed):
    """A site's soil rate between its first survey and its last complete one. `verdict` is that at equal soil mass."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="rates")
    depth_cm = models.FloatField(_("Depth (cm)"))
    from_year = models.PositiveSmallIntegerField()
    to_year = models.PositiveSmallIntegerField()
    paired = models.BooleanField()
    n = models.PositiveIntegerField()
    rate_t_c_ha_a = models.FloatField()
    se = models.FloatField(null=True)
    df = models.FloatField(null=True)
    esm_rate_t_c_ha_a = models.FloatField()
    esm_se = models.FloatField(null=True)
    esm_df = models.FloatField(null=True)
    pool_change_t_c_a = models.FloatField(null=True)
    verdict = models.CharField(max_length=20)
    density_artefact = models.BooleanField()
    provisional = models.BooleanField(default=False)  # its second survey is incomplete, and no earlier one is

    @property
    def fixed_depth(self) -> Estimate:
        return Estimate(self.rate_t_c_ha_a, self.n, self.se, self.df)

    @property
    def equal_mass(self) -> Estimate:
        return Estimate(self.esm_rate_t_c_ha_a, self.n, self.esm_se, self.esm_df)


class ProvisionalRate(Indexed):
    """The rate at equal soil mass up to an incomplete survey, shown beneath the site's `SiteRate`."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="provisional_rates")
    depth_cm = models.FloatField()
    from_year = models.PositiveSmallIntegerField()
    to_year = models.PositiveSmallIntegerField()
    n = models.PositiveIntegerField()
    esm_rate_t_c_ha_a = models.FloatField()


# The outcomes that end in a survey which is not complete.
PROVISIONAL_OUTCOME = models.Q(summary__warnings__icontains="surveys.provisional_year")


class Outcome(Indexed):
    """A link's latest outcome. Without a verdict, `summary` holds the reason why there is none."""

    link = models.OneToOneField(ReferenceLink, models.PROTECT, related_name="outcome")
    verdict = models.CharField(max_length=20, blank=True)
    from_year = models.PositiveSmallIntegerField(null=True)
    to_year = models.PositiveSmallIntegerField(null=True)
    effect_t_c_ha_a = models.FloatField(null=True)
    fixed_depth_effect_t_c_ha_a = models.FloatField(null=True)
    confounded = models.BooleanField(default=False)
    summary = models.JSONField()
