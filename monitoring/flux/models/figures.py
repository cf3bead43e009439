"""What processing a year found. Nobody enters or reviews these rows: `flux.processing` writes them."""

from django.db import models

from monitoring.core.models import Result
from monitoring.flux.models.stations import Station
from monitoring.flux.models.years import Dataset
from monitoring.sites.models import Site


class Processing(models.Model):
    """A dataset's latest figures, approved or not. Every change to its inputs raises `wanted`."""

    dataset = models.OneToOneField(Dataset, models.CASCADE, primary_key=True, related_name="processing")
    wanted = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    previous_record = models.CharField(max_length=16, blank=True)
    next_record = models.CharField(max_length=16, blank=True)
    csr_g_c_m2 = models.FloatField(null=True)
    low_g_c_m2 = models.FloatField(null=True)
    high_g_c_m2 = models.FloatField(null=True)
    gpp_g_c_m2 = models.FloatField(null=True)
    reco_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField(null=True)
    coverage = models.FloatField(null=True)  # None while there are no fluxes
    ustar_m_s = models.FloatField(null=True)
    warnings = models.JSONField(default=list)

    @property
    def up_to_date(self) -> bool:
        return self.done == self.wanted

    @property
    def ci95_g_c_m2(self) -> tuple[float, float] | None:
        return (
            None
            if self.low_g_c_m2 is None or self.high_g_c_m2 is None
            else (self.low_g_c_m2, self.high_g_c_m2)
        )


class YearSeries(models.Model):
    """The bulk of those figures: the calculation's output, and its compressed arrays."""

    dataset = models.OneToOneField(Dataset, models.CASCADE, primary_key=True, related_name="series")
    output_json = models.TextField()
    arrays = models.BinaryField()


class Day(models.Model):
    """The same figures by day, for queries across years. Dark chambers have an efflux and no rate."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="days", db_index=False)
    date = models.DateField()
    csr_g_c_m2 = models.FloatField(null=True)
    efflux_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "date"], name="one_flux_day")]


class AnnualRate(models.Model):
    """The rate of an approved, complete year. Read it through `rates.annual_rates`, which drops stale ones."""

    result = models.OneToOneField(Result, models.CASCADE, related_name="+")
    dataset = models.OneToOneField(Dataset, models.CASCADE, related_name="rate")
    station = models.ForeignKey(Station, models.CASCADE, related_name="+")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    year = models.PositiveSmallIntegerField()
    csr_g_c_m2 = models.FloatField()
    se_g_c_m2 = models.FloatField(null=True)
    low_g_c_m2 = models.FloatField(null=True)
    high_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField()

    @property
    def rate_t_c_ha_a(self) -> float:
        return self.csr_g_c_m2 / 100
