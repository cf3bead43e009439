"""A round's deadline, who surveys each of its sites, and closing it.

None of these enters a figure, so they are logged without raising the round's version or outdating its results.
"""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from monitoring.core.models import Access, Event, User
from monitoring.core.sql import batches
from monitoring.core.workflow import changes
from monitoring.sites.models import Site
from monitoring.surveys.models import Assignment, Round, Team
from monitoring.surveys.tasks import renew_provisional


def followed_rounds(access: Access, year: int) -> QuerySet[Round]:
    """Open rounds of this year, and earlier ones with a deadline, which stay due until they are closed."""
    rounds = Round.objects.filter(programme=access.programme, closed=False)
    return rounds.filter(Q(year=year) | Q(year__lt=year, deadline__isnull=False)).order_by("pk")


def is_late(survey: Round) -> bool:
    return bool(survey.deadline and not survey.closed and survey.deadline < timezone.localdate())


def assignees(survey: Round) -> dict[int, str]:
    """By site: the name of its person or team."""
    rows = survey.assignments.values_list("site", "team__name", "user__name", "user__username")
    return {site: team or name or username for site, team, name, username in rows}


def own_sites(survey: Round, user: User) -> set[int]:
    mine = survey.assignments.filter(Q(user=user) | Q(team__members=user))
    return set(mine.values_list("site", flat=True))


@transaction.atomic
def assign(survey: Round, sites: Collection[Site], to: User | Team | None, by: User) -> None:
    for batch in batches(sites):
        survey.assignments.filter(site__in=batch).delete()
    if to:
        user, team = (None, to) if isinstance(to, Team) else (to, None)
        rows = (Assignment(round=survey, site=site, user=user, team=team) for site in sites)
        Assignment.objects.bulk_create(rows, 500)
    changes.log(survey, by, Event.Action.EDIT, f"{', '.join(site.code for site in sites)} → {to or '—'}")


def carry_over(earlier: Round, survey: Round) -> None:
    """A new round's sites keep their people and teams."""
    kept = earlier.assignments.filter(site__rounds=survey).values_list("site", "user", "team")
    Assignment.objects.bulk_create(
        (Assignment(round=survey, site_id=site, user_id=user, team_id=team) for site, user, team in kept), 500
    )


def _change(survey: Round, by: User, name: str, value: date | bool | None) -> None:
    survey.programme.lock()
    survey.refresh_from_db()
    setattr(survey, name, value)
    survey.save_as(by)


@transaction.atomic
def set_deadline(survey: Round, deadline: date | None, by: User) -> None:
    _change(survey, by, "deadline", deadline)
    changes.log(survey, by, Event.Action.EDIT, str(deadline or ""))


@transaction.atomic
def set_closed(survey: Round, closed: bool, by: User) -> None:
    """Closing accepts each site's survey as it stands, so its rate moves on to the round's year."""
    _change(survey, by, "closed", closed)
    changes.log(survey, by, Event.Action.EDIT)
    if closed:
        renew_provisional(survey, by)


@transaction.atomic
def close_year(access: Access, year: int, sites: Collection[Site], name: str) -> Round:
    """Accept surveys that no round plans, by recording them as a closed round."""
    survey = changes.create(
        Round(name=name, year=year, quadrats_per_site=0, closed=True), access.programme, access.user
    )
    survey.sites.set(sites)
    renew_provisional(survey, access.user)
    return survey
