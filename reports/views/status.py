"""What a result's page says has happened since, and what this user can do about it."""

from typing import Any

from monitoring.core.computation.results import PRODUCERS
from monitoring.core.models import Access, Job, Result
from monitoring.core.views.records import unresolved_jobs
from monitoring.surveys.tasks import for_same_years
from monitoring.text import Text
from reports import issuing, page, provenance, result_status
from reports.models import IssuedReport


def separator() -> str:
    return Text(", ", "、").pick(page.language_now())


def shortened(names: dict[str, str]) -> list[str]:
    shown = [*names.values()][: result_status.NAMED]
    return [*shown, "…"] if len(names) > len(shown) else shown


def predecessor_context(result: Result, earlier: IssuedReport | None) -> dict[str, Any]:
    """The report that issuing would supersede, and those of its records that are still being corrected."""
    waiting = result_status.awaited(earlier.result) if earlier and not issuing.obstacle(result) else {}
    return {
        "earlier": earlier,
        "left_out": shortened(waiting),
        "list_separator": separator(),
        "earlier_years": earlier and result_status.other_years(earlier.result, result),
    }


def standing_context(
    access: Access, result: Result, report: IssuedReport | None, awaited: dict[str, str]
) -> dict[str, Any]:
    blocked, superseded = issuing.obstacle(result), hasattr(report, "superseded_by")
    latest = result if result.current else Result.objects.brief().filter(key=result.key, current=True).first()
    newer = latest if latest != result and latest and (access.can_edit or not latest.stale) else None
    open_to_more = result.current and not result.stale and not superseded and access.can_edit
    newer_data = open_to_more and result_status.has_newer_data(access, result)
    outdated = blocked and blocked.code != "reports.no_figure"
    worthwhile = bool(outdated or newer_data) and latest in (None, result)
    computing = Job.objects.filter(key=result.key, pk__gt=result.job_id).last() if worthwhile else None
    running = [computing] if computing and computing.unfinished and access.can_edit else []
    standing_report = issuing.predecessor(result)
    return {
        **predecessor_context(result, None if report else standing_report),
        "in_force": standing_report if standing_report and not standing_report.result.stale else None,
        "outlives": result.kind in PRODUCERS and PRODUCERS[result.kind].dated,
        "newer": newer,
        "newer_years": (years := result_status.other_years(result, newer)),
        "may_repeat": years and access.can_edit and not awaited and for_same_years(result),
        "newer_data": newer_data,
        "same_figures": newer and not result.stale and result_status.same_figures(result, newer),
        "causes": result_status.causes(result),
        "awaited": shortened(awaited),
        "resting": provenance.reports_on(result)[: result_status.NAMED]
        if result.stale and not report
        else [],
        "obstacle": blocked,
        "may_issue": access.can_review and not blocked and not superseded,
        "may_recompute": access.can_edit and worthwhile and not awaited and not running,
        "jobs": [*unresolved_jobs(access, result.ref), *running],
    }
