"""Import 10,000 rows, against django-import-export's defaults on the same models and database.

    python benchmarks/importing.py [ROWS] [--no-defaults]

It uses a throwaway database: SQLite, or a test database on the server that DATABASE_URL names.
Our time covers keeping and reading the file, validation, history, the log and the links to the original.
The defaults write history through the models' signals, and do none of the rest.
"""

import gc
import io
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from grassland.commands import start_django
from monitoring.sheets.writing import write_csv

SITE_FIELDS = ("code", "name", "region", "latitude", "longitude", "elevation_m", "area_hm2", "photosynthesis")
SAMPLE_FIELDS = ("top_cm", "bottom_cm", "bulk_density_g_cm3", "soc_percent", "d13c_soil", "d13c_root")
Times = tuple[float, float]  # by the clock, and of CPU


def as_csv(headers: Any, rows: Any) -> bytes:
    write_csv(stream := io.BytesIO(), headers, rows)
    return stream.getvalue()


def between(low: float, high: float, digits: int = 2) -> float:
    return round(random.uniform(low, high), digits)


def timed(label: str, work: Callable[[], Any], against: Times | None = None) -> Times:
    gc.collect()
    start, cpu = time.perf_counter(), time.process_time()
    work()
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    ratio = f"  {against[0] / seconds:5.1f}× as fast ({against[1] / cpu:.1f}× by CPU)" if against else ""
    print(f"  {label:32} {seconds:7.2f} s ({cpu:6.2f} s CPU){ratio}", flush=True)
    return seconds, cpu


def compare(count: int, with_defaults: bool) -> None:
    import tablib
    from import_export.resources import modelresource_factory

    from monitoring.columns.models import Sample
    from monitoring.core.auth.accounts import create_programme
    from monitoring.core.imports import flow
    from monitoring.core.imports.importers import IMPORTERS
    from monitoring.core.models import Access, Role, User
    from monitoring.sites.models import Site

    user = User.objects.create_user("benchmark")

    def fresh() -> Access:
        return Access(user, create_programme("benchmark", user), Role.MANAGER)

    def defaults(model: Any, content: bytes) -> None:
        resource = modelresource_factory(model)()
        result = resource.import_data(
            tablib.Dataset().load(content.decode("utf-8-sig"), "csv"), raise_errors=True
        )
        assert result.totals["new"] == count

    def ours(slug: str, model: Any, content: bytes, against: Times | None) -> None:
        def at_once() -> None:
            flow.import_file(IMPORTERS[slug], access, "rows.csv", content)

        def with_preview() -> None:
            other = fresh()
            upload = flow.begin(IMPORTERS[slug], other, "rows.csv", content)
            flow.preview(upload, other)
            flow.confirm(upload, other, upload.digest)

        access, before = fresh(), model.history.count()
        timed("ours", at_once, against)
        timed("ours, previewed first", with_preview, against)
        timed("ours, the same file again", at_once)
        assert model.history.count() == before + 2 * count

    print(f"{count:,} sites")
    sites = [
        [
            f"S{i}",
            f"样地{i}",
            "锡林浩特",
            between(30, 50, 5),
            between(90, 120, 5),
            i % 4000,
            between(1, 900),
            "C3",
        ]
        for i in range(count)
    ]
    owners = [fresh().programme.pk, user.pk, user.pk]
    theirs = as_csv((*SITE_FIELDS, "programme", "created_by", "updated_by"), (row + owners for row in sites))
    against = (
        timed("django-import-export defaults", lambda: defaults(Site, theirs)) if with_defaults else None
    )
    ours("sites", Site, as_csv(SITE_FIELDS, sites), against)

    print(f"{count:,} column samples (ours also creates their sites, deployments and columns)")
    samples = [
        [i % 3 * 10, i % 3 * 10 + 10, 1.3, between(0.5, 2), between(-18, -16), between(-28, -25)]
        for i in range(count)
    ]
    full = as_csv(
        ("site", "installed", "column", "type", *SAMPLE_FIELDS),
        ([f"S{i // 48}", "2024-05-06", f"R{i // 3 % 16}", "root", *row] for i, row in enumerate(samples)),
    )
    if with_defaults:
        flow.import_file(IMPORTERS["columns"], fresh(), "parents.csv", full)
        parents = Sample.objects.order_by("pk").values_list("deployment", "column", "code")
        rows = ([*keys, *row] for keys, row in zip(parents, samples, strict=True))
        theirs = as_csv(("deployment", "column", "code", *SAMPLE_FIELDS), rows)
        against = timed("django-import-export defaults", lambda: defaults(Sample, theirs))
    ours("columns", Sample, full, against)


def main() -> None:
    random.seed(1)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["GRASSLAND_DATA"] = folder
        start_django()
        from django.db import connection

        name = connection.settings_dict["NAME"]
        throwaway = (
            str(Path(folder, "test.sqlite3")) if connection.vendor == "sqlite" else f"bench_{os.getpid()}"
        )
        connection.settings_dict["TEST"]["NAME"] = throwaway
        connection.creation.create_test_db(verbosity=0, serialize=False)
        try:
            compare(
                int(next((a for a in sys.argv[1:] if a.isdigit()), 10_000)), "--no-defaults" not in sys.argv
            )
        finally:
            connection.creation.destroy_test_db(name, verbosity=0)


if __name__ == "__main__":
    main()
