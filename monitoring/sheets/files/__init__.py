"""Any supported file → named grids of raw cells. The format is told from the content, never the name."""

import io
import os
import re
from pathlib import Path
from typing import BinaryIO

from monitoring.sheets import limits
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.table import refuse

Source = Path | str | bytes

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OTHER_FORMATS = {
    b"%PDF": "PDF", b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"Rar!": "RAR", b"7z\xbc\xaf": "7z",
    b"\x1f\x8b": "gzip", b"MIME-Version:": "MHTML",
}  # fmt: skip
# After any byte-order mark and blanks. The zero bytes of UTF-16 are dropped first.
_MARKUP = re.compile(
    rb"[\xef\xbb\xbf\xfe\xff\s]*<(?:[?!]|(?:html|head|meta|style|body|div|table|(?:ss:)?workbook)\b)", re.I
)


def open_binary(source: Source) -> BinaryIO:
    return io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")


def open_grids(source: Source, encoding: str = "") -> list[Grid]:
    """One grid for a text file, one per worksheet for a workbook. Raises SheetErrors, or OSError."""
    with open_binary(source) as stream:
        if not stream.seekable():
            return open_grids(stream.read(limits.TEXT_BYTES + 1), encoding)
        start = stream.read(1024)
        size = stream.seek(0, os.SEEK_END)
        is_workbook = start.startswith((_ZIP, _COMPOUND))
        is_markup = _MARKUP.match(start.replace(b"\0", b""))
        limit = limits.WORKBOOK_BYTES if is_workbook or is_markup else limits.TEXT_BYTES
        if size > limit:
            raise refuse("too_large", limit_mb=limit // limits.MB)
        if is_workbook:
            stream.seek(0)
            return _worksheets(stream.read())
        if is_markup:
            from monitoring.sheets.files import markup

            stream.seek(0)
            return markup.grids(stream.read(), encoding)
    for mark, name in _OTHER_FORMATS.items():
        if start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(mark):
            raise refuse("other_format", format=name)
    from monitoring.sheets.files.text import text_grid

    return [text_grid(lambda: open_binary(source), encoding)]


def _worksheets(content: bytes) -> list[Grid]:
    from monitoring.sheets.files import archives, ods, xls, xlsx

    with archives.damage_refused():
        if content.startswith(_COMPOUND):
            return xls.grids(content)
        archive = archives.open_zip(content)
        names = set(archive.namelist())
        if "content.xml" in names:
            return ods.grids(archive)
        if xlsx.workbook_part(archive):
            return xlsx.grids(archive)
    known = {"xl/workbook.bin": "XLSB", "word/document.xml": "Word"}
    raise refuse("other_format", format=next((known[name] for name in known if name in names), "ZIP"))
