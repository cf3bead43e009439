"""The user's file handed back for correcting: with its bad cells marked, or with only the left-out records."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from monitoring.core.files import store_file
from monitoring.core.imports import originals, previews
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.imports.models import Import
from monitoring.core.models import Access
from monitoring.sheets import Problem, SheetErrors, limits
from monitoring.sheets.error_workbook import write_left_out, write_marked
from monitoring.text import Text
from monitoring.wording import explain

_MARKED, _LEFT_OUT = Text("marked", "问题标注"), Text("left out", "未导入的记录")


def _sentence(language: str, problem: Problem) -> str:
    return explain(problem.note, language)


def _write(stream: IO[bytes], upload: Import, access: Access, language: str) -> None:
    sentence = partial(_sentence, language)
    left_out = previews.left_out_from(upload.preview)
    problems = previews.problems_from(upload.preview) or [p for record in left_out for p in record.problems]
    if sum(file.size for file in upload.files) <= limits.WORKBOOK_BYTES:
        try:
            with originals.opened(upload) as workbook:
                if not left_out:
                    return write_marked(stream, workbook.grids, problems, sentence, language)
                importer = IMPORTERS[upload.importer].with_custom_fields(access.programme, retired=True)
                first, *others = (replace(table, left_out=()) for table in workbook.read(importer).values())
                tables = [replace(first, left_out=tuple(left_out)), *others]
                return write_left_out(stream, workbook.grids, tables, sentence, language)
        except SheetErrors:
            stream.seek(0)
            stream.truncate()
    return write_marked(stream, [], problems, sentence, language)


def mark(upload: Import, access: Access, language: str) -> None:
    """Keep that file with the upload. One that cannot be read gives only the list of its problems."""
    ending = _LEFT_OUT if upload.preview.get("left_out") else _MARKED
    with tempfile.TemporaryFile() as stream:
        _write(stream, upload, access, language)
        name = f"{Path(upload.file.name).stem}-{ending.pick(language)}.xlsx"
        upload.marked = store_file(access.programme, access.user, name, stream)
    Import.objects.filter(pk=upload.pk, options=upload.options).update(marked=upload.marked)
