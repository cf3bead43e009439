"""Soil organic carbon density of a profile.

草地土壤固碳核算技术规程 eq. 1; Jin et al. (2001) §2.3; QX/T 810—2025 eq. 3.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from monitoring.methods.notes import Note, Refusal, note
from monitoring.methods.stats import mean

SOM_PER_SOC = 1.724
ROCK_DENSITY_G_CM3 = 2.65
PARALLEL_SAMPLES = 3
SAME_DEPTH_CM = 1e-6  # 0.3 m is not quite 30 cm in floating point


def layer_density_t_c_ha(
    thickness_cm: float, soc_g_kg: float, bulk_density_g_cm3: float, gravel_fraction: float = 0.0
) -> float:
    """The organic carbon of one layer, in t C/hm².

    density = H × C × γ × (1 − G) / 10

    Source: 草地土壤固碳核算技术规程 §5.5.1, eq. 1, with G as a fraction.

    Args:
        thickness_cm: H, cm.
        soc_g_kg: C, the organic carbon of the fine earth, g/kg.
        bulk_density_g_cm3: γ, the bulk density of the fine earth, g/cm³.
        gravel_fraction: G, the share of the volume that is gravel over 2 mm, 0 to 1.
    """
    return thickness_cm * soc_g_kg * bulk_density_g_cm3 * (1 - gravel_fraction) / 10  # eq. 1


def ring_density_g_cm3(dry_mass_g: float, volume_cm3: float, gravel_g: float = 0.0) -> float | None:
    """The fine-earth bulk density of a ring sample in g/cm³, or None where its gravel leaves no fine earth.

    γ = (dry mass − gravel mass) / (volume − gravel mass / 2.65)

    Source: the undisturbed samples of 草地土壤固碳核算技术规程 §5.3. Taking out the gravel, at a rock density of 2.65
    g/cm³, is this application's addition.

    Args:
        dry_mass_g: the oven-dry sample with its gravel and without the ring, g.
        volume_cm3: the ring's inner volume, cm³.
        gravel_g: the gravel over 2 mm in the sample, g.
    """
    fine_mass_g = dry_mass_g - gravel_g
    fine_volume_cm3 = volume_cm3 - gravel_g / ROCK_DENSITY_G_CM3
    return fine_mass_g / fine_volume_cm3 if fine_mass_g > 0 and fine_volume_cm3 > 0 else None


def depth_range_cm(top_cm: float, bottom_cm: float) -> tuple[float, float]:
    """Equal for the parallel samples of a layer. Rounding is slow, and whole centimetres need none."""
    return (round(top_cm, 6), round(bottom_cm, 6)) if top_cm % 1 or bottom_cm % 1 else (top_cm, bottom_cm)


@dataclass(frozen=True, slots=True)
class Sample:
    """One of a layer's parallel samples. It need not have every value."""

    top_cm: float
    bottom_cm: float
    soc_g_kg: float | None
    bulk_density_g_cm3: float | None
    gravel_percent: float | None


@dataclass(frozen=True, slots=True)
class Layer:
    """The means of a layer's parallel samples."""

    top_cm: float
    bottom_cm: float
    soc_g_kg: float
    bulk_density_g_cm3: float
    gravel_percent: float = 0.0
    carbon_samples: int = 1
    density_samples: int = 1

    def counted_cm(self, depth_cm: float) -> float:
        """A layer that crosses the depth counts in proportion."""
        counted = (depth_cm if depth_cm < self.bottom_cm else self.bottom_cm) - self.top_cm
        return counted if counted > 0 else 0.0

    def density_t_c_ha(self, depth_cm: float = math.inf) -> float:
        return layer_density_t_c_ha(
            self.counted_cm(depth_cm), self.soc_g_kg, self.bulk_density_g_cm3, self.gravel_percent / 100
        )

    def mass_t_ha(self, depth_cm: float = math.inf) -> float:
        """Dry fine earth."""
        return self.counted_cm(depth_cm) * self.bulk_density_g_cm3 * (1 - self.gravel_percent / 100) * 100


@dataclass(frozen=True, slots=True)
class Profile:
    """Complete layers, unbroken from the surface. `on_bedrock` says that no soil lies below the last."""

    layers: tuple[Layer, ...]
    on_bedrock: bool = False

    @property
    def bottom_cm(self) -> float:
        return self.layers[-1].bottom_cm

    def reaches(self, depth_cm: float) -> bool:
        return self.bottom_cm >= depth_cm - SAME_DEPTH_CM

    def above(self, depth_cm: float) -> list[Layer]:
        return [layer for layer in self.layers if layer.top_cm < depth_cm - SAME_DEPTH_CM]

    def mass_t_ha(self, depth_cm: float = math.inf) -> float:
        return math.fsum([layer.mass_t_ha(depth_cm) for layer in self.layers])

    def measured_t_c_ha(self, depth_cm: float = math.inf) -> float:
        return math.fsum([layer.density_t_c_ha(depth_cm) for layer in self.layers])


def _average(top_cm: float, bottom_cm: float, samples: Sequence[Sample]) -> Layer | Note:
    carbon = [s.soc_g_kg for s in samples if s.soc_g_kg is not None]
    density = [s.bulk_density_g_cm3 for s in samples if s.bulk_density_g_cm3 is not None]
    gravel = [s.gravel_percent for s in samples if s.gravel_percent is not None]
    if not (carbon and density and gravel):
        values = {"carbon": carbon, "bulk_density": density, "gravel": gravel}
        missing = [name for name, measured in values.items() if not measured]
        return note("surveys.missing_value", top=top_cm, bottom=bottom_cm, quantities=missing)
    return Layer(top_cm, bottom_cm, mean(carbon), mean(density), mean(gravel), len(carbon), len(density))


def build_profile(samples: Iterable[Sample], depth_cm: float, on_bedrock: bool = False) -> Profile:
    """A profile from its samples.

    Rule: a layer's carbon, bulk density and gravel are each the mean of the parallel samples that have that
    value. A gap, an overlap or a missing value above the depth is refused. One below it only ends the
    profile.

    Source: 草地土壤固碳核算技术规程 §5.1–5.4.

    Args:
        samples: in any order, with depths in cm, carbon in g/kg, bulk density in g/cm³ and gravel in %.
        depth_cm: the depth to which the profile must be sound, cm.
        on_bedrock: whether rock lies directly below the last sample.
    """
    by_range: dict[tuple[float, float], list[Sample]] = {}
    for sample in samples:
        by_range.setdefault(depth_range_cm(sample.top_cm, sample.bottom_cm), []).append(sample)
    if not by_range:
        raise Refusal(note("surveys.no_layers"))
    layers: list[Layer] = []
    reached = 0.0
    for (top, bottom), parallels in sorted(by_range.items()):
        layer_or_problem: Layer | Note
        if top > reached:
            layer_or_problem = note("surveys.gap", top=reached, bottom=top)
        elif top < reached:
            layer_or_problem = note("surveys.overlap", top=top, bottom=min(bottom, reached))
        else:
            layer_or_problem = _average(top, bottom, parallels)
        if isinstance(layer_or_problem, Note):
            if not layers or min(top, reached) < depth_cm - SAME_DEPTH_CM:
                raise Refusal(layer_or_problem)
            return Profile(tuple(layers))
        layers.append(layer_or_problem)
        reached = bottom
    return Profile(tuple(layers), on_bedrock)


def profile_density_t_c_ha(profile: Profile, depth_cm: float) -> float:
    """The carbon above a depth or above the bedrock, in t C/hm². Refuses a profile that reaches neither.

    T₀ = Σ H × C × γ × (1 − G) / 10 over the layers. A layer that crosses the depth counts in proportion.

    Source: Jin et al. (2001) §2.3, whose result in kg/m² is a tenth of this one.

    Args:
        profile: from `build_profile`.
        depth_cm: the depth of the stock, cm.
    """
    if not (profile.reaches(depth_cm) or profile.on_bedrock):
        raise Refusal(note("surveys.too_short", bottom=profile.bottom_cm, depth=depth_cm))
    return profile.measured_t_c_ha(depth_cm)


def pool_t_c(density_t_c_ha: float, area_hm2: float) -> float:
    """The soil organic carbon pool of an area, in t C.

    SCOP = density × area

    Source: 草地土壤固碳核算技术规程 §5.5.1, eq. 1.

    Args:
        density_t_c_ha: the area's mean carbon density, t C/hm².
        area_hm2: the area, hm².
    """
    return density_t_c_ha * area_hm2  # eq. 1
