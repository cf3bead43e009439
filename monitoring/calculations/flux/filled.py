"""The filled series, record by record: as a table for people and as arrays for the pages."""

from pathlib import Path
from typing import IO, Any

import numpy as np

from monitoring.calculations.flux.analysis import Analysis
from monitoring.methods.flux.filling import METHODS
from monitoring.methods.flux.screening import REASONS
from monitoring.methods.flux.series import DAY_S
from monitoring.sheets.writing import write_csv

TABLE = "filled_series.csv"
ARRAYS = "filled_series.npz"
FORMAT_VERSION = 1

Columns = dict[str, np.ndarray]
_DRIVERS = {"ustar": "ustar_m_s", "rg": "rg_w_m2", "tair": "tair_c", "vpd": "vpd_hpa"}


def columns(analysis: Analysis) -> Columns:
    """Chambers follow one another. Fluxes are in µmol CO₂ m⁻² s⁻¹."""
    parts = []
    for name, unit in analysis.processed.items():
        series, ours = unit.series, (unit.quality > 0) & (unit.nee == unit.estimates.mean)
        day = series.middle // DAY_S
        inside = (day >= analysis.first_day) & (day <= analysis.last_day)
        part = {
            "time_end": series.middle + series.step_s // 2,
            "duration_s": np.full(series.size, series.step_s),
            "chamber": np.full(series.size, name),
            "nee_read_umol": series["nee"],
            "removed": unit.reason,
            "nee_umol": unit.nee,
            "quality": unit.quality,
            "sd_umol": unit.estimates.sd,
            "fill_method": np.where(ours, unit.estimates.method, 0),
            "fill_window_days": np.where(ours, unit.estimates.window_days, -1),
            **{header: series[driver] for driver, header in _DRIVERS.items()},
        }
        if split := analysis.partition:
            part |= {"gpp_umol": split.gpp, "reco_umol": split.reco}
        parts.append({key: values[inside] for key, values in part.items()})
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]} if parts else {}


def save(series: Columns, path: Path) -> None:
    """Only the filled flux, which is summed, needs double precision."""
    arrays: dict[str, Any] = {
        key: values.astype(np.float32) if values.dtype.kind == "f" and key != "nee_umol" else values
        for key, values in series.items()
    }
    np.savez_compressed(path, version=FORMAT_VERSION, **arrays)


def load(source: Path | IO[bytes]) -> Columns:
    with np.load(source, allow_pickle=False) as arrays:
        return {key: arrays[key] for key in arrays.files if key != "version"}


def write_table(series: Columns, stream: IO[bytes]) -> None:
    cells = {}
    for key, values in series.items():
        if key == "time_end":
            cells[key] = values.astype("datetime64[s]").tolist()
        elif key in ("removed", "fill_method"):
            names = REASONS if key == "removed" else METHODS
            cells[key] = [names[code] or None for code in values.tolist()]
        elif key in ("quality", "fill_window_days"):
            cells[key] = [None if value < 0 else value for value in values.tolist()]
        elif values.dtype == np.float32:
            cells[key] = values.astype(str).astype(float).tolist()
        elif values.dtype.kind == "f":
            cells[key] = values.round(10).tolist()
        elif key != "chamber" or values[0]:
            cells[key] = values.tolist()
    write_csv(stream, list(cells), zip(*cells.values(), strict=True))
