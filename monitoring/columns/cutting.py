"""Give each column of a deployment one sample per depth range."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from monitoring.columns.models import Column, Sample
from monitoring.core.models import User

Range = tuple[float, float]
LONGEST_CUTS = 200  # characters


def ranges_for(height_cm: float, cuts: Sequence[float]) -> list[Range]:
    return list(pairwise([0, *(cut for cut in cuts if cut < height_cm), height_cm]))


def read_cuts(text: str, deepest_cm: float) -> list[float] | None:
    """The depths in a text such as "10, 20", or None unless all are numbers within the column."""
    words = re.findall(r"[^\s,;、]+", unicodedata.normalize("NFKC", text))
    if len(text.strip()) > LONGEST_CUTS or not all(
        re.fullmatch(r"[0-9]+(\.[0-9]+)?", word) for word in words
    ):
        return None
    cuts = sorted({float(word) for word in words})
    return cuts if all(cut <= deepest_cm for cut in cuts) else None


def cuts_of(samples: Iterable[Sample]) -> list[float]:
    return sorted({sample.top_cm for sample in samples} - {0})


def depth_of(column: Column, samples: Sequence[Sample]) -> float | None:
    """The column's height; for an imported column without one, how deep its samples go."""
    return column.height_cm or max((sample.bottom_cm for sample in samples), default=None)


def measured_outside(samples: Iterable[Sample], ranges: Sequence[Range]) -> list[Sample]:
    """The samples whose laboratory values would have no place in these ranges."""
    return [s for s in samples if (s.top_cm, s.bottom_cm) not in ranges and s.has_values()]


def cut(column: Column, samples: Sequence[Sample], ranges: Sequence[Range], user: User) -> None:
    """Add the missing samples and remove the empty ones that no longer fit."""
    for sample in samples:
        if (sample.top_cm, sample.bottom_cm) not in ranges and not sample.has_values():
            sample.delete_as(user)
    present = {(sample.top_cm, sample.bottom_cm) for sample in samples}
    for top, bottom in ranges:
        if (top, bottom) not in present:
            sample = Sample(deployment=column.deployment, column=column, top_cm=top, bottom_cm=bottom)
            sample.code = sample.default_code()
            sample.save_as(user)
