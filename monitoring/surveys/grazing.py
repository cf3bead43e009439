"""The columns' current results, by the use of their sites."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.db.models import Count, F, Max, QuerySet

from monitoring.calculations.column_table import withheld_notes
from monitoring.calculations.grazing_comparison import compare_uses
from monitoring.calculations.schemas.grazing_comparison import UseComparison
from monitoring.columns.models import InputRow
from monitoring.columns.producers import gather_table
from monitoring.columns.table1 import withheld
from monitoring.core.cache import get_or_compute
from monitoring.core.computation.results import Gathered
from monitoring.core.models import Programme
from monitoring.surveys.models import ReferenceLink

SITES_KEPT = 7  # the page names six, and shows whether there are more
_COPIED = (
    "management",
    "pathway",
    "top_cm",
    "bottom_cm",
    "n",
    "input_g_m2",
    "se_g_m2",
    "df",
    "deployment_id",
)
# Uses are free text, so their order is read from the usual words. The lightest comes first.
_INTENSITIES = (
    "禁牧|不放牧|无放牧|围封|封育|ungrazed|no grazing|exclo|fenc",
    "轻|light",
    "中度|中牧|moderate",
    "重度|重牧|heavy",
    "极|过度|过牧|extreme|overgraz",
)


def intensity(use: str) -> int:
    """A rank for listing uses. One that names no intensity, such as a crop, comes last."""
    named = [rank for rank, words in enumerate(_INTENSITIES) if re.search(words, use, re.IGNORECASE)]
    return max(named, default=len(_INTENSITIES))


def usual_baseline(programme: Programme, uses: list[str]) -> str | None:
    """The commonest use of the reference sites, else the first. It is never chosen by its result."""
    links = ReferenceLink.objects.filter(programme=programme, retired=False, reference__management__in=uses)
    counts = Counter(links.values_list("reference__management", flat=True))
    return max(uses, key=lambda use: counts[use], default=None)


def _compare(current: QuerySet[InputRow], baseline: str | None) -> UseComparison:
    named = {"site": F("deployment__site__code"), "code": F("deployment__code")}
    days = {key: F(f"deployment__{key}") for key in ("installed", "retrieved")}
    rows = [
        row
        | {"deployment": row["code"], "record": f"deployment:{row['deployment_id']}"}
        | {key: str(row[key]) for key in days}
        for row in current.order_by("pk").values(*_COPIED, **named, **days)
    ]
    compared = compare_uses(rows, baseline)
    for group in compared["groups"]:
        for treatment in group["treatments"]:
            del treatment["sites"][SITES_KEPT:]
    return compared


def current_comparison(programme: Programme, baseline: str = "") -> dict[str, Any]:
    """For pages: each use lists only its first sites."""
    current = InputRow.objects.filter(result__programme=programme, result__stale=False)
    # A row never changes: it goes stale, or a newer one takes its place. So these tell any change.
    stamps = current.values_list("management").annotate(Count("pk"), Max("pk"), Max("result__created_at"))
    stamp = sorted(stamps)
    uses = [use for use, *_ in stamp if use]
    chosen = baseline if baseline in uses else usual_baseline(programme, uses)
    comparison = get_or_compute(lambda: _compare(current, chosen), "grazing", stamp, chosen)
    return {
        **comparison,
        "uses": uses,
        "warnings": comparison["warnings"] + withheld_notes(withheld(programme)),
    }


def gather_comparison(programme: Programme, params: Mapping[str, Any]) -> Gathered:
    every = gather_table(programme, {})
    label = " · ".join(filter(None, [every.label, params["baseline"]]))
    return Gathered(
        label,
        every.records,
        every.tables,
        {"baseline": params["baseline"], "withheld": every.settings["withheld"]},
    )
