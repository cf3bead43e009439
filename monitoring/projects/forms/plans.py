"""Asking for a precision. Saving draws the points."""

import secrets
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.project_conditions import LONGEST_PERIOD_YEARS
from monitoring.calculations.project_plan import PlanFigures, half_width_t_co2e_a, plan_round
from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say
from monitoring.methods.notes import Refusal, note
from monitoring.projects import planning
from monitoring.projects.ledger import latest_account
from monitoring.projects.models import ProjectAccount, SamplingPlan

_SHARES = (1, 0.75, 0.5, 0.25)  # of the last account's half-width


def _round_figure(value: float) -> float:
    return float(f"{value:.2g}")


class PlanForm(RecordForm):
    title = _("Plan the next round")
    intro = _(
        "Say how precise the next account should be. Saving works out the points that this takes, draws them at "
        "random inside the strata's boundaries, and puts them in that year's round."
    )
    page_template = "projects/plan_form.html"

    class Meta:
        model = SamplingPlan
        fields = list(SamplingPlan.sheet.by_key)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.last = latest_account(self.access.programme)
        self.sampled = not self.creating and self.instance.is_sampled()
        if self.creating and self.last:
            figures = self.last.figures
            self.initial.update(
                year=max((figures["to_year"] or 0) + LONGEST_PERIOD_YEARS, timezone.localdate().year),
                half_width_t_co2e_a=_round_figure(half_width_t_co2e_a(figures) * 0.75),
                years=LONGEST_PERIOD_YEARS,
                seed=secrets.randbelow(1_000_000),
            )

    def options(self) -> Iterator[tuple[float, PlanFigures]]:
        """What some precisions would take, to choose from."""
        if self.last and (present := half_width_t_co2e_a(self.last.figures)):
            for wanted in (_round_figure(present * share) for share in _SHARES):
                with suppress(Refusal):
                    yield wanted, plan_round(self.last.figures, wanted, LONGEST_PERIOD_YEARS)

    def has_changed(self) -> bool:
        """Saving again draws in a boundary that has been added since."""
        return not self.sampled or super().has_changed()

    def clean_rows(self) -> None:
        plan = self.instance
        if self.sampled:
            if set(self.changed_data) - {"remarks"}:
                self.add_error(None, say(note("projects.plan_in_use")))
        elif not self.last:
            self.add_error(None, say(note("projects.nothing_to_plan_from")))
        elif plan.year <= (last_year := self.last.figures["to_year"]):
            self.add_error("year", say(note("projects.plan_too_early", year=last_year)))
        else:
            plan.account = ProjectAccount.objects.get(pk=self.last.result.params["account"])
            try:
                plan.figures = plan_round(self.last.figures, plan.half_width_t_co2e_a, plan.years)
            except Refusal as refusal:
                self.add_error("half_width_t_co2e_a", say(refusal))

    def before_save(self) -> None:
        if not self.sampled and (self.creating or self.instance.round.year != self.instance.year):
            self.instance.round = planning.round_for(self.instance, self.access.user)

    def after_save(self) -> None:
        if not self.sampled:
            planning.draw(self.instance, self.access.user)
