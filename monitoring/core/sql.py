"""Plain SQL, for the few lookups that every request or every save makes.

The ORM takes longer to build and compile such a query than the database takes to answer it.
"""

from typing import Any

from django.db import connection


def fetch(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    """The statement must suit both SQLite and PostgreSQL. Values come back unconverted."""
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall())
