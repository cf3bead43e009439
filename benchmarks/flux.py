"""Speed of the flux chain, beside hesseflux 5.0 in the same run.

hesseflux needs pandas < 3, so it gets an environment of its own:

    python -m venv ENV && ENV/bin/pip install hesseflux==5.0 "pandas<3"
    python benchmarks/flux.py --peer ENV/bin/python

Without --peer, that environment is made in a temporary folder. Exits 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path

import numpy as np

from monitoring.flux.invented import invent, tower_file
from monitoring.methods.flux import filling
from monitoring.methods.flux.series import Series, on_grid
from monitoring.sheets.flux import read_flux

DE_THA = Path(__file__).resolve().parents[2] / "shared" / "data" / "flux" / "Example_DETha98.txt"
PEER = """
import sys, time
import hesseflux, numpy, pandas
data = numpy.load(sys.argv[1])
names = {"NEE": "nee", "SW_IN": "rg", "TA": "tair", "VPD": "vpd"}
frame = pandas.DataFrame({k: data[v] for k, v in names.items()}, index=data["time"].astype("datetime64[s]"))
flags, frame = frame.isna().astype(int) * 2, frame.fillna(-9999.0)
best = float("inf")
for _ in range(2):
    start = time.perf_counter()
    filled, _ = hesseflux.gapfill(frame, flag=flags, undef=-9999.0)
    best = min(best, time.perf_counter() - start)
print(best, (filled["NEE"] != -9999).sum())
"""
# The command, followed by its own peak memory in MB where the system reports it
COMMAND = """
import sys
from grassland.cli import main
code = main(sys.argv[1:])
if sys.platform == "linux":
    print([line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line][0], file=sys.stderr)
sys.exit(code)
"""


def fastest(action: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def command(cache: Path, path: Path, *flags: str, repeats: int = 4) -> tuple[float, float]:
    """Seconds, start-up included, and peak MB. Bytecode is cached, as it is in an installation."""
    arguments = [sys.executable, "-c", COMMAND, "calc", "flux", str(path), "--json", *flags]
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(cache)}
    runs: list[subprocess.CompletedProcess[bytes]] = []
    seconds = fastest(
        lambda: runs.append(subprocess.run(arguments, capture_output=True, check=True, env=environment)),
        repeats,
    )
    if any(year["csr_g_c_m2"] is None for year in json.loads(runs[0].stdout)["years"]):
        sys.exit(f"{path.name} gave no annual total")
    return seconds, float(runs[0].stderr.strip() or "nan") / 1024


def peer_seconds(python: str | None, series: Series, folder: Path) -> float:
    if python is None:
        venv.create(folder / "peer", with_pip=True)
        python = str(folder / "peer" / ("Scripts" if os.name == "nt" else "bin") / "python")
        subprocess.run([python, "-m", "pip", "install", "-q", "hesseflux==5.0", "pandas<3"], check=True)
    np.savez(folder / "series.npz", time=series.middle, **series.values)
    done = subprocess.run([python, "-c", PEER, str(folder / "series.npz")], capture_output=True, check=True)
    seconds, filled = done.stdout.split()
    print(f"hesseflux leaves {series.size - int(filled)} of {series.size} records unfilled")
    return float(seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", help="the Python of an environment that has hesseflux")
    parser.add_argument(
        "--file", type=Path, default=DE_THA, help="one year of tower data (default DE-Tha 1998)"
    )
    parser.add_argument(
        "--place", nargs=3, default=(51.0, 13.6, 1), metavar=("LAT", "LON", "UTC"), help="of that tower"
    )
    options = parser.parse_args()
    series = on_grid(read_flux(options.file)[0].observations)
    gaps = filling.fillable(np.isnan(series["nee"]), series.step_s)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        peer = peer_seconds(options.peer, series, folder)
        fill = fastest(lambda: filling.estimate(series, series["nee"], gaps), 5)
        whole, _ = command(folder / "bytecode", options.file)
        place = (
            f"--{name}={value}"
            for name, value in zip(("latitude", "longitude", "utc-offset"), options.place, strict=True)
        )
        chain, _ = command(folder / "bytecode", options.file, "--bootstrap", "200", "--partition", *place)
        (folder / "one.csv").write_bytes(tower_file(invent("2015-01-01", "2016-01-01", gaps=0.35)))
        (folder / "ten.csv").write_bytes(tower_file(invent("2015-01-01", "2025-01-01", gaps=0.35)))
        one, _ = command(folder / "bytecode", folder / "one.csv", "--bootstrap", "200")
        ten, memory = command(folder / "bytecode", folder / "ten.csv", "--bootstrap", "200", repeats=1)
    rows = [
        ("hesseflux 5.0 fill", f"{peer:.2f} s", "", True),
        ("fill", f"{fill:.3f} s, {peer / fill:.0f}× as fast", "20×", peer / fill >= 20),
        ("command, no bootstrap", f"{whole:.2f} s, {peer / whole:.1f}× as fast", "3×", peer / whole >= 3),
        (
            "command, 200 samples, partitioned",
            f"{chain:.2f} s, {peer / chain:.1f}× as fast",
            "1.5×",
            peer / chain >= 1.5,
        ),
        (
            "ten invented years, 200 samples",
            f"{ten:.2f} s, {ten / one:.1f}× one year",
            "12×",
            ten / one <= 12,
        ),
        ("ten invented years, memory", f"{memory:.0f} MB", "500 MB", not memory >= 500),
    ]
    for label, figure, target, met in rows:
        print(f"{label:<36}{figure:<28}{target and 'target ' + target:<16}{'' if met else 'MISSED'}")
    return 0 if all(row[3] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
