"""The uploaded files of an import: opened as one workbook, read as tables, or handed back."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from monitoring.core.files import local_path
from monitoring.core.imports.importers import Importer
from monitoring.core.imports.models import Import
from monitoring.sheets import ReadOptions, Table, read_sheets
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.reading import open_files, read_grids

MOST_ROWS = 100_000  # a plan holds every instance in memory


class Workbook:
    """Raises SheetErrors."""

    def __init__(self, paths: list[tuple[str, Path]], options: ReadOptions) -> None:
        self._options = options
        self.grids: list[Grid] = open_files(paths, options.encoding)

    def read(self, importer: Importer) -> dict[str, Table]:
        if len(importer.feeds) == 1:
            sheet = importer.feeds[0].sheet
            return {sheet.key: read_grids(self.grids, sheet, self._options, MOST_ROWS)}
        optional = [feed.sheet.key for feed in importer.feeds if feed.optional]
        return read_sheets(self.grids, importer.sheets, self._options, optional, MOST_ROWS)


@contextmanager
def opened(upload: Import) -> Iterator[Workbook]:
    with tempfile.TemporaryDirectory() as scratch:
        paths = [(file.name, local_path(file, Path(scratch))) for file in upload.files]
        yield Workbook(paths, upload.read_options)


def archive_name(upload: Import) -> str:
    return f"{Path(upload.file.name).stem} +{len(upload.files) - 1}.zip"


def write_archive(stream: IO[bytes], upload: Import) -> None:
    """Several files as one, for a download or a correction."""
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, file in enumerate(upload.files, 1):
            name = f"{number} {file.name}" if file.name in archive.namelist() else file.name
            with file.content.open("rb") as source, archive.open(name, "w") as member:
                shutil.copyfileobj(source, member)
