"""Each replicate's change of soil carbon: from the layers of two surveys, or as it was given."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from monitoring.calculations.schemas.project import MemberRow, ProjectInputs, Replicate, StratumRow
from monitoring.calculations.schemas.surveys import ComparedProfile, SkippedProfile
from monitoring.calculations.survey_soil import Pit, gather_pits
from monitoring.methods.notes import Refusal, note
from monitoring.methods.projects.soil_gain import Scenario, reference_mass_t_ha
from monitoring.methods.soil import Profile, profile_density_t_c_ha
from monitoring.methods.soil_mass import carbon_at_mass_t_c_ha, is_extrapolated, segments
from monitoring.methods.stats import mean, variance

Usable = list[tuple[Pit, Profile]]


class Resampled(NamedTuple):
    """A site's usable profiles in the first and the second year."""

    first: Usable
    second: Usable
    paired: bool


@dataclass
class Soil:
    """What the account takes from the soil. The dictionaries are by stratum name, or by that and scenario."""

    replicates: dict[tuple[str, Scenario], list[Replicate]] = field(default_factory=dict)
    point_sd: dict[tuple[str, Scenario], float] = field(default_factory=dict)
    masses: dict[str, float] = field(default_factory=dict)
    spans: dict[str, range] = field(default_factory=dict)  # of `profiles`
    profiles: list[ComparedProfile] = field(default_factory=list)
    pits: list[Pit] = field(default_factory=list)  # one for each of `profiles`
    left_out: list[SkippedProfile] = field(default_factory=list)
    unmeasured: list[str] = field(default_factory=list)  # sites that lack one of the years
    extrapolated: int = 0

    def carbon(self, rows: Sequence[int]) -> list[float]:
        return [self.profiles[row]["equal_mass_t_c_ha"] for row in rows]

    def change(self, first: Sequence[int], second: Sequence[int]) -> float:
        return mean(self.carbon(second)) - mean(self.carbon(first))


def scenarios(inputs: ProjectInputs) -> tuple[Scenario, ...]:
    return ("project",) if inputs.settings.get("baseline") == "no_change" else ("project", "baseline")


def _refuse_confusion(inputs: ProjectInputs) -> None:
    """No row may miss its stratum, and no treated site may count twice."""
    names = Counter(row["stratum"] for row in inputs.tables["strata"])
    if not names:
        raise Refusal(note("projects.no_strata"))
    if twice := [name for name, count in names.items() if count > 1]:
        raise Refusal(note("projects.stratum_twice", strata=twice))
    members = [(r["stratum"], r["scenario"], r["site"]) for r in inputs.tables.get("members", ())]
    given = [(r["stratum"], r["scenario"], r["site"]) for r in inputs.tables.get("changes", ())]
    if unknown := sorted({stratum for stratum, _, _ in members + given} - names.keys()):
        raise Refusal(note("projects.unknown_stratum", unknown=unknown, strata=list(names)))
    uses = Counter(site for _, _, site in members)
    repeated = {site for _, scenario, site in members if scenario == "project" and uses[site] > 1}
    repeated |= {row[2] for row, count in Counter(members + given).items() if count > 1}
    if repeated:
        raise Refusal(note("projects.site_twice", sites=sorted(repeated)[:20]))


def _given(inputs: ProjectInputs) -> Soil:
    soil = Soil()
    for index, row in enumerate(inputs.tables.get("changes", ())):
        soil.replicates.setdefault((row["stratum"], row["scenario"]), []).append(
            {
                "site": row["site"],
                "point": None,
                "record": None,
                "change_t_c_ha": row["change_t_c_ha"],
                "row": index,
                "first": [],
                "second": [],
            }
        )
    return soil


class _Measured:
    def __init__(self, inputs: ProjectInputs, depth_cm: float) -> None:
        self.depth_cm = depth_cm
        self.years = inputs.settings.get("from_year"), inputs.settings.get("to_year")
        self.pits = gather_pits(inputs.tables.get("layers", ()))
        self.soil = Soil()
        self._sites: dict[str, Resampled | None] = {}

    def _usable(self, site: str, year: int | None) -> Iterator[tuple[Pit, Profile]]:
        for pit in self.pits.get(site, {}).get(year, ()):
            try:
                profile = pit.profile(self.depth_cm)
                profile_density_t_c_ha(profile, self.depth_cm)
            except Refusal as refusal:
                self.soil.left_out.append(pit.skipped(refusal.notes[0]))
            else:
                yield pit, profile

    def _resampled(self, site: str, by_point: bool) -> Resampled | None:
        """Where every point is permanent, one that lacks a year would pass its own level off as a change."""
        first, second = (list(self._usable(site, year)) for year in self.years)
        shared = {pit.point for pit, _ in first} & {pit.point for pit, _ in second}
        paired = by_point or (len(shared) > 1 and all(pit.permanent for pit, _ in first + second))
        if paired:
            lone = [pit for pit, _ in first + second if pit.point not in shared]
            self.soil.left_out += [pit.skipped(note("projects.unpaired")) for pit in lone]
            first, second = (
                sorted((each for each in year if each[0].point in shared), key=lambda each: each[0].point)
                for year in (first, second)
            )
        if first and second:
            return Resampled(first, second, paired)
        self.soil.unmeasured.append(site)
        return None

    def _compared(self, usable: Usable, mass_t_ha: float) -> list[int]:
        soil, start = self.soil, len(self.soil.profiles)
        for pit, profile in usable:
            measured = pit.as_json(profile, self.depth_cm)
            for layer, segment in zip(measured["layers"], segments(profile, mass_t_ha), strict=True):
                layer["segment"] = list(segment)
            carbon = carbon_at_mass_t_c_ha(profile, mass_t_ha)
            soil.profiles.append({**measured, "reference_mass_t_ha": mass_t_ha, "equal_mass_t_c_ha": carbon})
            soil.pits.append(pit)
            soil.extrapolated += is_extrapolated(profile, mass_t_ha)
        return list(range(start, len(soil.profiles)))

    def _add_sample(
        self, key: tuple[str, Scenario], sites: Sequence[tuple[MemberRow, Resampled]], by_point: bool
    ) -> None:
        soil = self.soil
        replicates = soil.replicates[key] = []
        # Each point's change, and what a site of unpaired points adds to their sum of squares.
        changes: list[float] = []
        squares = 0.0
        for member, site in sites:
            first, second = (self._compared(year, soil.masses[key[0]]) for year in (site.first, site.second))
            pairs = [([a], [b]) for a, b in zip(first, second, strict=True)] if site.paired else []
            for before, after in pairs if by_point else [(first, second)]:
                replicates.append(
                    {
                        "site": member["site"],
                        "point": soil.profiles[before[0]]["point"] if by_point else None,
                        "record": member.get("record"),
                        "change_t_c_ha": soil.change(before, after),
                        "row": None,
                        "first": before,
                        "second": after,
                    }
                )
            if pairs:
                changes += [soil.change(*pair) for pair in pairs]
            else:
                changes += [soil.change(first, second)] * len(second)
                within = sum(variance(soil.carbon(year)) for year in (first, second) if len(year) > 1)
                squares += within * (len(second) - 1)
        if len(changes) > 1:
            soil.point_sd[key] = math.sqrt(variance(changes) + squares / (len(changes) - 1))

    def add_stratum(self, stratum: StratumRow, members: Sequence[MemberRow]) -> None:
        name, soil = stratum["stratum"], self.soil
        by_point = {"project": stratum.get("design") == "random_points", "baseline": False}
        for member in members:
            if member["site"] not in self._sites:
                self._sites[member["site"]] = self._resampled(member["site"], by_point[member["scenario"]])
        sites = [(member, site) for member in members if (site := self._sites[member["site"]])]
        if not sites:
            return
        profiles = (profile for _, site in sites for _, profile in site.first + site.second)
        soil.masses[name], start = reference_mass_t_ha(profiles, self.depth_cm), len(soil.profiles)
        for scenario in dict.fromkeys(member["scenario"] for member, _ in sites):
            own = [(member, site) for member, site in sites if member["scenario"] == scenario]
            self._add_sample((name, scenario), own, by_point[scenario])
        soil.spans[name] = range(start, len(soil.profiles))


def soil_changes(inputs: ProjectInputs) -> Soil:
    _refuse_confusion(inputs)
    if (depth_cm := inputs.settings.get("depth_cm")) is None:
        return _given(inputs)
    measured = _Measured(inputs, depth_cm)
    members = [row for row in inputs.tables.get("members", ()) if row["scenario"] in scenarios(inputs)]
    for stratum in inputs.tables["strata"]:
        measured.add_stratum(stratum, [row for row in members if row["stratum"] == stratum["stratum"]])
    return measured.soil
