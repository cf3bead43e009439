"""The linear mixing model for one sample of one column."""

import math
from dataclasses import dataclass

CONTROL, ROOT, LITTER, BOTH = "control", "root", "litter", "root+litter"
PATHWAYS = (LITTER, ROOT, BOTH)
LITTER_QUADRAT_M2 = 0.25


@dataclass(frozen=True)
class Sample:
    """One depth range of one column. δ¹³C is in ‰; the bulk density is the initial one."""

    column: str
    type: str
    top_cm: float
    bottom_cm: float
    d13c_soil: float | None = None
    soc_percent: float | None = None
    bulk_density_g_cm3: float | None = None
    d13c_root: float | None = None
    d13c_litter: float | None = None
    d13c_mixed: float | None = None
    root_mass_g: float | None = None
    litter_mass_g: float | None = None
    diameter_cm: float | None = None


@dataclass(frozen=True)
class Source:
    """`basis` is root, litter, mixed (measured), weighted (by mass per area) or mean."""

    d13c: float
    basis: str


def fraction(d13c_soil: float, d13c_control: float, d13c_source: float) -> float:
    """The share of the soil's carbon that came from the source. It is never clipped to 0–1.

    F = (δ − δc) / (δsource − δc)

    Source: T/HXCY, 输入有机碳比例.

    Args:
        d13c_soil: δ, the δ¹³C of the column's soil, ‰.
        d13c_control: δc, the mean δ¹³C of the controls at the same depth, ‰.
        d13c_source: δsource, the δ¹³C of the roots or litter, ‰.
    """
    return (d13c_soil - d13c_control) / (d13c_source - d13c_control)


def total_carbon_g_m2(bulk_density_g_cm3: float, soc_percent: float, thickness_cm: float) -> float:
    """All the organic carbon in a depth range of a column, in g C/m². Times F, it is the plants' input.

    carbon = ρ × (SOC / 100) × h × 10000

    Source: T/HXCY, 输入有机碳量. The text labels SOC "%", but its factor holds only for a fraction.

    Args:
        bulk_density_g_cm3: ρ, the bulk density when the column was filled, g/cm³.
        soc_percent: SOC, the organic carbon at retrieval, %.
        thickness_cm: h, cm.
    """
    return bulk_density_g_cm3 * (soc_percent / 100) * thickness_cm * 10000


def source_of(sample: Sample) -> Source | None:
    """The δ¹³C in ‰ of what fed a column, or None where it was not measured.

    A root or litter column takes its own source. One with both takes the measured mixed sample. Failing that,
    δ = (δroot × R + δlitter × L) / (R + L), where R is the roots' mass over the column's cross-section and L
    the litter's over its 0.25 m² quadrat. Without the masses it takes the plain mean.

    Source: T/HXCY, 输入有机碳比例. The text has no rule for the combined source, so that is this application's.

    Args:
        sample: of a column that is no control, with δ¹³C in ‰, masses in g and the diameter in cm.
    """
    root, litter = sample.d13c_root, sample.d13c_litter
    if sample.type == ROOT:
        return None if root is None else Source(root, "root")
    if sample.type == LITTER:
        return None if litter is None else Source(litter, "litter")
    if sample.d13c_mixed is not None:
        return Source(sample.d13c_mixed, "mixed")
    if root is None or litter is None:
        return None
    if sample.root_mass_g is not None and sample.litter_mass_g is not None and sample.diameter_cm:
        roots_g_m2 = sample.root_mass_g / (math.pi * (sample.diameter_cm / 200) ** 2)
        litter_g_m2 = sample.litter_mass_g / LITTER_QUADRAT_M2
        if mass := roots_g_m2 + litter_g_m2:
            return Source((root * roots_g_m2 + litter * litter_g_m2) / mass, "weighted")
    return Source((root + litter) / 2, "mean")
