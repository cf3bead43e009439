"""A table's rows as JSON values and back, with nothing rounded."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connections
from django.db.models import Field, JSONField, Model, TextField
from django.db.models.functions import Cast

Convert = Callable[[Any], Any]
MICROSECOND = timedelta(microseconds=1)
# Field type → (to JSON, from JSON). Numbers, text and booleans are JSON already; floats keep every digit.
CODECS: dict[str, tuple[Convert, Convert]] = {
    "DateTimeField": (datetime.isoformat, datetime.fromisoformat),
    "DateField": (date.isoformat, date.fromisoformat),
    "TimeField": (time.isoformat, time.fromisoformat),
    "DurationField": (lambda span: span // MICROSECOND, lambda count: count * MICROSECOND),
    "DecimalField": (str, Decimal),
    "UUIDField": (str, UUID),
    "BinaryField": (lambda data: b64encode(data).decode(), b64decode),
}
FETCH_ROWS = 100  # few, because one result's row can hold megabytes


def fields_of(model: type[Model]) -> list[Field]:
    return sorted(model._meta.local_concrete_fields, key=lambda field: str(field.column))


def columns_of(model: type[Model]) -> list[str]:
    return [str(field.column) for field in fields_of(model)]


def _codec(field: Any) -> tuple[Convert, Convert] | None:
    return _codec(field.target_field) if field.is_relation else CODECS.get(field.get_internal_type())


def _converted(rows: Iterable[Sequence[Any]], steps: Sequence[tuple[int, Convert]]) -> Iterator[list[Any]]:
    for row in rows:
        values = list(row)
        for position, convert in steps:
            if values[position] is not None:
                values[position] = convert(values[position])
        yield values


def read_rows(model: type[Model]) -> Iterator[list[Any]]:
    fields = fields_of(model)
    # A JSON column travels as its text, which keeps JSON's null apart from SQL's.
    selected = [Cast(f.attname, TextField()) if isinstance(f, JSONField) else f.attname for f in fields]
    rows = model._base_manager.order_by("pk").values_list(*selected).iterator(FETCH_ROWS)
    return _converted(rows, [(n, codec[0]) for n, field in enumerate(fields) if (codec := _codec(field))])


def write_rows(model: type[Model], rows: Iterable[Sequence[Any]]) -> None:
    """Replace the table's rows, past the ORM: no default, signal or history entry may add anything."""
    connection = connections["default"]
    fields = fields_of(model)

    def decoder(field: Field, parse: Convert) -> Convert:
        return lambda value: field.get_db_prep_value(parse(value), connection, prepared=False)

    steps = [(n, decoder(field, codec[1])) for n, field in enumerate(fields) if (codec := _codec(field))]
    table = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(map(connection.ops.quote_name, columns_of(model)))
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DELETE FROM {table}")  # a migration may have put rows there
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in _converted(rows, steps):
                    copy.write_row(row)
        else:
            # The driver's own cursor, because Django's would hold every row in memory.
            insert = f"INSERT INTO {table} ({columns}) VALUES ({', '.join('?' * len(fields))})"
            connection.connection.executemany(insert, _converted(rows, steps))
