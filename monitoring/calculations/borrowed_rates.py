"""How a regional account takes sites' rates from earlier results, and how a verifier takes them again."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from monitoring.calculations import Earlier, Inputs
from monitoring.methods.ecosystem import POOLS
from monitoring.methods.stats import mean

Values = Mapping[str, Any]
Annual = tuple[int, float, Sequence[float] | None]  # year, g C/m², its 95% interval

_T_HM2_PER_G_M2 = 0.01


def _margin(ends: Sequence[float] | None) -> float | None:
    return (ends[1] - ends[0]) / 2 if ends else None


def _estimate(site: Values, pools: str) -> Values | None:
    if pools == "ecosystem":
        return site["ecosystem"] if set(site["pools"]) == set(POOLS) else None
    return (
        site["soil"] and site["soil"]["equal_mass" if pools == "soil_equal_mass" else "fixed_depth"]["rate"]
    )


def from_stock_difference(site: Values, pools: str) -> dict[str, Any] | None:
    """`site` is one of a `soil_change` result's. None if it has no rate for these pools."""
    if not (estimate := _estimate(site, pools)):
        return None
    return {
        "rate_t_c_ha_a": estimate["value"],
        "margin_t_c_ha_a": _margin(estimate["ci95"]),
        "start_year": site["from_year"],
        "end_year": site["to_year"],
        "density_artefact": pools != "soil_equal_mass" and site["soil"]["density_artefact"],
    }


def _mean(values: Sequence[tuple[float, float | None]]) -> tuple[float, float | None]:
    """Of (value, margin) pairs with independent errors."""
    margins = [margin for _, margin in values if margin is not None]
    known = len(margins) == len(values)
    return mean([value for value, _ in values]), math.hypot(*margins) / len(values) if known else None


def from_fluxes(annual: Sequence[Annual]) -> dict[str, Any]:
    """A site's stations are averaged within a year, and then the years."""
    years: dict[int, list[tuple[float, float | None]]] = {}
    for year, rate, ends in annual:
        years.setdefault(year, []).append((rate, _margin(ends)))
    rate, margin = _mean([_mean(stations) for stations in years.values()])
    return {
        "rate_t_c_ha_a": rate * _T_HM2_PER_G_M2,
        "margin_t_c_ha_a": margin and margin * _T_HM2_PER_G_M2,
        "start_year": min(years),
        "end_year": max(years),
    }


def _again(row: Values, pools: str, earlier: Mapping[str, Earlier]) -> Values | None:
    if not (source := earlier.get(row["record"])):
        return None
    if source.kind == "soil_change":
        sites = (site for site in source.output["sites"] if site["site"] == row["site"])
        return next(filter(None, (from_stock_difference(site, pools) for site in sites)), None)
    annual = [
        (each.inputs.settings["year"], year["csr_g_c_m2"], year["ci95_g_c_m2"])
        for each in earlier.values()
        if each.kind == "flux" and each.inputs.settings["site"] == row["site"]
        for year in each.output["years"][:1]
    ]
    return from_fluxes(annual) if annual else None


def borrowed(
    inputs: Inputs[Mapping[str, Any]], earlier: Mapping[str, Earlier]
) -> Iterator[tuple[str, int, Values]]:
    for index, row in enumerate(inputs.tables["sites"]):
        if (row.get("record") or "").startswith("result:"):
            yield "sites", index, _again(row, inputs.settings["pools"], earlier) or {"rate_t_c_ha_a": None}
        elif not row.get("source"):  # a typed rate has one, so nothing stands behind this
            yield "sites", index, {"rate_t_c_ha_a": None}
