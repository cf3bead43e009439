"""Numbers, intervals and notes as a reader sees them."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from monitoring.methods.notes import Note
from monitoring.text import Text
from monitoring.wording import explain

Words = str | Text

MISSING = "—"
UNKNOWN = Text("unknown", "未知")
CI95 = Text("95% interval", "95% 置信区间")
YES, NO = Text("yes", "是"), Text("no", "否")
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def say(words: Words | Note | Mapping[str, Any], language: str) -> str:
    """Literal text as it is; a `Text`, a note or a note's JSON in the reader's language."""
    if isinstance(words, str):
        return words
    if isinstance(words, Text):
        return words.pick(language)
    if isinstance(words, Mapping) and "code" not in words:
        return Text(**words).pick(language)
    return explain(words, language)


def number(value: float | None, digits: int | None = None) -> str:
    """Rounded as a spreadsheet displays it, so that all formats agree. Thousands are grouped from 10,000.

    Without `digits`: six significant digits, but never fewer than the whole part.
    """
    if value is None:
        return MISSING
    exact = Decimal(f"{value:.15g}")
    places = max(0, 5 - exact.adjusted()) if digits is None else digits
    rounded = exact.quantize(Decimal(1).scaleb(-places), context=_ROUNDING)
    text = f"{abs(rounded):,f}" if abs(rounded) >= 10_000 else f"{abs(rounded):f}"
    if digits is None and "." in text:
        text = text.rstrip("0").rstrip(".")
    return f"−{text}" if rounded < 0 else text


def term(value: float | None, digits: int | None = None) -> str:
    """A number for a filled-in formula: in brackets when negative."""
    text = number(value, digits)
    return f"({text})" if text.startswith("−") else text


def interval(ends: Sequence[float | None] | None, language: str, digits: int | None = 2) -> str:
    """An interval that cannot be computed is "unknown", never 0."""
    if not ends or None in ends:
        return UNKNOWN.pick(language)
    return f"[{number(ends[0], digits)}, {number(ends[1], digits)}]"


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
