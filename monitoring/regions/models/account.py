"""What every regional account has: a region, settings, tables of lines, and one calculation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from django.apps import apps
from django.core.cache import caches
from django.db import models

from monitoring.calculations import plain
from monitoring.calculations.other_areas import AREAS_DISAGREE, OTHER_AREAS, ROUGH_AREA, area_notes
from monitoring.calculations.schemas.regions import OtherAreaRow
from monitoring.calculations.weak_sites import WEAK_SITES, weak_site_notes
from monitoring.core.computation.results import Gathered, current_result, freeze, preview, request_result
from monitoring.core.models import Part, Record, Result, State, User
from monitoring.methods.notes import Note, Refusal, note
from monitoring.regions.models.region import Region
from monitoring.sheets.cells import bare_code
from monitoring.sheets.layouts.soil_accounts import named_sites
from monitoring.sites.models import Site
from monitoring.version import VERSION

_WORKING = {"appendix_a", "cells", "parcels", "profiles", "sites", "subgroups", "units"}  # may be long


def text(length: int, optional: bool = True) -> "models.CharField[str, str]":
    return models.CharField(max_length=length, blank=optional)


def number() -> "models.FloatField[float | None, float | None]":
    """An optional number."""
    return models.FloatField(null=True, blank=True)


def optional_year() -> "models.IntegerField[int | None, int | None]":
    return models.IntegerField(null=True, blank=True)


class Line(Part):
    """A row of one of an account's tables. Its `account` has the sheet's key as related name."""

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        keys = self.sheet.identity or [column.key for column in self.sheet.columns[:4]]
        return " · ".join(str(value) for key in keys if (value := getattr(self, key, None)))


@dataclass(frozen=True)
class Trial:
    """An account calculated as it stands: its output, or why there is none."""

    gathered: Gathered
    output: Mapping[str, Any] | None = None
    refusals: Sequence[Note] = ()
    superseded: bool = False  # the output is an approved result's, and there is more approved data by now
    since: Sequence[Note] = ()  # what that result does not say of its sites, and holds now


def _measurements(gathered: Gathered) -> str:
    """Without the weak sites and other areas, which measure nothing, or the name of a figure's result."""
    tables = {
        key: [{name: value for name, value in row.items() if name != "record"} for row in rows]
        for key, rows in gathered.tables.items()
        if key not in (WEAK_SITES.key, OTHER_AREAS.key)
    }
    return freeze(replace(gathered, tables=tables))


class Account(Record):
    calculation: ClassVar[str]
    tables: ClassVar[tuple[str, ...]]  # sheet keys, in the order in which they are filled
    moves_with: ClassVar[tuple[str, ...]] = ()  # kinds of result: a new one may bring it a later year
    covers_region: ClassVar[bool] = False  # its result's `area_hm2` is that of the whole region
    choice_fields = ("name",)

    name = text(100)
    region = models.ForeignKey(Region, models.PROTECT, related_name="+")
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        abstract = True

    def __str__(self) -> str:
        return self.name

    @classmethod
    def line_model(cls, key: str) -> type[Line]:
        model: Any = cls._meta.get_field(key).related_model
        return model

    def lines(self, key: str) -> list[Any]:
        return list(getattr(self, key).all())

    def rows(self, key: str) -> list[dict[str, Any]]:
        """A table as a calculation's input."""
        return [plain(line.values()) | {"record": self.ref} for line in self.lines(key)]

    def default_name(self) -> str:
        years = [value for key, value in self.values().items() if key.endswith("year") and value]
        return f"{self.region.name[:88]} {'–'.join(map(str, years))}".strip()

    def settings(self) -> dict[str, Any]:
        own = {key: value for key, value in plain(self.values()).items() if key not in ("name", "remarks")}
        return {"region": self.region.name, **own}

    def gather(self) -> Gathered:
        return Gathered(self.name, [self], {key: self.rows(key) for key in self.tables}, self.settings())

    def try_out(self, gathered: Gathered) -> Mapping[str, Any]:
        """What the page shows before approval. It must be quick."""
        return preview(self.calculation, gathered)

    def _as_approved(self) -> Trial:
        """What its valid result used. Without one only its own rows: all else may be under correction."""
        result = current_result(self.calculation, self.programme, {"account": self.pk})
        if result is None or result.stale:
            return Trial(Account.gather(self))
        used, now = Gathered(self.name, [self], **result.inputs), self.gather()
        if _measurements(now) != _measurements(used):
            return Trial(used, result.data, superseded=True)
        said = [(warning.code, warning.values["sites"]) for warning in weak_site_notes(used.tables)]
        since = [n for n in weak_site_notes(now.tables) if (n.code, n.values["sites"]) not in said]
        return Trial(used, result.data, since=since)

    @cached_property
    def trial(self) -> Trial:
        if self.state == State.APPROVED:
            return self._as_approved()
        gathered = self.gather()
        try:
            return Trial(gathered, self.try_out(gathered))
        except Refusal as refusal:
            return Trial(gathered, refusals=refusal.notes)

    @cached_property
    def as_submitted(self) -> tuple[Mapping[str, Any] | None, list[Note]]:
        """The trial's output and warnings, kept so that the review queue seldom calculates."""
        # Approval raises a version without changing any data.
        versions = [r.version + (r.state == State.SUBMITTED) for r in (self, *self.foundations())]
        if self.moves_with:
            results = Result.objects.filter(
                programme=self.programme_id, stale=False, kind__in=self.moves_with
            )
            # A new result raises the highest id, and one that goes out of date lowers the count.
            versions += results.aggregate(latest=models.Max("pk", default=0), n=models.Count("pk")).values()
        key = f"trial:{VERSION}:{self.uuid}:{'-'.join(map(str, versions))}"
        if (kept := caches["reports"].get(key)) is None:
            output = self.trial.output and {k: v for k, v in self.trial.output.items() if k not in _WORKING}
            kept = output, [warning.as_json() for warning in self.warnings()]
            if output:
                caches["reports"].set(key, kept)
        return kept[0], [Note.from_json(warning) for warning in kept[1]]

    def queued_warnings(self) -> list[Note]:
        return self.as_submitted[1]

    def on_submit(self) -> None:
        self.queued_warnings()

    def prerequisites(self) -> Iterable[Record]:
        return [self.region]

    def _respelt_sites(self) -> list[Note]:
        """Codes are matched exactly, so another spelling would miss its site, or count it a second time."""
        tables = self.trial.gathered.tables
        rows = (row for key in self.tables for row in tables[key])
        codes = dict.fromkeys(code for row in rows for code in (row.get("site"), *named_sites(row)) if code)
        if not codes:
            return []
        sites = Site.objects.filter(programme=self.programme_id).approved().values_list("code", flat=True)
        spellings = {bare_code(code): code for code in sorted(sites, key=codes.__contains__)}
        return [
            note("regions.site_respelt", code=code, other=other)
            for code in codes
            if (other := spellings.setdefault(bare_code(code), code)) != code
        ]

    def blockers(self) -> list[Note]:
        return [*self._respelt_sites(), *self.trial.refusals]

    def warnings(self) -> list[Note]:
        output = self.trial.output or {}
        left_out = output.get("left_out") or output.get("appendix_a", {}).get("left_out", ())
        notes = [note("regions.newer_data")] if self.trial.superseded else []
        notes += self.trial.since
        notes += self._respelt_sites() if self.state == State.APPROVED else []
        notes += map(Note.from_json, [*output.get("warnings", ()), *left_out])
        own, boundary = output.get("area_hm2"), self.region.boundary_hm2
        if own and boundary and own > boundary * ROUGH_AREA:
            notes.append(note("regions.account_beyond_boundary", own=own, boundary=boundary))
        current = area_notes(own, self._other_areas()) if own else []  # a result's may be out of date
        return [each for each in notes if each.code != AREAS_DISAGREE] + current

    def _other_areas(self) -> list[OtherAreaRow]:
        """The areas that the region's other approved accounts give it."""
        if not self.covers_region:
            return []
        others = [
            account.ref
            for model in apps.get_app_config("regions").get_models()
            if issubclass(model, Account) and model.covers_region
            for account in model._default_manager.filter(region=self.region_id, state=State.APPROVED).only(
                "pk"
            )
            if account.ref != self.ref
        ]
        results = Result.objects.valid().filter(programme=self.programme_id, subject__in=others)
        return [
            {"account": result.label, "kind": result.kind, "area_hm2": area}
            for result in results.defer("inputs_json").order_by("label", "subject")
            if (area := result.data["area_hm2"])
        ]

    def gather_for_result(self) -> Gathered:
        """With the areas of the region's other accounts, so that its report says where they disagree."""
        gathered, rows = self.gather(), self._other_areas()
        tables = {**gathered.tables, OTHER_AREAS.key: [dict(row) for row in rows]}
        return replace(gathered, tables=tables) if rows else gathered

    def on_approve(self, user: User) -> None:
        params = {"account": self.pk}
        request_result(self.calculation, self.programme, user, params, subject=self.ref, label=self.name)
