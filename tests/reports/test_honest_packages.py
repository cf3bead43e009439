"""An honest package verifies after an upgrade and on any machine; an altered old one still fails."""

import errno
import io
import os
import platform
import subprocess
import sys
from dataclasses import replace

import pytest
from PIL import Image

from grassland.cli import main
from monitoring.calculations import calculation
from monitoring.methods.notes import note
from monitoring.sheets.spec import Column
from monitoring.text import Text
from monitoring.wording import surveys as wording
from reports.package.signatures import SigningKey
from reports.package.verify import verify
from reports.package.writer import write_package
from tests.reports.helpers import DRAFT, snapshot_of
from tests.reports.packages import forged, inside, members, replacing
from tests.reports.test_surveys import inputs_of
from tests.shared import ROOT

RELEASED = ROOT / "tests/releases/1.1.0/kinds"
ISSUED = replace(DRAFT, number="XL-2026-0001", language="zh", issued_by="李明", issued_on="2026-03-02")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    snapshot = snapshot_of("soil_change", inputs_of("soil_change", "A", design="marked"), folder)
    write_package(folder / "new.zip", snapshot, ISSUED, key=SigningKey.generate())
    return folder / "new.zip"


def test_a_release_that_adds_a_field_and_rewords_the_report_verifies_older_packages(package, monkeypatch):
    before = calculation("soil_change")
    layers = before.tables["layers"]
    redox = Column("redox_mv", Text("Redox potential", "氧化还原电位"), unit="mV")

    def run(inputs, workspace):
        output = before.run(inputs, workspace)
        for site in output["sites"]:
            site["redox_mv"] = [row.get("redox_mv") for row in inputs.tables["layers"]]
            site["warnings"] = [note("surveys.soil_interval", years=1).as_json()]
        return output

    tables = {**before.tables, "layers": replace(layers, columns=(*layers.columns, redox))}
    after = replace(before, run=run, tables=tables, title=Text("Another title", "另一个标题"))
    monkeypatch.setattr("reports.package.results.calculation", lambda kind: after)
    monkeypatch.setattr("reports.package.source_digest", lambda: "next release")
    monkeypatch.setattr("reports.content.soil_change.SOIL_RATE", Text("Rate", "速率"))
    monkeypatch.setattr("reports.frame.SEAL", Text("Seal", "公章"))
    for code in wording.MESSAGES:
        monkeypatch.setitem(wording.MESSAGES, code, Text("Reworded.", "已改写。"))
    for path in (package, RELEASED / "soil_change.zip", RELEASED.parents[1] / "1.0.0/kinds/soil_change.zip"):
        outcome = verify(path)
        assert (outcome.verdict, outcome.problems) == ("verified", [])
        assert {"verify.added_keys", "verify.new_warning"} <= {each.code for each in outcome.notices}


@pytest.mark.parametrize(
    ("where", "error", "said"),
    [
        ("pypdf.PdfReader", ImportError("no module named x"), "no module named x"),
        ("pypdf.PageObject.images", AssertionError("a bug"), "could not be read here"),
        ("shutil.copyfileobj", OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        ("tempfile.mkdtemp", PermissionError(errno.EACCES, "Permission denied"), "Permission denied"),
        ("reports.package.verify.recompute", MemoryError(), "MemoryError"),
        ("reports.package.verify.recompute", RuntimeError("BLAS failed"), "BLAS failed"),
    ],
)
def test_a_fault_of_the_machine_exits_with_3_and_its_cause(package, monkeypatch, capsys, where, error, said):
    def broken(*arguments, **options):
        raise error

    monkeypatch.setattr(where, broken)
    assert main(["verify", str(package), "--lang", "en"]) == 3
    printed = capsys.readouterr().out
    assert (said in printed, "does NOT verify" in printed, "FAILED" in printed) == (True, False, False)


def test_a_library_that_does_not_import_exits_with_3(package):
    script = "import sys; sys.modules['numpy'] = None; from grassland.cli import main; sys.exit(main(sys.argv[1:]))"
    done = subprocess.run([sys.executable, "-c", script, "verify", package], capture_output=True, cwd=ROOT)
    assert (done.returncode, b"numpy" in done.stdout + done.stderr) == (3, True)


@pytest.mark.services  # it needs none, but runs beside the browser tests
@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="these kernels are for x86")
@pytest.mark.parametrize("kernel", ["Nehalem", "Sandybridge"])  # the other tests use this processor's own
def test_a_flux_package_verifies_with_another_blas_kernel(kernel):
    command = [sys.executable, "-m", "grassland", "verify", RELEASED / "flux.zip"]
    done = subprocess.run(
        command, env=os.environ | {"OPENBLAS_CORETYPE": kernel}, capture_output=True, cwd=ROOT
    )
    assert done.returncode == 0, done.stdout.decode()


def _upside_down(data):
    flipped = io.BytesIO()
    Image.open(io.BytesIO(data)).rotate(180).save(flipped, "PNG")
    return flipped.getvalue()


def _report(path, suffix):
    return next(name for name in members(path) if name.startswith("reports/") and name.endswith(suffix))


@pytest.mark.parametrize(
    ("suffix", "change"),
    [
        ("docx", inside("word/media/image1.png", _upside_down)),
        ("xlsx", inside("xl/media/image1.png", _upside_down)),
        ("docx", inside("word/document.xml", replacing("<w:rPr>", "<w:rPr><w:vanish/>"))),
        ("xlsx", inside("xl/styles.xml", replacing('formatCode="0.', 'formatCode="&quot;1&quot;0.'))),
        ("xlsx", inside("xl/worksheets/sheet2.xml", replacing('<row r="4"', '<row r="4" hidden="1"'))),
    ],
    ids=["picture", "workbook picture", "hidden text", "number format", "hidden row"],
)
def test_an_old_package_fails_if_a_picture_or_a_figures_look_was_changed(tmp_path, suffix, change):
    path = RELEASED / "soil_change.zip"
    outcome = verify(forged(path, tmp_path / "x.zip", {_report(path, suffix): change}))
    assert [(each.code, each.values["file"]) for each in outcome.problems] == [
        ("verify.looks_differ", _report(path, suffix))
    ]
