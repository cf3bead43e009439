"""Accounts that carry site rates up to a region: by area weighting, and by remote sensing."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import Inputs, plain
from monitoring.calculations.region_inputs import with_margin
from monitoring.calculations.schemas.remote_sensing import RemoteSensingInputs
from monitoring.core.computation.results import Gathered
from monitoring.core.files import local_path
from monitoring.core.models import Record, Result, State, StoredFile
from monitoring.core.sql import batches
from monitoring.methods.notes import Note, note
from monitoring.methods.outcome import has_scatter
from monitoring.regions.models.account import Account, Line, number, optional_year, text
from monitoring.regions.site_rates import STOCK_DIFFERENCE, ApprovedRate, Basis, approved_rates
from monitoring.regions.surveyed import excluded_within, weak_surveys, with_weak_sites
from monitoring.sheets.layouts import region_rates as layout
from monitoring.sheets.layouts.regions import account
from monitoring.sites.models import Site
from monitoring.surveys.producers import with_excluded

_FROM_SITE = ("grassland_type", "latitude", "longitude")


def _lacks_interval(row: Mapping[str, Any]) -> bool:
    rate = row["rate_t_c_ha_a"]
    return rate is not None and not has_scatter(with_margin(rate, row["margin_t_c_ha_a"]))


class RateAccount(Account):
    sheet = account(*layout.RATE_SETTINGS.columns[1:])
    moves_with = ("soil_change", "flux")

    method = text(20, optional=False)
    depth_cm = number()
    pools = text(20)
    start_year = models.IntegerField()
    end_year = models.IntegerField()

    class Meta(Account.Meta):
        abstract = True

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        for key in ("depth_cm", "pools") if self.method == STOCK_DIFFERENCE else ():
            if not getattr(self, key):
                yield key, note("regions.needs_basis")

    def approved_sites(self, codes: Iterable[str] | None = None) -> dict[str, Site]:
        sites = Site.objects.filter(programme=self.programme_id).approved()
        parts = [sites] if codes is None else [sites.filter(code__in=some) for some in batches(codes)]
        return {site.code: site for part in parts for site in part}

    def approved_rates(self, sites: Iterable[Site]) -> dict[str, ApprovedRate]:
        """By site code: their rates of this method, depth and pools, within these years."""
        basis = Basis(self.method, (self.start_year, self.end_year), self.depth_cm, self.pools)
        return approved_rates(self.programme, basis, list(sites))

    def gather(self) -> Gathered:
        """A row without a rate takes the site's approved one; what else it leaves empty comes from the site."""
        rows = self.rows("sites")
        sites = self.approved_sites({row["site"] for row in rows})
        rates = self.approved_rates(sites[row["site"]] for row in rows if row["site"] in sites)
        records: list[Record] = [self]
        results: list[Result] = []
        surveys: dict[str, tuple[int, int]] = {}
        weak: dict[str, dict[str, Any]] = {}
        for row in rows:
            if site := sites.get(row["site"]):
                records.append(site)
                row |= plain({key: getattr(site, key) for key in _FROM_SITE if row.get(key, 0) is None})
            if row["rate_t_c_ha_a"] is None and (rate := rates.get(row["site"])):
                row |= rate.as_row() | {"source": None}  # a source marks a typed rate
                results += rate.results
                if self.method == STOCK_DIFFERENCE:
                    surveys[row["site"]] = row["start_year"], row["end_year"]
                elif rate.without:
                    weak[row["site"]] = {"unused": " ".join(map(str, rate.without))}
        areas = [area.values() | {"record": self.region.ref} for area in self.region.grassland_areas.all()]
        tables = {"sites": rows, "grassland_areas": areas}
        gathered = Gathered(self.name, records, tables, self.settings(), results=list(dict.fromkeys(results)))
        span = range(self.start_year, self.end_year + 1)
        if surveys:
            plants = self.pools == "ecosystem"
            weak |= weak_surveys(self.programme, surveys, plants, span)
            gathered = with_excluded(gathered, excluded_within(self.programme, surveys, span, plants))
        return with_weak_sites(gathered, weak, (row["site"] for row in rows if _lacks_interval(row)))


class RateLine(Line):
    site = text(60, optional=False)
    grassland_type = text(100)
    rate_t_c_ha_a = number()
    margin_t_c_ha_a = number()
    method = text(20)
    depth_cm = number()
    pools = text(20)
    start_year = optional_year()
    end_year = optional_year()
    source = text(300)

    class Meta(Line.Meta):
        abstract = True


class WeightedRate(RateAccount):
    slug = "weighted-rate"
    calculation = "weighted_rate"
    tables = ("sites",)

    class Meta(RateAccount.Meta):
        verbose_name = _("Area-weighted rate")
        verbose_name_plural = _("Area-weighted rates")


class WeightedSite(RateLine):
    sheet = layout.WEIGHTED_SITES

    account = models.ForeignKey(WeightedRate, models.CASCADE, related_name="sites")
    area_hm2 = models.FloatField()


class RemoteSensing(RateAccount):
    slug = "remote-sensing"
    calculation = "remote_sensing"
    covers_region = True
    tables = ("rasters", "classes", "sites")

    class Meta(RateAccount.Meta):
        verbose_name = _("Remote-sensing rate")
        verbose_name_plural = _("Remote-sensing rates")

    def gather(self) -> Gathered:
        """Approved parts of the region that have a boundary get a rate of their own."""
        gathered = super().gather()
        layers = list(self.rasters.select_related("upload"))
        files = {f"raster-{n}.tif": layer.upload for n, layer in enumerate(layers, 1)}
        rasters = [
            plain(layer.values()) | {"file": name, "read_tags": True, "record": self.ref}
            for layer, name in zip(layers, files, strict=True)
        ]
        parts = self.region.children.filter(state=State.APPROVED).select_related("boundary").order_by("name")
        bounded = {region: region.boundary for region in (self.region, *parts) if region.boundary}
        boundaries = []
        for n, (region, boundary) in enumerate(bounded.items(), 1):
            name = f"boundary-{n}.geojson"
            files[name] = boundary
            whole = region is self.region
            boundaries.append({"region": region.name, "whole": whole, "file": name, "record": region.ref})
        tables = {
            **gathered.tables,
            "rasters": rasters,
            "classes": self.rows("classes"),
            "boundaries": boundaries,
        }
        return replace(gathered, records=[*gathered.records, *bounded], tables=tables, files=files)

    def warnings(self) -> list[Note]:
        if self.state == State.APPROVED:
            return super().warnings()
        waiting = self.region.children.exclude(state=State.APPROVED).exclude(boundary=None).order_by("name")
        names = list(waiting.values_list("name", flat=True))
        return super().warnings() + ([note("regions.parts_unapproved", regions=names)] if names else [])

    def try_out(self, gathered: Gathered) -> Mapping[str, Any]:
        """Only the models: the map is a job."""
        from monitoring.calculations.remote_sensing import validate

        with TemporaryDirectory() as scratch:
            paths = {name: local_path(file, Path(scratch)) for name, file in gathered.files.items()}
            return validate(cast(RemoteSensingInputs, Inputs(gathered.tables, gathered.settings, paths)))


class TrainingSite(RateLine):
    sheet = layout.TRAINING_SITES

    account = models.ForeignKey(RemoteSensing, models.CASCADE, related_name="sites")
    latitude = number()
    longitude = number()


class RasterLayer(Line):
    sheet = layout.RASTERS

    account = models.ForeignKey(RemoteSensing, models.CASCADE, related_name="rasters")
    role = text(10, optional=False)
    name = text(60, optional=False)
    band = models.IntegerField(null=True, blank=True)
    nodata = number()
    scale = number()
    upload = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("File"))
    codes = models.JSONField(default=list, editable=False)  # pixel values seen in a type map

    def __str__(self) -> str:
        return self.name


class MapClass(Line):
    sheet = layout.MAP_CLASSES

    account = models.ForeignKey(RemoteSensing, models.CASCADE, related_name="classes")
    code = models.IntegerField()
    grassland_type = text(100, optional=False)
