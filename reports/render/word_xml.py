"""WordprocessingML that python-docx cannot make, or makes too slowly for thousands of rows."""

import re
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SCRIPTS = {"sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}
_LOOKS = {"": "", "bold": "<w:b/>", "large": '<w:b/><w:sz w:val="28"/>', **_SCRIPTS}
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")


def legal(text: str) -> str:
    """XML cannot hold control characters."""
    return _ILLEGAL.sub("\ufffd", text)


def run(text: str, look: str = "") -> str:
    lines = escape(legal(text)).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
    return f'<w:r><w:rPr>{_LOOKS[look]}</w:rPr><w:t xml:space="preserve">{lines}</w:t></w:r>'


def paragraph(runs: str, align: str = "left", keep: bool = False) -> str:
    following = "<w:keepNext/>" if keep else ""
    return f'<w:p><w:pPr><w:pStyle w:val="Cell"/>{following}<w:jc w:val="{align}"/></w:pPr>{runs}</w:p>'


def cell(paragraphs: str, shaded: bool = False, merge: str = "") -> str:
    merged = f'<w:vMerge w:val="{merge}"/>' if merge else ""
    shade = '<w:shd w:val="clear" w:color="auto" w:fill="F0F0F0"/>' if shaded else ""
    centred = "" if shaded else '<w:vAlign w:val="center"/>'
    return f"<w:tc><w:tcPr>{merged}{shade}{centred}</w:tcPr>{paragraphs}</w:tc>"


def row(cells: Iterable[str], header: bool = False, height: int = 0) -> str:
    tall = f'<w:trHeight w:val="{height}"/>' if height else ""
    repeated = "<w:tblHeader/>" if header else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{tall}{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def table(widths: Sequence[int], rows: Iterable[str]) -> Any:
    """`widths` are in twentieths of a point."""
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="777777"/>' for side in _SIDES)
    margins = "".join(f'<w:{side} w:w="70" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def language() -> Any:
    """Or punctuation takes its Japanese or Taiwanese shape."""
    return parse_xml(f'<w:lang {nsdecls("w")} w:val="en-GB" w:eastAsia="zh-CN"/>')


def field(instruction: str) -> Any:
    return parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}">{run("1")}</w:fldSimple>')


def watermark(text: str) -> Any:
    """Slanted text behind every page, in the form that Word's own watermarks take."""
    return parse_xml(
        f'<w:r {nsdecls("w")} xmlns:v="urn:schemas-microsoft-com:vml" '
        'xmlns:o="urn:schemas-microsoft-com:office:office"><w:pict>'
        '<v:shapetype id="_x0000_t136" coordsize="21600,21600" o:spt="136" adj="10800" '
        'path="m@7,l@8,m@5,21600l@6,21600e"><v:path textpathok="t"/><v:textpath on="t" fitshape="t"/>'
        '</v:shapetype><v:shape id="PowerPlusWaterMarkObject1" type="#_x0000_t136" fillcolor="#d8b0b0" '
        'stroked="f" style="position:absolute;width:320pt;height:130pt;rotation:325;z-index:-1;'
        "mso-position-horizontal:center;mso-position-horizontal-relative:margin;"
        'mso-position-vertical:center;mso-position-vertical-relative:margin"><v:fill opacity=".4"/>'
        f'<v:textpath style="font-family:SimHei;font-size:1pt" string={quoteattr(text)}/></v:shape>'
        "</w:pict></w:r>"
    )
