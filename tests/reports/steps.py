"""What a supervisor and a field team do around a report."""

from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from reports.issuing import request_issue
from reports.models import IssuedReport


def issue(cast, result, language="zh", **superseding):
    request_issue(result, cast.access("supervisor"), language, **superseding)
    run_pending()
    return IssuedReport.objects.get(result=result, superseded_by=None)


def reopen(cast, deployment):
    review.reopen(cast.reload(deployment), cast.access("supervisor"), "化验单抄错")


def correct(cast, deployment):
    """Change R1 from −16.83 to −16.93 in a reopened deployment, and return the new result."""
    deployment = cast.reload(deployment)
    with changes.editing(deployment, cast.field):
        sample = deployment.samples.get(column__code="R1")
        sample.d13c_soil = -16.93
        sample.save_as(cast.field)
    cast.approve(deployment)
    run_pending()
    return Result.objects.valid().get(kind="column_input")


def content(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content) if response.streaming else response.content


def finished(client, response):
    """The page that a job leads to."""
    run_pending()
    return client.get(response.url, follow=True)
