"""The few things that SQLite and PostgreSQL do differently."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder

# Rows here come from starting the server or visiting its login page, not from anyone's work.
HOUSEKEEPING = ("django_", "auth_permission", "axes_")
ADDRESS = ("service", "host", "hostaddr", "port", "dbname", "user", "connect_timeout")
SEQUENCES = """
    SELECT owner.relname, link.objid::regclass::text FROM pg_depend link
    JOIN pg_class owner ON owner.oid = link.refobjid
    JOIN pg_class sequence ON sequence.oid = link.objid AND sequence.relkind = 'S'
    WHERE link.classid = 'pg_class'::regclass AND link.refclassid = 'pg_class'::regclass
      AND pg_table_is_visible(owner.oid)
"""


def _postgres() -> bool:
    return connection.vendor == "postgresql"


def answers() -> bool:
    """False while PostgreSQL is out of reach, starting or stopping. It is True with a wrong name or password."""
    if not _postgres():
        return True
    from psycopg import conninfo, pq

    given = {key: value for key, value in connection.get_connection_params().items() if key in ADDRESS}
    return pq.PGconn.ping(conninfo.make_conninfo(**given).encode()) not in (
        pq.Ping.REJECT,
        pq.Ping.NO_RESPONSE,
    )


def _query(sql: str, *params: str | int) -> list[tuple]:
    with connection.cursor() as cursor:
        cursor.execute(sql, params or None)
        return list(cursor.fetchall()) if cursor.description else []


@contextmanager
def snapshot() -> Iterator[None]:
    """Everything read in here is of one moment, and no writer has to wait."""
    if _postgres():
        with transaction.atomic(durable=True):
            _query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        _query("BEGIN DEFERRED")  # `atomic` would take the write lock
        try:
            yield
        finally:
            connection.connection.rollback()


def own_tables() -> list[str]:
    """The application's tables, including those that only a later release knows."""
    labels = {app for app, _name in MigrationRecorder(connection).applied_migrations()}
    labels |= {config.label for config in apps.get_app_configs()} | {"django"}
    named = set(connection.introspection.django_table_names())
    prefixes = tuple(f"{label}_" for label in labels)
    return [t for t in connection.introspection.table_names() if t in named or t.startswith(prefixes)]


def holds_data() -> bool:
    tables = [connection.ops.quote_name(t) for t in own_tables() if not t.startswith(HOUSEKEEPING)]
    return any(_query(f"SELECT 1 FROM {table} LIMIT 1") for table in tables)


def in_use() -> bool:
    """Whether another program is connected. Only PostgreSQL can tell."""
    others = "datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
    return _postgres() and bool(_query(f"SELECT 1 FROM pg_stat_activity WHERE {others}"))


def is_damaged() -> bool:
    """Whether the SQLite file can no longer be read."""
    try:
        return not _postgres() and _query("PRAGMA quick_check(1)") != [("ok",)]
    except OperationalError:
        raise  # locked, or out of reach: that says nothing about its content
    except DatabaseError:
        return True


def move_file(target: Path) -> None:
    """Move the SQLite file and its log away, so that the next query starts a new one."""
    connection.close()
    for suffix in ("", "-wal", "-shm"):
        if (part := Path(f"{connection.settings_dict['NAME']}{suffix}")).exists():
            part.rename(f"{target}{suffix}")


@contextmanager
def replacing(create: Callable[[], None]) -> Iterator[None]:
    """Drop the tables and `create` new ones. The old return unless the block succeeds and every reference holds."""
    with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
        for table in own_tables():
            _query(f"DROP TABLE {connection.ops.quote_name(table)}{' CASCADE' if _postgres() else ''}")
        create()
        if _postgres():
            _query("SET CONSTRAINTS ALL DEFERRED")  # migrations make some immediate
        yield
        connection.check_constraints()


def read_counters() -> dict[str, int]:
    """Each table's last id. It is above the highest row's if the last rows were deleted."""
    if _postgres():
        last = f"SELECT name, pg_sequence_last_value(ids::regclass) FROM ({SEQUENCES}) AS found (name, ids)"
        ours = set(own_tables())
        return {table: value for table, value in _query(last) if value and table in ours}
    if not _query("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'"):
        return {}
    return {table: value for table, value in _query("SELECT name, seq FROM sqlite_sequence") if value}


def raise_counters(counters: Mapping[str, int]) -> None:
    """See that no table gives out an id up to its counter again."""
    present, tables = read_counters(), set(own_tables())
    sequences = dict(_query(SEQUENCES)) if _postgres() else {}
    for table, last in counters.items():
        if table not in tables or last <= present.get(table, 0):
            continue
        if table in sequences:
            _query("SELECT setval(%s, %s)", sequences[table], last)
        elif not _postgres():
            with transaction.atomic():
                _query("DELETE FROM sqlite_sequence WHERE name = %s", table)
                _query("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", table, last)


def analyse() -> None:
    """Renew the statistics by which queries are planned."""
    for table in own_tables():
        _query(f"ANALYZE {connection.ops.quote_name(table)}")
