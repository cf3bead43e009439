"""Numbers, intervals and notes as a reader sees them."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from monitoring.formatting import MISSING as MISSING
from monitoring.formatting import SMALLEST_P
from monitoring.formatting import UNKNOWN as UNKNOWN
from monitoring.formatting import interval as interval
from monitoring.formatting import number as number
from monitoring.formatting import p_statement as p_statement
from monitoring.methods.notes import Note
from monitoring.text import Text
from monitoring.wording import explain

Words = str | Text

CI95 = Text("95% interval", "95%置信区间")
YES, NO = Text("yes", "是"), Text("no", "否")


def say(words: Words | Note | Mapping[str, Any], language: str) -> str:
    """Literal text as it is; a `Text`, a note or a note's JSON in the reader's language."""
    if isinstance(words, str):
        return words
    if isinstance(words, Text):
        return words.pick(language)
    if isinstance(words, Mapping) and "code" not in words:
        return Text(**words).pick(language)
    return explain(words, language)


def term(value: float | None, digits: int | None = None) -> str:
    """A number for a filled-in formula: in brackets when negative."""
    text = number(value, digits)
    return f"({text})" if text.startswith("−") else text


def p_cell(p: float | None) -> float | str | None:
    """For a column with `digits=3`, where a small p would show as 0."""
    return f"< {SMALLEST_P}" if p is not None and p < SMALLEST_P else p


def fill(template: Text, **values: Any) -> Text:
    """`str.format` in both languages. A value may itself be a `Text` or a note."""

    def one(language: str) -> str:
        spoken = {
            k: say(v, language) if isinstance(v, Text | Note | Mapping) else v for k, v in values.items()
        }
        return template.pick(language).format(**spoken)

    return Text(one("en"), one("zh"))


def listed(items: Iterable[Words], language: str) -> str:
    return Text(", ", "、").pick(language).join(say(item, language) for item in items)


def between(start: object, end: object) -> Text:
    """A period, from two dates or years."""
    return Text(str(start), str(start)) if start == end else Text(f"{start} to {end}", f"{start} 至 {end}")


def width_of(text: str) -> int:
    """In Latin characters: a Chinese one counts twice."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)
