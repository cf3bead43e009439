"""Keeping a report's body short: long notes and lists go to an annex, and the body says so."""

import re
from collections.abc import Sequence
from dataclasses import replace

from monitoring.text import Text
from reports.document import Annex, Block, Heading, Notes, Paragraph, Table
from reports.words import fill, say, width_of

MOST_NOTES, MOST_WIDTH = 4, 640  # in one place of the body; 640 Latin characters are about seven lines
ALL_NOTES = Text("Further notes", "补充注意事项")
MOST_ROWS, MOST_ANNEXED_ROWS = (
    25,
    1000,
)  # of a printed table; one that is longer still is left to the workbook
LONG_TABLES = Text("Detailed tables", "明细表")
_NAMED = 3
_WORD = r"[^\s、，。：；（）,;:()]+"
_ITEM = rf"(?<![^\s、，。：；（）,;:()]){_WORD}(?: · {_WORD})*"
_LONG_LIST = {
    "zh": re.compile(rf"(?:{_ITEM}、){{8,}}{_ITEM}"),
    "en": re.compile(rf"(?:{_ITEM}, ){{8,}}{_ITEM}(?<!\.)"),
}
_AND_MORE = Text("{first} and others ({n} in all)", "{first} 等 {n} 个")
_MOVED = Text("“{table}” ({n} rows) is in the annex “{title}”.", "“{table}”（共 {n} 行）见附录“{title}”。")
_SEE = Text("The annex “{title}” has the rest ({n}).", "其余内容（{n} 条）见附录“{title}”。")


def shortened(sentence: str, language: str) -> str:
    """With only the first names of a long list, and their count."""
    comma = Text(", ", "、").pick(language)

    def first_of(match: re.Match[str]) -> str:
        names = match[0].split(comma)
        return _AND_MORE.pick(language).format(first=comma.join(names[:_NAMED]), n=len(names))

    return _LONG_LIST[Text("en", "zh").pick(language)].sub(first_of, sentence)


def _clipped(sentence: str) -> str:
    """Never in the middle of a number."""
    return sentence[: MOST_WIDTH // 2].rstrip("0123456789.,−") + "…"


def summarised(
    notes: Notes, language: str, annex_title: Text, most: int = MOST_NOTES
) -> tuple[Notes, list[str]]:
    """What stays in the body, and the sentences that it does not give whole."""
    sentences = list(dict.fromkeys(say(item, language) for item in notes.items))
    kept: list[str] = []
    for sentence in (shortened(each, language) for each in sentences[:most]):
        if kept and width_of("".join([*kept, sentence])) > MOST_WIDTH * most / MOST_NOTES:
            break
        kept.append(sentence if width_of(sentence) <= MOST_WIDTH else _clipped(sentence))
    rest = [sentence for sentence in sentences if sentence not in kept]
    if not rest:
        return notes, []
    return replace(notes, items=[*kept, fill(_SEE, n=len(rest), title=annex_title)]), rest


def with_short_warnings(blocks: Sequence[Block], language: str) -> tuple[list[Block], list[Annex]]:
    body: list[Block] = []
    moved: list[str] = []
    for block in blocks:
        if isinstance(block, Notes) and block.tone == "warning":
            block, whole = summarised(block, language, ALL_NOTES)
            moved += whole
        body.append(block)
    return body, [Annex(ALL_NOTES, [Notes(moved, tone="info")])] if moved else []


def _printed_rows(block: Block) -> int:
    if isinstance(block, Table) and block.show == "all" and not block.form:
        return len(block.rows[: block.printed_rows])
    return 0


def with_short_tables(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """For print, which cannot turn a table's pages: the body, and an annex. A standard's form stays in place."""
    body: list[Block] = []
    moved: list[Block] = []
    for block in blocks:
        rows = _printed_rows(block)
        if isinstance(block, Table) and rows > MOST_ANNEXED_ROWS and not block.main:
            body.append(replace(block, show="screen"))
        elif isinstance(block, Table) and rows > MOST_ROWS:
            body.append(
                Paragraph(fill(_MOVED, table=block.title, n=len(block.rows), title=LONG_TABLES), small=True)
            )
            moved.append(block)
        else:
            body.append(block)
    return body, [Heading(LONG_TABLES, annex=True), *moved] if moved else []
