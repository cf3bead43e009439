"""Back up, restore into SQLite, back that up, restore into PostgreSQL, and compare. Needs Linux or macOS."""

import json
import os
import sys
import time
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from benchmarks.province.stage import province
from tests.processes import Installation, postgres_database


def measure(what: str, installation: Installation, *arguments: str) -> None:
    start = time.perf_counter()
    _pid, status, usage = os.wait4(installation.spawn(*arguments).pid, 0)
    assert status == 0, installation.output()
    peak_mb = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    print(f"{time.perf_counter() - start:8.1f} s {peak_mb:6.0f} MB of memory  {what}", flush=True)


def summary(path: str) -> tuple[dict[str, int], dict[str, object], dict[str, int]]:
    with ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    return (
        {name: t["rows"] for name, t in manifest["tables"].items()},
        manifest["files"],
        manifest["counters"],
    )


def run(installation: Installation, options: Namespace) -> int:
    province()
    postgres = "DATABASE_URL" in installation.environment
    with (
        TemporaryDirectory(dir=installation.folder) as name,
        postgres_database() if postgres else nullcontext() as url,
    ):
        first, second, embedded = (
            f"{name}/first.zip",
            f"{name}/second.zip",
            Installation(Path(name, "sqlite")),
        )
        measure(f"backup of {'PostgreSQL' if postgres else 'SQLite'}", installation, "backup", first)
        measure("restore into SQLite", embedded, "restore", first)
        measure("backup of that", embedded, "backup", second)
        if postgres:
            measure(
                "restore into PostgreSQL", Installation(Path(name, "pg"), DATABASE_URL=url), "restore", second
            )
        rows, files, _counters = summary(first)
        print(
            f"{sum(rows.values()):,} rows and {len(files):,} files in {Path(first).stat().st_size / 1e6:.0f} MB"
        )
        return summary(first) != summary(second)
