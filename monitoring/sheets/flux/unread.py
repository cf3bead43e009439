"""Columns that were not read, and look by name or values like something that the table lacks."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from monitoring.methods.flux.series import DAY_S, Floats, Observations
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import BadValue
from monitoring.sheets.flux.layout import Layout
from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.flux.values import MISSING_CODES, number
from monitoring.sheets.flux.vocabulary import KNOWN

# Each quantity, and those that stand in for it
STAND_INS = {"ustar": ("ustar",), "rg": ("rg", "par"), "tair": ("tair",), "vpd": ("vpd", "rh")}
_NAMES = {
    "ustar": re.compile(r"ustar|ustr|^us?t?$|^ufric|friction|摩擦"),
    "rg": re.compile(r"^(sw(?!c)|rs(?!s)|rg|srad|rad|dsr|kdown|kin)|solar|global|shortwave|太阳|短波|总辐射"),
    "tair": re.compile(r"^(t|ta\d*|temp|temperature|温度)$|^airt|tair|tempair|气温"),
    "vpd": re.compile(r"vpd|deficit|饱和差|水汽压差"),
}
_OTHER_QUANTITY = re.compile(
    r"^(h|hs|le|et|g\d*|gs|rn|ur|[ud]lr|ws|wd|p|tau|zl|l|u|v|w|ms|ts|swc|vwc|gpp|reco?|record|rain|prec\w*)$"
    r"|^(nee|gpp|reco|fc)|out|up|net|pot|dif|soil|wind|sonic|heat|h2o|co2|ch4|batt|thres|std|var|max|min|土壤|反射|向上|净|风[速向]|热|呼吸"
)
_FLAG = re.compile(r"qcflag|qc|qa|qf|flags?|flg|quality|grade|质量|质控|等级|标[志记识]|插补")
_FLUX = ("", "nee", "fc", "co2flux", "fco2", "flux")
_BY_VALUES_UP_TO = 60  # columns: a wider table is a program's output, in which something always looks alike
_ENOUGH = 8


def _sample(layout: Layout, position: int, decimal: str) -> Floats:
    values = np.full(len(layout.sample), np.nan)
    for at, cells in enumerate(layout.sample.values()):
        with suppress(BadValue, IndexError):
            values[at] = number(cells[position], decimal or ".")
    return np.where(np.isin(values, MISSING_CODES), np.nan, values)


def _behaves_like(values: Floats, hour: Floats) -> str:
    """The quantity that has this range and daily course, if any."""
    known = np.isfinite(values)
    noon, night = values[known & (hour >= 11) & (hour < 16)], values[known & ((hour >= 23) | (hour < 4))]
    if min(len(noon), len(night)) < _ENOUGH:
        return ""
    low, high, by_day, by_night = values[known].min(), values[known].max(), noon.mean(), night.mean()
    if low > -30 and high < 2600 and np.abs(night).mean() < 8 and by_day > 80:
        return "rg"
    if (
        low >= 0
        and high < 2.5
        and 0.02 < by_night < 0.6
        and by_day > 1.1 * by_night
        and (values[known] % 1).any()
    ):
        return "ustar"
    return "tair" if low > -50 and high < 50 and 3 < by_day - by_night < 25 and abs(by_night) > 1 else ""


def _flags(layout: Layout, unread: list[int], decimal: str) -> Iterator[tuple[int, Note]]:
    roles = {role: position for position, (role, _) in layout.used.items()}
    flux = layout.headers[roles["nee"]].name
    # Beside a flag that was read, only one that bears the flux's own name is in question.
    owners = (flux,) if roles.keys() & {"flag", "publisher_qc"} else (flux, *_FLUX)
    for position in unread:
        header = layout.headers[position]
        is_known_flag = KNOWN.get(header.name, ("",))[0] == "flag" and len(owners) > 1
        if is_known_flag or (_FLAG.search(header.name) and _FLAG.sub("", header.name) in owners):
            grades = _sample(layout, position, decimal)
            seen = np.unique(grades[np.isfinite(grades)])
            if header.name not in KNOWN or is_known_flag:
                yield position, note("flux.flag_open", column=header.text, grades=seen[:10].tolist() or ["—"])


def hints(layout: Layout, options: FluxOptions, decimal: str, observations: Observations) -> dict[int, Note]:
    """By the column's position. A column that the user has spoken about is not questioned."""
    unread = [
        position
        for position, header in enumerate(layout.headers)
        if header.text and position not in layout.used and options.role_of(header.text) is None
    ]
    notes = dict(_flags(layout, unread, decimal)) if "nee" in observations.values else {}
    missing = [role for role, names in STAND_INS.items() if not observations.values.keys() & set(names)]
    if observations.chamber is not None or "nee" not in observations.values:
        missing = [role for role in missing if role != "ustar"]
    names = {position: layout.headers[position].name for position in unread}
    unknown = [
        position
        for position, name in names.items()
        if name not in KNOWN and not _FLAG.search(name) and not _OTHER_QUANTITY.search(name)
    ]
    likeness: dict[int, str] = {}
    if missing and len(layout.headers) <= _BY_VALUES_UP_TO:
        hour = observations.middle.take(list(layout.sample), mode="clip") % DAY_S / 3600
        likeness = {position: _behaves_like(_sample(layout, position, decimal), hour) for position in unknown}
    for role in missing:
        by_name = [position for position in unknown if _NAMES[role].search(names[position])]
        for position in (by_name or [position for position in likeness if likeness[position] == role])[:2]:
            notes.setdefault(
                position, note("flux.looks_like", column=layout.headers[position].text, role=role)
            )
    return notes
