"""An outcome in one plain sentence, for a site or an activity."""

from collections.abc import Sequence
from typing import NamedTuple

from monitoring.calculations.schemas.vegetation import ActivityEffect, BasisJson, Contrast, EffectSummary
from monitoring.methods.outcome import Verdict
from monitoring.methods.stats import CO2_PER_C
from monitoring.text import Text
from monitoring.wording.vegetation import INDICATOR_NAMES

VegetationEffect = EffectSummary | ActivityEffect


class Unit(NamedTuple):
    of_value: Text
    of_difference: Text
    digits: int


_POINTS = Unit(Text("%", "%"), Text("percentage points", "个百分点"), 1)
_MASS = Unit(Text("g/m²", "g/m²"), Text("g/m²", "g/m²"), 1)
UNITS = {
    "cover_percent": _POINTS,
    "shoot_g_m2": _MASS,
    "height_cm": Unit(Text("cm", "cm"), Text("cm", "cm"), 1),
    "richness": Unit(Text("species", "种"), Text("species", "种"), 1),
    "shannon": Unit(Text("", ""), Text("", ""), 2),
    "edible_percent": _POINTS,
    "root_g_m2": _MASS,
    "litter_g_m2": _MASS,
}
VERDICTS = {
    "gain": Text("Vegetation recovering", "植被恢复"),
    "loss": Text("Vegetation behind the reference", "植被不如对照"),
    "not_detectable": Text("No detectable recovery", "未检出植被恢复"),
    "unknown": Text("Vegetation not yet judged", "植被尚无法判定"),
}
# By the verdict, and by whether the treated site itself went up.
_PLANTS = {
    ("gain", True): Text("{name} rose by {amount} more than at the reference", "{name}比对照多增加 {amount}"),
    ("gain", False): Text(
        "{name} fell by {amount} less than at the reference", "{name}比对照少下降 {amount}"
    ),
    ("loss", True): Text("{name} rose by {amount} less than at the reference", "{name}比对照少增加 {amount}"),
    ("loss", False): Text(
        "{name} fell by {amount} more than at the reference", "{name}比对照多下降 {amount}"
    ),
}
_SOIL = {
    ("gain", True): Text(
        "the soil stored {amount} t CO₂ more per hectare a year", "土壤每年每公顷多固定 {amount} t CO₂"
    ),
    ("gain", False): Text(
        "the soil lost {amount} t CO₂ less per hectare a year", "土壤每年每公顷少损失 {amount} t CO₂"
    ),
    ("loss", True): Text(
        "the soil stored {amount} t CO₂ less per hectare a year", "土壤每年每公顷少固定 {amount} t CO₂"
    ),
    ("loss", False): Text(
        "the soil lost {amount} t CO₂ more per hectare a year", "土壤每年每公顷多损失 {amount} t CO₂"
    ),
}
_UNDECIDED = {
    "not_detectable": Text("{name} cannot yet be told from the reference's", "{name}还看不出与对照的差别"),
    "unknown": Text("{name} cannot be judged yet", "{name}尚无法判定"),
}
_CONTRASTS = {
    "gain": Text("{name} is {amount} above the reference's", "{name}比对照高 {amount}"),
    "loss": Text("{name} is {amount} below the reference's", "{name}比对照低 {amount}"),
}
_ONE_YEAR = Text(
    "{clause} (one year only: they may have differed before)", "{clause}（只有一年的调查，可能原本就有差别）"
)
_BEHIND = Text("{clause}, but {names} fell behind", "{clause}，但{names}不如对照")
_SOIL_CARBON = Text("soil carbon", "土壤碳")
_OVER = Text("{activity}, over {years} years", "{activity} {years} 年")
_DATED = Text("{clause} ({first}–{last})", "{clause}（{first}—{last} 年）")


class SoilEffect(NamedTuple):
    verdict: Verdict
    effect_t_c_ha_a: float
    own_rate_t_c_ha_a: float | None  # of the treated sites; None if it is not at hand
    from_year: int
    to_year: int


class _Clause(NamedTuple):
    words: str
    years: tuple[int, int] | None = None


def _amount(value: float) -> str:
    """Two significant digits, but all of the whole part."""
    size = abs(value)
    return f"{size:.0f}" if size >= 9.95 else f"{size:.1f}" if size >= 0.995 else f"{size:.2g}"


def _name(indicator: str, language: str) -> str:
    name = INDICATOR_NAMES[indicator].pick(language)
    return name if indicator == "shannon" else name.lower()


def _measured(template: Text, indicator: str, value: float, language: str) -> str:
    amount = f"{_amount(value)} {UNITS[indicator].of_difference.pick(language)}".strip()
    return template.pick(language).format(name=_name(indicator, language), amount=amount)


def _plants(effects: Sequence[VegetationEffect], language: str) -> _Clause:
    lead = effects[0]
    template = _UNDECIDED.get(lead["verdict"]) or _PLANTS[lead["verdict"], lead["own_change"] >= 0]
    words = _measured(template, lead["indicator"], lead["effect"], language)
    behind = [_name(each["indicator"], language) for each in effects if each["verdict"] == "loss"]
    if lead["verdict"] == "gain" and behind:
        words = _BEHIND.pick(language).format(
            clause=words, names=Text(", ", "、").pick(language).join(behind)
        )
    return _Clause(words, (lead["from_year"], lead["to_year"]))


def _one_year(contrast: Contrast, language: str) -> _Clause:
    template = _UNDECIDED.get(contrast["verdict"]) or _CONTRASTS[contrast["verdict"]]
    words = _measured(template, contrast["indicator"], contrast["difference"], language)
    return _Clause(_ONE_YEAR.pick(language).format(clause=words))


def _soil(soil: SoilEffect, language: str) -> _Clause:
    rose = soil.own_rate_t_c_ha_a is None or soil.own_rate_t_c_ha_a >= 0
    template = _UNDECIDED.get(soil.verdict) or _SOIL[soil.verdict, rose]
    amount = _amount(soil.effect_t_c_ha_a * CO2_PER_C)
    words = template.pick(language).format(name=_SOIL_CARBON.pick(language), amount=amount)
    return _Clause(words, (soil.from_year, soil.to_year))


def outcome_sentence(
    activity: str,
    language: str,
    effects: Sequence[VegetationEffect] = (),
    contrasts: Sequence[Contrast] = (),
    soil: SoilEffect | None = None,
) -> str:
    """Empty if there is nothing to say. `effects` and `contrasts` are in a result's order.

    The years are those between the surveys compared. Contrasts speak only where there is no effect.
    """
    clauses = []
    if effects:
        clauses.append(_plants(effects, language))
    elif contrasts:
        latest = [each for each in contrasts if each["indicator"] == contrasts[0]["indicator"]][-1]
        clauses.append(_one_year(latest, language))
    if soil:
        clauses.append(_soil(soil, language))
    if not clauses:
        return ""
    periods = {clause.years for clause in clauses}
    if len(periods) == 1 and (years := clauses[0].years) and activity and years[1] - years[0] > 1:
        activity = _OVER.pick(language).format(activity=activity, years=years[1] - years[0])
        parts = [clause.words for clause in clauses]
    else:
        parts = [
            _DATED.pick(language).format(clause=words, first=years[0], last=years[1]) if years else words
            for words, years in clauses
        ]
    said = Text("; ", "，").pick(language).join(parts) + Text(".", "。").pick(language)
    return Text(": ", "：").pick(language).join([activity, said]) if activity else said[0].upper() + said[1:]


def indicator_label(indicator: str, basis: BasisJson, language: str) -> str:
    """The indicator's name, with whatever sets its basis apart."""
    details = []
    if basis["summed"]:
        details.append(Text("sum of species", "分盖度之和").pick(language))
    if basis["share_of"]:
        shares = (
            Text("by dry mass", "按干重") if basis["share_of"] == "dry_mass" else Text("by cover", "按盖度")
        )
        details.append(shares.pick(language))
    if basis["frame_m2"] is not None:
        details.append(f"{basis['frame_m2']:g} m²")
    if basis["root_depth_cm"] is not None:
        details.append(f"0–{basis['root_depth_cm']:g} cm")
    name = INDICATOR_NAMES[indicator].pick(language)
    if not details:
        return name
    return (
        Text("{} ({})", "{}（{}）").pick(language).format(name, Text(", ", "，").pick(language).join(details))
    )
