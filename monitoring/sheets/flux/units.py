"""Units as files spell them → factors into the methods' units."""

import re
from typing import NamedTuple

from monitoring.methods.flux.series import G_C_PER_UMOL, G_CO2_PER_UMOL
from monitoring.sheets.cells import plain
from monitoring.text import Text

# What a form offers. Any other spelling that `flux_unit` understands is as good.
FLUX_UNITS = {
    "umol CO2 m-2 s-1": Text("µmol CO₂ m⁻² s⁻¹", "µmol CO₂ m⁻² s⁻¹"),
    "mg CO2 m-2 s-1": Text("mg CO₂ m⁻² s⁻¹", "mg CO₂ m⁻² s⁻¹"),
    "mg C m-2 h-1": Text("mg C m⁻² h⁻¹", "mg C m⁻² h⁻¹"),
    "g C m-2 s-1": Text("g C m⁻² s⁻¹", "g C m⁻² s⁻¹"),
    "g CO2 m-2 s-1": Text("g CO₂ m⁻² s⁻¹", "g CO₂ m⁻² s⁻¹"),
    "g C m-2 record-1": Text("g C m⁻² per record", "g C m⁻²（每条记录）"),
    "g CO2 m-2 record-1": Text("g CO₂ m⁻² per record", "g CO₂ m⁻²（每条记录）"),
}

_WORDS = {
    "微摩尔": "umol", "毫克": "mg", "克": "g", "二氧化碳": "co2", "碳": "c", "平方米": "m2",
    "半小时": "30min", "小时": "h", "秒": "s", "天": "d", "每": "", "摄氏度": "c", "瓦": "w", "米": "m",
    "千帕": "kpa", "百帕": "hpa", "μ": "u", "micro": "u", "per": "", "moles": "mol", "mole": "mol",
}  # fmt: skip
_WORD = re.compile("|".join(_WORDS))
# µ after a trip through the wrong code page, which may swallow the m too
_GARBLED_MICRO = re.compile(r"^[^\x00-\x7f?]*[^\x00-\x7f]m?ol|^\?+m?ol|^[^\x00-\x7f]+umol")
_FLUX = re.compile(
    r"(?P<prefix>[numk]?)(?P<amount>mol|g)(?P<of>co2|c)?(?P<before>m2)?(?P<time>[a-z0-9.]*?)1?(?P<after>m2)?"
)
_PREFIXES = {"n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3}
_SECONDS = {
    "s": 1, "sec": 1, "min": 60, "30min": 1800, "hh": 1800, "halfhour": 1800, "0.5h": 1800, "h": 3600,
    "hr": 3600, "hour": 3600, "d": 86_400, "day": 86_400,
}  # fmt: skip


class Unit(NamedTuple):
    """value × factor + offset; a flux `per_record` is then divided by the record's seconds."""

    name: str
    factor: float = 1.0
    offset: float = 0.0
    per_record: bool = False


_CELSIUS, _KELVIN = Unit("°C"), Unit("K", 1, -273.15)
_DRIVER_UNITS = {
    "tair": {
        **dict.fromkeys(("c", "degc", "degreec", "degreesc", "celsius", "oc"), _CELSIUS),
        **dict.fromkeys(("k", "degk", "kelvin", "klvin"), _KELVIN),
        **dict.fromkeys(("f", "degf", "degreef", "degreesf", "fahrenheit"), Unit("°F", 5 / 9, -160 / 9)),
    },
    "vpd": {
        **dict.fromkeys(("hpa", "mbar", "mb"), Unit("hPa")),
        "kpa": Unit("kPa", 10),
        "pa": Unit("Pa", 0.01),
    },
    "rh": {"%": Unit("%"), "cent": Unit("%"), "fraction": Unit("0–1", 100)},
    "ustar": {"ms1": Unit("m/s"), "ms": Unit("m/s"), "cms1": Unit("cm/s", 0.01), "cms": Unit("cm/s", 0.01)},
    "rg": {
        **dict.fromkeys(("wm2", "wattm2", "wattsm2", "wmeter2", "jm2s1", "js1m2"), Unit("W/m²")),
        "kwm2": Unit("kW/m²", 1000),
        "mjm2": Unit("MJ/m²", 1e6, per_record=True),
    },
    "par": {
        **dict.fromkeys(
            ("umolm2s1", "umolm2s", "umols1m2", "umolsm2", "umolphotonm2s1", "umolphotonsm2s1", "uem2s1"),
            Unit("µmol m⁻² s⁻¹"),
        ),
        "wm2": Unit("W/m²", 4.6),
        "molm2": Unit("mol/m²", 1e6, per_record=True),
        "mmolm2": Unit("mmol/m²", 1e3, per_record=True),
    },
}
DRIVER_UNIT_NAMES = {role: sorted({u.name for u in units.values()}) for role, units in _DRIVER_UNITS.items()}


def _reduced(text: str) -> str:
    text = _WORD.sub(lambda word: _WORDS[word[0]], plain(text)[:80].lower()).strip("[(【 ")
    text = re.sub(r"\+1|(?<!\d)\.|\.(?!5)", "", _GARBLED_MICRO.sub("umol", text))
    return re.sub(r"[^a-z0-9%.]", "", text)


def is_stated(text: str) -> bool:
    """Whether a unit cell says anything at all."""
    return _reduced(text) not in ("", "1", "2", "na", "nan", "9999")


def flux_unit(text: str, mass_is_co2: bool = False) -> Unit | None:
    """Into µmol CO₂ m⁻² s⁻¹. A mass must say whether it is of C or of CO₂, unless the format settles that."""
    reduced = re.sub(r"^([numk]?(?:mol|g))(m2.*1)(co2|c)$", r"\1\3\2", _reduced(text))  # the gas named last
    match = _FLUX.fullmatch({"umol": "umolm2s", "mgco2": "mgco2m2s"}.get(reduced, reduced))
    if not match or not (match["before"] or match["after"]):
        return None
    prefix, amount, of, time = match["prefix"], match["amount"], match["of"], match["time"]
    per_record = amount == "g" and time in ("", "record", "step", "timestep", "interval")
    if amount == "mol":
        of, umol = "co2", 1e6
    elif of := of or ("co2" if mass_is_co2 and (prefix, _SECONDS.get(time)) == ("m", 1) else ""):
        umol = 1 / (G_C_PER_UMOL if of == "c" else G_CO2_PER_UMOL)
    if not of or not (per_record or time in _SECONDS):
        return None
    name = f"{prefix.replace('u', 'µ')}{amount} {'C' if of == 'c' else 'CO₂'} m⁻²"
    factor = float(f"{_PREFIXES[prefix] * umol / _SECONDS.get(time, 1):.15g}")
    return Unit(name if per_record else f"{name} {time}⁻¹", factor, per_record=per_record)


def driver_unit(role: str, text: str) -> Unit | None:
    units = _DRIVER_UNITS[role]
    return units.get(_reduced(text)) or next((unit for unit in units.values() if unit.name == text), None)
