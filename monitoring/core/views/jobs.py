"""Watching and retrying jobs."""

from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.models import Access, Job, Result
from monitoring.core.tasks import jobs


def visible_jobs(access: Access) -> QuerySet[Job]:
    """A verifier sees only the jobs that they started."""
    in_programme = Job.objects.filter(programme=access.programme)
    return in_programme if access.can_edit else in_programme.filter(requested_by=access.user)


def open_failures(access: Access) -> QuerySet[Job]:
    """Failed jobs that nobody has tried again."""
    later = Job.objects.filter(key=OuterRef("key"), pk__gt=OuterRef("pk"))
    return visible_jobs(access).filter(~Exists(later), state=Job.State.FAILED)


@member(EDITORS)
def job_list(request: HttpRequest, access: Access) -> HttpResponse:
    listed = open_failures(access) if "failed" in request.GET else visible_jobs(access)
    page = Paginator(listed.select_related("requested_by").order_by("-pk"), 50).get_page(
        request.GET.get("page")
    )
    return render(request, "core/jobs.html", {"page": page})


@member()
def job_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Shows progress, and leads on to the outcome once there is one."""
    job = get_object_or_404(visible_jobs(access), pk=pk)
    if request.headers.get("HX-Request"):
        if job.unfinished:
            return render(request, "core/job_status.html", {"job": job})
        return HttpResponseClientRefresh()
    if job.state == Job.State.DONE and job.url:
        return redirect(job.url)
    if result := Result.objects.visible_to(access).brief().filter(job=job).first():  # computed in bulk
        return redirect(result)
    return render(request, "core/job.html", {"job": job})


@member()
@require_POST
def retry(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    failed = visible_jobs(access).filter(state=Job.State.FAILED)
    # Repeating another person's job must not do what one's own role may not.
    job = get_object_or_404(failed if access.can_review else failed.filter(requested_by=access.user), pk=pk)
    return redirect(jobs.retry(job, access.user))
