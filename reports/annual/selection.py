"""Which results an annual report quotes, and which it has to leave out."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from django.db.models import F, QuerySet

from monitoring.calculations.schemas.annual import OmittedRow
from monitoring.columns.models import Deployment
from monitoring.core.models import Result
from monitoring.flux.models import Dataset
from monitoring.projects.models import ProjectAccount, StratumSite
from monitoring.surveys.models import ReferenceLink
from reports.annual.models import AnnualReport

_SURVEY_KINDS = ("restoration", "vegetation", "soil_change", "soil_stock")
_USUAL_PARAMETERS = {"site", "link", "depth_cm", "to_year"}  # any other asks for a variant of the method


@dataclass
class Selection:
    quoted: list[int] = field(default_factory=list)  # ids of results
    omitted: list[OmittedRow] = field(default_factory=list)
    account_elsewhere: bool = False

    def omit(self, result: Result, reason: Literal["outdated", "later"]) -> None:
        self.omitted.append({"method": result.kind, "label": result.label, "reason": reason})

    def take(self, results: Iterable[Result]) -> None:
        for result in results:
            if result.stale:
                self.omit(result, "outdated")
            else:
                self.quoted.append(result.pk)


def _results(report: AnnualReport, *kinds: str) -> QuerySet[Result]:
    return Result.objects.filter(programme=report.programme_id, kind__in=kinds).brief().order_by("pk")


def _survey_answers(report: AnnualReport, sites: Collection[int]) -> Iterable[list[tuple[int, Result]]]:
    """For each site and depth, or link: its results so far, each with its last year, by that year."""
    in_use = ReferenceLink.objects.filter(programme=report.programme_id, retired=False)
    links = {pk for pk, site in in_use.values_list("pk", "site") if site in sites}
    answers: dict[object, list[tuple[int, Result]]] = {}
    results = _results(report, *_SURVEY_KINDS).exclude(span=None).exclude(stale=True, current=False)
    for result in results.annotate(last_year=F("span__last_year")).order_by("last_year", "pk"):
        params = result.params
        if params.keys() <= _USUAL_PARAMETERS and (
            params.get("site") in sites or params.get("link") in links
        ):
            question = (result.kind, params.get("site"), params.get("link"), params.get("depth_cm"))
            answers.setdefault(question, []).append((result.last_year, result))
    return answers.values()


def _add_survey(selection: Selection, answers: list[tuple[int, Result]], year: int) -> None:
    """A change must end by the year, and a result that a later survey replaced still holds for its own years.

    A density is quoted for the year itself, from the first result that has it.
    """
    if answers[0][1].kind == "soil_stock":
        covering = [(result.stale, last, -result.pk, result) for last, result in answers if last >= year]
        selection.take(each[-1] for each in sorted(covering)[:1])
    elif ended := [(last, not result.stale, result.pk, result) for last, result in answers if last <= year]:
        selection.take([max(ended)[-1]])
    elif answers[-1][1].current:
        selection.omit(answers[-1][1], "later")


def _of_the_year(report: AnnualReport, sites: Collection[int]) -> Iterator[Result]:
    programme, year = report.programme_id, report.year
    datasets = Dataset.objects.filter(programme=programme, year=year).values_list("pk", "station__site")
    retrieved = Deployment.objects.filter(programme=programme, retrieved__year=year).values_list("pk", "site")
    for kind, parameter, records in (
        ("flux", "dataset", datasets),
        ("column_input", "deployment", retrieved),
    ):
        wanted = {pk for pk, site in records if site in sites}
        yield from (r for r in _results(report, kind).filter(current=True) if r.params[parameter] in wanted)


def _add_account(selection: Selection, report: AnnualReport, sites: Collection[int]) -> None:
    """The last period that ends by the year. It is never split, so a region must hold all its treated sites."""
    results = {r.params["account"]: r for r in _results(report, "project").filter(current=True)}
    accounts = ProjectAccount.objects.filter(pk__in=results, to_year__lte=report.year)
    if account := accounts.order_by("to_year").last():
        treated = StratumSite.objects.filter(stratum__accounts=account, scenario="project")
        if all(site in sites for site in treated.values_list("site", flat=True)):
            selection.take([results[account.pk]])
        else:
            selection.account_elsewhere = True


def select(report: AnnualReport, sites: Collection[int]) -> Selection:
    """`sites` are all those in its scope, approved or not."""
    selection = Selection()
    _add_account(selection, report, sites)
    for answers in _survey_answers(report, sites):
        _add_survey(selection, answers, report.year)
    selection.take(_of_the_year(report, sites))
    return selection
