"""The soil-type inventory and the estimation method."""

from dataclasses import replace

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.survey_inputs import EXTEND
from monitoring.core.computation.results import Gathered
from monitoring.regions.models.account import Account, Line, number, text
from monitoring.regions.surveyed import with_layers
from monitoring.sheets.layouts import soil_accounts as layout
from monitoring.sheets.layouts import survey_plans
from monitoring.sheets.layouts.regions import END_YEAR, START_YEAR, account


class Inventory(Account):
    slug = "inventory"
    calculation = "inventory"
    covers_region = True
    sheet = account(replace(survey_plans.DEPTH, help=layout.USUAL_DEPTH), EXTEND)
    tables = ("soils",)
    moves_with = ("soil_stock",)

    depth_cm = models.FloatField(default=100)
    extend = models.BooleanField(default=False, null=True)

    class Meta(Account.Meta):
        verbose_name = _("Soil-type inventory")
        verbose_name_plural = _("Soil-type inventories")

    def gather(self) -> Gathered:
        gathered = super().gather()
        sites = {site for row in gathered.tables["soils"] for site in layout.named_sites(row)}
        return with_layers(gathered, self.programme, dict.fromkeys(sites))


class SoilUnit(Line):
    sheet = layout.SOIL_UNITS

    account = models.ForeignKey(Inventory, models.CASCADE, related_name="soils")
    soil_group = text(60)
    subgroup = text(60, optional=False)
    genus = text(60)
    area_hm2 = models.FloatField()
    density_kg_m2 = number()
    uncertainty_percent = number()
    depth_cm = number()
    sites = text(500)
    source = text(300)


class Estimation(Account):
    slug = "estimation"
    calculation = "estimation"
    sheet = account(START_YEAR, END_YEAR)
    tables = ("parcels", "overrides")

    start_year = models.IntegerField()
    end_year = models.IntegerField()

    class Meta(Account.Meta):
        verbose_name = _("Estimate for sown grassland")
        verbose_name_plural = _("Estimates for sown grassland")


class Parcel(Line):
    sheet = layout.PARCELS

    account = models.ForeignKey(Estimation, models.CASCADE, related_name="parcels")
    parcel = text(60, optional=False)
    area_hm2 = models.FloatField()
    climate = text(12)
    soil = text(12)
    start_land_use = text(12, optional=False)
    start_tillage = text(12, optional=False)
    start_input = text(12, optional=False)
    end_land_use = text(12, optional=False)
    end_tillage = text(12, optional=False)
    end_input = text(12, optional=False)


class Override(Line):
    sheet = layout.OVERRIDES

    account = models.ForeignKey(Estimation, models.CASCADE, related_name="overrides")
    item = text(12, optional=False)
    value = models.FloatField()
    parcel = text(60)
    depth_cm = number()
    source = text(300, optional=False)
