"""DOCX, for bureaus that file an editable copy. It names the fonts that Chinese Word and WPS have."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from reports.archive import write_zip
from reports.render import Report
from reports.render import word_xml as xml
from reports.render.layout import Laid, for_print

_SONG, _HEI = "宋体", "黑体"
# style → (Chinese font, points, space before, space after, centred)
_STYLES = {
    "Normal": (_SONG, 10.5, 3, 3, False),
    "Title": (_HEI, 18, 0, 6, True),
    "Subtitle": (_HEI, 12, 0, 10, True),
    "Heading 1": (_HEI, 12, 14, 6, False),
    "Heading 2": (_HEI, 10.5, 10, 4, False),
    "Caption": (_HEI, 10, 8, 4, True),
    "Header": (_SONG, 8, 0, 0, True),
    "Footer": (_SONG, 8, 0, 0, True),
    "Cell": (_SONG, 8.5, 2, 2, False),
    "Small": (_SONG, 8.5, 3, 3, False),
    "Gap": (_SONG, 3, 0, 0, False),
}


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.document = docx.Document()
        self.landscape = False
        for name, (font, size, before, after, centred) in _STYLES.items():
            styles = self.document.styles
            style: Any = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:numPr"):
                inherited.getparent().remove(inherited)
            style.font.name, style.font.size = "Times New Roman", Pt(size)
            style.font.color.rgb, style.font.bold = (
                RGBColor(0, 0, 0),
                font == _HEI and report.language == "en",
            )
            style.element.rPr.rFonts.set(qn("w:eastAsia"), font)
            style.element.rPr.append(xml.language())
            layout = style.paragraph_format
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.1
            layout.alignment = WD_ALIGN_PARAGRAPH.CENTER if centred else WD_ALIGN_PARAGRAPH.LEFT
        self.paper(self.document.sections[0])

    def paper(self, section: Any) -> None:
        sides = (Mm(297), Mm(210)) if self.landscape else (Mm(210), Mm(297))
        section.page_width, section.page_height = sides
        section.orientation = WD_ORIENT.LANDSCAPE if self.landscape else WD_ORIENT.PORTRAIT
        section.left_margin = section.right_margin = Mm(20)
        section.top_margin, section.bottom_margin = Mm(26), Mm(22)

    def turn(self, landscape: bool) -> None:
        if landscape != self.landscape:
            self.landscape = landscape
            self.paper(self.document.add_section())

    def styled(self, style: str) -> Any:
        paragraph = self.document.add_paragraph()
        paragraph._p.style = style.replace(" ", "")  # its id; looking a style up by name is slow
        return paragraph

    def text(self, text: str, style: str = "Normal", keep: bool = False) -> Any:
        if not text:
            return None
        paragraph = self.styled(style)
        paragraph.add_run(xml.legal(text))
        paragraph.paragraph_format.keep_with_next = keep or None
        return paragraph

    def grid(self, shares: Sequence[float], rows: Iterable[str]) -> None:
        width = Mm(257 if self.landscape else 170).twips
        gap = self.styled("Gap")  # or Word joins neighbouring tables
        gap._p.addprevious(xml.table([round(share * width) for share in shares], rows))

    def pairs(self, pairs: Iterable[tuple[str, str]]) -> None:
        rows = (
            xml.row([xml.cell(xml.paragraph(xml.run(a)), True), xml.cell(xml.paragraph(b))]) for a, b in pairs
        )
        self.grid((0.27, 0.73), rows)

    def heading(self, block: Laid) -> None:
        self.text(block["text"], f"Heading {block['level']}")

    def paragraph(self, block: Laid) -> None:
        self.text(block["text"], "Small" if block["small"] else "Normal", "before_signing" in block)

    def verdict(self, block: Laid) -> None:
        lines = xml.paragraph(xml.run(block["text"], "large")) + xml.paragraph(xml.run(block["detail"]))
        self.grid((1,), [xml.row([xml.cell(lines)])])

    def figures(self, block: Laid) -> None:
        self.pairs(
            (
                item["label"],
                xml.run(item["value"], "large")
                + xml.run("\n".join([f" {item['unit']}", *filter(None, (item["interval"], item["detail"]))])),
            )
            for item in block["items"]
        )

    def facts(self, block: Laid) -> None:
        self.pairs((item["label"], xml.run(item["value"])) for item in block["items"])

    def working(self, block: Laid) -> None:
        def line(step: Laid) -> str:
            parts = ["".join(xml.run(*piece) for piece in pieces) for pieces in step["lines"]]
            return xml.run(" = ").join([*parts, xml.run(step["result"], "bold")] if step["result"] else parts)

        self.text(block["title"], "Caption", keep=True)
        self.pairs((step["label"], line(step)) for step in block["steps"])

    def notes(self, block: Laid) -> None:
        self.text(block["title"], "Heading 2")
        for index, item in enumerate(block["items"], 1):
            self.text(
                f"({index}) {item}" if len(block["items"]) > 1 else item, keep="before_signing" in block
            )

    def table(self, block: Laid) -> None:
        self.text(block["title"], "Caption", keep=True)
        if units := self.text(block["units"], "Small", keep=True):
            units.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        sides = ["right" if numeric else "left" for numeric in block["numeric"]]
        heads = (
            xml.cell(xml.paragraph(xml.run(h, "bold"), "center", keep=True), True) for h in block["headers"]
        )
        rows = [xml.row(heads, header=True)]
        for index, texts in enumerate(block["rows"], 1):
            total = block["total"] and index == len(block["rows"])
            pairs = zip(texts, sides, strict=True)
            rows.append(xml.row(xml.cell(xml.paragraph(xml.run(text), side), total) for text, side in pairs))
        self.grid(block["widths"], rows)
        self.text(block["note"], "Small")

    def chart(self, block: Laid) -> None:
        holder = self.document.add_paragraph()
        holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        holder.add_run().add_picture(io.BytesIO(self.report.pictures[block["index"]]), width=Mm(150))
        self.text(block["title"], "Caption")
        self.text(block["note"], "Small")

    def signing(self, signing: Laid) -> None:
        def centred(text: str, shaded: bool = False, merge: str = "") -> str:
            return xml.cell(xml.paragraph(xml.run(text), "center", keep=True), shaded, merge)

        heads = [centred(header, True) for header in signing["headers"]]
        rows = [xml.row([*heads, centred(signing["seal"], merge="restart")])]
        rows += [
            xml.row([*map(centred, texts), centred("", merge="continue")], height=760)
            for texts in signing["rows"]
        ]
        self.grid((0.13, 0.24, 0.2, 0.15, 0.28), rows)

    def margins(self, laid: Laid) -> None:
        section = self.document.sections[0]
        header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
        header.add_run(xml.legal(f"{laid['programme']} · {laid['standing']}"))
        if laid["watermark"]:
            header._p.append(xml.watermark(laid["watermark"]))
        for part in laid["page"]:
            if instruction := {"n": "PAGE", "total": "NUMPAGES"}.get(part):
                footer._p.append(xml.field(instruction))
            else:
                footer.add_run(part)


def render(report: Report) -> bytes:
    laid, writer = for_print(report), _Writer(report)
    writer.margins(laid)
    writer.text(laid["title"], "Title")
    writer.text(laid["subject"], "Subtitle")
    for block in laid["blocks"]:
        writer.turn(block.get("landscape", False))
        getattr(writer, block["type"])(block)
    writer.signing(laid["signing"])
    writer.text(laid["colophon"], "Small")
    if laid["annexes"]:
        writer.document.add_page_break()
    for block in laid["annexes"]:
        writer.turn(block.get("landscape", False))
        getattr(writer, block["type"])(block)
    about, frame = writer.document.core_properties, report.frame
    about.title, about.author = xml.legal(laid["title"])[:255], xml.legal(frame.programme)[:255]
    about.created = about.modified = frame.dated
    about.comments = ""
    saved, steady = io.BytesIO(), io.BytesIO()
    writer.document.save(saved)
    with zipfile.ZipFile(saved) as archive:  # python-docx stamps each part with the time
        write_zip(steady, {name: archive.read(name) for name in archive.namelist()})
    return steady.getvalue()
