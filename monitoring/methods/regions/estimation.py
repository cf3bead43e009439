"""The estimation method (草地土壤固碳核算技术规程 §6 and Appendix A; IPCC 2006, vol. 4, eq. 2.25)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitoring.methods.notes import Refusal, note

TRANSITION_YEARS = 20
TABLE_DEPTH_CM = 30  # Table A.1 states none; its values resemble IPCC's to 30 cm
REFERENCE = "reference"

# Table A.1, as printed.
REFERENCE_STOCKS: Mapping[str, Mapping[str, float]] = {
    "cold_dry": {"clay_1_1": 48, "clay_2_1": 30, "sandy": 32},
    "cold_moist": {"clay_1_1": 95, "clay_2_1": 80, "sandy": 70},
    "warm_dry": {"clay_1_1": 40, "clay_2_1": 25, "sandy": 20},
    "warm_moist": {"clay_1_1": 90, "clay_2_1": 60, "sandy": 35},
}
# Table A.2: land use L, tillage M, organic input O. The table omits conventional tillage, its baseline.
PRACTICE_FACTORS: Mapping[str, float] = {
    "annual": 0.69,
    "perennial": 1.00,
    "conventional": 1.00,
    "fallow": 0.80,
    "reduced": 1.10,
    "no_till": 1.20,
    "low": 0.90,
    "medium": 1.00,
    "high": 1.30,
}


@dataclass(frozen=True)
class Override:
    """A measured value for `item` (REFERENCE or a practice), on one parcel or, with None, on all."""

    item: str
    value: float
    parcel: str | None = None
    depth_cm: float | None = None


def chosen_override(overrides: Sequence[Override], parcel: str, item: str) -> int | None:
    """The position of the override that applies: the parcel's own before the general one."""
    for scope in (parcel, None):
        found = [i for i, each in enumerate(overrides) if (each.parcel, each.item) == (scope, item)]
        if len(found) > 1:
            raise Refusal(note("regions.repeated_override", parcel=parcel))
        if found:
            return found[0]
    return None


def reference_stock_t_c_ha(parcel: str, climate: str | None, soil: str | None) -> float:
    """Table A.1."""
    if climate is None or soil is None:
        raise Refusal(note("regions.no_reference", parcel=parcel))
    return REFERENCE_STOCKS[climate][soil]


def pool_t_c(reference: float, land_use: float, tillage: float, inputs: float, area_hm2: float) -> float:
    """Pool = reference stock × L × M × O × area."""
    return reference * land_use * tillage * inputs * area_hm2


def divisor_years(period_years: float) -> float:
    """The factors describe a change completed in 20 years, so a shorter period earns only its share."""
    return max(TRANSITION_YEARS, period_years)


def annual_change_t_c_a(start_t_c: float, end_t_c: float, period_years: float) -> float:
    return (end_t_c - start_t_c) / divisor_years(period_years)
