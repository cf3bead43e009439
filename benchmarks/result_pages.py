"""Time the page of each demo report, and of a Table 1 of 5,000 rows: python benchmarks/result_pages.py"""

import json
import os
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from table_1 import invented

from grassland.commands import start_django


def milliseconds(client: Any, url: str) -> float:
    start = time.perf_counter()
    assert client.get(url).status_code == 200
    return 1000 * (time.perf_counter() - start)


def large_result(demo: Any) -> Any:
    """Stored directly: entering 20,000 samples is not what is timed here."""
    from monitoring.calculations import Workspace, calculation
    from monitoring.core.models import Job, Result, ResultSource
    from monitoring.version import VERSION

    inputs = invented(5000)
    result = Result.objects.create(
        programme=demo.programme,
        kind="column_table",
        inputs_json=json.dumps({"tables": inputs.tables, "settings": {}}),
        data_json=json.dumps(calculation("column_table").run(inputs, Workspace(Path()))),
        software=VERSION,
        job=Job.objects.create(programme=demo.programme, requested_by=demo.manager, state="done"),
        created_by=demo.manager,
    )
    ResultSource.objects.bulk_create(ResultSource(result=result, ref=f"site:{n}") for n in range(3334))
    return result


def measure() -> None:
    from django.core.management import call_command
    from django.test import Client

    from grassland.demo import build_demo
    from reports.models import IssuedReport

    call_command("migrate", verbosity=0)
    demo, client = build_demo(), Client(headers={"host": "localhost"})
    client.force_login(demo.supervisor, backend="django.contrib.auth.backends.ModelBackend")
    client.get(f"/p/{demo.programme.pk}/")
    pages = {r.result.kind: r.get_absolute_url() for r in IssuedReport.objects.of(demo.programme)}
    pages["Table 1, 5,000 rows"] = large_result(demo).get_absolute_url()
    print(f"{'ms':22}{'first':>7}{'body':>7}{'later':>7}")
    for name, url in pages.items():
        first, body = milliseconds(client, url), milliseconds(client, f"{url}?wait=1")
        later = statistics.median(milliseconds(client, url) for _ in range(7))
        print(f"{name:22}{first:7.0f}{body:7.0f}{later:7.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ |= {"GRASSLAND_DATA": folder, "DATABASE_URL": "", "REDIS_URL": ""}
        start_django()
        measure()
