"""Write many rows with their history, in a few statements."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any

from django.db import connections, models, router
from django.db.models import Model
from django.utils import timezone

from monitoring.core.models import User
from monitoring.core.sql import batches

_AS_THEY_ARE = (models.CharField, models.TextField, models.FloatField, models.BooleanField)


def _connection(model: type[Model]) -> Any:
    return connections[router.db_for_write(model)]


def maker(model: Any, **given: Any) -> Callable[[], Any]:
    """Gives what `model(**given)` does. Django takes values in the order of the fields much more quickly."""
    pattern, fields = model(), model._meta.concrete_fields
    defaults = [getattr(pattern, field.attname) for field in fields]
    fresh = {place: f.default for place, f in enumerate(fields) if f.has_default() and callable(f.default)}

    def make() -> Any:
        values = defaults.copy()
        for place, default in fresh.items():
            values[place] = default()
        instance = model(*values)
        for name, value in given.items():
            setattr(instance, name, value)
        return instance

    return make


@cache
def _history_of(model: Any) -> Any:
    """`model.history` makes a new manager class each time."""
    return model.history.model


def copy_to_history(model: Any, instances: Sequence[Model], change: str, user: User) -> None:
    """What django-simple-history would write on saving each, copied inside the database."""
    history = _history_of(model)
    connection = _connection(model)
    quote = connection.ops.quote_name
    tracked = ", ".join(quote(field.column) for field in history.tracked_fields)
    stamp = [connection.ops.adapt_datetimefield_value(timezone.now()), change, user.pk]
    with connection.cursor() as cursor:
        for ids in batches(instance.pk for instance in instances):
            cursor.execute(
                f"INSERT INTO {quote(history._meta.db_table)}"
                f" ({tracked}, history_date, history_type, history_user_id)"
                f" SELECT {tracked}, %s, %s, %s FROM {quote(model._meta.db_table)}"
                f" WHERE id IN ({', '.join(['%s'] * len(ids))}) ORDER BY id",
                [*stamp, *ids],
            )


def _column(field: Any, instances: Sequence[Model], connection: Any, adding: bool) -> list[Any]:
    """One field of every instance, as the database takes it."""
    name = field.attname
    if field.is_relation:
        for instance in instances:
            # A parent had no id yet when it was linked.
            if vars(instance)[name] is None and (parent := field.get_cached_value(instance, None)):
                vars(instance)[name] = parent.pk
    if field.is_relation or type(field) in _AS_THEY_ARE:
        return [vars(instance)[name] for instance in instances]
    values = (field.pre_save(instance, adding) for instance in instances)
    column, last, prepared = [], object(), None
    for value in values:
        if value != last:
            last, prepared = value, field.get_db_prep_save(value, connection)
        column.append(prepared)
    return column


def _insert(model: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]], returning: bool) -> list[int]:
    connection = _connection(model)
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    if connection.vendor == "postgresql" and not returning:
        rows = list(rows)  # no query may run during a COPY
        with (
            connection.cursor() as cursor,
            connection.wrap_database_errors,
            cursor.copy(f"COPY {target} FROM STDIN") as copy,
        ):
            for row in rows:
                copy.write_row(row)
        return []
    start = f"INSERT INTO {target} VALUES "
    places = f"({', '.join(['%s'] * len(columns))})"
    ids: list[int] = []
    with connection.cursor() as cursor:
        for batch in batches(rows, 990 // len(columns)):
            statement = start + ", ".join([places] * len(batch)) + (" RETURNING id" if returning else "")
            cursor.execute(statement, list(chain.from_iterable(batch)))
            if returning:
                ids += sorted(row[0] for row in cursor.fetchall())  # ids rise in the order of the rows
    return ids


def _insert_as_json(model: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[int]:
    """For PostgreSQL. One parameter is much quicker, at both ends, than one for each value."""
    connection = _connection(model)
    table = connection.ops.quote_name(model._meta.db_table)
    names = ", ".join(map(connection.ops.quote_name, columns))
    ids: list[int] = []
    with connection.cursor() as cursor:
        for batch in batches(rows):
            cursor.execute(
                f"INSERT INTO {table} ({names})"
                f" SELECT {names} FROM json_populate_recordset(NULL::{table}, %s) RETURNING id",
                [json.dumps([dict(zip(columns, row, strict=True)) for row in batch], default=str)],
            )
            ids += sorted(row[0] for row in cursor.fetchall())
    return ids


def create(model: Any, instances: Sequence[Model], user: User) -> None:
    """As `bulk_create`, which spends nine tenths of its time compiling each value on its own."""
    connection = _connection(model)
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = [_column(field, instances, connection, True) for field in fields]
    if connection.features.can_return_rows_from_bulk_insert:
        names, rows = [field.column for field in fields], zip(*columns, strict=True)
        if connection.vendor == "postgresql" and not any(isinstance(f, models.JSONField) for f in fields):
            ids = _insert_as_json(model, names, rows)
        else:
            ids = _insert(model, names, rows, True)
        for instance, pk in zip(instances, ids, strict=True):
            instance.pk, instance._state.adding, instance._state.db = pk, False, connection.alias
    else:  # SQLite before 3.35
        for instance in instances:
            instance.save_without_historical_record()  # type: ignore[attr-defined]
    copy_to_history(model, instances, "+", user)


def create_one(instance: Any, user: User) -> None:
    """As `save_as`, with the history entry copied inside the database."""
    instance.save_without_historical_record()
    copy_to_history(type(instance), [instance], "+", user)


def update(model: Any, instances: Sequence[Model], names: Sequence[str], user: User) -> None:
    """One prepared statement, where `bulk_update` would build a CASE for every value."""
    if not instances:
        return
    connection = _connection(model)
    quote = connection.ops.quote_name
    fields = [model._meta.get_field(name) for name in names]
    columns = [_column(field, instances, connection, False) for field in fields]
    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s",
            list(zip(*columns, (instance.pk for instance in instances), strict=True)),
        )
    copy_to_history(model, instances, "~", user)


def insert(pattern: Model, names: Sequence[str], rows: Iterable[Sequence[str | int]]) -> None:
    """Rows that equal `pattern` but for the named fields."""
    model = type(pattern)
    named: list[Any] = [model._meta.get_field(name) for name in names]
    fixed = [f for f in model._meta.concrete_fields if not f.primary_key and f not in named]
    same = [_column(field, [pattern], _connection(model), True)[0] for field in fixed]
    _insert(model, [str(field.column) for field in (*named, *fixed)], ((*row, *same) for row in rows), False)
