"""What a site's page opens with: its stock over the years, its rate by each method, its inputs and photographs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from django.utils.translation import gettext as _

from monitoring.calculations.schemas.soil_change import SoilChange
from monitoring.columns.models import InputRow
from monitoring.flux.rates import annual_rates
from monitoring.sites.models import Site
from monitoring.surveys.models import STANDARD_DEPTH_CM, SiteRate, SiteStock
from monitoring.surveys.templatetags.outcomes import ticks_for

G_M2_PER_T_HA = 100
FLUX_YEARS_SHOWN = 5
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 360, 220, 40, 24, 12, 26  # of the chart's drawing


class MethodRate(NamedTuple):
    method: str
    covers: str
    years: str
    value: float  # t C/hm²/a
    ci95: Sequence[float] | None
    url: str
    why: str  # what it counts that the others do not
    provisional: bool = False


class Mark(NamedTuple):
    x: float
    y: float
    ends: list[float]
    stock: SiteStock


class Line(NamedTuple):
    site: Site
    marks: list[Mark]


class StockChart(NamedTuple):
    depth_cm: float
    lines: list[Line]
    years: list[tuple[float, int]]
    levels: list[tuple[float, float]]


def stock_chart(sites: Sequence[Site]) -> StockChart | None:
    """At the standard depth if the first site has it, otherwise at its shallowest."""
    stocks = list(SiteStock.objects.filter(site__in=sites, result__stale=False).order_by("year"))
    if not (depths := {stock.depth_cm for stock in stocks if stock.site_id == sites[0].pk}):
        return None
    depth_cm = STANDARD_DEPTH_CM if STANDARD_DEPTH_CM in depths else min(depths)
    stocks = [stock for stock in stocks if stock.depth_cm == depth_cm]
    values = [max(value, 0) for stock in stocks for value in (stock.soil_t_c_ha, *(stock.soil.ci95 or ()))]
    step = ticks_for([max(values) - min(values) or max(values)])[1]
    low, high = min(values) // step * step, (max(values) // step + 1) * step
    first, last = stocks[0].year - 0.5, stocks[-1].year + 0.5

    def across(year: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * (year - first) / (last - first), 1)

    def down(value: float) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * (high - max(value, 0)) / (high - low), 1)

    marks = defaultdict(list)
    for stock in stocks:
        x = across(stock.year) + (
            0 if stock.site_id == sites[0].pk else 5
        )  # so that intervals do not overlap
        marks[stock.site_id].append(
            Mark(x, down(stock.soil_t_c_ha), [*map(down, stock.soil.ci95 or ())], stock)
        )
    years = sorted({stock.year for stock in stocks})
    levels = [low + step * count for count in range(round((high - low) / step) + 1)]
    return StockChart(
        depth_cm,
        [Line(site, marks[site.pk]) for site in sites if marks[site.pk]],
        [(across(year), year) for year in years[:: 1 + len(years) // 8]],
        [(down(level), round(level, 6)) for level in levels],
    )


def _soil_rates(site: Site) -> Iterator[MethodRate]:
    for rate in SiteRate.objects.filter(site=site, result__stale=False).order_by("depth_cm"):
        soil = _("Soil, 0–%(depth)s cm") % {"depth": f"{rate.depth_cm:g}"}
        estimates = [
            (
                _("Equal soil mass"),
                soil,
                rate.equal_mass.value,
                rate.equal_mass.ci95,
                _("Compaction does not change it, so verdicts rest on it."),
            ),
            (
                _("Fixed depth"),
                soil,
                rate.fixed_depth.value,
                rate.fixed_depth.ci95,
                _("The standard's rate. Compaction raises it, and loosening lowers it."),
            ),
        ]
        if rate.depth_cm == STANDARD_DEPTH_CM:
            change = cast(SoilChange, rate.result.data)["sites"][0]
            if len(change["pools"]) > 1:
                whole, why = (
                    change["ecosystem"],
                    _("It adds the plants, which vary with each year's weather."),
                )
                ends = whole["ci95"] and (whole["ci95"][0], whole["ci95"][1])
                estimates.append(
                    (_("Stock difference"), _("Soil and plants"), whole["value"], ends or None, why)
                )
        for method, covers, value, ci95, why in estimates:
            years = f"{rate.from_year}–{rate.to_year}"
            yield MethodRate(method, covers, years, value, ci95, rate.result_url(), why, rate.provisional)


def _flux_rates(site: Site) -> Iterator[MethodRate]:
    why = _("One year's CO₂ exchange. It includes carbon that grazing or mowing later takes away.")
    for rate in list(annual_rates(site.programme).filter(site=site))[-FLUX_YEARS_SHOWN:]:
        method = _("Eddy covariance") if rate.station.system == "tower" else _("Chambers")
        ends = [end / G_M2_PER_T_HA for end in (rate.low_g_c_m2, rate.high_g_c_m2) if end is not None]
        covers = f"{_('Whole ecosystem')} · {rate.station.code}"
        yield MethodRate(
            method,
            covers,
            str(rate.year),
            rate.rate_t_c_ha_a,
            ends or None,
            rate.result.get_absolute_url(),
            why,
        )
        why = ""


def method_rates(site: Site) -> list[MethodRate]:
    return [*_soil_rates(site), *_flux_rates(site)]


def column_inputs(site: Site) -> list[InputRow]:
    """Of the latest year of retrieval."""
    valid = InputRow.objects.filter(deployment__site=site, result__stale=False, result__current=True)
    latest = valid.order_by("year").values_list("year", flat=True).last()
    rows = valid.filter(year=latest or 0).select_related("deployment").defer("summary")
    return list(rows.order_by("deployment__code", "pathway", "whole_column", "top_cm"))
