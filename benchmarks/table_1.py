"""Time a Table 1 of 5,000 rows in each format: python benchmarks/table_1.py [ROWS]. The data are invented."""

import random
import sys
import tempfile
import time
from pathlib import Path

from monitoring.calculations import Inputs, Workspace, calculation
from monitoring.calculations.column_deployments import TABLES
from monitoring.version import VERSION
from reports.document import Snapshot
from reports.frame import Frame, compose
from reports.render import FORMATS, Report

SHIFTS = {"control": 0, "root": -0.5, "litter": -0.15, "root+litter": -0.65}


def invented(rows: int) -> Inputs:
    """Deployments of twelve columns, each giving three rows."""
    draw = random.Random(1)
    deployments, samples = [], []
    for index in range(-(-rows // 3)):
        name = f"XL-{index:04}-2024"
        about = {
            "deployment": name,
            "site": f"XL-{index:04}",
            "photosynthesis": "C3",
            "management": "轻度放牧",
        }
        dates = {"installed": "2024-05-06", "retrieved": "2025-09-18"}
        deployments.append(dict.fromkeys(TABLES["deployments"].by_key) | about | dates)
        for kind, shift in SHIFTS.items():
            for replicate in range(3):
                measured = {
                    "deployment": name,
                    "column": f"{kind}-{replicate}",
                    "type": kind,
                    "top_cm": 0,
                    "bottom_cm": 30,
                    "height_cm": 30,
                    "diameter_cm": 8,
                    "bulk_density_g_cm3": 1.3,
                    "soc_percent": round(draw.gauss(1.14, 0.02), 2),
                    "d13c_soil": round(draw.gauss(-16.2 + shift, 0.08), 2),
                }
                source = {"root": "d13c_root", "litter": "d13c_litter", "root+litter": "d13c_mixed"}.get(kind)
                plant = {source: round(draw.gauss(-26.6, 0.2), 2)} if source else {}
                samples.append(dict.fromkeys(TABLES["samples"].by_key) | measured | plant)
    return Inputs({"deployments": deployments, "samples": samples})


def main() -> None:
    inputs = invented(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
    with tempfile.TemporaryDirectory() as folder:
        output = calculation("column_table").run(inputs, Workspace(Path(folder)))
    snapshot, frame = Snapshot("column_table", inputs, output), Frame("测试项目", VERSION, "2026-01-01")
    print(f"{len(output['results'])} rows from {len(inputs.tables['samples'])} samples")
    for file_format in FORMATS:
        wall, cpu = time.perf_counter(), time.process_time()
        size = len(Report(compose(snapshot, "zh"), frame).render(file_format))
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"{file_format:5}{wall:6.1f} s ({cpu:.1f} s CPU){size / 1e6:6.1f} MB")


if __name__ == "__main__":
    main()
