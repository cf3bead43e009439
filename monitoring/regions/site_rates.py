"""Sites' sequestration rates, from the valid results of surveys, towers and chambers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from monitoring.core.models import Programme, Result
from monitoring.flux.rates import annual_rates
from monitoring.methods.ecosystem import POOLS
from monitoring.methods.stats import mean
from monitoring.sites.models import Site

STOCK_DIFFERENCE = "stock_difference"
_STATIONS = {"eddy_covariance": "tower", "chamber": "transparent"}
_T_HM2_PER_G_M2 = 0.01
# A result with other parameters is somebody's trial of a different design.
_PLAIN_PARAMETERS = {"site", "round", "depth_cm", "from_year", "to_year"}

Years = tuple[int, int]


@dataclass(frozen=True)
class Basis:
    """What the rates of one account have in common."""

    method: str
    years: Years
    depth_cm: float | None
    pools: str


@dataclass(frozen=True)
class ApprovedRate:
    """`values` are columns of an account's table of sites."""

    values: Mapping[str, Any]
    results: Sequence[Result]

    def as_row(self) -> dict[str, Any]:
        return {**self.values, "record": self.results[-1].ref}


def _margin(ends: Sequence[float] | None) -> float | None:
    return (ends[1] - ends[0]) / 2 if ends else None


def _estimate(site: Mapping[str, Any], pools: str) -> Mapping[str, Any] | None:
    if pools == "ecosystem":
        return site["ecosystem"] if set(site["pools"]) == set(POOLS) else None
    return (
        site["soil"] and site["soil"]["equal_mass" if pools == "soil_equal_mass" else "fixed_depth"]["rate"]
    )


def _stock_differences(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """Of a site's rates within the years: the longest, then the latest, then the site's own result."""
    results = Result.objects.valid().filter(programme=programme, kind="soil_change").defer("inputs_json")
    about = Q(subject__in=[site.ref for site in sites]) | Q(params__has_key="round")
    codes = {site.code for site in sites}
    candidates = [
        (
            site["to_year"] - site["from_year"],
            site["to_year"],
            "site" in result.params,
            result.pk,
            result,
            site,
        )
        for result in results.filter(about)
        if result.params["depth_cm"] == basis.depth_cm and set(result.params) <= _PLAIN_PARAMETERS
        for site in result.data["sites"]
        if site["site"] in codes and basis.years[0] <= site["from_year"] and site["to_year"] <= basis.years[1]
    ]
    rates = {}
    for *_rank, result, site in sorted(candidates, key=lambda candidate: candidate[:4]):
        if estimate := _estimate(site, basis.pools):
            values = {
                "rate_t_c_ha_a": estimate["value"],
                "margin_t_c_ha_a": _margin(estimate["ci95"]),
                "start_year": site["from_year"],
                "end_year": site["to_year"],
                "density_artefact": basis.pools != "soil_equal_mass" and site["soil"]["density_artefact"],
            }
            rates[site["site"]] = ApprovedRate(values, [result])
    return rates


def _mean(values: Sequence[tuple[float, float | None]]) -> tuple[float, float | None]:
    """Of (value, margin) pairs with independent errors."""
    margins = [margin for _, margin in values if margin is not None]
    known = len(margins) == len(values)
    return mean([value for value, _ in values]), math.hypot(*margins) / len(values) if known else None


def _fluxes(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """Stations are averaged within a year, and then the years."""
    annual: dict[str, dict[int, list[tuple[float, float | None]]]] = {}
    used: dict[str, dict[Result, None]] = {}
    found = annual_rates(programme).filter(year__range=basis.years, station__system=_STATIONS[basis.method])
    codes = {site.pk: site.code for site in sites}
    for each in (each for each in found if each.site_id in codes):
        code, low, high = codes[each.site_id], each.low_g_c_m2, each.high_g_c_m2
        margin = None if low is None or high is None else _margin((low, high))
        annual.setdefault(code, {}).setdefault(each.year, []).append((each.csr_g_c_m2, margin))
        used.setdefault(code, {})[each.result] = None
    rates = {}
    for code, years in annual.items():
        rate, margin = _mean([_mean(stations) for stations in years.values()])
        values = {
            "rate_t_c_ha_a": rate * _T_HM2_PER_G_M2,
            "margin_t_c_ha_a": margin and margin * _T_HM2_PER_G_M2,
            "start_year": min(years),
            "end_year": max(years),
        }
        rates[code] = ApprovedRate(values, list(used[code]))
    return rates


def approved_rates(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """By site code. A site without a rate on this basis is absent."""
    return (_stock_differences if basis.method == STOCK_DIFFERENCE else _fluxes)(programme, basis, sites)
