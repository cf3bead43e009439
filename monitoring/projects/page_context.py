"""What the pages of strata, yearly records, accounts and plans show."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from monitoring.calculations.project_steps import WaterfallStep, certainty, waterfall
from monitoring.calculations.schemas.project import Project
from monitoring.core.i18n import say
from monitoring.core.models import Access, Part
from monitoring.core.ui import display
from monitoring.projects.models import ActivityYear, ProjectAccount, SamplingPlan, Stratum
from monitoring.projects.planning import purpose
from monitoring.sheets.layouts import projects as layout
from monitoring.sheets.spec import Sheet
from monitoring.wording.projects import CONDITIONS, ESTIMATE, STATUSES

_BADGES = {"met": "approved", "not_met": "returned", "unknown": "stale"}


class Bar(NamedTuple):
    """A step of the waterfall. Places are percentages of the drawing's width."""

    step: WaterfallStep
    left: str
    width: str
    zero: str
    look: str


def _bars(steps: Sequence[WaterfallStep]) -> list[Bar]:
    ends = [0.0, *(step.start + step.value for step in steps)]
    low, scale = min(ends), 99 / (max(ends) - min(ends) or 1)
    return [
        Bar(
            step,
            f"{0.5 + (min(step.start, step.start + step.value) - low) * scale:.2f}",
            f"{max(abs(step.value) * scale, 0.3):.2f}",
            f"{0.5 - low * scale:.2f}",
            "net" if step.key == "net" else "up" if step.value >= 0 else "down",
        )
        for step in steps
    ]


def headline(output: Project) -> dict[str, Any]:
    """For `projects/headline.html`."""
    return {
        "output": output,
        "certainty": certainty(output),
        "estimate": ESTIMATE,
        "bars": _bars(waterfall(output)),
    }


def _table(sheet: Sheet, parts: Iterable[Part]) -> dict[str, Any]:
    rows = [part.values() for part in parts]
    columns = [column for column in sheet.columns if any(row[column.key] is not None for row in rows)]
    return {
        "headers": [(say(column), column.kind == "number") for column in columns],
        "rows": [[(display.text(row[c.key], c), c.kind == "number") for c in columns] for row in rows],
    }


def stratum_page(access: Access, stratum: Stratum) -> dict[str, Any]:
    return {"treated": stratum.sites("project"), "controls": stratum.sites("baseline")}


def stratum_summary(stratum: Stratum) -> str:
    counts = {"treated": len(stratum.sites("project")), "controls": len(stratum.sites("baseline"))}
    return (
        f"{stratum.area_hm2:,.10g} hm² · " + _("Treated sites: %(treated)s; controls: %(controls)s") % counts
    )


def year_page(access: Access, year: ActivityYear) -> dict[str, Any]:
    return {"table": _table(layout.ACTIVITY, year.lines.all())}


def year_summary(year: ActivityYear) -> str:
    return "; ".join(f"{line} {line.amount:,.10g}" for line in year.lines.all())


def account_page(access: Access, account: ProjectAccount) -> dict[str, Any]:
    context = {
        "strata": Stratum.objects.visible_to(access).filter(accounts=account).order_by("stratum"),
        "years": ActivityYear.objects.visible_to(access)
        .filter(year__gt=account.from_year, year__lte=account.to_year)
        .order_by("year"),
        "table": _table(layout.FACTORS, account.factors.all()),
        "factors": layout.FACTORS,
        "estimate": ESTIMATE,
    }
    if output := account.trial.output:
        listed = [why for condition in output["conditions"] for why in condition["details"]]
        context |= headline(output) | {
            "result": account.trial.result,
            "warnings": [warning for warning in account.warnings() if warning.as_json() not in listed],
            "checklist": [
                (CONDITIONS[each["key"]], STATUSES[each["status"]], _BADGES[each["status"]], each["details"])
                for each in output["conditions"]
            ],
        }
    return context


def account_summary(account: ProjectAccount) -> str:
    if not (output := account.trial.output):
        return _("It cannot be calculated at present. Open it to see why.")
    return _("Trial result: %(net)s t CO₂e a year (an estimate, not credits)") % {
        "net": f"{output['net_t_co2e_a']:,.1f}"
    }


def plan_page(access: Access, plan: SamplingPlan) -> dict[str, Any]:
    points = list(plan.points.select_related("site", "stratum"))
    return {
        "figures": plan.figures,
        "deductions": [100 * plan.figures[key] for key in ("deduction", "last_deduction")],
        "points": [(point, purpose(point)) for point in points],
        "has_new": any(not point.revisit for point in points),
    }
