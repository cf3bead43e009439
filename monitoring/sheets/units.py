"""Headers and units, reduced to one spelling."""

import re
from collections.abc import Mapping
from functools import lru_cache

from monitoring.sheets.cells import plain

_WORDS = {
    "立方厘米": "cm3", "平方厘米": "cm2", "平方千米": "km2", "平方公里": "km2", "立方米": "m3",
    "平方米": "m2", "公顷": "hm2", "厘米": "cm", "公分": "cm", "毫米": "mm", "千米": "km", "米": "m",
    "毫克": "mg", "千克": "kg", "公斤": "kg", "克": "g", "吨": "t", "碳": "C", "每": "/", "度": "°",
    "年": "a", "天": "d", "毫升": "mL", "百分比": "%", "μ": "u", "˚": "°",
}  # fmt: skip
_WORD = re.compile("|".join(_WORDS))
_SYNONYMS = {
    "ha": "hm2", "yr": "a", "year": "a", "years": "a", "percent": "%", "pct": "%", "perc": "%", "permil": "‰", "deg": "°",
    "degree": "°", "degrees": "°", "cc": "cm3", "days": "d", "day": "d",
}  # fmt: skip
_FRACTIONS = ("1", "fraction", "proportion", "ratio", "比例", "小数", "g/g", "gC/g", "kg/kg")
# Where a header may hold no slash: g_kg, g.cm.3, g_per_m2.
_SPELT_OUT = re.compile(
    r"^[_.\s]*([km]?g|t)(?:[_.\s]+|[_.\s]*per[_.\s]*)(k?g|c?m|dm|hm|ha|cc|ml)(?:[_.\s]*([23])|[_.]1)?[_.\s]*$",
    re.I,
)
_CONTENTS = {"gC/kg": "g/kg", "mgC/g": "mg/g", "%C": "%", "g/100g": "%"}
_BASIS = re.compile(
    r"(?<=‰).*pdb\)?|^wt\.?\s*(?=%)|(?<=%)\s*\(?w/w\)?|(?<=°)\s*[NE]$"
    r"|^(?:vol\.?|v/v|体积)[\s,]*(?=%)|(?<=%)[\s,]*\(?(?:v/v|vol)\)?"
    r"|(?<=[g%1])[\s,]*(?:干?土|干重|干基|(?:dry )?soil|dry weight|dw)$",
    re.I,
)
_NEGATIVE_POWER = re.compile(r"[\s/]*(da|ha|yr|[hkcdm]?m|[km]?g|[a-z]+)-([1-3])", re.I)
_ONE_UNIT = (
    r"(?:万?(?:[kmunchd]?(?:g|m|l|mol|pa|w|j)[23]?|t|亩)(?:c|co2e?)?"
    r"|pp[mb]|[%‰°]|°c|[ashdk]|min|in|ft|lb|acre)"
)
_UNIT = re.compile(rf"{_ONE_UNIT}(?:/\d*{_ONE_UNIT})*")


def fold(text: str) -> str:
    """A header or a choice without its case, width, spacing and punctuation."""
    return re.sub(r"[^\w%‰+<>≥≤]|_", "", plain(text).casefold())


@lru_cache(maxsize=1024)
def normal_unit(text: str) -> str:
    """`g·kg⁻¹`, `(g kg-1)` and `克/千克` are all `g/kg`. Case is kept: Mg is not mg."""
    text = re.sub(r"^(?:单位|units?)\s*:", "", plain(text)[:80].strip("()[]【】 /,"), flags=re.I).strip()
    text = _BASIS.sub("", _WORD.sub(lambda word: _WORDS[word[0]], text))
    text = re.sub(r"per\s*mil(?:le)?", "‰", re.sub(r"[\^{}]", "", text), flags=re.I)
    text = _SPELT_OUT.sub(lambda unit: f"{unit[1]}/{unit[2]}{unit[3] or ''}", text)
    text = re.sub(r"/\s*\((.*)", lambda below: "/" + re.sub(r"[·•∙⋅*.\s]+", "/", below[1]), text)
    text = re.sub(r"[·•∙⋅*._()\[\]]", " ", text)
    text = _NEGATIVE_POWER.sub(lambda unit: f"/{unit[1]}{unit[2].strip('1')}", text)
    parts = re.sub(r"\s+", "", text).split("/")
    unit = "/".join(_SYNONYMS.get(part.lower(), part) for part in parts)
    return _CONTENTS.get(unit, unit)


def is_unit(text: str) -> bool:
    """Whether the text is a physical unit at all, whatever it measures."""
    return _UNIT.fullmatch(normal_unit(text).lower()) is not None


def find_unit(text: str, units: Mapping[str, float]) -> str | None:
    """Which of `units` the text spells. Case counts only where it tells two of them apart."""
    wanted = normal_unit(text)
    if wanted in _FRACTIONS and "0-1" in units:
        return "0-1"
    exact = [unit for unit in units if normal_unit(unit) == wanted]
    loose = [unit for unit in units if normal_unit(unit).lower() == wanted.lower()]
    loose = loose or [unit for unit in units if "/" in unit and fold(unit) == wanted.lower()]  # gcm3
    if exact:
        return exact[0]
    return loose[0] if len({units[unit] for unit in loose}) == 1 else None


def scaled(value: float, factor: float) -> float:
    """Convert without binary noise, so that 10.9 g/kg equals 1.09 % exactly."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
