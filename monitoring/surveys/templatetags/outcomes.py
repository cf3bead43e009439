"""Effects drawn on labelled axes, and the words for vegetation's indicators and verdicts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django import template
from django.utils.html import format_html

from monitoring.calculations import outcome_sentences as sentences
from monitoring.calculations.schemas.vegetation import Measure
from monitoring.core.i18n import say
from monitoring.methods.notes import NoteJson
from monitoring.text import Text
from monitoring.wording.vegetation import AGAINST_REFERENCE

register = template.Library()
_BADGES = {"gain": "state-approved", "loss": "state-failed"}
_MARGIN = 7  # of the drawing's width, in percent
_MOST_STEPS = 4
_MOST_NAMES = 5


class Drawn(NamedTuple):
    """An effect, ready for its axis."""

    value: float
    ci95: Sequence[float] | None
    unit: str
    digits: int


def ticks_for(values: Iterable[float]) -> list[float]:
    """Round numbers that span 0 and all these values.

    >>> ticks_for([-3, 18])
    [-10.0, 0.0, 10.0, 20.0]
    """
    every = [0.0, *values]
    low, high = (min(every), max(every)) if any(every) else (-1.0, 1.0)
    least = (high - low) / _MOST_STEPS
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [count * step for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def shared_ticks(effects: Iterable[Mapping[str, Any]]) -> dict[str, list[float]]:
    """One scale for each indicator, so that a page's drawings can be compared. Soil is under ""."""
    values: dict[str, list[float]] = {}
    for effect in effects:
        values.setdefault(effect.get("indicator", ""), []).extend([_size(effect), *(effect["ci95"] or ())])
    return {indicator: ticks_for(own) for indicator, own in values.items()}


def _size(effect: Mapping[str, Any]) -> float:
    """Of a vegetation effect, a contrast or a soil estimate."""
    return float(next(effect[key] for key in ("effect", "difference", "value") if key in effect))


@register.filter
def drawn(effect: Mapping[str, Any]) -> Drawn:
    if unit := sentences.UNITS.get(effect.get("indicator", "")):
        return Drawn(_size(effect), effect["ci95"], say(unit.of_difference), unit.digits)
    return Drawn(_size(effect), effect["ci95"], "t C/hm²/a", 2)


@register.inclusion_tag("surveys/axis.html")
def axis(effect: Mapping[str, Any], scales: Mapping[str, list[float]], tone: str = "") -> dict[str, object]:
    ticks = scales[effect.get("indicator", "")]

    def place(value: float) -> str:
        return f"{_MARGIN + (100 - 2 * _MARGIN) * (value - ticks[0]) / (ticks[-1] - ticks[0]):.1f}%"

    return {
        "ticks": [(place(tick), f"{tick:zg}".replace("-", "−")) for tick in ticks],
        "zero": place(0),
        "centre": place(_size(effect)),
        "ends": [place(end) for end in effect["ci95"] or ()],
        "unit": drawn(effect).unit,
        "tone": tone,
        "of_change": "effect" in effect,
    }


@register.filter
def abridged(warning: NoteJson) -> NoteJson:
    """With long lists of names cut short. The report has them whole."""
    values = {
        key: [*value[:_MOST_NAMES], "…"] if isinstance(value, list) and len(value) > _MOST_NAMES else value
        for key, value in warning["values"].items()
    }
    return {"code": warning["code"], "values": values}


@register.filter
def indicator_label(measure: Measure) -> str:
    labels = (
        sentences.indicator_label(measure["indicator"], measure["basis"], each) for each in Text._fields
    )
    return say(Text(*labels))


@register.filter
def against_reference(verdict: str) -> str:
    return say(AGAINST_REFERENCE[verdict])


@register.simple_tag
def plant_verdict(name: str) -> str:
    badge = '<span class="state {}" data-plant-verdict="{}">{}</span>'
    return format_html(badge, _BADGES.get(name, ""), name, say(sentences.VERDICTS[name]))
