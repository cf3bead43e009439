"""Verdict badges, and intervals drawn against zero."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.ui import display
from monitoring.sheets.layouts.sites import SITES
from monitoring.wording.surveys import VERDICTS

register = template.Library()
_BADGES = {"gain": "state-approved", "loss": "state-failed"}
_MARGIN = 3  # of the drawing's width, in percent


@register.simple_tag
def verdict(name: str, artefact: bool = False) -> str:
    badge = format_html(
        '<span class="state {}" data-verdict="{}">{}</span>', _BADGES.get(name, ""), name, say(VERDICTS[name])
    )
    if artefact:
        return format_html('{} <span class="state state-stale">{}</span>', badge, _("Bulk-density artefact"))
    return badge


@register.filter
def activity_name(name: str) -> str:
    return display.text(name, SITES["activity"])


@register.filter
def signed(value: float, digits: int = 2) -> str:
    return f"{value:+z,.{digits}f}".replace("-", "−")


def scale_of(estimates: Iterable[Mapping[str, Any]]) -> tuple[float, float]:
    """A range that holds 0 and every value and interval, so that several drawings can be compared."""
    values = [0.0, *(value for each in estimates for value in (each["value"], *(each["ci95"] or ())))]
    return (min(values), max(values)) if any(values) else (-1.0, 1.0)


@register.inclusion_tag("surveys/whisker.html")
def whisker(estimate: Mapping[str, Any], scale: tuple[float, float], tone: str = "") -> dict[str, Any]:
    def place(value: float) -> str:
        return f"{_MARGIN + (100 - 2 * _MARGIN) * (value - scale[0]) / (scale[1] - scale[0]):.1f}%"

    ends = [place(end) for end in estimate["ci95"] or ()]
    return {"zero": place(0), "centre": place(estimate["value"]), "ends": ends, "tone": tone}
