"""Emissions of livestock, fertiliser, fire and fuel, with and without the project.

The defaults are IPCC 2019 Tier 1 values for Asia, read from FAO's EX-ACT and two other secondary sources.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from monitoring.methods.notes import Refusal, note

Climate = Literal["dry", "wet"]
End = Literal["low", "high"]

GWP_CH4, GWP_N2O = 28, 265
CO2E_PER_N2O_N = 44 / 28 * GWP_N2O
DUNG_CH4_G_KG = 0.6
LEACHED_N2O_SHARE = 0.011
VOLATILISED = {"synthetic_n_t": 0.11, "organic_n_t": 0.21}
DUNG_VOLATILISED = 0.21

ANIMALS = ("sheep", "goats", "cattle", "dairy_cattle", "horses", "yak", "camels")
FUELS = {"diesel_l": 0.002886, "petrol_l": 0.002810}
FIRE = "fire_kg"
OF_ANIMALS = ("enteric", "weight", "nitrogen", "solids", "ef3")
OF_CLIMATE = ("ef4", "leached")
# The factors that each item's emission takes.
NEEDED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(ANIMALS, (*OF_ANIMALS, *OF_CLIMATE)),
    **dict.fromkeys(VOLATILISED, ("ef1", *OF_CLIMATE)),
    FIRE: ("fire_ch4", "fire_n2o"),
    **dict.fromkeys(FUELS, ("fuel",)),
}
_ANIMALS = {
    "sheep": (5, 31, 0.32, 8.3, 0.003),
    "goats": (5, 24, 0.34, 10.4, 0.003),
    "cattle": (54, 299, 0.38, 9.8, 0.002),
    "dairy_cattle": (78, 386, 0.44, 9.0, 0.002),
    "horses": (18, 238, 0.46, 7.2, 0.003),
}
_DRY = {"ef1": 0.005, "ef4": 0.005, "leached": 0.0, "fire_ch4": 2.3, "fire_n2o": 0.21}
_WET = {"ef4": 0.014, "leached": 0.24}
_WET_OF_ITEMS = {
    "cattle": {"ef3": 0.006},
    "dairy_cattle": {"ef3": 0.006},
    "synthetic_n_t": {"ef1": 0.016},
    "organic_n_t": {"ef1": 0.006},
}


@dataclass(frozen=True)
class OwnFactor:
    """A factor that replaces the default. Without a range, `low` and `high` are equal."""

    item: str | None  # None: every item that takes this factor and has none of its own
    factor: str
    low: float
    high: float


def default_factors(item: str, climate: Climate) -> dict[str, float]:
    """The item's factors that have a default, in the units that `emission_per_unit` gives.

    Rule: a wet climate raises EF1, EF4, the leached share and the cattle's EF3. Yak and camels have no
    defaults of their own.

    Source: IPCC 2019 Refinement, vol. 4, Tier 1 for Asia, read from secondary sources. The fuels' are those
    of VM0042 v2.2.

    Args:
        item: a key of `NEEDED`.
        climate: "dry" or "wet", as the IPCC divides them.
    """
    known = _DRY | dict(zip(OF_ANIMALS, _ANIMALS.get(item, ()), strict=False))
    if item in FUELS:
        known["fuel"] = FUELS[item]
    if climate == "wet":
        known |= _WET | _WET_OF_ITEMS.get(item, {})
    return {name: float(known[name]) for name in NEEDED[item] if name in known}


def replacing(item: str, own: Sequence[OwnFactor]) -> dict[str, int]:
    """For each of the item's factors that is replaced, the position in `own` of what replaces it.

    Rule: a factor given for this item comes before one given for every item.

    Source: this application's order for the project's own factors of VM0042 v2.2 §8.6.3.

    Args:
        item: a key of `NEEDED`.
        own: the project's factors, in the units that `emission_per_unit` gives.
    """
    return {
        factor.factor: index
        for wanted in (None, item)
        for index, factor in enumerate(own)
        if factor.item == wanted and factor.factor in NEEDED[item]
    }


def chosen_factors(item: str, climate: Climate, own: Sequence[OwnFactor], end: End) -> dict[str, float]:
    """All the item's factors, in the units that `emission_per_unit` gives.

    Rule: the project's own factor comes before the default. An item that lacks both is refused.

    Source: VM0042 v2.2 §8.6.3.

    Args:
        item: a key of `NEEDED`.
        climate: decides the defaults.
        own: the project's factors.
        end: of a range. "low" is for a source that the project lowers, "high" for one that it raises.
    """
    factors = default_factors(item, climate)
    for name, index in replacing(item, own).items():
        factors[name] = own[index].low if end == "low" else own[index].high
    if missing := [name for name in NEEDED[item] if name not in factors]:
        raise Refusal(note("projects.no_default", item=item, factors=missing))
    return {name: factors[name] for name in NEEDED[item]}


def emission_per_unit(item: str, factors: Mapping[str, float]) -> float:
    """t CO₂e for one animal-year, one t of nitrogen, one kg burnt or one litre.

    With G = 44/28 × 265: an animal gives 28 EF / 1000 + 28 × VS w 0.365 × 0.6 / 10⁶
    + N w 0.365 / 1000 × (EF3 + 0.21 EF4 + 0.011 leached) G. Nitrogen gives (EF1 + v EF4 + 0.011 leached) G,
    where v is 0.11 if synthetic and 0.21 if organic. Fire gives (28 CH₄ + 265 N₂O) / 10⁶.
    Source: VM0042 v2.2 eq. 6–32.

    Args:
        item: a key of `NEEDED`.
        factors: `enteric` (EF) in kg CH₄ a head and year; `weight` (w) in kg; `nitrogen` (N) and `solids`
            (VS) in kg a day for each 1000 kg of animal; `ef1`, `ef3` and `ef4` in kg N₂O-N for each kg N;
            `leached` as a share; `fire_ch4` and `fire_n2o` in g/kg burnt; `fuel` in t CO₂e/L.
    """
    if item in FUELS:
        return factors["fuel"]
    if item == FIRE:
        return (factors["fire_ch4"] * GWP_CH4 + factors["fire_n2o"] * GWP_N2O) / 1e6
    leaching = factors["leached"] * LEACHED_N2O_SHARE
    if item in VOLATILISED:
        return (factors["ef1"] + VOLATILISED[item] * factors["ef4"] + leaching) * CO2E_PER_N2O_N
    yearly = factors["weight"] * 0.365
    methane = factors["enteric"] / 1000 + factors["solids"] * yearly * DUNG_CH4_G_KG / 1e6
    emitted = factors["ef3"] + DUNG_VOLATILISED * factors["ef4"] + leaching
    return GWP_CH4 * methane + factors["nitrogen"] * yearly / 1000 * emitted * CO2E_PER_N2O_N


def quantity(item: str, amount: float, days: float | None, burnt_percent: float | None) -> float:
    """What `emission_per_unit` is multiplied by.

    P = head × days / 365 for animals; kg of fuel × the share burnt for fire. Source: VM0042 v2.2 eq. 6–32.

    Args:
        item: a key of `NEEDED`.
        amount: head, t of nitrogen, kg of dry matter or litres.
        days: the days of the year that the animals spent on the project's land.
        burnt_percent: of the dry matter, %.
    """
    if item in ANIMALS:
        if days is None:
            raise Refusal(note("projects.days_needed"))
        return amount * days / 365
    if item == FIRE:
        if burnt_percent is None:
            raise Refusal(note("projects.burnt_needed"))
        return amount * burnt_percent / 100
    return amount


def counted_quantity(item: str, baseline: float, project: float, herd_evidence: bool) -> float:
    """The project's quantity as it counts: fewer animals earn nothing, since they may graze elsewhere.

    P = max(P_project, P_baseline) for each kind of animal. Source: VM0042 v2.2 §8.4.2.

    Args:
        item: a key of `NEEDED`.
        baseline: the `quantity` without the project: animal-years, t of nitrogen, kg burnt or litres.
        project: the `quantity` with it, in the same unit.
        herd_evidence: it is shown that the animals were not moved elsewhere, so their real number counts.
    """
    return max(baseline, project) if item in ANIMALS and not herd_evidence else project
