"""Write many rows with their history, in a few statements."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connections, router
from django.db.models import Model
from django.utils import timezone

from monitoring.core.models import User
from monitoring.core.staleness import batches


def _connection(model: type[Model]) -> Any:
    return connections[router.db_for_write(model)]


def _copy_to_history(model: Any, instances: Sequence[Model], change: str, user: User) -> None:
    """What django-simple-history would write on saving each, copied inside the database."""
    history = model.history.model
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


def create(model: Any, instances: Sequence[Model], user: User) -> None:
    model._default_manager.bulk_create(instances, batch_size=1000)
    _copy_to_history(model, instances, "+", user)


def update(model: Any, instances: Sequence[Model], names: Sequence[str], user: User) -> None:
    """One prepared statement, since the time of `bulk_update` grows with the square of its batch."""
    if not instances:
        return
    connection = _connection(model)
    quote = connection.ops.quote_name
    fields = [model._meta.get_field(name) for name in names]

    def stored(instance: Model, field: Any) -> Any:
        value = getattr(instance, field.attname)
        if value is None and field.is_relation and (parent := getattr(instance, field.name)):
            value = parent.pk  # it had none when it was linked
        return field.get_db_prep_save(value, connection)

    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s",
            [[*(stored(instance, field) for field in fields), instance.pk] for instance in instances],
        )
    _copy_to_history(model, instances, "~", user)


def insert(pattern: Model, names: Sequence[str], rows: Iterable[Sequence[str | int]]) -> None:
    """Rows that equal `pattern` but for the named fields."""
    meta = pattern._meta
    connection = _connection(type(pattern))
    quote = connection.ops.quote_name
    fixed = [field for field in meta.concrete_fields if not field.primary_key and field.name not in names]
    same = [field.get_db_prep_save(getattr(pattern, field.attname), connection) for field in fixed]
    columns = [*names, *(str(field.column) for field in fixed)]
    places = f"({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        for batch in batches(rows, 900 // len(columns)):
            cursor.execute(
                f"INSERT INTO {quote(meta.db_table)} ({', '.join(map(quote, columns))})"
                f" VALUES {', '.join([places] * len(batch))}",
                [value for row in batch for value in (*row, *same)],
            )
