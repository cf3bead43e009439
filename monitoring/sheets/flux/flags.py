"""Quality flags: the scales that they come in, and which grades are bad."""

import numpy as np

from monitoring.methods.flux.series import Floats, Mask
from monitoring.sheets.cells import plain
from monitoring.text import Text

SCALES = {
    "0–2": Text("0 to 2, where 2 is bad", "0～2 级，2 为差"),
    "1–9": Text("1 to 9, where 7 to 9 are bad", "1～9 级，7～9 为差"),
    "0–1": Text("0 is good, anything else bad", "0 为合格，其余为差"),
    "1–0": Text("1 is good, 0 is bad", "1 为合格，0 为差"),
}
# Names that say nothing of the scale
_GENERIC = ("质量标志",)


def scale_named(text: str) -> str | None:
    """`0-2`, as it is typed, is the scale 0–2."""
    name = plain(text).replace("-", "–")
    return name if name in SCALES else None


def is_bad(grades: Floats, scale: str) -> Mask:
    return grades == 0 if scale == "1–0" else grades >= {"0–1": 1, "0–2": 2, "1–9": 7}[scale]


def usual_scale(name: str, grades: Floats, file_format: str) -> str:
    """EasyFlux grades from 1 to 9, whatever its column is called; most others from 0 to 2."""
    if name == "csrerror":
        return "0–1"
    if name in ("fcqc", "fcqcgrade") and file_format == "toa5":
        return "1–9"
    # A stray grade must not change the scale, which would let every 2 through.
    return "1–9" if np.isin(grades, range(3, 10)).sum() > (grades == 0).sum() else "0–2"


def is_open(name: str, known: bool, grades: Floats) -> bool:
    """Whether the grades fit no scale, or are all 0 and 1 under a name that does not say what 1 means."""
    present = grades[np.isfinite(grades)]
    if 2 * np.isin(present, range(10)).sum() < len(present):
        return True
    return (not known or name in _GENERIC) and present.max(initial=0) == 1
