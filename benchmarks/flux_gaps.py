"""How often a tower's 95% interval covers the error of an artificial gap, on three public years.

A gap is cut at every tenth day, and the year's total compared with the total without it. Exits 1 under 93%.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from monitoring.methods.flux import sums
from monitoring.methods.flux.chain import Options, filled_nee, process
from monitoring.methods.flux.screening import Screen
from monitoring.methods.flux.series import DAY_S, on_grid
from monitoring.sheets.flux import read_flux

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "flux"
# Each with a stated u* threshold in m/s, so that the gap alone moves the total
YEARS = {
    "Example_DETha98.txt": 0.416,
    "derived_CN-Cng_2008_FLUXNET2015_HH_subset.csv": 0.227,
    "US-AR1_qca_ustar_2010.csv": 0.15,
}
TARGET = 0.93


def trials(path: Path, days: int, every_days: int = 10) -> Iterator[bool]:
    """Whether each gap's error is covered. One that joins a real gap and passes 60 days gives no total."""
    series = on_grid(read_flux(path)[0].observations)
    options = Options(Screen(spikes=True), YEARS[path.name], refill=True, long_gaps=True)
    day, per_day = int(series.middle[0]) // DAY_S, DAY_S // series.step_s
    year = sums.calendar("years", day, day)
    whole = sums.integrate(series, filled_nee(series, options), year)[0][0]
    for first in range(5, 360 - days, every_days):
        nee = series["nee"].copy()
        nee[first * per_day : (first + days) * per_day] = np.nan
        totals = sums.tower_totals(process(series.including(nee=nee), options), year)
        if np.isfinite(totals.nee_g_c_m2[0]):
            yield bool(abs(totals.nee_g_c_m2[0] - whole) <= totals.half_width_g_c_m2[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of the three files")
    folder, shares = parser.parse_args().data, []
    for days in (55, 30):
        covered = {name: list(trials(folder / name, days)) for name in YEARS}
        for name, outcomes in covered.items():
            print(f"{days} days, {name}: {sum(outcomes)} of {len(outcomes)}")
        shares.append(np.concatenate(list(covered.values())).mean())
        print(f"{days} days: {shares[-1]:.1%}, target {TARGET:.0%}", flush=True)
    return int(min(shares) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
