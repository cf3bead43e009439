"""Soil carbon densities (QX/T 810 §5.1). Every "%" of the standard enters as a fraction."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from monitoring.methods.notes import Note, Refusal, note

CARBON_IN_ORGANIC_MATTER = 0.58
SHARE_ROUNDING = 0.0015  # three thirds are typed as 33.3% each
UNDEGRADED = frozenset({"未退化", "无退化", "未退化草地", "undegraded", "not degraded", "non-degraded"})


def activity_density_t_c_ha(background: Any, management_factor: Any, degradation_factor: Any) -> Any:
    """D = D_R × F_M × F_D (eq. 1), for numbers or arrays of draws."""
    return background * management_factor * degradation_factor


def degradation_factor(shares_and_factors: Iterable[tuple[float, Any]]) -> Any:
    """F_D = Σ R × F (eq. 2), for numbers or arrays of draws."""
    return sum(share * factor for share, factor in shares_and_factors)


def background_density_t_c_ha(soc: float, depth_cm: float, bulk_density_g_cm3: float, gravel: float) -> float:
    """D_R = C_R × d × B × (1 − C_S) × 100 (eq. 3)."""
    return soc * depth_cm * bulk_density_g_cm3 * (1 - gravel) * 100


def soc_from_organic_matter(organic_matter: float, carbon_share: float = CARBON_IN_ORGANIC_MATTER) -> float:
    """C_R = C_M × C (eq. 4)."""
    return organic_matter * carbon_share


def is_undegraded(grade: str) -> bool:
    return grade.casefold() in UNDEGRADED


def whole_shares(
    shares: Mapping[str, float], grassland_type: str, year: int
) -> tuple[dict[str, float], list[Note]]:
    """Shares that sum to exactly 1: a rounding gap left in one year would read as a change of stock."""
    total = math.fsum(shares.values())
    values = {"type": grassland_type, "year": year, "percent": 100 * total}
    if abs(total - 1) > SHARE_ROUNDING:
        raise Refusal(note("sink.shares_sum", **values))
    notes = [note("sink.shares_rescaled", **values)] if abs(total - 1) > 1e-9 else []
    return {grade: share / total for grade, share in shares.items()}, notes
