"""Peak memory and time of a remote-sensing account on 10,000 × 10,000 rasters. Target: under 1 GB.

    python benchmarks/raster_memory.py [SIDE]

The type map and NDVI are on one UTM grid, NDVI stored in strips; rainfall is in degrees and is reprojected.
The account runs in a process of its own, whose peak is read from the system (Linux or macOS).
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine
from rasterio.warp import transform
from rasterio.windows import Window

from monitoring.calculations import Inputs, Workspace, calculation

TARGET_MB = 1000
UTM, WEST, NORTH, SPAN_M = "EPSG:32650", 350_000, 5_000_000, 300_000


def ndvi_at(east: np.ndarray, south: np.ndarray) -> np.ndarray:
    """Positions are shares of the raster's side."""
    return 0.45 + 0.15 * np.sin(9 * east) + 0.15 * np.cos(7 * south)


def generate(folder: Path, side: int) -> None:
    grid = Affine(SPAN_M / side, 0, WEST, 0, -SPAN_M / side, NORTH)
    shape = {"driver": "GTiff", "count": 1, "width": side, "height": side, "crs": UTM, "transform": grid}
    east = (np.arange(side) + 0.5) / side
    with (
        rasterio.open(folder / "ndvi.tif", "w", dtype="float32", **shape) as ndvi,
        rasterio.open(
            folder / "map.tif", "w", dtype="uint8", tiled=True, compress="deflate", **shape
        ) as types,
    ):
        for top in range(0, side, 256):
            south = east[top : top + 256, None]
            window = Window(0, top, side, len(south))
            ndvi.write(ndvi_at(east, south).astype("float32"), 1, window=window)
            types.write(np.where(east + 0 * south < 0.5, 1, 2).astype("uint8"), 1, window=window)
    shape |= {
        "width": 600,
        "height": 600,
        "crs": "EPSG:4326",
        "transform": Affine(0.01, 0, 114, 0, -0.01, 47),
    }
    with rasterio.open(folder / "rain.tif", "w", dtype="float32", **shape) as rain:
        rain.write(np.linspace(200, 500, 600, dtype="float32")[None].repeat(600, 0), 1)


def account(folder: Path) -> None:
    generator = np.random.RandomState(1)
    east, south = generator.uniform(0.02, 0.98, (2, 60))
    positions = zip(*transform(UTM, "EPSG:4326", WEST + SPAN_M * east, NORTH - SPAN_M * south), strict=True)
    rates = 2 * ndvi_at(east, south) - 0.3 + generator.normal(0, 0.05, 60)
    tables = {
        "sites": [
            {"site": f"S{i}", "longitude": x, "latitude": y, "rate_t_c_ha_a": rates[i]}
            for i, (x, y) in enumerate(positions)
        ],
        "rasters": [
            {"role": "type_map" if name == "map" else "predictor", "name": name, "file": name}
            for name in ("map", "ndvi", "rain")
        ],
        "classes": [{"code": 1, "grassland_type": "steppe"}, {"code": 2, "grassland_type": "meadow"}],
    }
    files = {path.stem: path for path in folder.glob("*.tif")}
    started = time.perf_counter()
    output = calculation("remote_sensing").run(
        Inputs(tables, {"method": "chamber"}, files), Workspace(folder)
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )
    figures = {"seconds": time.perf_counter() - started, "cpu_seconds": time.process_time(), "peak_mb": peak}
    print(
        json.dumps(
            {name: round(value, 1) for name, value in figures.items()} | {"area_hm2": output["area_hm2"]}
        )
    )
    sys.exit(peak >= TARGET_MB)


def main() -> int:
    if len(sys.argv) == 4:
        step, folder, side = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
        generate(folder, side) if step == "generate" else account(folder)
        return 0
    side_text = sys.argv[1] if len(sys.argv) > 1 else "10000"
    with tempfile.TemporaryDirectory() as name:
        subprocess.run([sys.executable, __file__, "generate", name, side_text], check=True)
        return subprocess.run([sys.executable, __file__, "account", name, side_text], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
