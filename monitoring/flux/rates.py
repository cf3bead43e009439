"""Annual rates for use elsewhere."""

from django.db.models import QuerySet

from monitoring.core.models import Programme
from monitoring.flux.models import AnnualRate


def annual_rates(programme: Programme) -> QuerySet[AnnualRate]:
    """One for each station and complete year whose result is approved and current. Positive is uptake."""
    rates = AnnualRate.objects.filter(result__programme=programme, result__current=True, result__stale=False)
    return (
        rates.select_related("result", "station", "site")
        .defer("result__inputs_json", "result__data_json")
        .order_by("site__code", "year", "station__code")
    )
