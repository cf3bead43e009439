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
    """The position of the measured value that replaces a printed one, or None if there is none.

    Rule: the parcel's own value comes before the one for all parcels. Two of the same scope are refused.

    Source: this application's addition to 草地土壤固碳核算技术规程 Tables A.1 and A.2.

    Args:
        overrides: reference stocks in t C/hm², and factors, which have no unit.
        parcel: the parcel's name.
        item: `REFERENCE`, or a key of `PRACTICE_FACTORS`.
    """
    for scope in (parcel, None):
        positions = [i for i, each in enumerate(overrides) if (each.parcel, each.item) == (scope, item)]
        if len(positions) > 1:
            raise Refusal(note("regions.repeated_override", parcel=parcel))
        if positions:
            return positions[0]
    return None


def reference_stock_t_c_ha(parcel: str, climate: str | None, soil: str | None) -> float:
    """The reference stock of a climate and soil, in t C/hm² to 30 cm.

    Rule: the printed value is used as it stands. The table states no unit or depth, and its two clay columns
    look exchanged against the IPCC's.

    Source: 草地土壤固碳核算技术规程 Table A.1.

    Args:
        parcel: the parcel's name, for the refusal when its climate or soil is None.
        climate: "cold_dry", "cold_moist", "warm_dry" or "warm_moist".
        soil: "clay_1_1", "clay_2_1" or "sandy".
    """
    if climate is None or soil is None:
        raise Refusal(note("regions.no_reference", parcel=parcel))
    return REFERENCE_STOCKS[climate][soil]


def pool_t_c(reference: float, land_use: float, tillage: float, inputs: float, area_hm2: float) -> float:
    """A parcel's estimated soil carbon pool, in t C.

    pool = reference stock × L × M × O × area

    Source: 草地土壤固碳核算技术规程 §6.1. The draft lacks its formulas, so this is IPCC 2006, vol. 4, eq. 2.25.

    Args:
        reference: the reference stock, t C/hm².
        land_use: the factor L of Table A.2, no unit.
        tillage: the factor M, no unit.
        inputs: the factor O for organic input, no unit.
        area_hm2: the parcel's area, hm².
    """
    return reference * land_use * tillage * inputs * area_hm2


def divisor_years(period_years: float) -> float:
    """The factors describe a change completed in 20 years, so a shorter period earns only its share."""
    return max(TRANSITION_YEARS, period_years)


def annual_change_t_c_a(start_t_c: float, end_t_c: float, period_years: float) -> float:
    """The yearly change of an estimated pool, in t C/a.

    change = (end − start) / max(20, period)

    Source: IPCC 2006, vol. 4, eq. 2.25, in place of the formulas that 草地土壤固碳核算技术规程 §6.2 lacks.

    Args:
        start_t_c: the pool under the earlier practices, t C.
        end_t_c: the pool under the later ones, t C.
        period_years: the years between them.
    """
    return (end_t_c - start_t_c) / divisor_years(period_years)
