"""Plain SQL, for the few lookups that every request or every save makes, and batches for long lists of ids.

The ORM takes longer to build and compile such a query than the database takes to answer it.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db import connection

T = TypeVar("T")


def fetch(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    """The statement must suit both SQLite and PostgreSQL. Values come back unconverted."""
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall())


def batches(items: Iterable[T], size: int = 900) -> Iterator[list[T]]:
    """Lists short enough for an SQL `IN` on any SQLite."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch
