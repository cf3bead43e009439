"""Enter the worked example through the application's own forms."""

import csv
import json

import pytest

from monitoring.columns.models import Batch, Deployment
from monitoring.sites.models import Site
from tests.shared import EXAMPLES

VALUES = (
    "soc_percent",
    "d13c_soil",
    "d13c_root",
    "d13c_litter",
    "d13c_mixed",
    "root_mass_g",
    "litter_mass_g",
)
EXPECTED = json.loads((EXAMPLES / "columns.expected.json").read_text(encoding="utf-8"))["results"]


def example_rows(site):
    with (EXAMPLES / "columns.csv").open(encoding="utf-8") as source:
        return [row for row in csv.DictReader(source) if row["site"] == site]


def assert_expected(results, sites=("007", "XL-01", "XL-02")):
    expected = [row for row in EXPECTED if row["site"] in sites]
    assert len(results) == len(expected)
    for got, want in zip(results, expected, strict=True):
        for key, value in want.items():
            assert got[key] == (value if isinstance(value, str) else pytest.approx(value, abs=1e-5)), (
                want,
                key,
            )


def save(client, record, step, **fields):
    record.refresh_from_db()
    return client.post(record.step_url(step), {"_version": record.version, **fields})


def act(client, record, action, reason=""):
    record = type(record).objects.get(pk=record.pk)
    fields = {"action": action, "reason": reason, "stamp": record.stamp()}
    return client.post(f"{record.get_absolute_url()}review/", fields, follow=True)


def install(client, cast, code="XL-01", name=""):
    rows = example_rows(code)
    base = f"/p/{cast.programme.pk}"
    about = {
        "code": code,
        "name": name,
        "photosynthesis": rows[0]["photosynthesis"],
        "management": rows[0]["management"],
    }
    assert client.post(f"{base}/site/new/", about).status_code == 302
    fill = "C4" if rows[0]["photosynthesis"] == "C3" else "C3"
    batch = {"code": f"fill {code}", "fill_photosynthesis": fill, "fill_years": 25, "bulk_density_g_cm3": 1.3}
    assert client.post(f"{base}/batch/new/", batch).status_code == 302
    count = len({row["column"] for row in rows}) // 4
    fields = {
        "site": Site.objects.get(programme=cast.programme, code=code).pk,
        "batch": Batch.objects.get(programme=cast.programme, code=batch["code"]).pk,
        "installed": "2024-05-06",
        "height_cm": max(int(row["bottom_cm"]) for row in rows),
        "diameter_cm": 8,
        **{f"{kind}_columns": count for kind in ("control", "root", "litter", "both")},
    }
    assert client.post(f"{base}/deployment/new/", fields).status_code == 302
    return Deployment.objects.get(site_id=fields["site"])


def enter(client, cast, code="XL-01", name=""):
    """Install, retrieve and measure one site's columns. The deployment is left a draft."""
    deployment, rows = install(client, cast, code, name), example_rows(code)
    cuts = ",".join({row["top_cm"] for row in rows})
    assert save(client, deployment, "retrieve", retrieved="2025-09-18", cuts=cuts).status_code == 302
    samples = {(s.column.code, s.top_cm): s.pk for s in deployment.samples.select_related("column")}
    grid = {
        f"samples-{samples[row['column'], int(row['top_cm'])]}-{key}": row[key]
        for row in rows
        for key in VALUES
    }
    assert save(client, deployment, "laboratory", **grid).status_code == 302
    return Deployment.objects.get(pk=deployment.pk)
