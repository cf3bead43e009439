"""Laboratory values that are possible, but do not fit columns that were filled from one batch of soil."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from monitoring.methods.columns.mixing import Sample
from monitoring.methods.notes import Note, note

SOC_RATIO = 2.0
D13C_SPREAD = 3.0  # ‰; replicates usually agree within a few tenths


def _apart(first: float, second: float) -> bool:
    return max(first, second) > SOC_RATIO * min(first, second)


def batch_slips(carbon: Sequence[tuple[str, float]], initial_soc_percent: float) -> list[Note]:
    """Where the columns' median is far from the batch's carbon: that, and any column far from the median.

    `carbon` holds (column, organic carbon in %). Measured against a wrong batch, only the sound columns stand out.
    """
    if not carbon or not _apart(usual := median(value for _, value in carbon), initial_soc_percent):
        return []
    notes = [note("columns.batch_apart", fill=initial_soc_percent, usual=usual)]
    if apart := {column for column, value in carbon if _apart(value, usual)}:
        notes.append(note("columns.soc_outlying", columns=sorted(apart), usual=usual))
    return notes


def slips(samples: Sequence[Sample], initial_soc_percent: float | None) -> Iterator[Note]:
    """Carbon far from the fill's, as when g/kg is typed for %, and replicates whose δ¹³C disagree."""
    carbon = [(s.column, s.soc_percent) for s in samples if s.soc_percent is not None]
    if carbon:
        fill = initial_soc_percent or median(value for _, value in carbon)
        if apart := {column for column, value in carbon if _apart(value, fill)}:
            yield note("columns.soc_apart", columns=sorted(apart), fill=fill)
    replicates: dict[tuple[str, float, float], list[tuple[float, str]]] = defaultdict(list)
    for sample in samples:
        if sample.d13c_soil is not None:
            replicates[sample.type, sample.top_cm, sample.bottom_cm].append((sample.d13c_soil, sample.column))
    for (_, top, bottom), values in sorted(replicates.items()):
        (low, first), (high, second) = min(values), max(values)
        if high - low > D13C_SPREAD:
            yield note(
                "columns.d13c_apart", first=first, second=second, top=top, bottom=bottom, gap=high - low
            )
