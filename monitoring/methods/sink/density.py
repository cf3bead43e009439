"""Soil carbon densities (QX/T 810 §5.1). Every "%" of the standard enters as a fraction."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from monitoring.methods.notes import Note, Refusal, note

CARBON_IN_ORGANIC_MATTER = 0.58
SHARE_ROUNDING = 0.0015  # three thirds are typed as 33.3% each
UNDEGRADED = frozenset({"未退化", "无退化", "未退化草地", "undegraded", "not degraded", "non-degraded"})


def activity_density_t_c_ha(background: Any, management_factor: Any, degradation_factor: Any) -> Any:
    """The soil carbon density under an activity, in t C/hm². It takes numbers or arrays of draws.

    D = D_R × F_M × F_D

    Source: QX/T 810—2025 §5.1, eq. 1.

    Args:
        background: D_R, the grassland type's background density, t C/hm².
        management_factor: F_M, no unit.
        degradation_factor: F_D, no unit.
    """
    return background * management_factor * degradation_factor


def degradation_factor(shares_and_factors: Iterable[tuple[float, Any]]) -> Any:
    """A grassland type's factor for degradation, which has no unit.

    F_D = Σ R × F

    Source: QX/T 810—2025 §5.1, eq. 2. Undegraded land is among the grades, with F = 1.

    Args:
        shares_and_factors: for each grade, its share R of the area, 0 to 1, and its factor F, which is a
            number or an array of draws.
    """
    return sum(share * factor for share, factor in shares_and_factors)


def background_density_t_c_ha(soc: float, depth_cm: float, bulk_density_g_cm3: float, gravel: float) -> float:
    """A grassland type's background carbon density, in t C/hm².

    D_R = C_R × d × B × (1 − C_S) × 100

    Source: QX/T 810—2025 §5.1, eq. 3, with each "%" as a fraction.

    Args:
        soc: C_R, organic carbon as a share of the soil's mass, 0 to 1. So 20 g/kg is 0.02.
        depth_cm: d, cm.
        bulk_density_g_cm3: B, g/cm³.
        gravel: C_S, the share of gravel over 2 mm, 0 to 1.
    """
    return soc * depth_cm * bulk_density_g_cm3 * (1 - gravel) * 100


def soc_from_organic_matter(organic_matter: float, carbon_share: float = CARBON_IN_ORGANIC_MATTER) -> float:
    """Organic carbon, in the unit in which the organic matter is given.

    C_R = C_M × C

    Source: QX/T 810—2025 §5.1, eq. 4.

    Args:
        organic_matter: C_M, in any unit of content, such as g/kg.
        carbon_share: C, the carbon in organic matter, 0 to 1.
    """
    return organic_matter * carbon_share


def is_undegraded(grade: str) -> bool:
    return grade.casefold() in UNDEGRADED


def whole_shares(
    shares: Mapping[str, float], grassland_type: str, year: int
) -> tuple[dict[str, float], list[Note]]:
    """Shares that sum to exactly 1: a rounding gap left in one year would read as a change of stock.

    R = share / Σ share. A sum that is more than 0.0015 from 1 is refused.

    Source: this application's addition to QX/T 810—2025 §5.1, eq. 2.

    Args:
        shares: degradation grade → its share of the type's area, 0 to 1, undegraded land included.
        grassland_type: its name, for the notes.
        year: the shares' year, for the notes.
    """
    total = math.fsum(shares.values())
    values = {"type": grassland_type, "year": year, "percent": 100 * total}
    if abs(total - 1) > SHARE_ROUNDING:
        raise Refusal(note("sink.shares_sum", **values))
    notes = [note("sink.shares_rescaled", **values)] if abs(total - 1) > 1e-9 else []
    return {grade: share / total for grade, share in shares.items()}, notes
