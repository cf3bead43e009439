"""The quadrats of one site in one year, and which of their values may be averaged or compared."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from statistics import median_low
from typing import get_args

from monitoring.calculations.quadrat_indicators import Basis, MeasuredQuadrat, quadrat_key
from monitoring.calculations.schemas.vegetation import Group, Indicator, QuadratFigures, SiteMean, Uncertain
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.survey_vegetation import design_notes
from monitoring.methods.notes import Note, note
from monitoring.methods.stats import Estimate, mean_estimate

INDICATORS: tuple[Indicator, ...] = get_args(Indicator)


def uncertainty(estimate: Estimate) -> Uncertain:
    ends = estimate.ci95
    return {"n": estimate.n, "se": estimate.se, "df": estimate.df, "ci95": list(ends) if ends else None}


def _are_shares(quadrats: Iterable[MeasuredQuadrat]) -> bool:
    """Species' covers that add up to 1 or to 100 in every quadrat are relative, and say nothing of the ground."""
    sums = [total for quadrat in quadrats if (total := quadrat.species_cover)]
    return len(sums) > 1 and any(
        all(math.isclose(s, whole, rel_tol=0.01) for s in sums) for whole in (1, 100)
    )


class SiteYear:
    """`quadrats` are by their rows of the quadrats table."""

    def __init__(self, site: str, year: int | None, quadrats: dict[int, MeasuredQuadrat]) -> None:
        self.site, self.year, self.quadrats = site, year, quadrats
        self.rows = {quadrat.values["point"]: row for row, quadrat in quadrats.items()}
        self.permanent = {q.values["point"]: bool(q.values.get("permanent")) for q in quadrats.values()}
        with_species = any(quadrat.species for quadrat in quadrats.values())
        self._values = {row: quadrat.indicators(with_species) for row, quadrat in quadrats.items()}
        self._relative_cover = _are_shares(quadrats.values())
        if self._relative_cover:
            for values in self._values.values():
                values.pop(("cover_percent", Basis(summed=True)), None)
        self.series: dict[Indicator, dict[Basis, dict[str, float]]] = {name: {} for name in INDICATORS}
        for point, row in self.rows.items():
            for (indicator, basis), value in self._values[row].items():
                self.series[indicator].setdefault(basis, {})[point] = value

    @property
    def day(self) -> date | None:
        """The middle one of its quadrats' dates."""
        days = [date.fromisoformat(day) for q in self.quadrats.values() if (day := q.values.get("date"))]
        return date.fromordinal(median_low(day.toordinal() for day in days)) if days else None

    def group(self, indicator: Indicator, basis: Basis, points: Iterable[str] | None = None) -> Group:
        values = self.series[indicator][basis]
        chosen = list(values if points is None else points)
        estimate = mean_estimate([values[point] for point in chosen])
        return {**estimate_json(estimate), "rows": [self.rows[point] for point in chosen]}

    def mean(self, indicator: Indicator) -> SiteMean | None:
        if (basis := shared_basis(indicator, [self])) is None:
            return None
        values = self.series[indicator][basis]
        estimate = mean_estimate(list(values.values()))
        return {
            "site": self.site,
            "year": self.year,
            "indicator": indicator,
            "basis": basis.as_json(),
            "mean": estimate.value,
            **uncertainty(estimate),
            "rows": [self.rows[point] for point in values],
        }

    def left_out(self, indicator: Indicator, basis: Basis) -> list[str]:
        """The quadrats that have this indicator, but only on another basis."""
        having = {point for values in self.series[indicator].values() for point in values}
        return [
            point for point in self.rows if point in having and point not in self.series[indicator][basis]
        ]

    def figures(self) -> Iterator[tuple[int, QuadratFigures]]:
        for row, quadrat in self.quadrats.items():
            figures: QuadratFigures = {
                "site": self.site,
                "year": self.year,
                "point": quadrat.values["point"],
                "record": quadrat.values.get("record"),
                "values": [
                    {"indicator": indicator, "basis": basis.as_json(), "value": value}
                    for (indicator, basis), value in self._values[row].items()
                ],
                "plants": [
                    {"row": plant.row, "name": plant.name, "edible": plant.edible, "dry_g_m2": plant.mass}
                    for plant in quadrat.plants
                ],
                "warnings": [each.as_json() for each in quadrat.notes()],
            }
            yield row, figures

    def notes(self) -> Iterator[Note]:
        quadrats = self.quadrats.values()
        for indicator in INDICATORS:
            if (basis := shared_basis(indicator, [self])) is None:
                continue
            if points := self.left_out(indicator, basis):
                yield note("vegetation.other_basis", indicator=indicator, points=points)
            if basis.summed:
                yield note("vegetation.summed_cover")
            if indicator == "richness" and basis.frame_m2 is None:
                yield note("vegetation.frame_unknown")
        if self._relative_cover and not self.series["cover_percent"]:
            yield note("vegetation.relative_cover")
        if unrated := list(dict.fromkeys(name for quadrat in quadrats for name in quadrat.unrated)):
            yield note("vegetation.unrated", names=unrated)
        unrecorded = [q.values["point"] for q in quadrats if not q.species and not q.is_bare]
        if self.series["richness"] and unrecorded:
            yield note("vegetation.no_species", points=unrecorded)
        yield from design_notes(self.year, [quadrat.values for quadrat in quadrats])


def shared_basis(indicator: Indicator, surveys: Sequence[SiteYear]) -> Basis | None:
    """The basis that all these surveys have, and that keeps most of their quadrats.

    Of equals: dry mass before cover, a total before a sum, then the larger frame and the deeper roots.
    """

    def merit(basis: Basis) -> tuple[float, ...]:
        counts = [len(survey.series[indicator][basis]) for survey in surveys]
        kinds = basis.share_of != "cover", not basis.summed
        return min(counts), sum(counts), *kinds, basis.frame_m2 or 0, basis.root_depth_cm or 0

    shared = set.intersection(*(set(survey.series[indicator]) for survey in surveys))
    return max(shared, key=merit, default=None)


def site_years(quadrats: Sequence[MeasuredQuadrat]) -> dict[str, dict[int | None, SiteYear]]:
    """Site → year → survey, both in rising order."""
    grouped: dict[tuple[str, int | None], dict[int, MeasuredQuadrat]] = defaultdict(dict)
    for row, quadrat in enumerate(quadrats):
        grouped[quadrat_key(quadrat.values)[:2]][row] = quadrat
    surveys: dict[str, dict[int | None, SiteYear]] = defaultdict(dict)
    for site, year in sorted(grouped, key=lambda key: (key[0], key[1] or 0)):
        surveys[site][year] = SiteYear(site, year, grouped[site, year])
    return dict(surveys)
