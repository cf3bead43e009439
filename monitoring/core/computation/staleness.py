"""Mark results as outdated, and with them every result that was built on them."""

from collections.abc import Iterable

from django.db.models import QuerySet

from monitoring.core.models import Result
from monitoring.core.sql import batches


def outdate_results(results: QuerySet[Result]) -> None:
    for ids in batches(set(results.filter(stale=False).values_list("pk", flat=True))):
        Result.objects.filter(pk__in=ids).update(stale=True)
        outdate_dependants(f"result:{pk}" for pk in ids)


def outdate_dependants(refs: Iterable[str]) -> None:
    """Outdate every result that used one of these records or results."""
    for batch in batches(refs):
        outdate_results(Result.objects.filter(sources__ref__in=batch))
