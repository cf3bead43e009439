"""Pages and downloads. These two functions decide who sees which result and report."""

from django.shortcuts import get_object_or_404

from monitoring.core.models import Access, Result
from reports.models import IssuedReport


def result_or_404(access: Access, pk: int, or_issued: bool = False) -> Result:
    """With `or_issued`, also one that is out of date but stands in an issued report."""
    results = Result.objects.visible_to(access)
    if or_issued:
        results |= Result.objects.filter(pk__in=IssuedReport.objects.of(access.programme).values("result"))
    return get_object_or_404(results.brief().select_related("programme"), pk=pk)


def report_or_404(access: Access, pk: int) -> IssuedReport:
    return get_object_or_404(IssuedReport.objects.of(access.programme), pk=pk)
