"""What the outcomes pages say of each link and activity: vegetation and soil together."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, cast

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from monitoring.calculations.outcome_sentences import SoilEffect, outcome_sentence
from monitoring.calculations.schemas.vegetation import ActivityVerdict, Contrast, EffectSummary
from monitoring.calculations.vegetation_comparison import activity_verdict
from monitoring.core.cache import get_or_compute
from monitoring.core.i18n import say
from monitoring.core.models import Access, Result, State
from monitoring.core.sql import batches
from monitoring.core.ui import display
from monitoring.methods.notes import NoteJson
from monitoring.methods.outcome import Verdict
from monitoring.sheets.layouts.sites import SITES
from monitoring.surveys.models import COUNTED, Outcome, Quadrat, ReferenceLink, VegetationOutcome
from monitoring.surveys.recovery import Summary
from monitoring.text import Text
from monitoring.wording.vegetation import UNLIKE_CODES

_NOTHING: Summary = {"effects": [], "contrasts": [], "warnings": []}


def sentence_of(activity: str, plants: Summary | ActivityVerdict | None, soil: SoilEffect | None) -> str:
    """In the reader's language."""
    name = display.text(activity, SITES["activity"]) if activity else ""
    effects = plants["effects"] if plants else ()
    contrasts = cast(list[Contrast], plants.get("contrasts", [])) if plants else ()
    return say(Text(*(outcome_sentence(name, each, effects, contrasts, soil) for each in Text._fields)))


def beside_leading(warnings: list[NoteJson], indicator: str | None) -> list[NoteJson]:
    """The note on standing mass belongs where that mass is shown: among the statistics, unless it leads."""
    return [w for w in warnings if w["code"] != "vegetation.standing_mass" or indicator == "shoot_g_m2"]


def for_appraisal(links: QuerySet[ReferenceLink]) -> QuerySet[ReferenceLink]:
    """With all that `SiteAppraisal` reads."""
    return links.select_related("site", "reference", "outcome", "vegetation").annotate(
        soil_stale=F("outcome__result__stale"),
        plants_stale=F("vegetation__result__stale"),
        plants_current=F("vegetation__result__current"),
    )


@dataclass(frozen=True)
class SiteAppraisal:
    """A part that is out of date is left out, so that no sentence rests on it."""

    link: ReferenceLink
    soil: Outcome | None
    soil_stale: bool
    plants: VegetationOutcome | None
    plants_stale: bool

    @classmethod
    def of(cls, link: ReferenceLink) -> "SiteAppraisal":
        """The link comes from `for_appraisal`."""
        soil_stale, plants_stale, current = (
            vars(link)[k] for k in ("soil_stale", "plants_stale", "plants_current")
        )
        soil = link.outcome if soil_stale is False else None
        plants = link.vegetation if plants_stale is False else None
        return cls(link, soil, bool(soil_stale), plants, bool(plants_stale and current))

    @property
    def vegetation(self) -> Summary:
        return self.plants.summary if self.plants else _NOTHING

    @property
    def leading(self) -> EffectSummary | Contrast | None:
        """The effect of the verdict, or with one year only the first contrast."""
        compared: list[EffectSummary | Contrast] = [
            *self.vegetation["effects"],
            *self.vegetation["contrasts"],
        ]
        return compared[0] if compared else None

    @property
    def sentence(self) -> str:
        soil, effect = self.soil, None
        if soil and soil.effect_t_c_ha_a is not None and soil.from_year and soil.to_year:
            own_rate, verdict = soil.summary.get("own_rate_t_c_ha_a"), cast(Verdict, soil.verdict)
            effect = SoilEffect(verdict, soil.effect_t_c_ha_a, own_rate, soil.from_year, soil.to_year)
        return sentence_of(self.link.activity, self.vegetation, effect)

    @cached_property
    def _warnings(self) -> list[NoteJson]:
        every = [*(self.soil.summary["warnings"] if self.soil else ()), *self.vegetation["warnings"]]
        return [warning for place, warning in enumerate(every) if warning not in every[:place]]

    @property
    def unlike(self) -> list[NoteJson]:
        """Why the reference may be unlike the site."""
        return [warning for warning in self._warnings if warning["code"] in UNLIKE_CODES]

    @property
    def warnings(self) -> list[NoteJson]:
        others = [warning for warning in self._warnings if warning["code"] not in UNLIKE_CODES]
        return beside_leading(others, self.leading["indicator"] if self.leading else None)


class ActivityPlants(NamedTuple):
    verdict: ActivityVerdict | None  # None while a site's result is out of date
    stale: int
    report_url: str | None


def _activity_verdicts(results: list[tuple[str, int]]) -> dict[str, ActivityVerdict]:
    """From (activity, link's result), by the function that an activity's report runs."""
    summaries: dict[int, Summary] = {}
    for some in batches(result for _activity, result in results):
        summaries |= dict(VegetationOutcome.objects.filter(result__in=some).values_list("result", "summary"))
    effects: dict[str, list[EffectSummary]] = defaultdict(list)
    for activity, result in results:
        effects[activity] += summaries.get(result, _NOTHING)["effects"]
    return {name: activity_verdict(name, dict(enumerate(own))) for name, own in effects.items() if own}


def plants_by_activity(access: Access, visible: Collection[int]) -> dict[str, ActivityPlants]:
    """`visible` are the links that the user may see. The verdict waits for the others too."""
    outcomes = VegetationOutcome.objects.filter(
        programme=access.programme, link__retired=False, result__current=True
    ).exclude(link__activity="")
    rows = outcomes.order_by("link__site__code", "link__reference__code", "link__depth_cm").values_list(
        "link__activity", "link__site", "link__reference", "link", "result", "result__stale"
    )
    stale: Counter[str] = Counter()
    pairs: dict[tuple[str, int, int], tuple[str, int]] = {}  # one linked at several depths counts once
    for activity, site, reference, link, result, outdated in rows:
        stale[activity] += outdated
        if link in visible and not outdated:
            pairs.setdefault((activity, site, reference), (activity, result))
    results = list(pairs.values())
    stamp = "vegetation", access.programme.pk, access.programme.created_at, results
    verdicts = get_or_compute(partial(_activity_verdicts, results), *stamp)
    reports = Result.objects.visible_to(access).valid().brief().filter(kind="vegetation", subject="")
    urls = {report.params["activity"]: report.get_absolute_url() for report in reports}
    return {
        name: ActivityPlants(None, stale[name], None)
        if stale[name]
        else ActivityPlants(verdict, 0, urls.get(name))
        for name, verdict in verdicts.items()
    }


def unjudged(links: QuerySet[ReferenceLink]) -> QuerySet[ReferenceLink]:
    """Those whose quadrats were approved under a release that did not judge vegetation."""
    approved = Quadrat.objects.filter(COUNTED, state=State.APPROVED)
    same_year = approved.filter(site=OuterRef(OuterRef("reference")), year=OuterRef("year"))
    return links.filter(Q(vegetation=None), Exists(approved.filter(Exists(same_year), site=OuterRef("site"))))


def appraise(links: QuerySet[ReferenceLink]) -> list[SiteAppraisal]:
    return [SiteAppraisal.of(link) for link in for_appraisal(links)]
