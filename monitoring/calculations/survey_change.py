"""One site's soil in two years: what can be compared, and what could mislead."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from monitoring.calculations.schemas.surveys import (
    ChangeJson,
    ComparedProfile,
    SkippedProfile,
    SoilComparison,
    YearDensity,
)
from monitoring.calculations.survey_checks import change_notes
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.calculations.survey_soil import Pit, Usable, carbon_basis, mean_profile, soil_notes
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.outcome import has_scatter, is_density_artefact, verdict
from monitoring.methods.soil import Profile, profile_density_t_c_ha
from monitoring.methods.soil_mass import is_extrapolated, segments
from monitoring.methods.stats import Estimate, mean, mean_estimate
from monitoring.methods.stock_change import Change, SoilChange, soil_change
from monitoring.methods.survey_design import interval_notes
from monitoring.sheets.layouts.surveys import LAB_METHOD

_NOTABLE_MASS_CHANGE = 0.02
Years = tuple[int, int]


class SiteSoil:
    """A site's profiles that were measured down to the depth. Extended estimates never enter a rate."""

    def __init__(self, pits: Mapping[int | None, Sequence[Pit]], depth_cm: float) -> None:
        self.depth_cm = depth_cm
        self.usable: dict[int, list[tuple[Pit, Profile]]] = {}
        self.skipped: list[SkippedProfile] = []
        for year, of_year in pits.items():
            for pit in of_year:
                try:
                    if year is None:
                        raise Refusal(note("surveys.no_year"))
                    profile = pit.profile(depth_cm)
                    profile_density_t_c_ha(profile, depth_cm)
                    self.usable.setdefault(year, []).append((pit, profile))
                except Refusal as refusal:
                    self.skipped.append(pit.skipped(refusal.notes[0]))

    def history(self) -> list[YearDensity]:
        """Mean density at fixed depth, and the mean profile, of every year."""
        return [
            {
                "year": year,
                **estimate_json(mean_estimate([p.measured_t_c_ha(self.depth_cm) for _, p in usable])),
                "mean_profile": mean_profile(profile for _, profile in usable),
            }
            for year, usable in sorted(self.usable.items())
        ]


def choose_years(available: Collection[int], first: int | None, second: int | None) -> Years | None:
    """The named years; an open end is the earliest or latest available."""
    first = min(available, default=None) if first is None else first
    second = max(available, default=None) if second is None else second
    if first is None or second is None or first >= second or not {first, second} <= set(available):
        return None
    return first, second


def paired_points(design: str, first: Mapping[str, bool], second: Mapping[str, bool]) -> list[str] | None:
    """The points to pair, or None for independent samples. The mappings say which are permanent.

    Marks decide only where the permanent points are at least two, and half of the smaller round.
    """
    shared = [point for point in first if point in second]
    if design == "paired":
        return shared
    marked = [point for point in shared if first[point] and second[point]]
    enough = len(marked) >= max(2, min(len(first), len(second)) / 2)
    return marked if design == "marked" and enough else None


def change_json(change: Change) -> ChangeJson:
    return {
        "paired": change.paired,
        "first": estimate_json(mean_estimate(list(change.first.values()))),
        "second": estimate_json(mean_estimate(list(change.second.values()))),
        "rate": estimate_json(change.rate),
        "point_rates": [[point, rate] for point, rate in change.series[0].items()] if change.paired else None,
    }


@dataclass(frozen=True)
class Comparison:
    years: Years
    depth_cm: float
    rounds: tuple[Usable, Usable]
    change: SoilChange
    skipped: list[SkippedProfile]
    surveyed: Sequence[int]  # the two years, and those of any surveys between them

    @property
    def mass_change(self) -> float:
        """The relative change of fine-earth mass above the depth."""
        first, second = (mean([p.mass_t_ha(self.depth_cm) for _, p in usable]) for usable in self.rounds)
        return second / first - 1

    def notes(self) -> Iterator[Note]:
        fixed, equal = self.change.fixed_depth.rate, self.change.equal_mass.rate
        carbon = self.change.equal_mass
        yield from change_notes(mean(list(carbon.first.values())), mean(list(carbon.second.values())))
        first, second = (mean([min(p.bottom_cm, self.depth_cm) for _, p in usable]) for usable in self.rounds)
        if abs(second / first - 1) >= _NOTABLE_MASS_CHANGE:
            yield note("surveys.bedrock_changed", first=first, second=second)
        elif is_density_artefact(fixed, equal):
            yield note("surveys.density_artefact", verdict=verdict(fixed), percent=self.mass_change * 100)
        elif abs(self.mass_change) >= _NOTABLE_MASS_CHANGE:
            yield note("surveys.mass_changed", percent=self.mass_change * 100)
        if fixed.se is None:
            yield note("surveys.no_interval")
        elif not has_scatter(fixed):
            yield note("surveys.no_scatter")
        yield from self._method_notes()
        for gap in sorted({later - earlier for earlier, later in pairwise(self.surveyed)}):
            yield from interval_notes(gap)
        for year, usable in zip(self.years, self.rounds, strict=True):
            masses = self.change.masses_t_ha
            if points := [pit.point for pit, p in usable if is_extrapolated(p, masses[pit.point])]:
                yield note("surveys.mass_extrapolated", year=year, points=points)
            yield from soil_notes(year, usable, self.depth_cm)

    def _method_notes(self) -> Iterator[Note]:
        """Changes in how the soil was measured, which would pass for changes in the soil."""
        methods = [
            sorted({m for pit, _ in usable for m in pit.stated("lab_method")}) for usable in self.rounds
        ]
        if all(methods) and methods[0] != methods[1]:
            names = {choice.value: choice.name._asdict() for choice in LAB_METHOD.choices}
            first, second = ([names[method] for method in of_year] for of_year in methods)
            yield note("surveys.method_changed", first=first, second=second)
        bases = [carbon_basis(usable) for usable in self.rounds]
        if bases[0] != bases[1]:
            yield note("surveys.basis_changed")
        elif "matter" in bases[0]:
            yield note("surveys.from_matter", year=None)
        assumed = [any(pit.gravel_assumed for pit, _ in usable) for usable in self.rounds]
        profiles = [[profile for _, profile in usable] for usable in self.rounds]
        layers = [[layer for p in of_year for layer in p.above(self.depth_cm)] for of_year in profiles]
        if assumed[0] != assumed[1] and any(layer.gravel_percent for of_year in layers for layer in of_year):
            yield note("surveys.gravel_changed")
        if {layer.bottom_cm for layer in layers[0]} != {layer.bottom_cm for layer in layers[1]}:
            yield note("surveys.layers_changed")
        single = any(len(profile.layers) == 1 for of_year in profiles for profile in of_year)
        if single and abs(self.mass_change) >= _NOTABLE_MASS_CHANGE:
            yield note("surveys.single_layer")

    def _profile_json(self, pit: Pit, profile: Profile, equal_mass_t_c_ha: float) -> ComparedProfile:
        measured, mass_t_ha = pit.as_json(profile, self.depth_cm), self.change.masses_t_ha[pit.point]
        for layer, segment in zip(measured["layers"], segments(profile, mass_t_ha), strict=True):
            layer["segment"] = list(segment)
        return {**measured, "reference_mass_t_ha": mass_t_ha, "equal_mass_t_c_ha": equal_mass_t_c_ha}

    @property
    def leans_on_extrapolation(self) -> bool:
        """The soil loosened notably, and was not sampled deep enough to make up the mass."""
        masses = self.change.masses_t_ha
        short = any(is_extrapolated(profile, masses[pit.point]) for pit, profile in self.rounds[1])
        return short and self.mass_change <= -_NOTABLE_MASS_CHANGE

    def as_json(self) -> SoilComparison:
        fixed, equal = self.change.fixed_depth, self.change.equal_mass
        return {
            "fixed_depth": change_json(fixed),
            "equal_mass": change_json(equal),
            "mass_change": self.mass_change,
            "verdict": verdict(equal.rate),
            "density_artefact": is_density_artefact(fixed.rate, equal.rate),
            "profiles": [
                self._profile_json(pit, profile, values[pit.point])
                for usable, values in zip(self.rounds, (equal.first, equal.second), strict=True)
                for pit, profile in usable
            ],
        }


def compare(soil: SiteSoil, years: Years, design: str) -> Comparison:
    """Raises Refusal where pairs are asked for and there are none."""
    rounds = [soil.usable[year] for year in years]
    points = paired_points(design, *({pit.point: pit.permanent for pit, _ in usable} for usable in rounds))
    skipped = []
    if points is not None:
        unpaired = [pit for usable in rounds for pit, _ in usable if pit.point not in points]
        skipped = [pit.skipped(note("surveys.unpaired")) for pit in unpaired]
        rounds = [[pair for pair in usable if pair[0].point in points] for usable in rounds]
    first, second = ({pit.point: profile for pit, profile in usable} for usable in rounds)
    change = soil_change(first, second, years[1] - years[0], soil.depth_cm, points is not None)
    surveyed = sorted(year for year in soil.usable if years[0] <= year <= years[1])
    return Comparison(years, soil.depth_cm, (rounds[0], rounds[1]), change, skipped, surveyed)


def paired_alternative(soil: SiteSoil, comparison: Comparison) -> Comparison | None:
    """Where unpaired years share most of their point numbers: the comparison that pairs those points."""
    marks = ({pit.point: True for pit, _ in usable} for usable in comparison.rounds)
    if comparison.change.equal_mass.paired or not paired_points("marked", *marks):
        return None
    return compare(soil, comparison.years, "paired")


def pairing_notes(code: str, rate: Estimate) -> list[Note]:
    """What pairing would give, so that an unticked box does not decide a verdict unseen."""
    if not rate.ci95 or not has_scatter(rate):
        return []
    low, high = rate.ci95
    return [note(code, count=rate.n, rate=rate.value, low=low, high=high, verdict=verdict(rate))]
