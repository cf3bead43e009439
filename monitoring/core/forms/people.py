"""Forms for accounts, members and a programme's settings."""

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Membership, Programme, Role, Term, User


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _(
            "The username or password is wrong. Your programme's manager can reset a password."
        ),
    }

    def clean_username(self) -> str:
        """Phones capitalise the first letter."""
        typed: str = self.cleaned_data["username"]
        return User.objects.filter(username__iexact=typed).values_list("username", flat=True).first() or typed


class SetupForm(UserCreationForm):
    programme = forms.CharField(label=_("Name of the first programme"), max_length=200)
    field_order = ["username", "name", "password1", "password2", "programme"]

    class Meta:
        model = User
        fields = ["username", "name"]
        help_texts = {"username": ""}


class ProgrammeForm(forms.ModelForm):
    class Meta:
        model = Programme
        fields = ["name", "organisation"]
        help_texts = {"organisation": _("Printed on reports.")}


class SettingsForm(ProgrammeForm):
    class Meta(ProgrammeForm.Meta):
        fields = [*ProgrammeForm.Meta.fields, "allow_self_approval"]
        help_texts = {
            **ProgrammeForm.Meta.help_texts,
            "allow_self_approval": _(
                "For a one-person programme. It has no effect once there is a second supervisor or manager, "
                "and reports say when it was used."
            ),
        }


class NewMemberForm(forms.Form):
    username = forms.CharField(
        label=_("Username"),
        max_length=150,
        validators=[UnicodeUsernameValidator()],
        help_text=_("Letters or digits without spaces; a phone number will do."),
    )
    name = forms.CharField(label=_("Full name"), max_length=100, help_text=_("Printed on reports."))
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.FIELD)

    def clean_username(self) -> str:
        return str(User.normalize_username(self.cleaned_data["username"]))


class MemberForm(forms.ModelForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices)

    class Meta:
        model = Membership
        fields = ["role", "active"]


class TermForm(forms.ModelForm):
    list = forms.ChoiceField(label=_("List"), choices=[("", "—"), *Term.List.choices])

    class Meta:
        model = Term
        fields = ["list", "name", "name_en"]
