"""A profile or quadrat belongs to a round through its site and year, so neither needs one to be entered."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import plain
from monitoring.core.custom.models import HasCustomValues
from monitoring.core.models import Record, State, User
from monitoring.core.models.records import not_in_future
from monitoring.core.sql import batches, fetch
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import bare_code
from monitoring.sites.codes import lookalike, rivals
from monitoring.sites.models import Site
from monitoring.surveys.signals import visit_approved

STANDARD_DEPTH_CM = 30.0
# Of profiles and quadrats. An exclusion is final once its record is approved.
COUNTED = models.Q(excluded="")
REMAINING = COUNTED | ~models.Q(state=State.APPROVED)


class Visit(Record, HasCustomValues):
    """What was measured at one point of a site in one year."""

    form_only = ("excluded",)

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
        points = fetch(f"SELECT point FROM {self._meta.db_table} WHERE site_id = %s", self.site_id)
        if not lookalike(self.point, {point for (point,) in points} - {self.point}):
            return []  # as for nearly every record
        others = rivals(self).filter(COUNTED, site=self.site_id).only("point", "year", "permanent")
        notes = self.spelling_notes(others)
        return [n for n in notes if blocking == (n.code == "surveys.twin_point" and not self.is_used())]

    def queued_warnings(self) -> list[Note]:
        if self.excluded:
            return [note("surveys.excluded", reason=self.excluded), *super().warnings()]
        return super().warnings()

    def warnings(self) -> list[Note]:
        return self.queued_warnings() + self._spellings(blocking=False)

    def listed_blockers(self) -> list[Note]:
        return []

    def blockers(self) -> list[Note]:
        return self.listed_blockers() + self._spellings(blocking=True)

    @classmethod
    def blockers_of_all(cls, records: Sequence[Self]) -> Iterator[tuple[Self, list[Note]]]:
        # (site, year, bare code) → id → point. Only records with such a twin need queries of their own.
        points: dict[tuple[int, int, str], dict[int, str]] = defaultdict(dict)
        for sites in batches({record.site_id for record in records}):
            stored = cls.objects.filter(COUNTED, site__in=sites).values_list("site", "year", "point", "pk")
            for site, year, point, pk in stored:
                points[site, year, bare_code(point)][pk] = point
        passed: set[int] = set()
        for record in records:
            twins = points[record.site_id, record.year, bare_code(record.point)]
            blockers = record.blockers() if len(twins) > 1 else record.listed_blockers()
            earlier = [point for pk, point in twins.items() if pk in passed and record.pk in twins]
            if earlier and not blockers and record.editable and not record.is_used():
                blockers = [note("surveys.twin_point", point=earlier[0], year=record.year)]
            if not blockers:
                passed.add(record.pk)
            yield record, blockers

    def on_approve(self, user: User) -> None:
        visit_approved.send(type(self), visit=self, user=user)

    @classmethod
    def on_approve_all(cls, records: Sequence[Self], user: User) -> None:
        """Once for each site: what its earliest year outdates includes what the later ones would."""
        latest_first = sorted(records, key=lambda record: -record.year)
        for earliest in {record.site_id: record for record in latest_first}.values():
            earliest.on_approve(user)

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
