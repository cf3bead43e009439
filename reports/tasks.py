"""A large result's page and charts are built by a job as soon as it is stored, so that no reader waits for them."""

from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import result_stored
from monitoring.core.models import Job, Result
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from reports import page, provenance

LANGUAGES = ("zh", "en")  # most readers' first


def request_layout(result: Result) -> Job:
    return enqueue(
        LAY_OUT,
        result.programme,
        result.created_by,
        {"result": result.pk},
        label=result.label,
        subject=result.ref,
    )


@receiver(result_stored)
def _lay_out_if_large(result: Result, **kwargs: object) -> None:
    if not result.stale and page.is_large(result):
        request_layout(result)


def _lay_out(run: Run) -> None:
    result = Result.objects.brief().get(pk=run.job.params["result"], programme=run.job.programme)
    if not result.stale:  # while a round is being approved, it may be out of date before its turn comes
        _fill_cache(result, run)
    with run.finishing() as job:
        job.url = result.get_absolute_url()


def _fill_cache(result: Result, run: Run) -> None:
    provenance.draft_frame(result)  # it keeps who entered and approved the records
    for done, language in enumerate(LANGUAGES, 1):
        body = page.body_of(result, language, wait=True)
        for block in body["blocks"] if body else ():
            if block["type"] == "chart":
                for narrow in (False, True):
                    page.picture_of(result, language, block["index"], narrow)
        run.progress(done / len(LANGUAGES))


LAY_OUT = register_handler(Handler("lay_out_result", _("Preparing the result's page and charts"), _lay_out))
