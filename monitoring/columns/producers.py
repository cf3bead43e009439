"""Feed the two column calculations from approved deployments."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from django.db.models import QuerySet

from monitoring.calculations.column_input import SEED
from monitoring.columns.models import Column, Deployment, InputRow, Sample
from monitoring.columns.table1 import table_filters, withheld
from monitoring.core.computation.results import Figure, Gathered, Params
from monitoring.core.models import Programme, Result
from monitoring.core.sql import batches
from monitoring.core.ui.tables import matching
from monitoring.wording.columns import TERMS

SUMMARY = ("pathway", "top_cm", "bottom_cm", "installed", "retrieved", "n", "ci95_g_m2")
COPIED = ("pathway", "top_cm", "bottom_cm", "n", "input_g_m2", "input_g_m2_a", "se_g_m2", "df")


def _deployments(programme: Programme) -> QuerySet[Deployment]:
    deployments = Deployment.objects.filter(programme=programme).select_related("site", "batch")
    return deployments.order_by("site__code", "installed", "pk")


def _cuts(deployments: Iterable[int]) -> dict[int, list[tuple[Any, Any]]]:
    """Each deployment's (column, sample) pairs, as named tuples: models would take most of the time."""
    by_deployment: dict[int, list[tuple[Any, Any]]] = defaultdict(list)
    for ids in batches(deployments):
        columns = {row.id: row for row in Column.objects.filter(deployment__in=ids).values_list(named=True)}
        for sample in Sample.objects.filter(deployment__in=ids).values_list(named=True):
            if column := columns.get(sample.column_id):  # else it is being edited, and will not be stored
                by_deployment[column.deployment_id].append((column, sample))
    return by_deployment


def _tables(deployments: Sequence[Deployment], cuts: Mapping[int, Any]) -> dict[str, list[dict[str, object]]]:
    return {
        "deployments": [deployment.input_row() for deployment in deployments],
        "samples": [row for each in deployments for row in each.sample_rows(cuts[each.pk])],
    }


def input_tables(deployments: Sequence[Deployment]) -> dict[str, list[dict[str, object]]]:
    return _tables(deployments, _cuts(deployment.pk for deployment in deployments))


def read_deployments(programme: Programme, wanted: Sequence[Params]) -> Callable[[Params], Gathered]:
    by_pk = _deployments(programme).in_bulk([params["deployment"] for params in wanted])
    cuts = _cuts(by_pk)

    def gather(params: Params) -> Gathered:
        deployment = by_pk[params["deployment"]]
        return Gathered(deployment.code, [deployment], _tables([deployment], cuts), {"seed": SEED})

    return gather


def gather_deployment(programme: Programme, params: Params) -> Gathered:
    return read_deployments(programme, [params])(params)


def index_rows(*results: Result) -> None:
    InputRow.objects.filter(deployment__in=[result.params["deployment"] for result in results]).delete()
    InputRow.objects.bulk_create(
        InputRow(
            result=result,
            deployment_id=result.params["deployment"],
            photosynthesis=row["photosynthesis"] or "",
            management=row["management"] or "",
            year=int(row["retrieved"][:4]),
            whole_column=part == "totals",
            summary={
                **{key: row[key] for key in SUMMARY},
                "warnings": row["warnings"] + result.data["warnings"],
            },
            **{key: row[key] for key in COPIED},
        )
        for result in results
        for part in ("results", "totals")
        for row in result.data[part]
    )


def input_figures(data: Any) -> Iterator[Figure]:
    for row in data["results"]:
        yield Figure(
            f"{row['top_cm']:g}–{row['bottom_cm']:g} cm", TERMS[row["pathway"]], row["input_g_m2"], "g/m²"
        )


def gather_table(programme: Programme, params: Mapping[str, Any]) -> Gathered:
    """The deployments that the page lists under these filters, computed again from their samples."""
    rows = matching(table_filters(programme, params))
    deployments = list(_deployments(programme).approved().filter(pk__in=rows.values("deployment")))  # type: ignore[attr-defined]
    years = sorted({deployment.retrieved.year for deployment in deployments})
    period = "–".join(str(year) for year in sorted({*years[:1], *years[-1:]}))
    chosen = [str(params[name]) for name in ("q", "photosynthesis", "management") if params.get(name)]
    label = " · ".join([period, *chosen])
    settings = {"pathway": params.get("pathway"), "withheld": withheld(programme)}
    return Gathered(label, deployments, input_tables(deployments), settings)
