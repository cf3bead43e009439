"""Django's database sessions, each read or changed by one plain statement. Every save of a form does both."""

from datetime import datetime
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import connection
from django.utils import timezone

from monitoring.core.sql import fetch


def _moment(when: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(when)


class SessionStore(db.SessionStore):  # the name salts the stored data: another would log everyone out
    def load(self) -> dict[str, Any]:
        rows = fetch(
            "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s",
            self.session_key,
            _moment(timezone.now()),
        )
        return self.decode(rows[0][0]) if rows else super().load()

    def save(self, must_create: bool = False) -> None:
        data = {} if must_create else dict(self.items())  # loading drops a key that has expired
        if must_create or self.session_key is None:
            return super().save(must_create)
        with connection.cursor() as cursor:
            cursor.execute(
                "UPDATE django_session SET session_data = %s, expire_date = %s WHERE session_key = %s",
                [self.encode(data), _moment(self.get_expiry_date()), self.session_key],
            )
            if not cursor.rowcount:  # logged out meanwhile
                raise UpdateError
