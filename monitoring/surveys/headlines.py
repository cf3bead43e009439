"""The figures of survey results that a proposed correction shows before and after."""

from collections.abc import Callable, Iterator
from typing import Any

from monitoring.core.computation.results import Figure
from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from monitoring.wording.surveys import OUTCOMES, VERDICTS

DENSITY = Text("Soil carbon density", "土壤碳密度")
FIXED_DEPTH_RATE = Text("Rate at fixed depth", "固定深度法固碳速率")
EQUAL_MASS_RATE = Text("Rate at equal soil mass", "等质量法固碳速率")
EFFECT = Text("Restoration effect", "修复效应")
RATE_UNIT = "t C/hm²/a"


def _stocks(data: Any) -> Iterator[Figure]:
    for site in data["sites"]:
        place = f"{site['site']} · {site['year']}"
        for pool, estimate in site["pools"].items():
            name = DENSITY if pool == "soil" else POOL_NAMES.get(pool)
            if estimate and name:
                yield Figure(place, name, estimate["value"], "t C/hm²")


def _rates(data: Any) -> Iterator[Figure]:
    for site in data["sites"]:
        if soil := site["soil"]:
            place = f"{site['site']} · {site['from_year']}–{site['to_year']}"
            yield Figure(place, FIXED_DEPTH_RATE, soil["fixed_depth"]["rate"]["value"], RATE_UNIT)
            verdict = VERDICTS[soil["verdict"]]
            yield Figure(place, EQUAL_MASS_RATE, soil["equal_mass"]["rate"]["value"], RATE_UNIT, verdict)


def _effects(data: Any) -> Iterator[Figure]:
    for link in data["links"]:
        place = f"{link['site']} / {link['reference']} · {link['from_year']}–{link['to_year']}"
        yield Figure(place, EFFECT, link["effect"]["value"], RATE_UNIT, OUTCOMES[link["verdict"]])


HEADLINES: dict[str, Callable[[Any], Iterator[Figure]]] = {
    "soil_stock": _stocks,
    "soil_change": _rates,
    "restoration": _effects,
}
