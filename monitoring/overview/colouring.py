"""The ways in which the map colours sites."""

from bisect import bisect
from collections.abc import Callable
from typing import NamedTuple

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from monitoring.calculations.outcome_sentences import VERDICTS as PLANT_VERDICTS
from monitoring.core.i18n import say
from monitoring.core.models import State
from monitoring.field import due
from monitoring.formatting import number
from monitoring.overview.filters import Scope
from monitoring.surveys.models import Outcome, SiteRate, VegetationOutcome
from monitoring.surveys.models.figures import PROVISIONAL_OUTCOME
from monitoring.wording.surveys import OUTCOMES

RATE_LIMITS = (-0.5, 0.0, 0.5)  # t C/hm²/a
RATE_CLASSES = ("falling-fast", "falling", "rising", "rising-fast")


class Colouring(NamedTuple):
    classes: dict[str, str]  # each one's name, those drawn on top first; the last is for all other sites
    sites: dict[int, tuple[str, str]]  # a site's class, and what its dot says besides
    caption: str = ""


def _valid(scope: Scope) -> Q:
    return Q(programme=scope.access.programme, result__stale=False)


def _soil_outcome(scope: Scope) -> Colouring:
    outcomes = Outcome.objects.filter(_valid(scope), link__retired=False).exclude(verdict="")
    outcomes = outcomes.filter(to_year=scope.year) if scope.year else outcomes
    depth = outcomes.values_list("link__depth_cm").annotate(n=Count("pk")).order_by("n").last()
    rows = outcomes.filter(link__depth_cm=depth[0] if depth else 0).values_list(
        "link__site", "verdict", "from_year", "to_year"
    )
    classes = {key: say(name) for key, name in OUTCOMES.items()} | {"none": _("No verdict")}
    provisional = set(rows.filter(PROVISIONAL_OUTCOME).values_list("link__site", flat=True))
    marks = {True: f" · {_('Provisional')}", False: ""}
    sites = {
        site: (verdict, f"{first}–{last}{marks[site in provisional]}") for site, verdict, first, last in rows
    }
    return Colouring(classes, sites, f"0–{depth[0]:g} cm" if depth else "")


def _plant_outcome(scope: Scope) -> Colouring:
    outcomes = VegetationOutcome.objects.filter(_valid(scope), link__retired=False)
    outcomes = outcomes.filter(summary__effects__0__to_year=scope.year) if scope.year else outcomes
    classes = {key: say(name) for key, name in PLANT_VERDICTS.items()} | {"none": _("No verdict")}
    return Colouring(
        classes, {site: (verdict, "") for site, verdict in outcomes.values_list("link__site", "verdict")}
    )


def _rate(scope: Scope) -> Colouring:
    """At one depth, the commonest: rates of different depths do not share a scale."""
    rates = SiteRate.objects.filter(_valid(scope))
    rates = rates.filter(to_year=scope.year) if scope.year else rates
    depth = rates.values_list("depth_cm").annotate(n=Count("pk")).order_by("n").last()
    rows = rates.filter(depth_cm=depth[0] if depth else 0).values_list(
        "site", "esm_rate_t_c_ha_a", "from_year", "to_year", "provisional"
    )
    marks = {True: f" · {_('Provisional')}", False: ""}
    sites = {
        site: (
            RATE_CLASSES[bisect(RATE_LIMITS, rate)],
            f"{number(rate, 2)} t C/hm²/a · {first}–{last}{marks[provisional]}",
        )
        for site, rate, first, last, provisional in rows
    }
    names = dict(zip(RATE_CLASSES, ("< −0.5", "−0.5～0", "0～0.5", "≥ 0.5"), strict=True))
    caption = f"{_('Equal soil mass')} · 0–{depth[0]:g} cm · t C/hm²/a" if depth else ""
    return Colouring(names | {"none": _("No rate")}, sites, caption)


def _work(scope: Scope) -> Colouring:
    statuses = due.programme_statuses(scope.access)
    return Colouring(
        {key: str(name) for key, name in due.STATUSES.items()},
        {site: (key, "") for site, key in statuses.items()},
    )


def _review(scope: Scope) -> Colouring:
    states = (State.RETURNED, State.DRAFT, State.SUBMITTED) if scope.access.can_edit else ()
    waiting = scope.sites().exclude(state=State.APPROVED).values_list("pk", "state")
    classes = {state.value: str(state.label) for state in (*states, State.APPROVED)}
    return Colouring(classes, {site: (state, "") for site, state in waiting})


def colourings(scope: Scope) -> dict[str, tuple[str, Callable[[Scope], Colouring]]]:
    """Those open to this member, each with its name. The first is the default."""
    results = {
        "soil": (_("Soil outcome"), _soil_outcome),
        "plants": (_("Vegetation outcome"), _plant_outcome),
        "rate": (_("Soil carbon rate"), _rate),
        "review": (_("Review status"), _review),
    }
    if not scope.access.can_edit:
        return {**results}
    work = {"work": (_("Work due"), _work)}
    return {**results, **work} if scope.access.can_review else {**work, **results}
