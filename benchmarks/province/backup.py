"""Back up, restore into SQLite, back that up, restore into PostgreSQL, and compare every value.

Needs Linux or macOS.
"""

import json
import os
import sys
import time
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

from benchmarks.province.stage import province
from tests.processes import Installation, postgres_database


def measure(what: str, installation: Installation, *arguments: str) -> None:
    start = time.perf_counter()
    _pid, status, usage = os.wait4(installation.spawn(*arguments).pid, 0)
    assert status == 0, installation.output()
    peak_mb = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    print(f"{time.perf_counter() - start:8.1f} s {peak_mb:6.0f} MB of memory  {what}", flush=True)


def manifest_of(path: str) -> dict[str, Any]:
    with ZipFile(path) as archive:
        return dict(json.loads(archive.read("manifest.json")))


def differences(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    """The tables, files and id counters that differ. A manifest has the SHA-256 of each table and file."""
    return [
        f"{part}: {name}"
        for part in ("tables", "files", "counters")
        for name in sorted({*before[part], *after[part]})
        if before[part].get(name) != after[part].get(name)
    ]


def run(installation: Installation, options: Namespace) -> int:
    province()
    postgres = "DATABASE_URL" in installation.environment
    with (
        TemporaryDirectory(dir=installation.folder) as name,
        postgres_database() if postgres else nullcontext() as url,
    ):
        first, last = f"{name}/first.zip", f"{name}/second.zip"
        embedded = Installation(Path(name, "sqlite"))
        measure(f"backup of {'PostgreSQL' if postgres else 'SQLite'}", installation, "backup", first)
        measure("restore into SQLite", embedded, "restore", first)
        measure("backup of that", embedded, "backup", last)
        if postgres:
            back = Installation(Path(name, "pg"), DATABASE_URL=url)
            measure("restore into PostgreSQL", back, "restore", last)
            measure("backup of that", back, "backup", last := f"{name}/third.zip")
        before = manifest_of(first)
        rows, megabytes = sum(t["rows"] for t in before["tables"].values()), Path(first).stat().st_size / 1e6
        print(f"{rows:,} rows and {len(before['files']):,} files in {megabytes:.0f} MB")
        changed = differences(before, manifest_of(last))
        print(
            "\n".join(["Changed on the way:", *changed]) if changed else "Every table and file is unchanged."
        )
        return bool(changed)
