"""Blocks as JSON with every number and sentence in its final form: what the page, PDF and DOCX show."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from monitoring.text import Text
from reports import frame as framing
from reports.annexes import with_short_tables
from reports.charts import Chart, HeatMap
from reports.document import (
    LAYOUT,
    Block,
    Facts,
    Figure,
    Figures,
    Heading,
    Link,
    Notes,
    Paragraph,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.render import cells
from reports.words import CI95, say

if TYPE_CHECKING:
    from reports.render import Report

Laid = dict[str, Any]

_SCRIPT = re.compile(r"([_^])\{([^{}]*)\}")
_UNBREAKABLE = re.compile(r"[!-,.0-~−]+")
_TABLE, _FIGURE = Text("Table {}  {}", "表{}  {}"), Text("Figure {}  {}", "图{}  {}")
_ON_SCREEN = Text(
    "“{}” ({} rows) is in the workbook of this report.", "“{}”（共 {} 行）见本报告的 XLSX 工作簿。"
)
_REST = Text("The other {} rows are in the workbook of this report.", "其余 {} 行见本报告的 XLSX 工作簿。")
_ANNEX, _CONTINUED = Text("Annex {}  {}", "附录{}  {}"), Text("Table {} (continued)", "续表{}")
_FORM_NUMBER = re.compile(r"(?:表|Table) ?(\d+)")
# Latin characters of table text that fit across A4.
PORTRAIT, LANDSCAPE = 104, 160
_CELL_PADDING = 2.5


def runs(text: str) -> list[list[str]]:
    """A formula as [text, "" or "sub" or "sup"] pieces."""
    pieces = _SCRIPT.split(text)
    marked = [[pieces[0], ""]]
    for mark, script, rest in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        marked += [[script, "sub" if mark == "_" else "sup"], [rest, ""]]
    return [piece for piece in marked if piece[0]]


def _with_unit(value: Any, unit: Any, digits: int | None, language: str) -> str:
    text = cells.shown(value, language, digits)
    return text if cells.value_of(value) is None else f"{text} {say(unit, language)}".rstrip()


def _step(step: Step, language: str) -> Laid:
    parts = [say(step.formula, language), say(step.filled, language)]
    laid = {"label": say(step.label, language), "lines": [runs(part) for part in parts if part]}
    known = cells.value_of(step.value) is not None
    return laid | {"result": _with_unit(step.value, step.unit, step.digits, language) if known else ""}


def _figure(figure: Figure, language: str) -> Laid:
    ends = cells.shown_ends(figure.ci95, language, figure.digits)
    return {
        "label": say(figure.label, language),
        "value": cells.shown(figure.value, language, figure.digits),
        "unit": say(figure.unit, language),
        "interval": "" if figure.ci95 == () else f"{CI95.pick(language)} {ends}",
        "detail": say(figure.detail, language),
    }


def _longest_word(texts: Iterable[str]) -> int:
    return max((len(word) for text in texts for word in _UNBREAKABLE.findall(text)), default=0)


def _shares(table: Table, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[list[float], bool]:
    """Column widths that add up to 1, and whether they need the long side of the paper."""
    least, wanted = [], []
    for index, lines in enumerate(headers):
        heading = max(lines.split("\n"), key=cells.width_of)
        column = {row[index] for row in rows}
        widest = max(map(cells.width_of, column), default=0)
        whole = widest if widest <= 12 or table.fields[index].interval else 12
        floor = max(
            whole, min(_longest_word([heading, *column]), 24), min(cells.width_of(heading) / 3, 12), 4
        )
        least.append(floor + _CELL_PADDING)
        wanted.append(max(floor, min(widest, 70), min(cells.width_of(heading), 16)) + _CELL_PADDING)
    if all(field.width for field in table.fields):
        widths = [float(field.width) for field in table.fields]
        return [width / sum(widths) for width in widths], False
    landscape = sum(least) > PORTRAIT * 1.12
    spare = max(0, (LANDSCAPE if landscape else PORTRAIT) - sum(least))
    part = min(1, spare / (sum(wanted) - sum(least) or 1))
    widths = [low + (high - low) * part for low, high in zip(least, wanted, strict=True)]
    return [width / sum(widths) for width in widths], landscape


def _table(table: Table, title: str, language: str, printed: bool) -> Laid:
    if printed and table.printed_rows is not None and (rest := len(table.rows) - table.printed_rows) > 0:
        note = f"{_REST.pick(language).format(rest)} {say(table.note, language)}"
        table = replace(table, rows=table.rows[: table.printed_rows], note=note)
    typed = list(cells.rows_of(table))
    rows = [cells.shown_row(table, row, language) for row in typed]
    headers = [cells.header(field, language, table.form, "\n" if printed else " ") for field in table.fields]
    laid = {
        "type": "table",
        "key": table.key,
        "title": title,
        "units": cells.units_line(table, language),
        "headers": headers,
        "numeric": [
            field.interval or any(cells.is_number(cells.value_of(row[index])) for row in typed)
            for index, field in enumerate(table.fields)
        ],
        "rows": rows,
        "total": table.total,
        "note": say(table.note, language),
    }
    if printed:
        laid["widths"], laid["landscape"] = _shares(table, headers, rows)
    else:
        laid["records"] = [[cell.record if isinstance(cell, Link) else None for cell in row] for row in typed]
    return laid


def _plain(block: Block, language: str) -> Laid | None:
    """The blocks that are not numbered."""
    match block:
        case Paragraph():
            return {"type": "paragraph", "text": say(block.text, language), "small": block.small}
        case Verdict():
            texts = {"text": say(block.text, language), "detail": say(block.detail, language)}
            return {"type": "verdict", "tone": block.tone, **texts}
        case Figures() if block.items:
            return {"type": "figures", "items": [_figure(figure, language) for figure in block.items]}
        case Facts() if block.items:
            items = [
                {
                    "label": say(fact.label, language),
                    "value": _with_unit(fact.value, fact.unit, fact.digits, language),
                    "record": fact.value.record if isinstance(fact.value, Link) else None,
                }
                for fact in block.items
            ]
            return {"type": "facts", "items": items}
        case Working() if block.steps:
            steps = [_step(step, language) for step in block.steps]
            return {"type": "working", "title": say(block.title, language), "steps": steps}
        case Notes() if block.items:
            said = list(dict.fromkeys(say(item, language) for item in block.items))
            return {"type": "notes", "title": say(block.title, language), "tone": block.tone, "items": said}
    return None


def lay_out(blocks: Sequence[Block], language: str, printed: bool, layout: int = LAYOUT) -> list[Laid]:
    """In print, sections, tables and figures are numbered, those of an annex under its letter.

    A standard's form keeps its own title. `layout` is not used.
    """
    laid: list[Laid] = []
    sections = annexes = charts = figures = 0
    tables, prefix = sum(isinstance(block, Table) and block.form for block in blocks), ""
    for block in blocks:
        if isinstance(block, Heading):
            text = say(block.text, language)
            if block.annex:
                letter, annexes = ascii_uppercase[annexes], annexes + 1
                text, prefix, tables, figures = _ANNEX.pick(language).format(letter, text), f"{letter}.", 0, 0
            elif printed and block.level == 1:
                sections += 1
                text = f"{sections}  {text}"
            laid.append({"type": "heading", "level": block.level, "text": text, "annex": block.annex})
        elif isinstance(block, Table):
            title = say(block.title, language)
            if block.show == "screen" and printed:
                text = _ON_SCREEN.pick(language).format(title, len(block.rows))
                laid.append({"type": "paragraph", "text": text, "small": True})
            elif block.show != "workbook" and (block.rows or block.form):
                label = own[1] if (own := _FORM_NUMBER.match(title)) else ""
                if printed and not block.form:
                    tables += 1
                    label = f"{prefix}{tables}"
                    title = _TABLE.pick(language).format(label, title)
                continued = " ".join(_CONTINUED.pick(language).format(label).split())
                laid.append(_table(block, title, language, printed) | {"continued": continued})
        elif isinstance(block, Chart | HeatMap):
            title, note, figures = say(block.title, language), say(block.note, language), figures + 1
            caption = _FIGURE.pick(language).format(f"{prefix}{figures}", title) if printed else title
            laid.append({"type": "chart", "index": charts, "title": caption, "note": note})
            charts += 1
        elif plain := _plain(block, language):
            laid.append(plain)
    return laid


def for_print(report: "Report") -> Laid:
    body, frame, language = report.body, report.frame, report.language
    before, after = framing.around_signatures(body, frame)
    before, long_tables = with_short_tables(before)
    laid = lay_out([*before, Heading(framing.SIGNING), *after, *long_tables], language, printed=True)
    end = next((at for at, block in enumerate(laid) if block.get("annex")), len(laid))
    blocks = laid[:end]
    if len(blocks) > 1:
        blocks[-2]["before_signing"] = True  # signatures alone on a page could be put under any text
    return {
        "language": language,
        "title": body.title,
        "subject": body.subject,
        "programme": frame.programme,
        "standing": framing.standing(frame, language),
        "watermark": "" if frame.number else framing.DRAFT.pick(language),
        "page": Text("Page |n| of |total|", "第 |n| 页  共 |total| 页").pick(language).split("|"),
        "blocks": blocks,
        "annexes": laid[end:],
        "signing": {
            "headers": [text.pick(language) for text in framing.SIGNING_HEADERS],
            "rows": framing.signatories(frame, language),
            "seal": framing.SEAL.pick(language),
        },
        "colophon": framing.colophon(frame, language),
    }
