"""Raw cells, and what every kind of column needs from them.

A cell is None, text, a number, a bool, a date or a time, or one of the classes here.
"""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime, time
from functools import lru_cache
from typing import Any

from monitoring.methods.notes import note

Cell = Any


class BadValue(ValueError):
    """A cell that does not give the value its column needs."""

    def __init__(self, name: str, /, **values: Any) -> None:
        super().__init__(name)
        self.note = note(f"sheets.{name}", **values)


class Percent(float):
    """A number that its workbook shows as a percentage: 0.0114 reads 1.14%."""


class Padded(float):
    """A whole number that its workbook shows with leading zeros."""

    digits = 0


class Verbatim(str):
    """Text marked as text with a leading apostrophe. It is never a missing code or a remark."""


class Spanned(str):
    """What a merged cell shows in the columns after its first."""


@dataclass(frozen=True)
class Unreadable:
    """A formula's error, or a formula that was never calculated."""

    reason: str
    text: str


_MISSING = frozenset(
    {
        "",
        "/",
        "\\",
        "-",
        "--",
        "---",
        ".",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "缺",
        "缺测",
        "缺失",
        "未测",
    }
)
_MISSING_NUMBER = re.compile(r"-9999(?:9|[.,]0*|[.,]9+)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"))
_PLAIN = {**dict.fromkeys(map(ord, "−–—―‐‑‒﹣"), "-"), **dict.fromkeys(map(ord, "〜∼"), "~"), **_INVISIBLE}
# In text only letters, digits and the joiners of codes are narrowed: Chinese punctuation stays.
_NARROW: dict[int, Any] = {
    **{ord(c) + 0xFEE0: c for c in map(chr, range(0x21, 0x7F)) if c.isalnum() or c in "-_."},
    **dict.fromkeys(map(ord, "\u00a0\u202f"), " "),
    **dict.fromkeys(map(ord, "\u200b\ufeff\x00")),
}
_SUMS = re.compile(
    r"(?:合\s*计|小\s*计|总\s*计|平\s*均[值数]?|均值|标准(?:偏?差|误差?)|变异系数|最[大小]值"
    r"|(?:sub|grand )?totals?|sum|mean|average|standard (?:deviation|error))[:：]?",
    re.I,
)
_SIGNED = re.compile(
    r"#\s|(?:(?:记录|填表|填报|制表|审核|校核|复核|校对|批准|测定|检测|分析|采样|调查|负责)"
    r"(?:人员?|者|员|单位|日期)?"
    r"(?:签[名字])?|签[名字]|备注|说明|注\d?|日期|(?:数据|资料)?来源|notes?|source|signature|signed|date"
    r"|(?:recorded|checked|prepared|approved|reviewed|measured|exported|generated|signed) (?:by|on))\s*[:：]"
    r"|(?:记录|填表|填报|制表|审核|校核|复核|校对|批准|测定|检测|化验|分析|采样|调查|负责)人"
    r"|[(（]?(?:盖章|签章|公章)|(?:检测|分析|测定)(?:方法|依据)$|检出限$|以下空白"
    r"|(?:recorded|checked|prepared|approved|reviewed) by\b",
    re.I,
)


def plain(text: str) -> str:
    """Full-width forms, superscripts, dashes and odd spaces as ASCII; trimmed."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    return text.strip()


@lru_cache(maxsize=16384)  # each new site is compared with all of its programme's
def bare_code(code: str) -> str:
    """Without its case, width and spaces. Punctuation stays: 1-12 is not 11-2."""
    return "".join(plain(code).casefold().split())


def is_missing(cell: Cell) -> bool:
    """Empty, or one of the usual codes for no value."""
    if isinstance(cell, str):
        text = plain(cell).lower()
        return text in _MISSING or _MISSING_NUMBER.fullmatch(text) is not None
    return cell is None or (isinstance(cell, int | float) and (cell in (-9999, -99999) or cell != cell))


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_sum_label(text: str) -> bool:
    return _SUMS.fullmatch(text.strip()) is not None


def is_ditto(text: str) -> bool:
    return text.strip().lower() in ("同上", "同前", "〃", '"', "”", "″", "ditto")


def is_signature(text: str) -> bool:
    return _SIGNED.match(text.strip()) is not None


def shown(cell: Cell) -> str:
    """The cell about as the user sees it."""
    if cell is None:
        return ""
    if isinstance(cell, Unreadable):
        return cell.text
    if isinstance(cell, Percent):
        return f"{cell * 100:.15g}%"
    if isinstance(cell, Padded):
        return f"{cell:0{cell.digits}.0f}"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return str(cell).strip()


def tidy(text: str) -> str:
    return text.translate(_NARROW).strip()


def needs_apostrophe(text: str) -> bool:
    """Whether a spreadsheet would run this text, or the reader would not give it back as it is."""
    return bool(text) and (
        text[0] in "=+-@'#＝＋＠"
        or tidy(text) != text
        or is_missing(text)
        or is_sum_label(text)
        or is_signature(text)
        or is_ditto(text)
    )


def parse_text(cell: Cell) -> str | None:
    if isinstance(cell, Verbatim):
        return str(cell)
    return None if is_missing(cell) else tidy(shown(cell)) or None
