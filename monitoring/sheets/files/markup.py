"""Tables saved as HTML or as XML Spreadsheet 2003, which laboratory systems often name `.xls`."""

import io
import re
from contextlib import suppress

from monitoring.sheets.files import html, xml2003
from monitoring.sheets.files.archives import damage_refused
from monitoring.sheets.files.grid import Grid
from monitoring.sheets.files.text import detect_encoding
from monitoring.sheets.table import SheetErrors, refuse

_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_CHINESE = ("gb2312", "gbk", "x-gbk", "cp936")  # pages that declare one of these use all of GB18030


def decoded(content: bytes, stated: str = "") -> tuple[str, str]:
    """The text and its encoding. Exports often declare a wrong one, so valid UTF-8 outranks a declaration."""

    def detect(name: str) -> str:
        return detect_encoding(lambda: io.BytesIO(content), name)

    declared = _DECLARED.search(content[:4096])
    names = ["utf-8", declared[1].decode().lower()] if declared and not stated else []
    encoding = ""
    for name in names:
        with suppress(SheetErrors):
            encoding = encoding or detect("gb18030" if name in _CHINESE else name)
    encoding = encoding or detect(stated)
    return content.decode(encoding).lstrip("\ufeff \t\r\n"), encoding


def grids(content: bytes, stated_encoding: str = "") -> list[Grid]:
    text, encoding = decoded(content, stated_encoding)
    with damage_refused():
        is_workbook = re.search(r"<(?:\w+:)?Workbook\b", text[:4096])
        sheets = xml2003.worksheets(text) if is_workbook else html.worksheets(text)
    if not sheets:
        is_html = re.search(r"<(?:html|table)\b", text[:4096], re.IGNORECASE)
        raise refuse("other_format", format="HTML" if is_html else "XML")
    return [sheet.grid(encoding) for sheet in sheets]
