"""What can be imported. Registering an importer gives it a template, help, preview and export."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from django.db.models import Q

from monitoring.core.custom.models import custom_fields
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Described, Programme, Record, User
from monitoring.sheets import Table
from monitoring.sheets.spec import Column, Sheet

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from monitoring.core.imports.resources import SheetResource


@dataclass(frozen=True)
class Feed:
    """One table of the file. Each row passes through the resources in order, parents first.

    The export has one row for each instance of the last resource.
    """

    sheet: Sheet
    resources: "tuple[type[SheetResource], ...]"
    optional: bool = False
    check: Callable[[Table], None] | None = None  # of the table as a whole; raises SheetErrors

    @property
    def written_models(self) -> "list[type[Described]]":
        """Those whose values the table gives, parents first."""
        return [resource.model_class() for resource in self.resources if resource.updates]

    def with_custom_fields(self, programme: Programme, retired: bool = False) -> "Feed":
        own = [f.column for model in self.written_models for f in custom_fields(programme, model, retired)]
        return replace(self, sheet=replace(self.sheet, columns=(*self.sheet.columns, *own))) if own else self


@dataclass(frozen=True)
class Importer:
    slug: str  # stored, and in URLs
    title: "StrOrPromise"
    intro: "StrOrPromise"  # what the file holds and what importing it does
    model: type[Record]  # whose list offers it, and whose editors may use it
    feeds: tuple[Feed, ...]
    into_one: bool = False  # the user chooses one record of `model`, which resources link to as CHOSEN
    asks: tuple[Column, ...] = ()  # numbers or text to state for all rows, if the file lacks them
    offered: bool = True  # False: no button or entry of its own; the app's pages link to it
    exported: Q = field(default_factory=Q)  # the records that an export may hold
    # For what the form of a record without review does after saving. It gets those added, changed or restored.
    after: Callable[[Sequence[Record], User], None] | None = None

    def with_custom_fields(self, programme: Programme, retired: bool = False) -> "Importer":
        """Its sheets with a column for each of the programme's own fields."""
        return replace(self, feeds=tuple(feed.with_custom_fields(programme, retired) for feed in self.feeds))

    @property
    def kind(self) -> Kind:
        return KINDS[self.model.slug]

    @property
    def sheets(self) -> list[Sheet]:
        return [feed.sheet for feed in self.feeds]

    @property
    def export_formats(self) -> tuple[str, ...]:
        return ("xlsx", "csv") if len(self.feeds) == 1 else ("xlsx",)


IMPORTERS: dict[str, Importer] = {}


def register_importer(importer: Importer) -> Importer:
    IMPORTERS[importer.slug] = importer
    return importer


def importers_of(kind: Kind) -> list[Importer]:
    """In the order of registering. The first gives the layout in which the kind's list is exported."""
    return [importer for importer in IMPORTERS.values() if importer.model is kind.model]
