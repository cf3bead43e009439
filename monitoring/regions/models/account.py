"""What every regional account has: a region, settings, tables of lines, and one calculation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from django.db import models

from monitoring.calculations import plain
from monitoring.core.models import Part, Record, User
from monitoring.core.results import Gathered, preview, request_result
from monitoring.methods.notes import Note, Refusal
from monitoring.regions.models.region import Region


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


class Account(Record):
    calculation: ClassVar[str]
    tables: ClassVar[tuple[str, ...]]  # sheet keys, in the order in which they are filled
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

    @cached_property
    def trial(self) -> Trial:
        gathered = self.gather()
        try:
            return Trial(gathered, self.try_out(gathered))
        except Refusal as refusal:
            return Trial(gathered, refusals=refusal.notes)

    def prerequisites(self) -> Iterable[Record]:
        return [self.region]

    def blockers(self) -> list[Note]:
        return list(self.trial.refusals)

    def warnings(self) -> list[Note]:
        output = self.trial.output or {}
        left_out = output.get("left_out") or output.get("appendix_a", {}).get("left_out", ())
        unusual = [
            n for key in self.tables for line in self.lines(key) for n in line.sheet.cautions(line.values())
        ]
        return [*map(Note.from_json, [*output.get("warnings", ()), *left_out]), *unusual]

    def on_approve(self, user: User) -> None:
        params = {"account": self.pk}
        request_result(self.calculation, self.programme, user, params, subject=self.ref, label=self.name)
