"""Depths as field books keep them: bottoms or thicknesses alone, negative, with litter above and rock below."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import plain
from monitoring.sheets.numbers import split_range
from monitoring.sheets.spec import Column, Limits, Sheet
from monitoring.sheets.table import Row
from monitoring.text import Text

THICKNESS = Column(
    "thickness_cm",
    Text("Thickness", "土层厚度"),
    unit="cm",
    limits=Limits(0, 1000),
    other_units={"m": 100, "mm": 0.1},
    aliases=("厚度", "层厚", "layer thickness", "horizon thickness", "section thickness"),
)
LAYER_NUMBER = Column("layer_number", Text("Layer number", "土层序号"), "integer")

_LITTER = re.compile(r"(?:枯落物|凋落物|枯枝落叶)层?|litter(?: layer)?", re.I)
_ROCK = re.compile(r"基岩层?|R层?|(?:bed)?rock", re.I)
_OPEN = re.compile(r"[>≥]\s*\d[\d.]*\s*c?m?|\d[\d.]*(?:\s*-\s*\d[\d.]*)?\s*c?m?\s*(?:\+|以下|-)\s*c?m?", re.I)
_SIGNED = re.compile(r"([-+]\d[\d.]*)\s*(?:[-~至]|to)\s*(-?\d[\d.]*)\s*([a-z]*)", re.I)


class NoLayer(Enum):
    """What a depth cell may say instead of a number."""

    LITTER = "litter"
    ROCK = "rock"
    OPEN = "open"


def no_layer(text: str) -> NoLayer | None:
    text = plain(text)[:80]
    patterns = ((_LITTER, NoLayer.LITTER), (_ROCK, NoLayer.ROCK), (_OPEN, NoLayer.OPEN))
    return next((kind for pattern, kind in patterns if pattern.fullmatch(text)), None)


def depth_ends(text: str) -> tuple[str, str] | NoLayer:
    """As `split_range`, with signs: `-3-0` and `+3-0` both lie above the surface. Raises BadValue."""
    if kind := no_layer(text):
        return kind
    if signed := _SIGNED.fullmatch(plain(text)[:80]):
        return signed[1].replace("+", "-") + signed[3], signed[2] + signed[3]
    if downward := re.fullmatch(r"0\s*(?:[~至]|to)\s*(-\d[\d.]*\s*[a-z]*)", plain(text)[:80], re.I):
        return "0", downward[1]
    return split_range(text)


def _profiles(rows: Sequence[Row], sheet: Sheet, *more: str) -> list[list[Row]]:
    profiles: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        profiles[sheet.record_of(row.values), *map(row.values.get, more)].append(row)
    return list(profiles.values())


def _numbers(rows: Sequence[Row], key: str) -> list[float]:
    return [value for row in rows if isinstance(value := row.values.get(key), float)]


def _turn_downward(rows: Sequence[Row]) -> bool:
    """Where depths fall from top to bottom and go below 0, they are heights, with any litter positive."""
    bottoms = _numbers(rows, "bottom_cm")
    if not bottoms or min(bottoms) >= 0:
        return False
    ends = [(row.values.get("top_cm"), row.values.get("bottom_cm")) for row in rows]
    falls = [top > bottom for top, bottom in ends if isinstance(top, float) and isinstance(bottom, float)]
    if (2 * sum(falls) <= len(falls)) if falls else max(bottoms) > 0:
        return False
    for row in rows:
        for key in ("top_cm", "bottom_cm"):
            if isinstance(row.values.get(key), float):
                row.values[key] = 0.0 - row.values[key]
    return True


def _tops_from_bottoms(rows: Sequence[Row], sheet: Sheet) -> None:
    for profile in _profiles(rows, sheet):
        bottoms = sorted({bottom for bottom in _numbers(profile, "bottom_cm") if bottom > 0})
        tops = dict(zip(bottoms, [0.0, *bottoms], strict=False))
        for row in profile:
            row.values["top_cm"] = tops.get(row.values.get("bottom_cm", 0), 0.0)


def _stack(rows: Sequence[Row], sheet: Sheet, numbered: bool) -> None:
    """Layers lie in the order of their numbers, or else of their rows. Each parallel is stacked alone."""
    for profile in _profiles(rows, sheet, *(() if numbered else ("replicate",))):
        layers: dict[int, list[Row]] = defaultdict(list)
        for place, row in enumerate(profile):
            layers[(row.values.get(LAYER_NUMBER.key) or 0) if numbered else place].append(row)
        top = 0.0
        for _, parallels in sorted(layers.items()):
            for row in parallels:
                thickness = row.values.get(THICKNESS.key)
                if thickness is not None:
                    row.values.update(top_cm=top, bottom_cm=round(top + thickness, 9))
            top = parallels[0].values.get("bottom_cm", top)


def _derive(rows: Sequence[Row], sheet: Sheet, keys: set[str]) -> Iterator[Note]:
    if _turn_downward(rows):
        yield note("sheets.negative_depths")
    ends = keys & {"top_cm", "bottom_cm"}
    if len(ends) == 2:
        return
    if THICKNESS.key not in keys:
        if ends == {"bottom_cm"}:
            _tops_from_bottoms(rows, sheet)
            yield note("sheets.from_bottoms")
    elif not ends:
        _stack(rows, sheet, LAYER_NUMBER.key in keys)
        yield note("sheets.from_thicknesses")
    else:
        known, other, sign = ("top_cm", "bottom_cm", 1) if "top_cm" in ends else ("bottom_cm", "top_cm", -1)
        for row in rows:
            end, thickness = row.values.get(known), row.values.get(THICKNESS.key)
            if isinstance(end, float) and thickness is not None:
                row.values[other] = round(end + sign * thickness, 9)


def _kind(row: Row, sheet: Sheet) -> NoLayer | None:
    top, bottom = row.values.get("top_cm"), row.values.get("bottom_cm")
    if type(top) is not float or type(bottom) is not float:
        return next((end for end in (top, bottom) if isinstance(end, NoLayer)), None)
    if top < bottom <= 0:
        return NoLayer.LITTER
    if top == bottom > 0 and all(
        row.values.get(key) is None for keys in sheet.quantities[:2] for key in keys
    ):
        return NoLayer.OPEN
    return None


def _mark_bedrock(layers: Sequence[Row], others: dict[NoLayer, list[Row]], sheet: Sheet) -> None:
    """A profile ends on rock if a rock row lies right below its last layer, and not if soil of no known end does."""
    profiles = {sheet.record_of(rows[0].values): rows for rows in _profiles(layers, sheet)}
    for kind in (NoLayer.ROCK, NoLayer.OPEN):
        for row in others.get(kind, ()):
            own = profiles.get(sheet.record_of(row.values), [])
            top, bottom = row.values.get("top_cm"), row.values.get("bottom_cm")
            adjoins = not isinstance(top, float) or top == max(_numbers(own, "bottom_cm"), default=0)
            is_soil = kind is NoLayer.OPEN and NoLayer.OPEN in (top, bottom)
            for layer in own:
                if is_soil and layer.values.get("bedrock"):
                    layer.values["bedrock"] = False
                elif not is_soil and adjoins and (kind is NoLayer.ROCK or row.values.get("bedrock")):
                    layer.values["bedrock"] = True


def complete_depths(rows: list[Row], sheet: Sheet, keys: set[str]) -> tuple[list[Row], list[Note]]:
    """One worksheet's layers with both their ends, and without the rows that are no layer of soil."""
    notes = list(_derive(rows, sheet, keys))
    layers: list[Row] = []
    others: dict[NoLayer, list[Row]] = defaultdict(list)
    for row in rows:
        (others[kind] if (kind := _kind(row, sheet)) else layers).append(row)
    if others.keys() - {NoLayer.LITTER}:
        _mark_bedrock(layers, others, sheet)
    for kind, own in others.items():
        numbers = list(dict.fromkeys(row.number for row in own))
        notes.append(note(f"sheets.{kind.value}_rows", count=len(numbers), rows=numbers[:30]))
    return layers, notes
