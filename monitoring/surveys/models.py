"""A profile or quadrat belongs to a round through its site and year, so neither needs one to be entered."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import plain
from monitoring.calculations.survey_soil import Pit
from monitoring.core.models import Part, Programme, Record, Result, State, User
from monitoring.core.models.records import not_in_future
from monitoring.core.models.results import result_url
from monitoring.methods.ecosystem import PLANT_POOLS
from monitoring.methods.notes import Note, note
from monitoring.methods.stats import Estimate
from monitoring.methods.survey_design import season_notes
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sheets.layouts import surveys as layout
from monitoring.sites.codes import lookalike, rivals
from monitoring.sites.models import Site
from monitoring.surveys import checks

STANDARD_DEPTH_CM = 30.0
# Of profiles and quadrats. An exclusion is final once its record is approved.
COUNTED = models.Q(excluded="")
REMAINING = COUNTED | ~models.Q(state=State.APPROVED)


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
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Survey round")
        verbose_name_plural = _("Survey rounds")

    def __str__(self) -> str:
        return self.name


class Visit(Record):
    """What was measured at one point of a site in one year."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="%(class)ss", db_index=False)
    point = models.CharField(max_length=40)
    year = models.PositiveSmallIntegerField(blank=True)
    date = models.DateField(null=True, blank=True)
    permanent = models.BooleanField(default=False)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    accuracy_m = models.FloatField(null=True, blank=True)
    remarks = models.TextField(blank=True)
    excluded = models.CharField(_("Reason for exclusion"), max_length=500, blank=True)  # a reviewer's

    class Meta(Record.Meta):
        abstract = True
        constraints = [models.UniqueConstraint(fields=["site", "year", "point"], name="one_%(class)s_a_year")]
        indexes = [
            *Record.Meta.indexes,
            models.Index(fields=["programme", "year"]),
            models.Index(fields=["programme", "site", "year"], condition=COUNTED, name="counted_%(class)ss"),
            models.Index(fields=["programme", "-updated_at", "id"]),
        ]

    def __str__(self) -> str:
        return f"{self.site.code} · {self.year} · {self.point}"

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        yield from not_in_future(self.values(), "date")

    def prerequisites(self) -> Iterable[Record]:
        return [self.site]

    def spelling_notes(self, others: Iterable["Visit"]) -> Iterator[Note]:
        """On those of its site whose point reads like its own. Forms refuse one in the same year; imports add it."""
        for other in others:
            if self.excluded or other.point == self.point or not lookalike(self.point, [other.point]):
                continue
            if other.year == self.year:
                yield note("surveys.twin_point", point=other.point, year=other.year)
            elif other.permanent and self.permanent:
                yield note("surveys.point_respelt", point=other.point, year=other.year)

    def _spellings(self, blocking: bool) -> list[Note]:
        """A twin that a result has used gets only a warning: the other may be the one to exclude."""
        others = rivals(self).filter(COUNTED, site=self.site_id).only("point", "year", "permanent")
        notes = self.spelling_notes(others)
        return [n for n in notes if blocking == (n.code == "surveys.twin_point" and not self.is_used())]

    def queued_warnings(self) -> list[Note]:
        return [note("surveys.excluded", reason=self.excluded)] * bool(self.excluded) + super().warnings()

    def warnings(self) -> list[Note]:
        return self.queued_warnings() + self._spellings(blocking=False)

    def listed_blockers(self) -> list[Note]:
        return []

    def blockers(self) -> list[Note]:
        return self.listed_blockers() + self._spellings(blocking=True)

    def on_approve(self, user: User) -> None:
        from monitoring.surveys.renewal import renew_site  # it needs these models

        renew_site(self.site, user, soil=isinstance(self, Profile), year=self.year)

    def exclusion_row(self) -> dict[str, Any]:
        place = {"site": self.site.code, "year": self.year, "kind": self.slug, "point": self.point}
        return place | {"reason": self.excluded, "record": self.ref}

    def input_row(self, *unused: str) -> dict[str, Any]:
        values = plain(self.values()) | {"site": self.site.code, "record": self.ref}
        return {
            key: value
            for key, value in values.items()
            if value is not None and key not in ("remarks", *unused)
        }


class Profile(Visit):
    slug = "profile"
    sheet = layout.PROFILES

    pattern = models.CharField(max_length=20, blank=True)
    lab_method = models.CharField(max_length=20, blank=True)
    bedrock = models.BooleanField(default=False)
    gravel_unmeasured = models.BooleanField(default=False)

    class Meta(Visit.Meta):
        verbose_name = _("Soil profile")
        verbose_name_plural = _("Soil profiles")

    def layer_rows(self, layers: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
        """Its rows in a calculation's table of layers, from the values of its `Layer`s."""
        own = self.input_row("latitude", "longitude", "accuracy_m")
        return [
            own | {key: value for key, value in layer.items() if value is not None and value != ""}
            for layer in layers
        ]

    @cached_property
    def pit(self) -> Pit:
        rows = self.layer_rows(layer.values() for layer in self.layers.all())
        return Pit(self.site.code, self.point, self.year, dict(enumerate(rows)))

    def queued_warnings(self) -> list[Note]:
        return super().queued_warnings() + checks.profile_warnings(self.pit)

    def listed_blockers(self) -> list[Note]:
        return [] if self.excluded else checks.profile_blockers(self.pit)


class Layer(Part):
    """One parallel sample of one layer."""

    sheet = layout.SAMPLES

    profile = models.ForeignKey(Profile, models.CASCADE, related_name="layers")
    top_cm = models.FloatField()
    bottom_cm = models.FloatField()
    replicate = models.PositiveSmallIntegerField(default=1)
    sample_code = models.CharField(max_length=140, blank=True, db_index=True)
    soc_g_kg = models.FloatField(null=True, blank=True)
    som_g_kg = models.FloatField(null=True, blank=True)
    bulk_density_g_cm3 = models.FloatField(null=True, blank=True)
    ring_dry_mass_g = models.FloatField(null=True, blank=True)
    ring_volume_cm3 = models.FloatField(null=True, blank=True)
    ring_gravel_g = models.FloatField(null=True, blank=True)
    gravel_percent = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["profile_id", "top_cm", "bottom_cm", "replicate", "pk"]

    def __str__(self) -> str:
        return f"{self.top_cm:g}–{self.bottom_cm:g} cm #{self.replicate}"

    def default_code(self, profile: Profile) -> str:
        """Site, year, point, top of the layer and parallel number: it can be written on the bag beforehand."""
        return f"{profile.site.code}-{profile.year}-{profile.point}-{self.top_cm:g}-{self.replicate}"


class Quadrat(Visit):
    slug = "quadrat"
    sheet = layout.QUADRATS

    cover_percent = models.FloatField(null=True, blank=True)
    shoot_g_m2 = models.FloatField(null=True, blank=True)
    root_g_m2 = models.FloatField(null=True, blank=True)
    root_depth_cm = models.FloatField(null=True, blank=True)
    litter_g_m2 = models.FloatField(null=True, blank=True)
    shoot_carbon_percent = models.FloatField(null=True, blank=True)
    root_carbon_percent = models.FloatField(null=True, blank=True)
    litter_carbon_percent = models.FloatField(null=True, blank=True)

    class Meta(Visit.Meta):
        verbose_name = _("Quadrat")
        verbose_name_plural = _("Quadrats")

    def queued_warnings(self) -> list[Note]:
        found = [
            *super().queued_warnings(),
            *checks.cover_warnings(self.cover_percent),
            *season_notes("vegetation", self.year, [self.date.month] if self.date else []),
        ]
        if self.root_g_m2 is not None and self.root_depth_cm is None:
            found.append(note("surveys.no_root_depth", year=self.year))
        return found

    def listed_blockers(self) -> list[Note]:
        weighed = any(getattr(self, f"{pool}_g_m2") is not None for pool in PLANT_POOLS)
        return [] if weighed or self.excluded else [note("surveys.no_pool")]


class ReferenceLink(Record):
    """A treated site, and the untreated one that shows what would have happened anyway."""

    slug = "reference"
    sheet = plans.LINKS
    reviewed = False

    site = models.ForeignKey(
        Site, models.PROTECT, related_name="reference_links", verbose_name=_("Treated site")
    )
    reference = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("Reference site"))
    activity = models.CharField(max_length=100, blank=True)
    depth_cm = models.FloatField(default=STANDARD_DEPTH_CM)
    from_year = models.PositiveSmallIntegerField(null=True, blank=True)
    to_year = models.PositiveSmallIntegerField(null=True, blank=True)
    target_t_c_ha_a = models.FloatField(default=0.3)
    retired = models.BooleanField(default=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Reference link")
        verbose_name_plural = _("Reference links")
        constraints = [
            models.UniqueConstraint(
                fields=["site", "depth_cm"],
                name="one_reference_a_site",
                violation_error_message=_(
                    "This site already has a reference at this depth. Edit that link instead."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.site.code} − {self.reference.code}"

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if self.site_id == self.reference_id:
            yield "reference", note("surveys.own_reference")

    def input_row(self) -> dict[str, Any]:
        values = {key: value for key, value in self.values().items() if key not in ("retired", "remarks")}
        return plain({"site": self.site.code, "reference": self.reference.code, **values, "record": self.ref})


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
    """A site's soil rate between its first and last years. `verdict` is that at equal soil mass."""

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

    @property
    def fixed_depth(self) -> Estimate:
        return Estimate(self.rate_t_c_ha_a, self.n, self.se, self.df)

    @property
    def equal_mass(self) -> Estimate:
        return Estimate(self.esm_rate_t_c_ha_a, self.n, self.esm_se, self.esm_df)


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
