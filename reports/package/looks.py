"""What words and numbers leave out: a report's pictures, and formatting that would hide or disguise a figure."""

import io
import re
from collections.abc import Iterator, Mapping

from monitoring.sheets.files.archives import open_zip
from reports import package
from reports.package.workbooks import UNPACKED_BYTES, walk_xml

_PLAIN_FORMAT = re.compile(r"(#,##)?0(\.0+)?|yyyy-mm-dd|General")
_PLAIN_BUILT_IN = {"0", "1", "2", "3", "4"}  # General, 0, 0.00, #,##0 and #,##0.00
_HIDING = {"w:vanish", "w:del", "w:color"}


def _pixels(data: bytes) -> str:
    from PIL import Image

    with Image.open(io.BytesIO(data)) as image:
        return package.sha256(image.convert("RGB").tobytes())


def pictures(file_format: str, data: bytes) -> set[str]:
    """A hash of each picture's pixels, however the file packs them."""
    if file_format == "pdf":
        from pypdf import PdfReader

        images = (each.image for page in PdfReader(io.BytesIO(data)).pages for each in page.images)
        return {package.sha256(image.convert("RGB").tobytes()) for image in images if image}
    with open_zip(data, UNPACKED_BYTES) as archive:
        return {_pixels(archive.read(name)) for name in archive.namelist() if "/media/" in name}


def odd_ones(shown: Mapping[str, set[str]]) -> Iterator[str]:
    """The formats whose pictures no other format has."""
    for file_format, own in shown.items():
        if len(shown) > 1 and list(shown.values()).count(own) == 1:
            yield file_format


def disguises(file_format: str, data: bytes) -> bool:
    """Whether a DOCX hides text, or an XLSX hides cells or shows a number as something else. No release does."""
    elements: list[tuple[str, dict[str, str]]] = []

    def closed(tag: str, attributes: dict[str, str], text: str) -> None:
        if tag in _HIDING or tag in ("numFmt", "xf") or "hidden" in attributes:
            elements.append((tag, attributes))

    with open_zip(data, UNPACKED_BYTES) as archive:
        if file_format == "docx":
            walk_xml(archive, "word/document.xml", closed)
            return bool(elements)
        walk_xml(archive, "xl/styles.xml", closed)
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/sheet"))
        if any(re.search(rb"<(?:row|col) [^>]*hidden=", archive.read(name)) for name in sheets):
            return True
    own = {each["numFmtId"]: each["formatCode"] for tag, each in elements if tag == "numFmt"}
    used = {each.get("numFmtId", "0") for tag, each in elements if tag == "xf"}
    return not all(
        _PLAIN_FORMAT.fullmatch(own[key]) if key in own else key in _PLAIN_BUILT_IN for key in used
    )
