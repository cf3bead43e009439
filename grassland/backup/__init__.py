"""Backups: one ZIP archive of every table and stored file, the same for SQLite and PostgreSQL.

    manifest.json          format, release, applied migrations, id counters, a SHA-256 for each member
    tables/<table>.jsonl   one JSON array per row, in the manifest's column order
    files/<path>           stored files, under their paths in storage

Tables are described by the migrations that the backup names, not by today's models. So a new release can
back up a database that it has not migrated yet, and restore any earlier backup by migrating it afterwards.
"""

FORMAT = "grassland-backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
CHUNK_BYTES = 1024**2
