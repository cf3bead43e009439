"""Opening a package that nobody has vouched for."""

import json
import shutil
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from monitoring.calculations import Inputs
from monitoring.methods.notes import Refusal, note
from monitoring.sheets.files.archives import damage_refused, open_zip
from monitoring.sheets.table import SheetErrors
from reports import package
from reports.document import Snapshot
from reports.package import tables
from reports.package.compare import brief
from reports.package.machine import raise_if_machines

UNPACKED_BYTES = 4 * 1024**3
# Packages compress about fifty-fold at most; a small file has no business filling a disk.
_MOST_GROWTH, _ALWAYS_ALLOWED = 200, 64 * 1024**2


def _no_constant(name: str) -> None:
    raise ValueError(name)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would show a reader one value and a program another."""
    if len(by_key := dict(pairs)) < len(pairs):
        raise ValueError("repeated key")
    return by_key


@dataclass(frozen=True)
class Unpacked:
    """A package's files on disk, by their names in it."""

    files: Mapping[str, Path]

    def __getitem__(self, name: str) -> Path:
        if name not in self.files:
            raise Refusal(note("verify.missing", file=brief(name)))
        return self.files[name]

    def json(self, name: str) -> dict[str, Any]:
        data = self[name].read_bytes()
        try:
            value = json.loads(data, parse_constant=_no_constant, object_pairs_hook=_unique)
        except (ValueError, RecursionError):
            value = None
        if not isinstance(value, dict):
            raise Refusal(note("verify.malformed", file=name))
        return value

    @property
    def format_version(self) -> Any:
        return self.json(package.MANIFEST).get("format_version")

    def manifest(self) -> dict[str, str]:
        """The hash that each file should have."""
        if package.MANIFEST not in self.files:
            raise Refusal(note("verify.not_a_package"))
        manifest = self.json(package.MANIFEST)
        if manifest.get("format") != package.FORMAT or not isinstance(manifest.get("files"), dict):
            raise Refusal(note("verify.not_a_package"))
        if self.format_version not in range(1, package.FORMAT_VERSION + 1):
            raise Refusal(note("verify.other_format", version=brief(self.format_version)))
        return dict(manifest["files"])

    def snapshot(self, about: Mapping[str, Any]) -> Snapshot:
        """`about` is report.json, or one of its `sources`."""
        rows = {
            key: tables.decode(self[table["path"]].read_bytes(), table["columns"], table["path"])
            for key, table in about["tables"].items()
        }
        files, outputs = (
            {key: self[path] for key, path in about[part].items()} for part in ("files", "outputs")
        )
        inputs = Inputs(rows, self.json(about["folder"] + package.SETTINGS), files)
        return Snapshot(str(about["kind"]), inputs, self.json(about["folder"] + package.RESULTS), outputs)


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Refuses names that would mislead whoever unpacks the package with another tool."""
    members, seen = [], set()
    for member in archive.infolist():
        name = member.filename
        parts = name.removesuffix("/").split("/")
        is_link = (member.external_attr >> 16) & 0o170000 == 0o120000
        if (
            is_link
            or name.lower() in seen
            or any(p in ("", ".", "..") or {":", "\\"} & set(p) for p in parts)
        ):
            raise Refusal(note("verify.unsafe_name", file=ascii(name[:200])))
        seen.add(name.lower())
        if not member.is_dir():
            members.append(member)
    return members


def unpack(source: Path, folder: Path) -> Unpacked:
    """Each file goes into a numbered folder of its own, so that no name decides where it is written."""
    limit = min(UNPACKED_BYTES, max(_ALWAYS_ALLOWED, _MOST_GROWTH * source.stat().st_size))
    files = {}
    try:
        with open_zip(source, limit) as archive:
            for index, member in enumerate(_members(archive)):
                path = folder / str(index) / package.file_name(member.filename.rpartition("/")[2])
                path.parent.mkdir(parents=True)
                with path.open("wb") as copy, damage_refused(), archive.open(member) as stored:
                    shutil.copyfileobj(stored, copy)
                files[member.filename] = path
    except SheetErrors as errors:
        raise_if_machines(errors)
        if errors.problems[0].note.code.endswith("unpacks_too_large"):
            raise Refusal(note("verify.too_large", limit_mb=limit // 1024**2)) from None
        raise Refusal(note("verify.damaged")) from None
    return Unpacked(files)
