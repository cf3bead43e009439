"""Render a calculation to every format and read the files back, without Django.

report = report_of("column_input", inputs)
write_all(report, folder)                  # files to look at
assert disagreements(report.render("xlsx"), tmp_path) == []
"""

import io
import math
import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl
import pypdf

from monitoring.calculations import Workspace, calculation
from reports.document import Snapshot
from reports.frame import Frame, compose
from reports.render import FORMATS, Report, charts_of

DRAFT = Frame("锡林郭勒草地碳汇监测", "1.0.0", "2026-03-01", entered_by=["其其格"], approved_by=["王芳"])


def snapshot_of(kind, inputs, folder=None):
    folder = Path(tempfile.mkdtemp(dir=folder))
    output = calculation(kind).run(inputs, Workspace(folder))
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


def recalculated(books, folder):
    """LibreOffice's own values for openpyxl workbooks. Saving drops the stored ones, so it must compute."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    paths = [folder / f"{index}.xlsx" for index in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    office = shutil.which("soffice") or shutil.which("libreoffice")
    assert office, "LibreOffice is not installed"
    profile = f"-env:UserInstallation={(folder.parent / 'office-profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [workbook((folder / "out" / path.name).read_bytes()) for path in paths]


def formula_cells(data):
    """(sheet, cell, formula, stored value) of every formula."""
    stored = workbook(data)
    return [
        (sheet.title, cell.coordinate, cell.value, stored[sheet.title][cell.coordinate].value)
        for sheet in workbook(data, formulas=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]


def differing(formulas, computed):
    """The formulas whose value in the workbook `computed` is not the stored one."""
    found = []
    for sheet, cell, formula, stored in formulas:
        value = computed[sheet][cell].value
        numbers = isinstance(value, int | float) and isinstance(stored, int | float)
        same = (
            math.isclose(value, stored, rel_tol=1e-7, abs_tol=1e-8)
            if numbers
            else (value or "") == (stored or "")
        )
        if not same:
            found.append((sheet, cell, formula, stored, value))
    return found


def disagreements(data, folder):
    """The formulas that LibreOffice does not recalculate to the application's numbers."""
    return differing(formula_cells(data), *recalculated([workbook(data, formulas=True)], folder))
