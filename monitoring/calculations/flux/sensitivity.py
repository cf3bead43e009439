"""What a tower's year hangs on: its long gaps, its frozen days, and the choices of processing."""

from collections.abc import Iterator

import numpy as np

from monitoring.calculations.flux.analysis import Analysis
from monitoring.calculations.flux.choices import OTHER_RULE
from monitoring.calculations.schemas.flux import Alternative, LongGap, YearSensitivity, YearTotal
from monitoring.methods.flux import gaps, sums
from monitoring.methods.flux.chain import Processed
from monitoring.methods.flux.frozen import frozen_records
from monitoring.methods.flux.series import DAY_S, G_C_PER_UMOL, Floats, stamp
from monitoring.methods.notes import Note, note


def of_year(analysis: Analysis, years: sums.Calendar, at: int, year: YearTotal) -> YearSensitivity:
    tower, csr = analysis.processed[""], year["csr_g_c_m2"]
    series = tower.series

    def rate(nee: Floats) -> float | None:
        total = float(sums.integrate(series, nee, years)[0][at])
        return None if np.isnan(total) else -total

    frozen = frozen_records(series) & np.isfinite(tower.nee) & (series.year == int(year["period"]))
    frozen_nee = float(tower.nee[frozen].sum()) * series.step_s * G_C_PER_UMOL
    without = csr + frozen_nee if csr is not None and frozen_nee < 0 else None
    rates = {name: rate(nee) for name, nee in analysis.alternatives.items()}
    if bootstrapped := year["ustar_csr_g_c_m2"]:
        rates = {"ustar_5": bootstrapped[0], "ustar_95": bootstrapped[-1], **rates}
    choices: list[Alternative] = [
        {"choice": name, "csr_g_c_m2": value, "change_g_c_m2": value - csr}
        for name, value in {**rates, "no_frozen": without}.items()
        if value is not None and csr is not None
    ]
    filtered = year["ustar_threshold"] is not None
    return {
        "ustar_rule": analysis.ustar_rule if filtered else None,
        "other_rule_csr_g_c_m2": rates.get(OTHER_RULE[analysis.ustar_rule]) if filtered else None,
        "frozen_days": len(np.unique(series.middle[frozen] // DAY_S)),
        "frozen_nee_g_c_m2": frozen_nee if series.has("tair") else None,
        "csr_without_frozen_g_c_m2": without,
        "choices": choices,
    }


def long_gaps(tower: Processed) -> Iterator[LongGap]:
    series = tower.series
    for gap in tower.long_gaps:
        is_filled = np.isfinite(tower.nee[gap.first : gap.stop]).all()
        yield {
            "start": stamp(series.start + gap.first * series.step_s),
            "end": stamp(series.start + gap.stop * series.step_s),
            "days": gap.days,
            "half_width_g_c_m2": gaps.gap_error_g_c_m2(series, tower.used, gap) if is_filled else None,
        }


def cautions(years: list[YearTotal], outages: list[LongGap]) -> Iterator[Note]:
    for gap in outages:
        if gap["half_width_g_c_m2"] is None:
            yield note(
                "flux.gap_unfilled", start=gap["start"][:10], end=gap["end"][:10], days=int(gap["days"])
            )
    for year in years:
        if (frozen := year.get("frozen_nee_g_c_m2") or 0) < 0:
            yield note("flux.frozen_uptake", year=year["period"], days=year["frozen_days"], uptake=-frozen)
    if filled := [gap for gap in outages if gap["half_width_g_c_m2"] is not None]:
        longest = max(filled, key=lambda gap: gap["days"])
        yield note(
            "flux.long_gaps", count=len(filled), days=int(longest["days"]), start=longest["start"][:10]
        )
