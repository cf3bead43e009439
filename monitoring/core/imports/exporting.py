"""Stored measurements in the layout of their import sheet, so that they import again unchanged."""

from collections.abc import Iterator
from typing import IO, Any

from django.db.models import QuerySet

from monitoring.core.imports.importers import Feed, Importer
from monitoring.core.imports.resources import CHOSEN, SheetResource, Values
from monitoring.core.models import Access
from monitoring.sheets.templates import YES_NO
from monitoring.sheets.writing import TypedWorkbook, write_csv


def stored_rows(feed: Feed, access: Access, records: QuerySet[Any]) -> Iterator[Values]:
    """One row for each instance of the feed's last resource that belongs to these records."""
    resources: dict[type, SheetResource] = {made: made(feed.sheet, access) for made in feed.resources}
    last = resources[feed.resources[-1]]

    def parents(resource: SheetResource) -> list[tuple[str, SheetResource]]:
        return [(name, resources[made]) for name, made in resource.links.items() if made is not CHOSEN]

    def paths(resource: SheetResource) -> Iterator[str]:
        for name, parent in parents(resource):
            yield from (name, *(f"{name}__{path}" for path in (*paths(parent), *parent.related)))

    def values(resource: SheetResource, instance: Any) -> Values:
        row: Values = {}
        for name, parent in parents(resource):
            if linked := getattr(instance, name):
                row |= values(parent, linked)
        return row | resource.export_values(instance)

    owner = last.owner_path or "pk"
    stored = last.get_queryset().filter(**{f"{owner}__in": records.values("pk")}).order_by(owner, "pk")
    if related := list(paths(last)):
        stored = stored.select_related(*related)
    return (values(last, instance) for instance in stored.iterator(2000))


def write_export(
    stream: IO[bytes], importer: Importer, access: Access, records: QuerySet[Any], form: str, language: str
) -> None:
    """`form` is "xlsx", or "csv" for an importer with one table."""
    importer = importer.with_custom_fields(access.programme, retired=True)

    def table(feed: Feed) -> tuple[list[str], Iterator[list[Any]]]:
        columns = feed.sheet.columns

        def cell(value: Any, column: Any) -> Any:
            if isinstance(value, bool):
                return YES_NO[not value].pick(language)
            return column.display(value, language)

        rows = stored_rows(feed, access, records.filter(importer.exported))
        return [c.label(language) for c in columns], (
            [cell(row.get(c.key), c) for c in columns] for row in rows
        )

    if form == "csv":
        write_csv(stream, *table(importer.feeds[0]))
        return
    with TypedWorkbook(stream) as workbook:
        for feed in importer.feeds:
            workbook.table(feed.sheet.title.pick(language), *table(feed))
