"""Pages and downloads. These two functions decide who sees which result and report."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from monitoring.core.models import Access, Result
from reports.models import IssuedReport
from reports.provenance import reports_on


def result_or_404(access: Access, pk: int, or_issued: bool = False) -> Result:
    """With `or_issued`, also one that is out of date but that an issued report rests on."""
    results = Result.objects.filter(programme=access.programme).brief().select_related("programme")
    if result := results.visible_to(access).filter(pk=pk).first():
        return result
    result = get_object_or_404(results, pk=pk)
    if not (or_issued and reports_on(result)):
        raise Http404
    return result


def report_or_404(access: Access, pk: int) -> IssuedReport:
    return get_object_or_404(IssuedReport.objects.of(access.programme), pk=pk)
