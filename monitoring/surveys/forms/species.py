"""The form of an entry of the species list."""

from typing import Any

from monitoring.core import changes
from monitoring.core.forms import RecordForm
from monitoring.core.i18n import say
from monitoring.sheets.cells import bare_code
from monitoring.surveys.models import Species
from monitoring.surveys.species import ListCheck, is_written, renew_species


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
