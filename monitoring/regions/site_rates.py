"""Sites' sequestration rates, from the valid results of surveys, towers and chambers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from monitoring.calculations.borrowed_rates import Annual, from_fluxes, from_stock_difference
from monitoring.core.models import Programme, Result
from monitoring.flux.rates import annual_rates
from monitoring.sites.models import Site

STOCK_DIFFERENCE = "stock_difference"
_STATIONS = {"eddy_covariance": "tower", "chamber": "transparent"}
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


def _stock_differences(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """Of a site's rates within the years: the longest, then the latest, then the site's own result.

    One that a later survey has replaced still counts, unless its own data have changed.
    """
    results = Result.objects.filter(programme=programme, kind="soil_change", stale=False).defer("inputs_json")
    about = Q(subject__in=[site.ref for site in sites]) | Q(params__has_key="round", current=True)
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
        if values := from_stock_difference(site, basis.pools):
            rates[site["site"]] = ApprovedRate(values, [result])
    return rates


def _fluxes(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    annual: dict[str, list[Annual]] = {}
    used: dict[str, dict[Result, None]] = {}
    found = annual_rates(programme).filter(year__range=basis.years, station__system=_STATIONS[basis.method])
    codes = {site.pk: site.code for site in sites}
    for each in (each for each in found if each.site_id in codes):
        code, low, high = codes[each.site_id], each.low_g_c_m2, each.high_g_c_m2
        ends = None if low is None or high is None else (low, high)
        annual.setdefault(code, []).append((each.year, each.csr_g_c_m2, ends))
        used.setdefault(code, {})[each.result] = None
    return {code: ApprovedRate(from_fluxes(years), list(used[code])) for code, years in annual.items()}


def approved_rates(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """By site code. A site without a rate on this basis is absent."""
    return (_stock_differences if basis.method == STOCK_DIFFERENCE else _fluxes)(programme, basis, sites)
