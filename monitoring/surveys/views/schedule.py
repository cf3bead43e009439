"""Sharing a round's work out, and closing it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.models import Access
from monitoring.surveys import schedule
from monitoring.surveys.forms.schedule import AssignForm, DeadlineForm, TeamForm
from monitoring.surveys.models import Round, Team
from monitoring.surveys.tasks import provisional_sites


@member(REVIEWERS)
def schedule_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    survey = get_object_or_404(Round.objects.visible_to(access), pk=pk)
    sent = {request.POST.get("form"): request.POST}
    deadline, assignment = DeadlineForm(survey, sent.get("deadline")), AssignForm(survey, sent.get("assign"))
    teams = [
        TeamForm(access.programme, team, sent.get(f"team{team.pk if team else ''}"))
        for team in (*Team.objects.filter(programme=access.programme), None)
    ]
    if deadline.is_valid():
        schedule.set_deadline(survey, deadline.cleaned_data["deadline"], access.user)
    elif assignment.is_valid():
        schedule.assign(survey, assignment.cleaned_data["sites"], assignment.assignee(), access.user)
    elif team := next((form for form in teams if form.is_valid()), None):
        team.save()
    else:
        context = {"survey": survey, "deadline": deadline, "assignment": assignment, "teams": teams}
        unassigned = survey.sites.exclude(assignments__round=survey).count()
        return render(request, "surveys/schedule.html", context | {"unassigned": unassigned})
    messages.success(request, _("Saved."))
    return redirect(request.path)


@require_POST
@member(REVIEWERS)
def close(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    survey = get_object_or_404(Round.objects.visible_to(access), pk=pk)
    schedule.set_closed(survey, request.POST.get("closed") == "1", access.user)
    if survey.closed:
        messages.success(request, _("The round is closed. Its sites' rates move on to its year."))
    return redirect(survey)


@require_POST
@member(REVIEWERS)
def close_year(request: HttpRequest, access: Access, year: int) -> HttpResponse:
    """For the sites with a provisional rate up to this year, whose survey no round plans."""
    planned = Round.objects.filter(programme=access.programme, year=year, profiles_per_site__gt=0)
    if sites := list(provisional_sites(access.programme, year).exclude(rounds__in=planned)):
        schedule.close_year(access, year, sites, _("Soil survey of %(year)s") % {"year": year})
        messages.success(request, _("The round is closed. Its sites' rates move on to its year."))
    return redirect("surveys:rates", access.programme.pk)
