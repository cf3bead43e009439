"""Render a calculation to every format and read the files back, without Django.

report = report_of("column_input", inputs)
write_all(report, folder)                  # files to look at
assert disagreements(report.render("xlsx"), tmp_path) == []
"""

import html
import io
import math
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl
import pypdf

from monitoring.calculations import Workspace, calculation
from monitoring.version import VERSION
from reports.document import Snapshot
from reports.frame import Frame, compose
from reports.render import FORMATS, Report, charts_of
from tests.browsing import unavailable
from tests.reports.packages import members, zipped
from tests.schemas import output_mismatches

_FORMULA = re.compile(r'<c r="(\w+)"([^>]*)><f[^>]*>([^<]*)</f><v>([^<]*)</v>')
DRAFT = Frame("锡林郭勒草地碳汇监测", VERSION, "2026-03-01", entered_by=["其其格"], approved_by=["王芳"])


def snapshot_of(kind, inputs, folder=None):
    folder = Path(tempfile.mkdtemp(dir=folder))
    output = calculation(kind).run(inputs, Workspace(folder))
    assert output_mismatches(kind, output) == []
    return Snapshot(kind, inputs, output, {path.name: path for path in sorted(folder.iterdir())})


def report_of(kind, inputs, language="zh", frame=DRAFT, folder=None):
    return Report(compose(snapshot_of(kind, inputs, folder), language), frame)


def write_all(report, folder):
    """Every format, and each chart as a phone shows it."""
    from reports.render.drawing import draw

    stem = Path(folder) / f"{report.body.snapshot.kind}-{report.language}"
    stem.parent.mkdir(parents=True, exist_ok=True)
    for file_format in FORMATS:
        Path(f"{stem}.{file_format}").write_bytes(report.render(file_format))
    for index, chart in enumerate(charts_of(report.body)):
        Path(f"{stem}-phone-{index}.png").write_bytes(draw(chart, report.language, narrow=True))


def pdf_text(data):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages)


def workbook(data, formulas=False):
    return openpyxl.load_workbook(io.BytesIO(data), data_only=not formulas)


def _worksheets(files):
    """Each worksheet's name and the part that holds it."""
    names = re.findall(r'<sheet name="([^"]*)"', files["xl/workbook.xml"].decode())
    return {html.unescape(name): f"xl/worksheets/sheet{n}.xml" for n, name in enumerate(names, 1)}


def with_numbers(data, change):
    """The workbook with `change(sheet, row, number)` in place of each constant number."""
    files = members(data)
    for sheet, part in _worksheets(files).items():
        files[part] = re.sub(
            r'(<c r="[A-Z]+(\d+)" s="\d+"><v>)([^<]+)',
            lambda cell, sheet=sheet: f"{cell[1]}{change(sheet, int(cell[2]), float(cell[3]))!r}",
            files[part].decode(),
        ).encode()
    return zipped(files)


def recalculated(workbooks, folder):
    """The workbooks as LibreOffice saves them. Their stored values are removed first, so it must compute."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    paths = [folder / f"{index}.xlsx" for index in range(len(workbooks))]
    for data, path in zip(workbooks, paths, strict=True):
        files = members(data)
        for part in _worksheets(files).values():
            files[part] = re.sub(rb"</f><v>[^<]*</v>", b"</f>", files[part])
        path.write_bytes(zipped(files))
    if not (office := shutil.which("soffice") or shutil.which("libreoffice")):
        unavailable("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder.parent / 'office-profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [(folder / "out" / path.name).read_bytes() for path in paths]


def formula_cells(data):
    """(sheet, cell, formula, stored value) of every formula."""
    files = members(data)
    return [
        (
            sheet,
            cell,
            f"={html.unescape(formula)}",
            html.unescape(value) if re.search('t="(str|e)"', kind) or not value else float(value),
        )
        for sheet, part in _worksheets(files).items()
        for cell, kind, formula, value in _FORMULA.findall(files[part].decode())
    ]


def differing(data, computed):
    """The formulas whose value in the workbook `computed` is not the one stored in `data`."""
    values = {(sheet, cell): value for sheet, cell, _, value in formula_cells(computed)}
    found = []
    for sheet, cell, formula, stored in formula_cells(data):
        value = values.get((sheet, cell))
        numbers = isinstance(value, float) and isinstance(stored, float)
        if not (math.isclose(value, stored, rel_tol=1e-7, abs_tol=1e-8) if numbers else value == stored):
            found.append((sheet, cell, formula, stored, value))
    return found


def disagreements(data, folder):
    """The formulas that LibreOffice does not recalculate to the application's numbers."""
    return differing(data, *recalculated([data], folder))
