"""Open a backup, trusting nothing in it until it has been checked."""

import hashlib
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from grassland.backup import FORMAT, FORMAT_VERSION, MANIFEST
from grassland.backup.rows import columns_of
from grassland.backup.schema import Schema
from monitoring.methods.notes import Refusal, note
from monitoring.version import VERSION

MANIFEST_BYTES = 500 * 1024**2
ROW_BYTES = 1024**3  # the most that either database keeps in one value
STORAGE_PATH = re.compile(r'(?:(?:^|/)[^\x00-\x1f/\\:*?"<>|]*[^\x00-\x20/\\:*?"<>|.])+')
# What zipfile and json raise on bytes that are not what they should be.
DAMAGE = (
    BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
    OSError,
)


class Backup:
    def __init__(self, archive: ZipFile, path: Path) -> None:
        self.archive, self.path = archive, path
        if MANIFEST not in archive.namelist():
            raise Refusal(note("operation.not_a_backup", path=str(path)))
        with self._reading(MANIFEST), archive.open(MANIFEST) as stream:
            self.manifest: dict[str, Any] = json.loads(stream.read(MANIFEST_BYTES))
            if self.manifest.get("format") != FORMAT:
                raise Refusal(note("operation.not_a_backup", path=str(path)))
            self.software, self.created = str(self.manifest["software"]), str(self.manifest["created"])
            if self.manifest["format_version"] > FORMAT_VERSION:
                raise Refusal(note("operation.later_format", theirs=self.software, version=VERSION))
            self.schema = Schema(map(tuple, self.manifest["migrations"]), "operation.later_backup")
            self.counters = {str(table): int(last) for table, last in self.manifest["counters"].items()}
            self.tables: dict[str, dict[str, Any]] = dict(self.manifest["tables"])
            self.files: dict[str, dict[str, Any]] = dict(self.manifest["files"])
            self._check_manifest()

    def _check_manifest(self) -> None:
        expected = {name: columns_of(model) for name, model in self.schema.tables.items()}
        stated = {name: about["columns"] for name, about in self.tables.items()}
        if odd := sorted(name for name in {*expected, *stated} if expected.get(name) != stated.get(name)):
            raise Refusal(note("operation.other_tables", table=odd[0], theirs=self.software))
        if not expected or not all(isinstance(about["rows"], int) for about in self.tables.values()):
            raise ValueError("no tables")
        if any(path.startswith("/") or not STORAGE_PATH.fullmatch(path) for path in self.files):
            raise ValueError("a path that leaves the storage folder")
        if not all(isinstance(self.manifest[key], list) for key in ("missing_files", "altered_files")):
            raise ValueError("no lists of lost files")

    @contextmanager
    def _reading(self, member: str) -> Iterator[None]:
        try:
            yield
        except Refusal:
            raise
        except DAMAGE:
            raise Refusal(note("operation.damaged", path=str(self.path), member=member)) from None

    def check(self) -> None:
        """Read every member, and compare it with the manifest."""
        members = {f"tables/{name}.jsonl": about for name, about in self.tables.items()}
        members |= {f"files/{path}": about for path, about in self.files.items()}
        for member, about in members.items():
            with self._reading(member), self.archive.open(member) as stream:
                if self.archive.getinfo(member).file_size != about["size"]:
                    raise ValueError("another size")
                if hashlib.file_digest(stream, "sha256").hexdigest() != about["sha256"]:  # type: ignore[arg-type]
                    raise ValueError("another content")

    def rows(self, table: str) -> Iterator[list[Any]]:
        member, about, count = f"tables/{table}.jsonl", self.tables[table], 0
        with self._reading(member), self.archive.open(member) as stream:
            while line := stream.readline(ROW_BYTES):
                row = json.loads(line)
                if not isinstance(row, list) or len(row) != len(about["columns"]):
                    raise ValueError("another number of columns")
                count += 1
                yield row
            if count != about["rows"]:
                raise ValueError("another number of rows")

    def open_file(self, path: str) -> IO[bytes]:
        return self.archive.open(f"files/{path}")


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    """The backup, checked from end to end."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
        except DAMAGE:
            raise Refusal(note("operation.not_a_backup", path=str(path))) from None
        with archive:
            backup = Backup(archive, path)
            backup.check()
            yield backup
