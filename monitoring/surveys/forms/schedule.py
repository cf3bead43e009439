"""Who surveys which sites of a round, by when, and the programme's teams."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.forms import form_field
from monitoring.core.i18n import say
from monitoring.core.models import Programme, User
from monitoring.core.models.people import EDITORS
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.surveys import schedule
from monitoring.surveys.forms.plans import SiteBoxes
from monitoring.surveys.models import Round, Team

NOBODY = "nobody"


def surveyors(programme: Programme) -> QuerySet[User]:
    members = programme.memberships.filter(active=True, role__in=EDITORS)
    return User.objects.filter(pk__in=members.values("user")).order_by("name", "username")


class DeadlineForm(forms.Form):
    deadline = form_field(plans.DEADLINE, False)

    def __init__(self, survey: Round, data: Any = None) -> None:
        super().__init__(data, label_suffix="", initial={"deadline": survey.deadline})
        self.survey = survey

    def clean(self) -> dict[str, Any]:
        for name, problem in plans.deadline_in_time({"year": self.survey.year, **self.cleaned_data}):
            self.add_error(name, say(problem))
        return self.cleaned_data


class AssignForm(forms.Form):
    to = forms.ChoiceField(label=gettext_lazy("Person or team"))

    def __init__(self, survey: Round, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.candidates: dict[str, User | Team] = {
            **{f"team:{team.pk}": team for team in Team.objects.filter(programme=survey.programme)},
            **{f"user:{user.pk}": user for user in surveyors(survey.programme)},
        }
        choices = [(key, str(candidate)) for key, candidate in self.candidates.items()]
        self.fields["to"].choices = [("", ""), *choices, (NOBODY, _("Nobody"))]  # type: ignore[attr-defined]
        self.fields["sites"] = forms.ModelMultipleChoiceField(
            survey.sites.order_by("code"),
            label=_("Sites"),
            widget=SiteBoxes(remarks=schedule.assignees(survey)),
            error_messages={"required": _("Tick at least one site.")},
        )

    def assignee(self) -> User | Team | None:
        return self.candidates.get(self.cleaned_data["to"])


class TeamForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Team name"), max_length=100)

    def __init__(self, programme: Programme, team: Team | None = None, data: Any = None) -> None:
        self.team = team or Team(programme=programme)
        initial = {"name": team.name, "members": list(team.members.all())} if team else {}
        super().__init__(data, label_suffix="", initial=initial, prefix=f"team{team.pk if team else ''}")
        self.fields["members"] = forms.ModelMultipleChoiceField(
            surveyors(programme), label=_("Members"), widget=forms.CheckboxSelectMultiple, required=False
        )

    def clean_name(self) -> str:
        others = Team.objects.filter(programme=self.team.programme).exclude(pk=self.team.pk)
        if others.filter(name=self.cleaned_data["name"]).exists():
            raise forms.ValidationError(_("Another team has this name. Choose a different one."))
        return self.cleaned_data["name"]

    def save(self) -> None:
        self.team.name = self.cleaned_data["name"]
        self.team.save()
        self.team.members.set(self.cleaned_data["members"])
