"""Which quantity a header names, and in which unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from monitoring.sheets.cells import is_missing, plain
from monitoring.sheets.depths import LAYER_NUMBER, THICKNESS
from monitoring.sheets.labels import Labels, parallel_splits, split_depth, split_year
from monitoring.sheets.options import ReadOptions
from monitoring.sheets.spec import Column, Sheet
from monitoring.sheets.table import letter, refuse
from monitoring.sheets.units import find_unit, fold, is_unit
from monitoring.text import Text

DEPTH_RANGE = Text("Depth range", "土层深度")
_DEPTH_NAMES = (
    *DEPTH_RANGE, "土层", "深度", "层次", "采样深度", "取样深度", "土壤深度", "土层范围", "深度范围", "depth",
    "采样层次", "取样层次", "土壤层次", "layer", "soil depth", "soil layer", "sampling depth", "depth interval",
    "观测层次", "depth range", "sample depth", "depth increment",
)  # fmt: skip
_LONGEST = 120
_ASIDE = re.compile(r"[(\[【]\s*(?:必填|选填|可选|required|optional)\s*[)\]】]|^\*|\*$", re.I)
_UNIT_LABELS = ("单位", "unit", "units", "无量纲")
# When two headers name one column, the lower rank is read.
STATED, OWN, ALIAS, REWORDED, STAND_IN, VAGUE, UNLIKE = range(-1, 6)
# Wordings of a folded header that name the same thing.
_SAME = (
    (re.compile(r"(?<=.)时间$"), "日期"),
    (re.compile(r"^date(?:of)?(.+)"), r"\1date"),
    (re.compile(r"凋落物"), "枯落物"),
    (re.compile(r"取样"), "采样"),
    (re.compile(r"^>2mm(?=砾石|石砾)|(?<=砾石|石砾)>2mm"), ""),
    (re.compile(r"^(.*?)(?:δ|d|delta)?13c(?:值|v?pdb)?(.*)"), r"\1\2δ13c"),
)
_AROUND_QUANTITY = re.compile(
    r"^(?:土壤|soil|[ωw](?=[\u4e00-\u9fff]))|(?:含量|浓度|平?均值|content|concentration|mean)$"
)
_IN_GROUP = re.compile(r"(?:[A-Za-z_]\w*[/:-])+([A-Za-z_]\w*)", re.A)  # a form's field, after its groups
_PERCENT = re.compile(r"^(?:%|(?:percent(?:age)?|perc|pct)(?![a-z]))[\s_.]*", re.I)
_AFTER_CODE = re.compile(r"(?<=.)(?:编号|编码|代码|代号|号|id|no|number|code)$")


@dataclass(frozen=True)
class Meaning:
    column: Column
    name: Text
    keys: tuple[str, ...]
    rank: int = OWN
    factor: float = 1.0
    implied_unit: str = ""  # by a header such as soc_g_kg
    unit: str = ""  # as written beside the name
    labels: Labels = Labels()  # noqa: RUF009


class Header(NamedTuple):
    text: str
    meaning: Meaning | None


def units_of(column: Column) -> dict[str, float]:
    return {column.unit: 1.0, **column.other_units} if column.unit else dict(column.other_units)


def readable(sheet: Sheet) -> Sheet:
    """With the columns that only help to work out others. A profile's rules wait until its depths are known."""
    columns = [*sheet.columns, *(helper for column in sheet.columns for helper in column.net_of)]
    if not sheet.is_profile:
        return replace(sheet, columns=tuple(columns))
    columns = [replace(c, limits=None) if c.key in (sheet.depth_range or ()) else c for c in columns]
    return replace(sheet, columns=(*columns, THICKNESS, LAYER_NUMBER), checks=())


def is_measure(column: Column) -> bool:
    """Whether the column holds what was measured, rather than where or when."""
    placing = ("top_cm", "bottom_cm", THICKNESS.key, "latitude", "longitude", "accuracy_m", "elevation_m")
    return column.kind == "number" and column.key not in placing


def _reworded(folded: str) -> str:
    for pattern, same in _SAME:
        folded = pattern.sub(same, folded)
    return folded


def _is_unlike(meaning: Meaning | None, text: str) -> bool:
    return bool(meaning and meaning.column.unlike and re.search(meaning.column.unlike, plain(text), re.I))


def _bracketed(text: str) -> bool:
    return re.fullmatch(r"/?\s*[(\[【].*[)\]】]", text, re.S) is not None


def is_unit_cell(text: str) -> bool:
    """Whether a cell could belong to a row of units."""
    bare = plain(text).strip("()[] ")
    return (
        is_unit(text)
        or is_placeholder(text)
        or _bracketed(plain(text))
        or re.fullmatch(r"(?:[ymd]{1,4}|[年月日])(?:[-/.]?(?:[ymd]{1,4}|[年月日]))+", bare, re.I) is not None
    )


def is_placeholder(text: str) -> bool:
    return is_missing(plain(text).strip("()[] ")) or fold(text) in _UNIT_LABELS


class Vocabulary:
    """Every header that a sheet knows, with what the user has said about others."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet = sheet = readable(sheet)
        self.targets = [*sheet.by_key, *(["depth"] if sheet.depth_range else [])]
        self.names: dict[str, Meaning] = {}
        for name, meaning in sorted(self._entries(sheet), key=lambda entry: entry[1].rank):
            self.names.setdefault(fold(name), meaning)
        self.reworded: dict[str, Meaning] = {}
        for name, meaning in self.names.items():
            if not meaning.implied_unit:
                self.reworded.setdefault(_reworded(name), replace(meaning, rank=max(meaning.rank, REWORDED)))
        self.stated = {
            name.upper() if name.startswith("@") else fold(name) or name: target
            for name, target in options.columns.items()
        }
        self._found: dict[str, Meaning | None] = {}

    @staticmethod
    def _entries(sheet: Sheet) -> Iterator[tuple[str, Meaning]]:
        for column in sheet.columns:
            own = Meaning(column, column.name, (column.key,))
            # A key such as `latitude` spells no unit; `soc_percent` does.
            spelt = column.unit_required or fold(column.key) != fold(column.name.en)
            yield column.key, replace(own, implied_unit=column.unit if spelt else "")
            yield from ((header, replace(own, implied_unit=unit)) for header, unit in column.headers.items())
        for column in sheet.columns:
            own = Meaning(column, column.name, (column.key,))
            yield from ((name, own) for name in column.name)
            yield from ((name, replace(own, rank=ALIAS)) for name in column.aliases)
            yield from ((name, replace(own, rank=VAGUE)) for name in column.vague)
            suffix = fold(column.unit.replace("%", "percent"))
            if (
                suffix
                and column.key.count("_")
                and fold(column.key).endswith(suffix)
                and fold(column.key) != suffix
            ):
                yield fold(column.key).removesuffix(suffix), replace(own, rank=ALIAS)
            for other in column.alternatives:
                stand_in = replace(own, name=other.name, rank=STAND_IN, factor=other.factor)
                yield from ((name, stand_in) for name in (*other.name, *other.aliases))
                yield from ((name, replace(stand_in, implied_unit=u)) for name, u in other.headers.items())
        if sheet.depth_range:
            both = Meaning(sheet[sheet.depth_range[0]], DEPTH_RANGE, sheet.depth_range, STAND_IN)
            yield from ((name, both) for name in _DEPTH_NAMES)

    def find(self, header: str) -> Meaning | None:
        if header not in self._found:
            text = _ASIDE.sub("", plain(header)).strip()
            self._found[header] = self._find(text) if 0 < len(text) <= _LONGEST else None
        return self._found[header]

    def _named(self, name: str) -> Meaning | None:
        folded = fold(name)
        if meaning := self.names.get(folded) or self.reworded.get(_reworded(folded)):
            return meaning
        meaning = self.reworded.get(_reworded(_AROUND_QUANTITY.sub("", folded)))
        if meaning and meaning.column.kind == "number":
            return meaning
        meaning = self.reworded.get(_reworded(_AFTER_CODE.sub("", folded)))
        return meaning if meaning and meaning.column.kind == "text" and meaning.column.required else None

    def _find(self, text: str) -> Meaning | None:
        if whole := self._named(text):
            return whole
        meaning = self.find(rest) if (rest := _PERCENT.sub("", text)) != text else None
        if meaning and meaning.column.unit and not meaning.unit:
            return replace(meaning, unit="%")
        field = _IN_GROUP.fullmatch(text)
        meaning = self.names.get(fold(field[1])) if field else None
        if field and meaning and field[1] in (*meaning.keys, *meaning.column.headers):
            return replace(meaning, rank=REWORDED)
        for cut in range(len(text) - 1, 0, -1):
            name, rest = text[:cut].rstrip(), text[cut:].strip()
            if name[-1] in "([【/" or not (meaning := self._named(name)):
                continue
            if not name.isascii() or not (text[cut - 1] + text[cut]).isalnum() or not rest.isascii():
                again = self.find(rest.strip("/ "))  # the same name in the other language
                if again and (again.keys, again.factor) == (meaning.keys, meaning.factor):
                    return again if again.unit or again.implied_unit else meaning
            elif not is_unit(rest) or len(rest) == 1:
                continue
            numeric = meaning.column.kind in ("number", "integer")
            if _bracketed(rest) or (numeric and is_unit(rest)) or (numeric and self._own_unit(meaning, rest)):
                return replace(meaning, unit=rest if numeric and not is_placeholder(rest) else "")
        return None

    @staticmethod
    def _own_unit(meaning: Meaning, text: str) -> bool:
        units = (meaning.column.unit, *meaning.column.other_units)
        return bool(fold(text)) and any(fold(text) == fold(unit) for unit in units)

    def _measure(self, text: str) -> Meaning | None:
        meaning = self.find(text)
        if not meaning or not is_measure(meaning.column):
            return None
        return meaning if not meaning.unit or is_unit(meaning.unit) else None

    def _labelled(self, text: str, context: str = "") -> Meaning | None:
        """One of several columns of a quantity: `SOC 0-10 cm`, `盖度2020`, `有机碳2`.

        If the header is only a depth or a year, `context` may name the quantity.
        """
        if not self.sheet.is_visit or len(text) > _LONGEST or not any(map(str.isdigit, text)):
            return None
        year, rest = split_year(text)
        depth, rest = split_depth(rest)
        if year or depth:
            named = rest if rest and not is_unit(rest) else f"{context} {rest}".strip()
            meaning = self._measure(named)
            if meaning and (not depth or self.sheet.depth_range or meaning.column.by_depth):
                return replace(meaning, labels=Labels(year, depth))
        if "replicate" in self.sheet.by_key and not self._measure(rest):
            for number, name in parallel_splits(rest):
                if meaning := self._measure(name):
                    return replace(meaning, labels=Labels(year, depth, number))
        return None

    def target(self, name: str) -> Meaning:
        """What the user says that a column is. Raises SheetErrors."""
        meaning = self._labelled(name) or self.find(name) or self.find(name.split(",")[0])
        if meaning is None:
            raise refuse("unknown_target", target=name, keys=sorted(self.targets))
        return replace(meaning, rank=STATED)

    def pieces(self, target: str) -> list[Meaning | None]:
        """What a pattern such as `site-point-depth` takes from a code, where `*` is skipped. Else empty."""
        names = target.split("-")
        if len(names) < 2 or not all(name == "*" or name in self.targets for name in names):
            return []
        return [None if name == "*" else self.target(name) for name in names]

    def header(self, parts: Sequence[str], group: str = "", position: int = -1, context: str = "") -> Header:
        """Read the cells stacked over one column. `group` is a heading to the left that may span it."""
        text = " ".join(parts)
        names = [part for part in parts if not is_placeholder(part)]
        unit = names.pop() if len(names) > 1 and is_unit_cell(names[-1]) and not self.find(names[-1]) else ""
        meaning = self._stacked([group, *names]) if group and len(names) == 1 else None
        if meaning and meaning.unit and not find_unit(meaning.unit, units_of(meaning.column)):
            meaning = None  # the heading ended before this column
        meaning = meaning or self._stacked(names)
        if not meaning or (meaning.unit and not is_unit(meaning.unit)) or len(names) > 1 or group:
            whole = " ".join([group, *names]).strip()
            if labelled := self._labelled(whole, context):
                meaning, text = labelled, f"{group} {text}".strip()
        if meaning and meaning.column.foreign and re.search(meaning.column.foreign, f"{group} {text}", re.I):
            meaning = None
        for said in (
            f"@{letter(position)}" if position >= 0 else "",
            *(fold(s) or s for s in (text, *names[-1:])),
        ):
            if (target := self.stated.get(said)) is not None:
                return Header(text, meaning if self.pieces(target) else self._mapped(target, text, unit))
        if not meaning and len(names) > 1 and _is_unlike(above := self.find(names[-2]), names[-1]):
            meaning = above
        if meaning and _is_unlike(meaning, f"{group} {text}"):
            return Header(text, replace(meaning, rank=UNLIKE))
        if meaning and unit and meaning.column.kind in ("number", "integer"):
            meaning = replace(meaning, unit=unit, implied_unit=meaning.implied_unit or meaning.unit)
        if (
            meaning
            and meaning.unit
            and meaning.column.unit
            and not find_unit(meaning.unit, units_of(meaning.column))
        ):
            meaning = replace(meaning, rank=max(meaning.rank, VAGUE))  # such as a stock beside the content
        return Header(text, meaning)

    def _mapped(self, target: str, text: str, unit: str) -> Meaning | None:
        if not target:
            return None
        meaning = self.target(target)
        written = unit or trailing_unit(text) or ("%" if _PERCENT.match(plain(text)) or "%" in text else "")
        if written and meaning.column.kind in ("number", "integer"):
            return replace(meaning, unit=written, implied_unit="")
        return meaning

    def _stacked(self, names: Sequence[str]) -> Meaning | None:
        if len(names) < 2:
            return self.find(names[0]) if names else None
        upper, lower = names[-2:]
        unit = trailing_unit(upper)
        stem = plain(upper).removesuffix(unit)
        for candidate in (stem + lower, lower + stem, lower):
            if meaning := self.find(candidate):
                if unit and not meaning.unit and meaning.column.unit:
                    return replace(meaning, unit=unit)
                above = self.find(upper)
                bilingual = (
                    above and above.keys == meaning.keys and not (meaning.unit or meaning.implied_unit)
                )
                return above if bilingual and above and above.implied_unit else meaning
        return None


def trailing_unit(header: str) -> str:
    """The unit at the end of a header whose name is unknown: `C (g/kg)` → `(g/kg)`."""
    text = plain(header)[-_LONGEST:]
    for match in re.finditer(r"[(\[【/_,\s%‰]|(?<=[\u4e00-\u9fff])[a-zA-Z]", text):
        rest = text[match.start() :]
        if match.start() and is_unit(rest) and (len(rest.strip("_, ")) > 1 or rest.strip("_, ") in "%‰m"):
            return rest
    return ""
