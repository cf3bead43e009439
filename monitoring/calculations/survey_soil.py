"""Rows of a layers table, gathered into pits: one point of one site in one year."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from monitoring.calculations.schemas.surveys import MeanLayer, MeasuredProfile, SkippedProfile, VisitName
from monitoring.calculations.survey_checks import layer_notes, outlying_points
from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.soil import PARALLEL_SAMPLES, Layer, Profile, Sample, build_profile, depth_range_cm
from monitoring.methods.stats import mean
from monitoring.methods.survey_design import season_notes
from monitoring.sheets.layouts.surveys import bulk_density_g_cm3, carbon_g_kg, year_of
from monitoring.sheets.spec import Values

ONE_VISIT_DAYS = 31


@dataclass
class Pit:
    """`rows` are by their index in the table, so that a workbook can refer to them."""

    site: str
    point: str
    year: int | None
    rows: dict[int, Values] = field(default_factory=dict)

    def stated(self, key: str) -> set[Any]:
        return {value for row in self.rows.values() if (value := row.get(key))}

    @cached_property
    def permanent(self) -> bool:
        return bool(self.stated("permanent"))

    @cached_property
    def dates(self) -> list[date]:
        return sorted(date.fromisoformat(text[:10]) for text in self.stated("date"))

    @cached_property
    def name(self) -> VisitName:
        record = min(self.stated("record"), default=None)
        return {"site": self.site, "point": self.point, "year": self.year, "record": record}

    @cached_property
    def by_layer(self) -> dict[tuple[float, float], list[int]]:
        layers: dict[tuple[float, float], list[int]] = {}
        for index, row in self.rows.items():
            layers.setdefault(depth_range_cm(row["top_cm"], row["bottom_cm"]), []).append(index)
        return layers

    @cached_property
    def gravel_assumed(self) -> list[tuple[float, float]]:
        """The layers whose gravel counts as 0 because it was not measured."""
        if not self.stated("gravel_unmeasured"):
            return []
        return [
            depths
            for depths, indices in self.by_layer.items()
            if all(self.rows[index].get("gravel_percent") is None for index in indices)
        ]

    @cached_property
    def samples(self) -> list[Sample]:
        return [
            Sample(
                *depths,
                carbon_g_kg(row),
                bulk_density_g_cm3(row),
                0.0 if depths in self.gravel_assumed else row.get("gravel_percent"),
            )
            for depths, indices in self.by_layer.items()
            for row in map(self.rows.__getitem__, indices)
        ]

    def slips(self, depth_cm: float) -> Iterator[Note]:
        """Values above the depth that deserve a second look."""
        for (top, bottom), indices in self.by_layer.items():
            if top < depth_cm:
                yield from layer_notes(top, bottom, [self.rows[index] for index in indices])

    def profile(self, depth_cm: float) -> Profile:
        """Raises Refusal with the reason why the pit cannot be used down to this depth."""
        if self.dates and (self.dates[-1] - self.dates[0]).days > ONE_VISIT_DAYS:
            raise Refusal(note("surveys.several_visits", first=str(self.dates[0]), last=str(self.dates[-1])))
        for (top, bottom), indices in self.by_layer.items():
            numbers = [n for index in indices if (n := self.rows[index].get("replicate")) is not None]
            if top < depth_cm and len(set(numbers)) < len(numbers):
                raise Refusal(note("surveys.repeated_replicate", top=top, bottom=bottom))
        return build_profile(self.samples, depth_cm, bool(self.stated("bedrock")))

    def as_json(self, profile: Profile, depth_cm: float) -> MeasuredProfile:
        """The pit's name and layers. Those below the depth count 0 cm."""
        return {
            **self.name,
            "on_bedrock": profile.on_bedrock,
            "reaches_depth": profile.reaches(depth_cm),
            "measured_t_c_ha": profile.measured_t_c_ha(depth_cm),
            "mass_t_ha": profile.mass_t_ha(depth_cm),
            "layers": [
                {
                    "top_cm": layer.top_cm,
                    "bottom_cm": layer.bottom_cm,
                    "counted_cm": layer.counted_cm(depth_cm),
                    "soc_g_kg": layer.soc_g_kg,
                    "bulk_density_g_cm3": layer.bulk_density_g_cm3,
                    "gravel_percent": layer.gravel_percent,
                    "stock_t_c_ha": layer.density_t_c_ha(depth_cm),
                    "rows": self.by_layer[layer.top_cm, layer.bottom_cm],
                }
                for layer in profile.layers
            ],
        }

    def skipped(self, reason: Note) -> SkippedProfile:
        return {**self.name, "reason": reason.as_json()}


Usable = Sequence[tuple[Pit, Profile]]


def gather_pits(rows: Iterable[Values]) -> dict[str, dict[int | None, list[Pit]]]:
    """Site → year → pits, in the order of the table."""
    pits: dict[tuple[str, str, int | None], Pit] = {}
    sites: dict[str, dict[int | None, list[Pit]]] = {}
    for index, row in enumerate(rows):
        key = (row["site"], row["point"], year_of(row))
        if key not in pits:
            pits[key] = Pit(*key)
            sites.setdefault(key[0], {}).setdefault(key[2], []).append(pits[key])
        pits[key].rows[index] = row
    return sites


def soil_notes(year: int | None, usable: Usable, depth_cm: float) -> Iterator[Note]:
    """What a reader should know about one site's soil in one year."""
    mean_g_kg = {pit.point: 1000 * p.measured_t_c_ha(depth_cm) / p.mass_t_ha(depth_cm) for pit, p in usable}
    affected: dict[str, list[str]] = {
        "doubtful_values": [pit.point for pit, _ in usable if any(pit.slips(depth_cm))],
        "outlying_points": outlying_points(mean_g_kg),
        "few_parallels": [],
        "gravel_assumed": [],
        "bedrock": [],
    }
    for pit, profile in usable:
        layers = profile.above(depth_cm)
        if any(min(layer.carbon_samples, layer.density_samples) < PARALLEL_SAMPLES for layer in layers):
            affected["few_parallels"].append(pit.point)
        if any(top < depth_cm for top, _ in pit.gravel_assumed):
            affected["gravel_assumed"].append(pit.point)
        if profile.on_bedrock and not profile.reaches(depth_cm):
            affected["bedrock"].append(pit.point)
    for code, points in affected.items():
        if points:
            yield note(f"surveys.{code}", year=year, points=points)
    yield from season_notes("soil", year, (day.month for pit, _ in usable for day in pit.dates))


def carbon_basis(usable: Usable) -> set[str]:
    """Which of organic carbon and organic matter the laboratory reported."""
    return {
        "carbon" if row.get("soc_g_kg") is not None else "matter"
        for pit, _ in usable
        for row in pit.rows.values()
        if row.get("soc_g_kg") is not None or row.get("som_g_kg") is not None
    }


def mean_profile(profiles: Iterable[Profile]) -> list[MeanLayer]:
    """Mean carbon and bulk density of each depth range that was sampled, for drawing."""
    by_range: dict[tuple[float, float], list[Layer]] = {}
    for profile in profiles:
        for layer in profile.layers:
            by_range.setdefault((layer.top_cm, layer.bottom_cm), []).append(layer)
    return [
        {
            "top_cm": top,
            "bottom_cm": bottom,
            "n": len(layers),
            "soc_g_kg": mean([layer.soc_g_kg for layer in layers]),
            "bulk_density_g_cm3": mean([layer.bulk_density_g_cm3 for layer in layers]),
        }
        for (top, bottom), layers in sorted(by_range.items(), key=lambda item: sum(item[0]))
    ]
