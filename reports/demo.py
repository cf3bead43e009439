"""An issued report of every kind, one of them in a second version after a correction."""

from monitoring.columns.models import Deployment
from monitoring.core.computation.results import recompute
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Result, Role
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes, review
from reports.issuing import predecessor, request_issue

REASON = "实验室更正了 R1 的填充物δ¹³C（虚构）。"


def _correct(demo: Demo, deployment: Deployment) -> None:
    review.reopen(deployment, demo.access(Role.SUPERVISOR), REASON)
    with changes.editing(deployment, demo.field):
        sample = deployment.samples.filter(column__code="R1", d13c_soil__isnull=False).earliest("pk")
        sample.d13c_soil = round((sample.d13c_soil or 0) + 0.06, 2)
        sample.save_as(demo.field)
    demo.approve(deployment)
    run_pending(demo.programme)
    for result in Result.objects.brief().filter(programme=demo.programme, current=True, stale=True):
        recompute(result, demo.supervisor)
    run_pending(demo.programme)


def build(demo: Demo) -> None:
    access = demo.access(Role.SUPERVISOR)
    results = Result.objects.filter(programme=demo.programme).valid().brief().order_by("pk")
    deployment = (
        Deployment.objects.filter(programme=demo.programme, site__code="007").approved().earliest("pk")
    )
    corrected = results.filter(kind="column_input", subject=deployment.ref)
    request_issue(corrected.get(), access, "zh")
    run_pending(demo.programme)
    _correct(demo, deployment)
    chosen = {"column_input": corrected.get()}
    for result in results:
        chosen.setdefault(result.kind, result)
    for result in chosen.values():
        request_issue(result, access, "zh", predecessor(result), REASON)
