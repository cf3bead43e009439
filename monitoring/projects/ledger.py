"""A programme's calculated periods, for this app's pages and for other apps."""

from dataclasses import dataclass
from typing import cast

from monitoring.calculations.schemas.project import Project
from monitoring.core.models import Programme, Result


@dataclass(frozen=True)
class Period:
    """A valid result. `figures["ledger"]` has the periods before it too."""

    result: Result

    @property
    def figures(self) -> Project:
        return cast(Project, self.result.data)


def latest_account(programme: Programme, until_year: int | None = None) -> Period | None:
    """The valid account that ends last, and not after `until_year`. Every role may see it."""
    results = Result.objects.filter(programme=programme, kind="project").valid().brief()
    for result in results.order_by("-label"):  # the label is the period, `2020–2025`
        if until_year is None or int(result.label[-4:]) <= until_year:
            return Period(result)
    return None
