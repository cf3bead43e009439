"""Numbers, depth ranges and coordinates as people type them."""

import math
import re
from typing import NamedTuple

from monitoring.sheets.cells import BadValue, plain

_QUANTITY = re.compile(
    r"([-+]?) ?((?:\d|[.,]\d)(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)([eE][-+]?\d+)?\s*(.*)", re.S | re.A
)
_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?")
_COMMA = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?")
_CENSORED = re.compile(r"[<>≤≥≦≧]|小于|大于|低于|未检出|痕量|(?:n\.?d\.?|bdl|lod|loq|trace)$|[\d.]+L$", re.I)
_RANGE = re.compile(r"(\d[\d.,]*)\s*([^\d\s~-]*?)\s*(?:-+|~|至|到|to)\s*(\d[\d.,]*)\s*(\D*)", re.I)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+]?){_PART}\s*(?:[°度d:\s]\s*(?:{_PART}\s*(?:['′’分m:\s]\s*(?:{_PART}\s*(?:[\"”秒]|′′|''|’’)?)?)?)?)?"
)
_HEMISPHERES = {"N": "北纬", "S": "南纬", "E": "东经", "W": "西经"}


class Quantity(NamedTuple):
    """A typed number under each decimal mark, None where that mark cannot explain it, and its unit."""

    point: float | None
    comma: float | None
    unit: str


def parse_quantity(text: str) -> Quantity:
    """`1,5 g` has only a comma reading; `1,234` has two that differ. Raises BadValue."""
    if re.search(r"[\d\s][⁰¹²³⁴-⁹¼-¾⅐-⅞①-⑳]|^[①-⑳]", text):  # narrowing would make 102 of 10²
        raise BadValue("not_a_number")
    text = plain(text).replace("。", ".")
    if _CENSORED.match(text):
        raise BadValue("censored")
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise BadValue("infinite" if re.fullmatch(r"[-+]?(inf(inity)?|∞)", text, re.I) else "not_a_number")
    sign, digits, exponent, unit = match.groups("")
    if re.search(r"^\d{4,}[ '’]|^0[ '’]", digits):
        raise BadValue("not_a_number")
    digits = re.sub(r"[ '’]", "", digits)
    point = float(sign + digits.replace(",", "") + exponent) if _POINT.fullmatch(digits) else None
    comma = None
    if _COMMA.fullmatch(digits):
        comma = float(sign + digits.replace(".", "").replace(",", ".") + exponent)
    if point is None and comma is None:
        raise BadValue("not_a_number")
    if not math.isfinite(point or comma or 0):
        raise BadValue("infinite")
    return Quantity(point, comma, unit)


def parse_number(text: str, decimal: str = ".") -> float:
    """A bare number in a file whose decimal mark is known. Raises BadValue."""
    point, comma, unit = parse_quantity(text)
    value = comma if decimal == "," else point
    if value is None or unit:
        raise BadValue("not_a_number")
    return value


def split_range(text: str) -> tuple[str, str]:
    """`0～10cm` → ("0cm", "10cm"). Raises BadValue."""
    match = _RANGE.fullmatch(plain(text)[:80].strip("()[]"))
    if not match:
        raise BadValue("not_a_range")
    top, top_unit, bottom, unit = match.groups()
    return top + (top_unit or unit), bottom + unit


def parse_coordinate(text: str, axis: str = "") -> float:
    """Decimal degrees from `43.55`, `43°33′04″N`, `北纬43度33分` or `43 33 04`. Raises BadValue.

    With `axis` "latitude" or "longitude", the other axis's hemisphere is refused.
    """
    text = plain(text.replace("º", "°").replace("˚", "°"))[:80]
    side = ""
    for letter, word in _HEMISPHERES.items():
        rest = re.sub(rf"^(?:{letter}|{word})\s*|\s*(?:{letter}|{word})$", "", text, count=1, flags=re.I)
        if rest != text:
            side, text = letter, rest
            break
    match = _ANGLE.fullmatch(text)
    if not match or (side and match[1] == "-") or (side == "S" and "m" in text):
        raise BadValue("not_a_coordinate")
    if side and side in {"latitude": "EW", "longitude": "NS"}.get(axis, ""):
        raise BadValue("wrong_axis")
    parts = [float(part.replace(",", ".")) for part in match.groups()[1:] if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise BadValue("not_a_coordinate")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    if len(parts) > 1:
        degrees = round(degrees, 9)
    return -degrees if match[1] == "-" or side in ("S", "W") else degrees
