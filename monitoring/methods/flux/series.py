"""Observations as read, and the regular series that the methods work on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

DAY_S = 86_400
G_C_PER_UMOL = 12.011e-6
G_CO2_PER_UMOL = 44.009e-6

# nee and storage in µmol CO₂ m⁻² s⁻¹; flagged is 1 where the format's own quality flag is bad;
# publisher_qc is the class (0 = measured) of a value that its publisher has already processed.
FLUX = ("nee", "storage", "flagged", "publisher_qc")
# ustar m/s, rg W/m², par µmol m⁻² s⁻¹, tair °C, vpd hPa, rh %
DRIVERS = ("ustar", "rg", "par", "tair", "vpd", "rh")


@dataclass(frozen=True)
class Observations:
    """`time` is a record's end, or for chambers (`chamber` names each record's) the time of closure."""

    time: Integers
    step_s: int
    values: Mapping[str, Floats]
    chamber: NDArray[np.str_] | None = None

    @property
    def middle(self) -> Integers:
        return self.time if self.chamber is not None else self.time - self.step_s // 2

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: Mask | Integers) -> "Observations":
        return replace(
            self,
            time=self.time[rows],
            values={name: column[rows] for name, column in self.values.items()},
            chamber=None if self.chamber is None else self.chamber[rows],
        )

    def in_year(self, year: int) -> "Observations":
        return self.take(years_of(self.middle) == year)

    @property
    def valid(self) -> int:
        return int(np.isfinite(self.values["nee"]).sum()) if "nee" in self.values else 0

    @property
    def plain_sum_g_c_m2(self) -> float:
        """Σ NEE × duration with nothing filtered or filled: a check on reading, not a rate."""
        return float(np.nansum(self.values.get("nee", 0.0))) * self.step_s * G_C_PER_UMOL


@dataclass(frozen=True)
class Series:
    """`size` records of `step_s` seconds, the first of which begins at `start`."""

    start: int
    step_s: int
    size: int
    values: Mapping[str, Floats]

    def __getitem__(self, name: str) -> Floats:
        """A quantity that was not observed is missing throughout."""
        return self.values[name] if name in self.values else np.full(self.size, np.nan)

    def has(self, name: str) -> bool:
        return name in self.values and bool(np.isfinite(self.values[name]).any())

    def including(self, **columns: Floats) -> "Series":
        return replace(self, values={**self.values, **columns})

    @cached_property
    def middle(self) -> Integers:
        return self.start + self.step_s // 2 + self.step_s * np.arange(self.size, dtype=np.int64)

    @cached_property
    def month(self) -> Integers:
        return months_of(self.middle)

    @property
    def year(self) -> Integers:
        return self.month // 12 + 1970


def months_of(time: Integers) -> Integers:
    """Months since January 1970."""
    return time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def years_of(time: Integers) -> Integers:
    return months_of(time) // 12 + 1970


def seconds(moment: str) -> int:
    """An ISO date, or date and time, as seconds."""
    return int(np.datetime64(moment, "s").astype(np.int64))


def stamp(time: int | np.integer) -> str:
    return str(np.datetime64(int(time), "s").astype("datetime64[m]")).replace("T", " ")


def commonest(values: Integers) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def mean_by(cell: Integers, values: Floats, size: int) -> Floats:
    """The mean of the values present in each of `size` cells."""
    present = np.isfinite(values) & (cell >= 0) & (cell < size)
    counts = np.bincount(cell[present], minlength=size)
    sums = np.bincount(cell[present], values[present], minlength=size)
    return np.divide(sums, counts, out=np.full(size, np.nan), where=counts > 0)


def phase_s(observations: Observations) -> int:
    """How far the grid lies after midnight: some loggers write 00:15 and 00:45."""
    if observations.chamber is not None:
        return 0
    return commonest((observations.time + 30) // 60 * 60 % observations.step_s)


def on_grid(observations: Observations, reach: tuple[int | None, int | None] = (None, None)) -> Series:
    """Each record goes to the grid cell that holds its midpoint; records that share a cell are averaged.

    The series runs from the first record to the last, or further if `reach` names times beyond them.
    """
    step, phase = observations.step_s, phase_s(observations)
    cell = (observations.middle - phase) // step
    ends = [int(cell.min()), int(cell.max())] + [(time - phase) // step for time in reach if time is not None]
    first, size = min(ends), max(ends) - min(ends) + 1
    values = {name: mean_by(cell - first, column, size) for name, column in observations.values.items()}
    return Series(first * step + phase, step, size, values)


def with_weather(series: Series, weather: Observations) -> Series:
    """A weather station's values take the place of the flux system's own wherever it has them.

    Finer weather records are averaged; a coarser one stands for every record whose midpoint it holds.
    """
    if weather.step_s <= series.step_s:
        cell = (weather.middle - series.start) // series.step_s
        aligned = {name: mean_by(cell, column, series.size) for name, column in weather.values.items()}
    else:
        row = np.minimum(np.searchsorted(weather.time, series.middle, side="right"), len(weather) - 1)
        ahead = weather.time[row] - series.middle
        inside = (ahead > 0) & (ahead <= weather.step_s)
        aligned = {name: np.where(inside, column[row], np.nan) for name, column in weather.values.items()}
    return series.including(
        **{name: np.where(np.isfinite(column), column, series[name]) for name, column in aligned.items()}
    )


def run_lengths(labels: NDArray[np.generic]) -> Integers:
    """For each element, the length of the run of equal neighbours that it is part of."""
    edges = np.flatnonzero(np.concatenate(([True], labels[1:] != labels[:-1], [True])))
    lengths = np.diff(edges)
    return np.repeat(lengths, lengths)[: len(labels)]
