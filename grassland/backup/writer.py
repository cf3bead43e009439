"""Write a backup while the server goes on working."""

import hashlib
import json
import secrets
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.core.files.storage import default_storage
from django.db import connection
from django.db.models import FileField, Model
from django.utils import timezone

from grassland.backup import CHUNK_BYTES, FORMAT, FORMAT_VERSION, MANIFEST, database
from grassland.backup.rows import columns_of, read_rows
from grassland.backup.schema import Schema
from grassland.storage import flush_to_disk
from monitoring.methods.notes import Refusal, note
from monitoring.version import VERSION

PACKED_ALREADY = (b"PK\x03\x04", b"\xff\xd8\xff", b"\x89PNG", b"RIFF", b"\x1f\x8b")
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def write_backup(path: Path, overwrite: bool = False) -> dict[str, Any]:
    """Returns the manifest. The file appears under its name only once it is whole."""
    if path.is_dir() or not path.parent.is_dir():
        raise Refusal(note("operation.not_a_file", path=str(path)))
    if path.exists() and (not path.is_file() or (path.stat().st_size and not overwrite)):
        raise Refusal(note("operation.file_exists", path=str(path)))
    unfinished = path.with_name(f"{path.name}.{secrets.token_hex(4)}.partial")
    unfinished.touch(mode=0o600)
    try:
        with ZipFile(unfinished, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            manifest = _fill(archive)
        flush_to_disk(unfinished)
        unfinished.replace(path)
        flush_to_disk(path)
    finally:
        unfinished.unlink(missing_ok=True)
    return manifest


def _fill(archive: ZipFile) -> dict[str, Any]:
    with database.snapshot():
        schema = Schema.of_database()
        manifest: dict[str, Any] = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "software": VERSION,
            "created": timezone.now().isoformat(timespec="seconds"),
            "database": connection.vendor,
            "migrations": schema.migrations,
            "tables": {name: _add_table(archive, name, model) for name, model in schema.tables.items()},
            "counters": {t: last for t, last in database.read_counters().items() if t in schema.tables},
        }
        wanted = _stored_files(schema.tables.values())
    # A file is written before its row and never changes, so the snapshot need not stay open for these.
    manifest |= _add_files(archive, wanted)
    archive.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
    return manifest


def _add(archive: ZipFile, member: str | ZipInfo, chunks: Iterable[bytes]) -> dict[str, Any]:
    digest, size = hashlib.sha256(), 0
    with archive.open(member, "w", force_zip64=True) as stream:
        for chunk in chunks:
            stream.write(chunk)
            digest.update(chunk)
            size += len(chunk)
    return {"size": size, "sha256": digest.hexdigest()}


def _add_table(archive: ZipFile, name: str, model: type[Model]) -> dict[str, Any]:
    about: dict[str, Any] = {"columns": columns_of(model), "rows": 0}

    def chunks() -> Iterator[bytes]:
        lines = bytearray()
        for row in read_rows(model):
            about["rows"] += 1
            lines += f"{_encode(row)}\n".encode()
            if len(lines) > CHUNK_BYTES:
                yield bytes(lines)
                lines.clear()
        yield bytes(lines)

    member = _add(archive, f"tables/{name}.jsonl", chunks())
    return about | member


def _stored_files(models: Iterable[type[Model]]) -> dict[str, str]:
    """Each path that a row names, with the SHA-256 recorded at its upload where there is one."""
    digests: dict[str, str] = {}
    for model in models:
        for field in model._meta.local_concrete_fields:
            if isinstance(field, FileField):
                for path in model._base_manager.values_list(field.name, flat=True).iterator():
                    digests.setdefault(path, "")
        if model._meta.label == "core.StoredFile":
            digests.update(model._base_manager.values_list("content", "sha256").iterator())
    return {path: digest for path, digest in digests.items() if path}


def _add_files(archive: ZipFile, wanted: Mapping[str, str]) -> dict[str, Any]:
    """A lost or altered file is reported, and does not keep the rest from being saved."""
    files, missing, altered = {}, [], []
    for path, recorded in sorted(wanted.items()):
        try:
            source = default_storage.open(path)
        except FileNotFoundError:
            missing.append(path)
            continue
        with source:
            name, packed = f"files/{path}", source.read(4).startswith(PACKED_ALREADY)
            source.seek(0)
            member = ZipInfo(name, time.localtime()[:6]) if packed else name
            files[path] = _add(archive, member, iter(partial(source.read, CHUNK_BYTES), b""))
        if recorded and recorded != files[path]["sha256"]:
            altered.append(path)
    return {"files": files, "missing_files": missing, "altered_files": altered}
