"""A Chinese Windows desktop, by simulation: the GBK code page, and other programs' settings."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.processes import wait_until
from tests.shared import ROOT

pytestmark = pytest.mark.services
GEO = ROOT / "tests" / "cases" / "geo"


@pytest.fixture
def foreign_proj(tmp_path):
    """As an older PostGIS leaves it."""
    (folder := tmp_path / "proj").mkdir()
    with closing(sqlite3.connect(folder / "proj.db")) as database, database:
        database.execute("CREATE TABLE metadata (key, value)")
        layout = [("DATABASE.LAYOUT.VERSION.MAJOR", "1"), ("DATABASE.LAYOUT.VERSION.MINOR", "0")]
        database.executemany("INSERT INTO metadata VALUES (?, ?)", layout)
    return dict.fromkeys(("PROJ_LIB", "PROJ_DATA", "GDAL_DATA"), str(folder))


def test_another_programs_proj_moves_no_figure_and_fails_no_package(embedded, foreign_proj):
    embedded.environment |= foreign_proj
    bare = "from rasterio.crs import CRS; CRS.from_epsg(4490)"
    assert subprocess.run(
        [sys.executable, "-c", bare], env=embedded.environment, capture_output=True
    ).returncode
    afterwards = f"import rasterio, monitoring.sheets.geo; {bare}"
    subprocess.run([sys.executable, "-c", afterwards], env=embedded.environment, check=True)
    zonal = (
        "calc",
        "zonal",
        GEO / "ndvi_good.tif",
        GEO / "zone_shp_gk_gbk.zip",
        "--name-field",
        "名称",
        "--json",
    )
    assert json.loads(embedded.succeed(*zonal))["zones"][0]["mean"] == pytest.approx(0.5)
    embedded.succeed("verify", next((ROOT / "tests" / "releases" / "1.1.0").glob("**/*remote_sensing*.zip")))
    embedded.python(bare)


def test_a_second_start_opens_the_browser_on_the_first(embedded, tmp_path):
    opened = tmp_path / "opened"
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" >> {opened}\n')
    browser.chmod(0o755)
    embedded.environment["BROWSER"] = os.fspath(browser)
    embedded.serve("--open")
    wait_until(lambda: opened.exists() and opened.read_text(), what="the browser")
    embedded.succeed("serve", "--port", embedded.port, "--open")
    first, second = opened.read_text().split()
    assert first.startswith(f"{embedded.url}/") and second == f"{embedded.url}/"
