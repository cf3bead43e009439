"""Labels for columns and sample bags, and the list of those samples for the laboratory."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.db.models import Q
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.columns import cutting
from monitoring.columns.models import Deployment, Sample
from monitoring.core.models import Record
from monitoring.sheets.layouts import columns, surveys
from monitoring.sheets.spec import Sheet
from monitoring.surveys.models import Profile

_LINE_POINTS = 295  # a label's 64 mm, divided by the width of a fixed-width letter at 1 pt


@dataclass(frozen=True)
class Label:
    record: Record
    code: str
    lines: tuple[str, ...]

    @property
    def points(self) -> int:
        """The largest type in which the code fits one line. The smallest may take two."""
        letters = sum(1.7 if unicodedata.east_asian_width(char) in "WFA" else 1 for char in self.code)
        return next((size for size in (12, 10, 8) if letters * size <= _LINE_POINTS), 6)


@lru_cache(256)
def qr_code(address: str) -> SafeString:
    """An inline SVG. Level Q stays readable with a quarter of it under mud."""
    import segno

    return mark_safe(segno.make_qr(address, error="q").svg_inline(omitsize=True, border=2))


def _depth(top: float, bottom: float) -> str:
    return f"{top:g}–{bottom:g} cm"


def planned_cuts(text: str, records: Sequence[Record]) -> list[float] | None:
    """The depths in `text`, or None if the retrieval form of one of these deployments would refuse them."""
    deepest = (
        max(
            (sample.bottom_cm for column in record.columns.all() for sample in column.samples.all()),
            default=0,
        )
        for record in records
        if isinstance(record, Deployment) and not record.retrieved
    )
    return cutting.read_cuts(text, min(deepest, default=math.inf))


def column_labels(deployment: Deployment, cuts: Sequence[float] = ()) -> Iterator[Label]:
    for column in deployment.columns.all():
        kind = columns.TYPE.display(column.type, get_language())
        lines = (kind, str(deployment.site), str(deployment.installed or ""))
        yield Label(deployment, f"{deployment.code}-{column.code}", lines)


def column_bag_labels(deployment: Deployment, cuts: Sequence[float] = ()) -> Iterator[Label]:
    """Bags go to the field before the retrieval is entered. `cuts` gives the codes that it will then create."""
    for column in deployment.columns.all():
        samples = list(column.samples.all())
        if cuts and not deployment.retrieved and (depth := cutting.depth_of(column, samples)):
            present = {(sample.top_cm, sample.bottom_cm): sample for sample in samples}
            samples = [
                present.get(ends)
                or Sample(deployment=deployment, column=column, top_cm=ends[0], bottom_cm=ends[1])
                for ends in cutting.ranges_for(depth, [cut for cut in cuts if cut])
            ]
        kind = f"{column.code} {columns.TYPE.display(column.type, get_language())}"
        for sample in samples if column.condition != "lost" else ():
            lines = (kind, _depth(sample.top_cm, sample.bottom_cm), str(deployment.site))
            yield Label(deployment, sample.code or sample.default_code(), lines)


def soil_bag_labels(profile: Profile, cuts: Sequence[float] = ()) -> Iterator[Label]:
    for layer in profile.layers.all():
        parallel = _("parallel %(number)s") % {"number": layer.replicate}
        lines = (
            f"{_depth(layer.top_cm, layer.bottom_cm)} · {parallel}",
            str(profile.site),
            str(profile.date or ""),
        )
        yield Label(profile, layer.sample_code or layer.default_code(profile), lines)


@dataclass(frozen=True)
class Source:
    """A kind of record that has samples."""

    makers: dict[str, Callable[[Any, Sequence[float]], Iterator[Label]]]  # "bags", and any other labels
    prefetch: str
    unmeasured: Q
    sheet: Sheet  # of the laboratory's results; its first column is the sample code
    importer: str


SOURCES = {
    Deployment.slug: Source(
        {"bags": column_bag_labels, "columns": column_labels},
        "columns__samples",
        Q(samples__isnull=False, samples__d13c_soil=None),
        columns.LABORATORY,
        "column-results",
    ),
    Profile.slug: Source(
        {"bags": soil_bag_labels},
        "layers",
        Q(layers__isnull=False, layers__soc_g_kg=None, layers__som_g_kg=None),
        surveys.LAB_RESULTS,
        "soil-results",
    ),
}
