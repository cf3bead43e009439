"""Tables, filters and exports for lists."""

import copy
import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import Count, Q, QuerySet, Window
from django.http import FileResponse, HttpRequest
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django_tables2.rows import BoundRows

from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.files import clean_name
from monitoring.core.i18n import choices_of, say
from monitoring.core.kinds import Kind
from monitoring.core.models import Access, Programme, Record, State, User
from monitoring.core.ui import display

PAGE_SIZE = 50
EXPORT_FORMATS = ("xlsx", "csv")


class ValueColumn(tables.Column):
    """A model field, under its described name and unit."""

    def __init__(self, model: Any, path: str, **kwargs: Any) -> None:
        field, self.column = display.resolve(model, path)
        numeric = self.column and self.column.kind in ("number", "integer")
        kwargs.setdefault("attrs", {"cell": {"class": "number"}} if numeric else {})
        if field.is_relation and (names := getattr(field.related_model, "choice_fields", ())):
            kwargs.setdefault("order_by", f"{path}__{names[0]}")
        super().__init__(verbose_name=display.label(model, path), accessor=path, **kwargs)

    def render(self, value: Any) -> str:
        return display.text(value, self.column)


class CustomColumn(tables.Column):
    """One of a programme's own fields."""

    def __init__(self, own: CustomField) -> None:
        self.own = own
        attrs = {"cell": {"class": "number"}} if own.type == CustomField.Type.NUMBER else {}
        super().__init__(
            verbose_name=say(own.column), order_by=f"custom__{own.key}", empty_values=(), attrs=attrs
        )

    def render(self, record: Record) -> str:
        return display.text(self.own.value_of(record))


class StateColumn(tables.Column):
    def render(self, record: Any) -> str:
        return format_html('<span class="state state-{}">{}</span>', record.state, record.get_state_display())


class PickColumn(tables.Column):
    """A checkbox on each record. Given the user, it marks colleagues' drafts, which "select all" skips."""

    def __init__(self, user: User | None = None) -> None:
        self.user = user
        header = format_html('<input type="checkbox" data-pick-all aria-label="{}">', _("Select all"))
        super().__init__(
            verbose_name=header, orderable=False, empty_values=(), attrs={"cell": {"class": "pick"}}
        )

    def render(self, record: Record) -> str:
        return format_html(
            '<input type="checkbox" name="record" value="{}@{}" aria-label="{}"{}>',
            record.ref,
            record.stamp(),
            record,
            " data-colleagues" if self.user and record.is_colleagues_draft(self.user) else "",
        )


def _page_of_ids(rows: QuerySet[Any], wanted: str, one_pass: bool) -> tuple["Page[Any]", list[int]]:
    """Sorting all ids and then reading fifty rows is much quicker than sorting all rows with their joins."""
    if one_pass and wanted in ("", "1") and not rows.query.distinct:
        first = list(rows.values_list("pk", Window(Count("*")))[:PAGE_SIZE])
        return Paginator(range(first[0][1] if first else 0), PAGE_SIZE).page(1), [pk for pk, _count in first]
    count, ids = rows.count(), rows.values_list("pk", flat=True)
    page = Paginator(range(count), PAGE_SIZE).get_page(wanted)
    start, end = (page.number - 1) * PAGE_SIZE, page.end_index()
    return page, list(ids.reverse()[count - end : count - start] if start > count / 2 else ids[start:end])


def paged(table: tables.Table, request: HttpRequest, one_pass: bool = False) -> tables.Table:
    """Sort as the request asks, with the id last so that no row appears on two pages, and take one page.

    `one_pass` counts the rows on the way. It suits an order that no index gives, and is used for every search.
    """
    if order := request.GET.getlist("sort"):
        table.order_by = order
    wanted = request.GET.get("page", "")
    if isinstance(rows := table.data.data, QuerySet):
        table.data.data = rows = rows.order_by(*rows.query.order_by, "pk")
        table.page, ids = _page_of_ids(rows, wanted, one_pass or bool(request.GET.get("q")))
        table.page.object_list = BoundRows(rows.filter(pk__in=ids), table)
    else:
        table.page = Paginator(table.rows, PAGE_SIZE).get_page(wanted)
    table.paginator = table.page.paginator
    return table


def record_table(
    kind: Kind,
    records: QuerySet[Any],
    picks: bool = False,
    programme: Programme | None = None,
    user: User | None = None,
) -> tables.Table:
    """With the `programme`, its own fields have columns too."""
    columns: list[tuple[str, tables.Column]] = [("pick", PickColumn(user))] if picks else []
    for position, name in enumerate(kind.columns):
        if name in kind.extra_columns:
            column = copy.copy(kind.extra_columns[name])
        else:
            column = ValueColumn(
                kind.model, name, linkify=position == 0 and (lambda record: record.get_absolute_url())
            )
        columns.append((name, column))
    if programme:
        columns += [(own.key, CustomColumn(own)) for own in custom_fields(programme, kind.model)]
    if kind.model.reviewed:
        columns.append(("state", StateColumn(verbose_name=_("Status"))))
    columns.append(("created_by", tables.Column(verbose_name=_("Entered by"), order_by="created_by__name")))
    columns.append(("updated_at", ValueColumn(kind.model, "updated_at")))
    return tables.Table(records.select_related("created_by"), extra_columns=columns, default=display.MISSING)


def _containing(model: Any, paths: Sequence[str], word: str) -> Q:
    """A related table is searched on its own: through a join, each site would be searched once a profile."""
    condition, related = Q(), defaultdict(list)
    for path in paths:
        name, _, rest = path.partition("__")
        if rest and model._meta.get_field(name).many_to_one:
            related[name].append(rest)
        else:
            condition |= Q((f"{path}__icontains", word))
    for name, rests in related.items():
        other = model._meta.get_field(name).related_model
        condition |= Q((f"{name}__in", other.objects.filter(_containing(other, rests, word))))
    return condition


def searched(
    rows: QuerySet[Any], paths: Sequence[str], words: str, also: Callable[[str], Q] = lambda word: Q()
) -> QuerySet[Any]:
    """The rows that have each word at one of the paths."""
    if "\0" in words:  # no text holds one, and PostgreSQL refuses to be asked
        return rows.none()
    for word in words.split()[:10]:
        rows = rows.filter(_containing(rows.model, paths, word) | also(word))
    return rows


def search_filter(paths: Sequence[str], also: Callable[[str], Q] = lambda word: Q()) -> django_filters.Filter:
    def search(rows: QuerySet[Any], name: str, words: str) -> QuerySet[Any]:
        return searched(rows, paths, words, also)

    return django_filters.CharFilter(label=_("Search"), method=search, widget=forms.SearchInput)


def value_filter(
    rows: QuerySet[Any], path: str, values: Iterable[Any] | None = None
) -> django_filters.Filter:
    """A drop-down of the values in use; for a relation, a parameter that links can set."""
    field, column = display.resolve(rows.model, path)
    options = {"field_name": path, "label": display.label(rows.model, path)}
    if field.is_relation:
        return django_filters.NumberFilter(widget=forms.HiddenInput, **options)
    if column and column.choices:
        choices = choices_of(column)
    elif field.choices:
        choices = list(field.flatchoices)
    else:
        if values is None:
            values = rows.order_by(path).values_list(path, flat=True).distinct()[:300]
        choices = [(str(value), display.text(value, column)) for value in values if value not in (None, "")]
    return django_filters.ChoiceFilter(choices=choices, empty_label=_("All"), **options)


def filtered(
    rows: QuerySet[Any], data: Any, filters: dict[str, django_filters.Filter]
) -> django_filters.FilterSet:
    return type("Filters", (django_filters.FilterSet,), filters)(data, queryset=rows)


def matching(filters: django_filters.FilterSet) -> QuerySet[Any]:
    """A filter that cannot be understood matches nothing, rather than everything."""
    return filters.qs if filters.is_valid() else filters.queryset.none()


def record_filters(kind: Kind, access: Access, data: Any) -> django_filters.FilterSet:
    records = kind.records(access).order_by(*kind.ordering)
    filters = {"q": search_filter(kind.search)} | {path: value_filter(records, path) for path in kind.filters}
    for own in custom_fields(access.programme, kind.model):
        if own.type == CustomField.Type.CHOICE:
            filters[own.key] = django_filters.ChoiceFilter(
                f"custom__{own.key}",
                label=say(own.column),
                choices=choices_of(own.column),
                empty_label=_("All"),
            )
    if kind.model.reviewed and access.can_edit:
        filters["state"] = django_filters.ChoiceFilter(
            label=_("Status"), choices=State.choices, empty_label=_("All")
        )
    return filtered(records, data, filters)


def spreadsheet(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], suffix: str
) -> FileResponse:
    from monitoring.sheets.writing import write_csv, write_xlsx

    stream = io.BytesIO()
    if suffix == "csv":
        write_csv(stream, headers, rows)
    else:
        write_xlsx(stream, title, headers, rows)
    stream.seek(0)
    return FileResponse(
        stream, as_attachment=True, filename=clean_name(f"{title} {timezone.localdate()}.{suffix}")
    )


def export_records(kind: Kind, records: QuerySet[Any], suffix: str) -> FileResponse:
    """Every described field of the listed records."""
    fields = {field.name: field for field in kind.model._meta.concrete_fields}
    names = [key for key in kind.model.sheet.by_key if key in fields]

    def cell(name: str) -> Callable[[Record], Any]:
        column = kind.model.sheet[name]
        if fields[name].is_relation:
            return lambda record: (other := getattr(record, name)) and getattr(other, "code", str(other))
        if column.kind in ("choice", "bool"):
            return lambda record: (
                None if (v := getattr(record, name)) in (None, "") else display.text(v, column)
            )
        return lambda record: getattr(record, name)

    cells = [cell(name) for name in names]
    rows = (
        [value(record) for value in cells] for record in records.order_by(*kind.ordering, "pk").iterator(2000)
    )
    return spreadsheet(kind.plural, [say(kind.model.sheet[name]) for name in names], rows, suffix)
