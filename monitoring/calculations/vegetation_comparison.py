"""A treated site's vegetation beside its reference's, and an activity's with sites as replicates."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from monitoring.calculations.quadrat_indicators import Basis
from monitoring.calculations.schemas.vegetation import (
    ActivityEffect,
    ActivityVerdict,
    Change,
    Contrast,
    EffectSummary,
    Indicator,
    LinkVerdict,
    PairRow,
    Side,
)
from monitoring.calculations.survey_change import paired_points
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.vegetation_surveys import INDICATORS, SiteYear, shared_basis, uncertainty
from monitoring.methods import outcome
from monitoring.methods.notes import Note, note
from monitoring.methods.stats import difference, mean, mean_estimate
from monitoring.methods.vegetation import Effect, SiteChange, percent_of

MOST_DAYS_APART = 30
_FENCED = re.compile(r"围|封|禁牧|休牧|轮牧|减畜|fenc|exclos|ban|rest\b|rotation", re.I)
Surveys = Mapping[int | None, SiteYear]


def _site_change(indicator: Indicator, basis: Basis, first: SiteYear, last: SiteYear) -> SiteChange:
    before, after = first.series[indicator][basis], last.series[indicator][basis]
    marks = {p: first.permanent[p] for p in before}, {p: last.permanent[p] for p in after}
    return SiteChange(before, after, paired_points("marked", *marks))


def _side(indicator: Indicator, basis: Basis, first: SiteYear, last: SiteYear, change: SiteChange) -> Side:
    pairs = change.pairs
    return {
        "paired": pairs is not None,
        "first": first.group(indicator, basis, pairs),
        "last": last.group(indicator, basis, pairs),
        "change": estimate_json(change.beyond(1)),
        "point_changes": None if pairs is None else [change.last[p] - change.first[p] for p in pairs],
    }


class Pair:
    """One row of the links table, with the surveys of its two sites."""

    def __init__(self, row: int, link: PairRow, treated: Surveys, reference: Surveys) -> None:
        self.row, self.link, self.treated, self.reference = row, link, treated, reference
        first, last = link.get("from_year") or 0, link.get("to_year") or 9999
        self.years = [year for year in treated if year in reference and first <= (year or first) <= last]

    def _contrast(self, indicator: Indicator, year: int | None) -> Contrast | None:
        one, other = self.treated[year], self.reference[year]
        if (basis := shared_basis(indicator, [one, other])) is None:
            return None
        treated, reference = (list(survey.series[indicator][basis].values()) for survey in (one, other))
        gap = difference(mean_estimate(treated), mean_estimate(reference))
        return {
            "site": self.link["site"],
            "reference": self.link["reference"],
            "link": self.row,
            "year": year,
            "indicator": indicator,
            "basis": basis.as_json(),
            "difference": gap.value,
            **uncertainty(gap),
            "percent": percent_of(gap.value, reference),
            "verdict": outcome.verdict(gap),
            "treated": one.group(indicator, basis),
            "control": other.group(indicator, basis),
        }

    @cached_property
    def contrasts(self) -> list[Contrast]:
        every = (self._contrast(indicator, year) for indicator in INDICATORS for year in self.years)
        return [contrast for contrast in every if contrast]

    def _measured_years(self, indicator: Indicator) -> list[int]:
        return [c["year"] for c in self.contrasts if c["indicator"] == indicator and c["year"] is not None]

    def _change(self, indicator: Indicator) -> Change | None:
        """From the earliest year that can be compared with the latest."""
        years = self._measured_years(indicator)
        for first in years[:-1]:
            treated, reference = ((site[first], site[years[-1]]) for site in (self.treated, self.reference))
            if (basis := shared_basis(indicator, [*treated, *reference])) is None:
                continue
            effect = Effect(
                _site_change(indicator, basis, *treated), _site_change(indicator, basis, *reference)
            )
            own = _side(indicator, basis, *treated, effect.treated)
            return {
                "site": self.link["site"],
                "reference": self.link["reference"],
                "link": self.row,
                "from_year": first,
                "to_year": years[-1],
                "indicator": indicator,
                "basis": basis.as_json(),
                "effect": effect.estimate.value,
                **uncertainty(effect.estimate),
                "verdict": effect.verdict,
                "own_change": own["change"]["value"],
                "detectable": outcome.detectable_change(effect.estimate),
                "started_unlike": effect.started_unlike,
                "proportional": effect.proportional.value if effect.proportional else None,
                "weather_may_explain": effect.weather_may_explain,
                "treated": own,
                "control": _side(indicator, basis, *reference, effect.reference),
            }
        return None

    @cached_property
    def changes(self) -> list[Change]:
        return [change for indicator in INDICATORS if (change := self._change(indicator))]

    def _basis_notes(self) -> Iterator[Note]:
        """Where an indicator was measured at both sites, but not in the same way."""
        for indicator in INDICATORS:
            both = [
                y
                for y in self.years
                if self.treated[y].series[indicator] and self.reference[y].series[indicator]
            ]
            compared = {c["year"] for c in self.contrasts if c["indicator"] == indicator}
            starts = [c["from_year"] for c in self.changes if c["indicator"] == indicator]
            years = self._measured_years(indicator)
            earlier = [year for year in years[:-1] if not starts or year < starts[0]]
            if apart := [year for year in both if year not in compared or year in earlier]:
                yield note("vegetation.not_comparable", indicator=indicator, years=apart)

    def _left_out_notes(self) -> Iterator[Note]:
        """Quadrats of the compared years that have an indicator but do not enter its effect."""
        unused: dict[tuple[str, int, str], None] = {}
        for change in self.changes:
            for surveys, side in ((self.treated, change["treated"]), (self.reference, change["control"])):
                for year, group in ((change["from_year"], side["first"]), (change["to_year"], side["last"])):
                    survey = surveys[year]
                    for values in survey.series[change["indicator"]].values():
                        points = (point for point in values if survey.rows[point] not in group["rows"])
                        unused |= {(survey.site, year, point): None for point in points}
        if unused:
            yield note("vegetation.quadrats_unused", quadrats=[" ".join(map(str, key)) for key in unused])

    def _design_notes(self) -> Iterator[Note]:
        if not self.contrasts:
            yield note("vegetation.no_shared_year")
        elif not self.changes:
            yield note("vegetation.one_year")
        for year in self.years:
            one, other = self.treated[year].day, self.reference[year].day
            if one and other and abs((one - other).days) > MOST_DAYS_APART:
                yield note("vegetation.days_apart", year=year, days=abs((one - other).days))
        yield from self._basis_notes()
        yield from self._left_out_notes()

    def _effect_notes(self) -> Iterator[Note]:
        for place, change in enumerate(self.changes):
            if change["started_unlike"] and (place == 0 or change["weather_may_explain"]):
                yield note(
                    "vegetation.unlike_start",
                    indicator=change["indicator"],
                    year=change["from_year"],
                    treated=change["treated"]["first"]["value"],
                    reference=change["control"]["first"]["value"],
                )
            if change["weather_may_explain"]:
                yield note("vegetation.weather", indicator=change["indicator"])
        if self.changes and self.changes[0]["verdict"] == "unknown":
            yield note("vegetation.no_interval")
        judged: Sequence[Change | Contrast] = self.changes or self.contrasts
        if any(each["indicator"] == "shoot_g_m2" and each["verdict"] == "gain" for each in judged):
            yield from _grazing_notes(self.link.get("activity") or "")

    def verdict(self, site_notes: Iterable[Note]) -> LinkVerdict:
        """It rests on the first indicator that has an effect, so that no one can pick the best of eight."""
        notes = [*site_notes, *self._design_notes(), *self._effect_notes()]
        return {
            "site": self.link["site"],
            "reference": self.link["reference"],
            "activity": self.link.get("activity") or "",
            "record": self.link.get("record"),
            "indicator": self.changes[0]["indicator"] if self.changes else None,
            "verdict": self.changes[0]["verdict"] if self.changes else "unknown",
            "warnings": [each.as_json() for each in notes],
        }


def _grazing_notes(activity: str) -> Iterator[Note]:
    if not activity or _FENCED.search(activity):
        yield note("vegetation.standing_mass")


def _activity_effect(members: Mapping[int, EffectSummary]) -> ActivityEffect:
    places, changes = list(members), list(members.values())
    groups = outcome.independent_groups([(change["site"], change["reference"]) for change in changes])
    replicates = outcome.group_means(groups, [change["effect"] for change in changes])
    effect = mean_estimate(replicates)
    verdict = outcome.verdict(effect)
    if verdict in ("gain", "loss"):
        beyond = [c["effect"] if c["proportional"] is None else c["proportional"] for c in changes]
        if outcome.verdict(mean_estimate(outcome.group_means(groups, beyond))) != verdict:
            verdict = "not_detectable"
    return {
        "indicator": changes[0]["indicator"],
        "basis": changes[0]["basis"],
        "from_year": min(change["from_year"] for change in changes),
        "to_year": max(change["to_year"] for change in changes),
        "sites": len(changes),
        "groups": [[places[index] for index in group] for group in groups],
        "replicates": replicates,
        "effect": effect.value,
        **uncertainty(effect),
        "own_change": mean(outcome.group_means(groups, [change["own_change"] for change in changes])),
        "detectable": outcome.detectable_change(effect),
        "verdict": verdict,
    }


def activity_verdict(activity: str, changes: Mapping[int, EffectSummary]) -> ActivityVerdict:
    """From its sites' effects, by their places in a result's `changes`."""
    effects, notes = [], []
    for indicator in INDICATORS:
        bases = {place: Basis(**c["basis"]) for place, c in changes.items() if c["indicator"] == indicator}
        if not bases:
            continue
        ((commonest, _count),) = Counter(bases.values()).most_common(1)
        if others := [changes[place]["site"] for place, basis in bases.items() if basis != commonest]:
            notes.append(note("vegetation.sites_other_basis", indicator=indicator, sites=others))
        effect = _activity_effect({place: changes[place] for place in bases if bases[place] == commonest})
        if effect["verdict"] != outcome.verdict(mean_estimate(effect["replicates"])):
            notes.append(note("vegetation.weather", indicator=indicator))
        if indicator == "shoot_g_m2" and effect["verdict"] == "gain":
            notes += _grazing_notes(activity)
        effects.append(effect)
    for lead in effects[:1]:
        if lead["n"] < lead["sites"]:
            notes.append(note("surveys.shared_reference", sites=lead["sites"], replicates=lead["n"]))
        if lead["n"] == 1:
            notes.append(note("surveys.one_replicate"))
        members = (changes[place] for group in lead["groups"] for place in group)
        if len({(change["from_year"], change["to_year"]) for change in members}) > 1:
            notes.append(note("vegetation.periods_differ"))
    return {
        "activity": activity,
        "indicator": effects[0]["indicator"] if effects else None,
        "verdict": effects[0]["verdict"] if effects else "unknown",
        "effects": effects,
        "warnings": [each.as_json() for each in notes],
    }
