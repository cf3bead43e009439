"""An analysis as JSON: Table 1 at every scale, and what a reader needs to judge it."""

import math
from collections.abc import Iterator

import numpy as np

from monitoring.calculations.flux import sensitivity
from monitoring.calculations.flux.analysis import Analysis
from monitoring.calculations.flux.sources import AFRESH, Read
from monitoring.calculations.schemas.flux import (
    ChamberTotals,
    Counts,
    Efflux,
    FileRead,
    Flux,
    PeriodTotal,
    SeasonCurve,
    TowerExtras,
    TowerTotal,
    YearThreshold,
    YearTotal,
)
from monitoring.methods.flux import sums, ustar
from monitoring.methods.flux.chain import Processed
from monitoring.methods.flux.chambers import each_chamber
from monitoring.methods.flux.drivers import NIGHT_BELOW_W_M2
from monitoring.methods.flux.screening import REASONS
from monitoring.methods.flux.series import DAY_S, Floats, stamp
from monitoring.methods.notes import Note, note
from monitoring.methods.stats import CO2_PER_C

LOW_MEASURED_SHARE = 0.5
# Warnings that the figure itself may be wrong or is lacking. They come first, and on a report's first page.
GRAVE = tuple(
    f"flux.{name}"
    for name in (
        *(
            "unit_doubted",
            "unit_disagrees",
            "sign_reversed",
            "no_such_column",
            "flag_open",
            "looks_like",
            "no_values",
        ),
        *(
            "no_annual_total",
            "gap_unfilled",
            "frozen_uptake",
            "night_uptake",
            "no_ustar",
            "no_threshold",
            "few_nights",
        ),
        *("dark_chambers", "chambers_unstated"),
    )
)
_FEW_NIGHTS_SHARE = 0.1
_CURVE_RECORDS = 100


def percent_of(share: float) -> float:
    """A coverage or measured share to show. Rounded down, so that it never seems to reach 100% or 50%."""
    return math.floor(1000 * share) / 10


def summarise(analysis: Analysis) -> Flux:
    """The totals of a tower or of chambers by day, month, season and year, with their warnings.

    CSR = −Σ NEE × duration, in g C/m², and × 44/12 as CO₂. Dark chambers give no CSR.

    Source: 草地固碳速率监测技术规程 §4.1.3 and §4.1.5, Table 1.

    Args:
        analysis: from `analysis.analyse`, with fluxes in µmol CO₂ m⁻² s⁻¹.
    """
    observations = analysis.observations
    periods: dict[str, list[PeriodTotal]] = {scale: [] for scale in sums.SCALES}
    if analysis.processed:
        periods = {scale: _rows(analysis, scale) for scale in sums.SCALES}
    tower = analysis.processed[""] if analysis.system == "tower" else None
    years = sums.calendar("years", analysis.first_day, analysis.last_day)
    annual: list[YearTotal] = [
        {**row, **_ustar_of_year(tower, years, at, row["csr_g_c_m2"])}
        for at, row in enumerate(periods["years"])
    ]
    extras: TowerExtras = {}
    cautions = list(_cautions(analysis, periods))
    if tower and analysis.method_version > 1:
        annual = [{**row, **sensitivity.of_year(analysis, years, at, row)} for at, row in enumerate(annual)]
        extras["long_gaps"] = list(sensitivity.long_gaps(tower))
        cautions = [*sensitivity.cautions(annual, extras["long_gaps"]), *cautions]
    if analysis.partition_asked:
        extras["e0_k"] = analysis.partition.e0_k if analysis.partition else None
    notes = [*cautions, *analysis.notes]
    if analysis.method_version > 1:
        notes.sort(key=lambda each: each.values.get("cause", each.code) not in GRAVE)
    return {
        "system": analysis.system,
        "step_min": observations.step_s // 60,
        "first": stamp(observations.time[0]),
        "last": stamp(observations.time[-1]),
        "records": len(observations),
        "repeated": analysis.repeated,
        "valid": observations.valid,
        "measured_nee_g_c_m2": observations.plain_sum_g_c_m2,
        "files": [_file(item) for item in analysis.tables],
        **_counts(analysis),
        "days": periods["days"],
        "months": periods["months"],
        "seasons": periods["seasons"],
        "years": annual,
        "ustar_seasons": list(_seasons(tower)) if tower else [],
        "chambers": list(_chambers(analysis)) if observations.chamber is not None else [],
        **extras,
        "warnings": [each.as_json() for each in notes],
    }


def _listed(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value + 0.0 for value in values.tolist()]


def _rows(analysis: Analysis, scale: str) -> list[PeriodTotal]:
    periods = sums.calendar(scale, analysis.first_day, analysis.last_day)
    units = list(analysis.processed.values())
    tower = analysis.system == "tower"
    totals = sums.tower_totals(units[0], periods) if tower else sums.chamber_totals(units, periods)
    # Only a tower or transparent chambers see photosynthesis. Anything else is reported as an efflux.
    net = tower or analysis.system == "transparent"
    nee = totals.nee_g_c_m2 if net else np.full(len(periods.labels), np.nan)
    nee_c, csr_c, nee_co2, csr_co2 = map(_listed, (nee, -nee, nee * CO2_PER_C, -nee * CO2_PER_C))
    sums_c, errors, halves = map(_listed, (totals.nee_g_c_m2, totals.se_g_c_m2, totals.half_width_g_c_m2))
    additions = _tower_additions(analysis, periods, totals) if tower else [{} for _ in periods.labels]
    rows: list[PeriodTotal] = []
    for at, label in enumerate(periods.labels):
        centre, half = csr_c[at] if net else sums_c[at], halves[at]
        efflux: Efflux = {} if net else {"efflux_g_c_m2": centre}
        rows.append(
            {
                "period": label,
                "nee_g_c_m2": nee_c[at],
                "csr_g_c_m2": csr_c[at],
                "nee_g_co2_m2": nee_co2[at],
                "csr_g_co2_m2": csr_co2[at],
                "se_g_c_m2": errors[at],
                "measured_share": float(totals.measured_share[at]),
                "coverage": float(totals.coverage[at]),
                **efflux,
                "ci95_g_c_m2": None if centre is None or half is None else [centre - half, centre + half],
                "n": int(totals.n[at]),
                **additions[at],
            }
        )
    return rows


def _tower_additions(analysis: Analysis, periods: sums.Calendar, totals: sums.Totals) -> list[TowerTotal]:
    rows: list[TowerTotal] = [{} for _ in periods.labels]
    if analysis.method_version > 1 and totals.long_gap_g_c_m2 is not None:
        for row, half_width in zip(rows, _listed(totals.long_gap_g_c_m2), strict=True):
            row["long_gap_g_c_m2"] = half_width
    if analysis.partition_asked:
        series, split = analysis.processed[""].series, analysis.partition
        fluxes = (split.gpp, split.reco) if split else (np.full(series.size, np.nan),) * 2
        gpp, reco = (_listed(sums.integrate(series, flux, periods)[0]) for flux in fluxes)
        for at, row in enumerate(rows):
            row["gpp_g_c_m2"], row["reco_g_c_m2"] = gpp[at], reco[at]
    return rows


def _ustar_of_year(
    tower: Processed | None, years: sums.Calendar, at: int, csr_g_c_m2: float | None
) -> YearThreshold:
    """The total is not monotonic in the threshold, so the range takes in the one at the threshold used."""
    year = int(years.labels[at])
    threshold = tower.thresholds.get(year) if tower else None
    percentiles = tower.percentiles_m_s.get(year) if tower else None
    rates: list[float | None] = []
    if tower and percentiles:
        rates = [_listed(-sums.integrate(tower.series, nee, years)[0])[at] for nee in tower.scenarios]
    known = [rate for rate in (*rates, csr_g_c_m2) if rate is not None]
    return {
        "ustar_threshold": threshold.value_m_s if threshold else None,
        "ustar_basis": threshold.basis if threshold else None,
        "ustar_percentiles": percentiles,
        "ustar_csr_g_c_m2": rates or None,
        "ustar_range_g_c_m2": [min(known), max(known)] if rates and len(known) > len(rates) else None,
    }


def _seasons(tower: Processed) -> Iterator[SeasonCurve]:
    """Night flux against u*, in twenty bins, beside each season's own threshold."""
    series = tower.series
    parts = [part for part in ustar.seasons(series, tower.screened) if len(part.rows) >= _CURVE_RECORDS]
    for part, threshold in zip(parts, ustar.by_season(series, tower.screened, parts), strict=True):
        speeds, fluxes = ustar.binned(series["ustar"][part.rows], tower.screened[part.rows])
        year = tower.thresholds.get(part.year)
        yield {
            "season": sums.season_label((part.first_month + 1) // 3),
            "year": part.year,
            "n": len(part.rows),
            "threshold": threshold if year and year.basis != "stated" else None,
            "ustar_m_s": speeds,
            "nee_umol": fluxes,
        }


def _counts(analysis: Analysis) -> Counts:
    removed, classes = np.zeros(len(REASONS), int), np.zeros(5, int)
    for unit in analysis.processed.values():
        day = unit.series.middle // DAY_S
        inside = (day >= analysis.first_day) & (day <= analysis.last_day)
        removed += np.bincount(unit.reason[inside], minlength=len(REASONS))
        classes += np.bincount(unit.quality[inside] + 1, minlength=5)
    counts = dict(zip(REASONS[1:], removed[1:].tolist(), strict=True))
    if analysis.method_version == 1 and not counts["spike"]:
        del counts["spike"]
    return {
        "removed": counts,
        "quality": dict(zip(("unfilled", "measured", "1", "2", "3"), classes.tolist(), strict=True)),
    }


def _file(item: Read) -> FileRead:
    observations = item.table.observations
    file: FileRead = {
        "name": item.name,
        "record": item.row.get("record"),
        "format": item.table.format,
        "first": stamp(observations.time.min()),
        "last": stamp(observations.time.max()),
        "step_min": observations.step_s // 60,
        "rows": len(observations),
        "valid": observations.valid,
        "columns": [
            {"header": reading.header, "role": reading.keys[0], "unit": reading.unit}
            for reading in item.table.readings
            if reading.keys
        ],
    }
    if item.row.get("reading") == AFRESH:
        file["unread"] = [reading.header for reading in item.table.readings if not reading.keys]
    return file


def _chambers(analysis: Analysis) -> Iterator[ChamberTotals]:
    months = sums.calendar("months", analysis.first_day, analysis.last_day)
    for name, own in each_chamber(analysis.observations).items():
        unit = analysis.processed[name]
        totals = _listed(sums.integrate(unit.series, unit.nee, months)[0])
        yield {
            "chamber": name,
            "step_min": own.step_s // 60,
            "first": stamp(own.time[0]),
            "last": stamp(own.time[-1]),
            "valid": own.valid,
            "measured_nee_g_c_m2": own.plain_sum_g_c_m2,
            "monthly_flux_g_c_m2": dict(zip(months.labels, totals, strict=True)),
        }


def _cautions(analysis: Analysis, periods: dict[str, list[PeriodTotal]]) -> Iterator[Note]:
    if analysis.system in ("dark", "chambers"):
        yield note("flux.dark_chambers" if analysis.system == "dark" else "flux.chambers_unstated")
    if analysis.processed and not analysis.observations.valid:
        yield note("flux.no_values")
    for row in periods["years"]:
        if row["coverage"] < 1:
            yield note("flux.no_annual_total", year=row["period"], percent=percent_of(row["coverage"]))
    for scale in ("years", "months", "days"):
        whole = [row for row in periods[scale] if row["coverage"] == 1]
        low = [row["period"] for row in whole if row["measured_share"] < LOW_MEASURED_SHARE]
        if low and scale == "days":
            yield note("flux.low_share_days", count=len(low))
        elif low:
            yield note("flux.low_share", periods=low)
    if analysis.system == "tower":
        tower = analysis.processed[""]
        night = (tower.series["rg"] < NIGHT_BELOW_W_M2) & np.isfinite(tower.nee)
        if night.any() and (share := float(tower.measured[night].mean())) < _FEW_NIGHTS_SHARE:
            yield note("flux.few_nights", percent=100 * share)
    elif len(analysis.processed) == 1:
        yield note("flux.one_chamber")
    elif fewer := sum(0 < row["n"] < len(analysis.processed) for row in periods["days"]):
        yield note("flux.chambers_vary", count=fewer, chambers=len(analysis.processed))
