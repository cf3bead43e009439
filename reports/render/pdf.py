"""PDF through Typst. Everything reaches the template as JSON strings, so no text is ever markup."""

import json
import re
import tempfile
from functools import lru_cache
from pathlib import Path

import typst

from reports.render import Report, fonts
from reports.render.layout import LANDSCAPE, PORTRAIT, Laid, for_print

TEMPLATE = Path(__file__).with_name("report.typ")


@lru_cache(maxsize=2)
def _fonts(folders: tuple[str, ...]) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=list(folders))


def _broken_to_fit(laid: Laid) -> Laid:
    """Typst lets a long code run over the next cell rather than break it."""
    for block in (*laid["blocks"], *laid["annexes"]):
        if block["type"] == "table":
            across = LANDSCAPE if block["landscape"] else PORTRAIT
            for index, (share, numeric) in enumerate(zip(block["widths"], block["numeric"], strict=True)):
                long_word = re.compile(
                    rf"[A-Za-z0-9_.]{{{max(8, int(share * across) - 2)}}}(?=[A-Za-z0-9_.]{{2}})"
                )
                for row in () if numeric else block["rows"]:
                    row[index] = long_word.sub("\\g<0>\n", row[index])
    return laid


def render(report: Report) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "report.typ").write_bytes(TEMPLATE.read_bytes())
        for index, picture in enumerate(report.pictures):
            (folder / f"chart-{index}.png").write_bytes(picture)
        compiler = typst.Compiler(
            str(folder / "report.typ"),
            root=name,
            font_paths=_fonts(fonts.folders()),
            sys_inputs={"report": json.dumps(_broken_to_fit(for_print(report)), ensure_ascii=False)},
        )
        data = compiler.compile(format="pdf", timestamp=report.frame.dated, pdf_tags=False)
    assert isinstance(data, bytes)
    return data
