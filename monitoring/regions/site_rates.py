"""Sites' sequestration rates, from the valid results of surveys, towers and chambers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q

from monitoring.calculations.borrowed_rates import Annual, from_fluxes, from_stock_difference
from monitoring.core.models import Event, Programme, Result
from monitoring.core.sql import batches
from monitoring.flux.models import AnnualRate
from monitoring.flux.rates import annual_rates
from monitoring.sites.models import Site
from monitoring.surveys.models import REMAINING, Profile, Quadrat

STOCK_DIFFERENCE = "stock_difference"
_STATIONS = {"eddy_covariance": "tower", "chamber": "transparent"}
# A result with other parameters is somebody's trial of a different design.
_PLAIN_PARAMETERS = {"site", "round", "depth_cm", "from_year", "to_year"}
_ACCOUNTS = ("weighted_rate", "remote_sensing")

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
    without: Sequence[int] = ()  # years of the site's stations that are under correction

    def as_row(self) -> dict[str, Any]:
        return {**self.values, "record": self.results[-1].ref}


def _waiting_accounts(programme: Programme, basis: Basis) -> list[Result]:
    """The outdated results of accounts on this basis that have stayed approved.

    Such an account must not be computed again from fewer years merely because some are under correction.
    Ask after reading the rates: whatever had outdated a rate by then had outdated its accounts.
    """
    reopened = Event.objects.filter(
        ref=OuterRef("subject"), action=Event.Action.REOPEN, at__gt=OuterRef("created_at")
    )
    outdated = Result.objects.filter(
        ~Exists(reopened), programme=programme, current=True, stale=True, kind__in=_ACCOUNTS
    )
    wanted = [basis.method, *basis.years, basis.depth_cm, basis.pools or None]
    keys = ("method", "start_year", "end_year", "depth_cm", "pools")
    return [
        result
        for result in outdated.defer("data_json")
        if [result.inputs["settings"].get(key) or None for key in keys] == wanted
    ]


def _surveys(model: Any, programme: Programme, codes: Iterable[str]) -> set[tuple[str, int]]:
    """The sites and years that have a profile, or a quadrat, which counts or may yet."""
    visits = model.objects.filter(REMAINING, programme=programme).values_list("site__code", "year").distinct()
    return {row for some in batches(codes) for row in visits.filter(site__code__in=some)}


def _awaited_periods(programme: Programme, basis: Basis) -> dict[str, tuple[int, int]]:
    """By site code: the length and end of the period that an account waits for, if both its surveys remain."""
    taken = {
        (row["site"], row["start_year"], row["end_year"])
        for result in _waiting_accounts(programme, basis)
        for row in result.inputs["tables"]["sites"]
        if row["record"].startswith("result:")
    }
    codes = {row[0] for row in taken}
    surveys = _surveys(Profile, programme, codes)
    if basis.pools == "ecosystem":
        surveys &= _surveys(Quadrat, programme, codes)
    periods = sorted(
        (last - first, last, code) for code, first, last in taken if {(code, first), (code, last)} <= surveys
    )
    return {code: (length, last) for length, last, code in periods}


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
    rates, awaited = {}, _awaited_periods(programme, basis)
    for length, last, *_rank, result, site in sorted(candidates, key=lambda candidate: candidate[:4]):
        if (length, last) < awaited.get(site["site"], (0, 0)):
            continue
        if values := from_stock_difference(site, basis.pools):
            rates[site["site"]] = ApprovedRate(values, [result])
    return rates


def _fluxes(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    annual: dict[str, list[Annual]] = {}
    used: dict[str, dict[Result, None]] = {}
    within = Q(year__range=basis.years, station__system=_STATIONS[basis.method])
    rates = list(annual_rates(programme).filter(within))
    codes = {site.pk: site.code for site in sites}
    waiting = _waiting_accounts(programme, basis)
    taken = {ref for result in waiting for ref in result.sources.values_list("ref", flat=True)}
    outdated = AnnualRate.objects.filter(within, result__programme=programme, result__stale=True)
    without: dict[str, set[int]] = {}
    for site_id, result_id, year in outdated.values_list("site", "result", "year"):
        if f"result:{result_id}" in taken:
            codes.pop(site_id, None)
        elif site_id in codes:
            without.setdefault(codes[site_id], set()).add(year)
    for each in (each for each in rates if each.site_id in codes):
        code, low, high = codes[each.site_id], each.low_g_c_m2, each.high_g_c_m2
        ends = None if low is None or high is None else (low, high)
        annual.setdefault(code, []).append((each.year, each.csr_g_c_m2, ends))
        used.setdefault(code, {})[each.result] = None
    return {
        code: ApprovedRate(from_fluxes(years), list(used[code]), sorted(without.get(code, ())))
        for code, years in annual.items()
    }


def approved_rates(programme: Programme, basis: Basis, sites: Sequence[Site]) -> dict[str, ApprovedRate]:
    """By site code. A site without a rate on this basis is absent."""
    return (_stock_differences if basis.method == STOCK_DIFFERENCE else _fluxes)(programme, basis, sites)
