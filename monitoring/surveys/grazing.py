"""The columns' current results, by the use of their sites."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.db.models import F

from monitoring.calculations.grazing_comparison import compare_uses
from monitoring.columns.models import InputRow
from monitoring.columns.producers import gather_table
from monitoring.core.models import Programme
from monitoring.core.results import Gathered
from monitoring.surveys.models import ReferenceLink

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


def usual_baseline(programme: Programme, uses: list[str]) -> str | None:
    """The commonest use of the reference sites, else the first. It is never chosen by its result."""
    links = ReferenceLink.objects.filter(programme=programme, retired=False, reference__management__in=uses)
    counts = Counter(links.values_list("reference__management", flat=True))
    return max(uses, key=lambda use: counts[use], default=None)


def current_comparison(programme: Programme, baseline: str = "") -> dict[str, Any]:
    current = InputRow.objects.filter(deployment__programme=programme, result__stale=False).order_by("pk")
    named = {"site": F("deployment__site__code"), "code": F("deployment__code")}
    days = {key: F(f"deployment__{key}") for key in ("installed", "retrieved")}
    rows = [
        row
        | {"deployment": row["code"], "record": f"deployment:{row['deployment_id']}"}
        | {key: str(row[key]) for key in days}
        for row in current.values(*_COPIED, **named, **days)
    ]
    uses = sorted({row["management"] for row in rows} - {""})
    return {
        "uses": uses,
        **compare_uses(rows, baseline if baseline in uses else usual_baseline(programme, uses)),
    }


def gather_comparison(programme: Programme, params: Mapping[str, Any]) -> Gathered:
    every = gather_table(programme, {})
    label = " · ".join(filter(None, [every.label, params["baseline"]]))
    return Gathered(label, every.records, every.tables, {"baseline": params["baseline"]})
