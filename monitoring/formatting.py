"""Numbers and intervals in the one style of pages, reports and messages."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from monitoring.text import Text

MISSING = "—"
UNKNOWN = Text("unknown", "未知")
SMALLEST_P = 0.001
_RANGE = Text("{} to {}", "{}～{}")
_YEARS = range(1900, 2101)
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def number(value: float | None, digits: int | None = None) -> str:
    """Rounded as a spreadsheet displays it, so that all formats agree: −1,854.1.

    Without `digits`: six significant digits, but never fewer than the whole part; and an integer that can be a
    year has no comma.
    """
    if value is None:
        return MISSING
    if digits is None and isinstance(value, int) and value in _YEARS:
        return str(int(value))
    exact = Decimal(f"{value:.15g}")
    if not exact.is_finite():
        return MISSING
    places = max(0, 5 - exact.adjusted()) if digits is None else digits
    rounded = exact.quantize(Decimal(1).scaleb(-places), context=_ROUNDING)
    text = f"{abs(rounded):,f}"
    if digits is None and "." in text:
        text = text.rstrip("0").rstrip(".")
    return f"−{text}" if rounded < 0 else text


def interval(ends: Sequence[float | None] | None, language: str | None, digits: int | None = 2) -> str:
    """−0.12～0.35, or −0.12 to 0.35. An interval that cannot be computed is "unknown", never 0."""
    if not ends or None in ends:
        return UNKNOWN.pick(language)
    return _RANGE.pick(language).format(number(ends[0], digits), number(ends[1], digits))


def p_statement(p: float) -> str:
    """For a sentence: "p = 0.023" or "p < 0.001"."""
    return f"p < {SMALLEST_P}" if p < SMALLEST_P else f"p = {number(p, 3)}"
