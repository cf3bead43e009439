"""The form of an entry of the species list, and the one that adds or merges many written names."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.core.forms import RecordForm, form_field
from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.core.workflow import changes
from monitoring.sheets.cells import bare_code
from monitoring.surveys.models import Species
from monitoring.surveys.species import ListCheck, is_written, listed_names, renew_species


class SpeciesForm(RecordForm):
    class Meta:
        model = Species
        fields = list(Species.sheet.by_key)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._former_name: str = self.instance.name

    def _others(self) -> list[Species]:
        return list(Species.objects.filter(programme=self.access.programme).exclude(pk=self.instance.pk))

    def clean_rows(self) -> None:
        for name, problem in ListCheck([*self._others(), self.instance]).problems(self.instance):
            self.add_error(name, say(problem))

    def after_save(self) -> None:
        """Quadrats name species as text, so a name that is replaced while in use stays as a synonym."""
        programme, user, former = self.access.programme, self.access.user, self._former_name
        if former and bare_code(former) != bare_code(self.instance.name):
            merged_into = {bare_code(other.same_as) for other in self._others()}
            if bare_code(former) in merged_into or is_written(programme, former):
                changes.create(Species(name=former, same_as=self.instance.name), programme, user)
        renew_species(programme, [self.instance], user)


class UnlistedForm(forms.Form):
    """What to do with one name that quadrats have and the list lacks."""

    name = forms.CharField(widget=forms.HiddenInput, max_length=100)
    wanted = forms.BooleanField(required=False)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for key in ("same_as", "functional_group", "forage"):
            self.fields[key] = form_field(Species.sheet[key], False)
        self.fields["same_as"].help_text = ""
        self.fields["same_as"].widget.attrs["list"] = "listed-species"

    def entry(self) -> Species:
        return Species(**{key: value or "" for key, value in self.cleaned_data.items() if key != "wanted"})


class UnlistedFormSet(forms.formset_factory(UnlistedForm, extra=0)):  # type: ignore[misc]
    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.access = access
        self.entries: list[Species] = []

    def clean(self) -> None:
        if any(self.errors):
            return
        wanted = [form for form in self.forms if form.cleaned_data.get("wanted")]
        self.entries = [form.entry() for form in wanted]
        check = ListCheck([*Species.objects.filter(programme=self.access.programme), *self.entries])
        for form, entry in zip(wanted, self.entries, strict=True):
            for name, problem in check.problems(entry):
                form.add_error(name, say(problem))
        if any(form.errors for form in wanted):
            raise forms.ValidationError(_("Untick a name to leave it for later."))

    @transaction.atomic
    def save(self) -> int:
        """Returns how many entries were added. A name that someone listed meanwhile stays as they left it."""
        programme, user = self.access.programme, self.access.user
        programme.lock()
        names = listed_names(programme.pk)
        added = [
            changes.create(entry, programme, user) for entry in self.entries if not names.trail(entry.name)
        ]
        renew_species(programme, added, user)
        return len(added)
