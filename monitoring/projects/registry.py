from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import REVIEWERS
from monitoring.core.computation.results import Producer, register_producer
from monitoring.core.imports.importers import register_importer
from monitoring.core.kinds import Kind, register_kind
from monitoring.core.ui.navigation import Entry, add_to_menu
from monitoring.projects import forms, page_context, planning, producers, trials
from monitoring.projects.importers import IMPORTERS
from monitoring.projects.models import (
    ActivityLine,
    ActivityYear,
    OwnFactor,
    PlannedPoint,
    ProjectAccount,
    SamplingPlan,
    Stratum,
    StratumSite,
)
from monitoring.sites.points import point_source

STRATUM = register_kind(
    Kind(
        Stratum,
        {"edit": forms.StratumForm},
        forms.StratumForm.intro,
        columns=("stratum", "area_hm2", "design"),
        search=("stratum",),
        ordering=("stratum",),
        prefetch=("members__site",),
        parts={StratumSite: "stratum"},
        template="projects/stratum.html",
        context=page_context.stratum_page,
        summary=page_context.stratum_summary,
    )
)
ACTIVITY_YEAR = register_kind(
    Kind(
        ActivityYear,
        {"edit": forms.ActivityYearForm},
        _("Each year's livestock, fertiliser, fuel and fire, with and without the project."),
        columns=("year", "source"),
        search=("source",),
        ordering=("-year",),
        prefetch=("lines",),
        parts={ActivityLine: "record"},
        template="projects/year.html",
        context=page_context.year_page,
        summary=page_context.year_summary,
    )
)
ACCOUNT = register_kind(
    Kind(
        ProjectAccount,
        {"edit": forms.AccountForm, "factors": forms.FactorsForm},
        _(
            "What the project achieved between two soil surveys, in tonnes of CO₂. It is an estimate, not credits."
        ),
        columns=("from_year", "to_year", "depth_cm", "baseline", "risk_percent"),
        search=("remarks", "risk_source"),
        ordering=("-to_year",),
        parts={OwnFactor: "account"},
        template="projects/account.html",
        context=page_context.account_page,
        summary=page_context.account_summary,
    )
)
PLAN = register_kind(
    Kind(
        SamplingPlan,
        {"edit": forms.PlanForm},
        _("How many points the next round needs for a wanted precision, and where they lie."),
        columns=("year", "half_width_t_co2e_a", "round", "seed"),
        search=("remarks",),
        ordering=("-year",),
        related=("account", "round"),
        parts={PlannedPoint: "plan"},
        editors=REVIEWERS,
        template="projects/plan.html",
        context=page_context.plan_page,
    )
)
ProjectAccount.try_out = trials.try_out
register_producer(Producer("project", producers.gather))
for importer in IMPORTERS:
    register_importer(importer)
point_source(planning.points_at)
add_to_menu(Entry("reports", "projects:home", _("Project account")))
