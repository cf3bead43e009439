"""The numbers that a report may show, each under the name of its place in the package.

A name is a file and a path in it: `results.json#/sites/0/rate`, `inputs/layers.csv#/3/top_cm`. Rows count from 0.
"""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from monitoring.calculations.flux.summary import percent_of
from reports import package
from reports.document import Snapshot
from reports.package.compare import TOLERANCE
from reports.render.cells import is_number

# The changes of unit that a report may make, in the order in which they are tried.
_UNITS = (1, 100, 0.01, 44 / 12, 44 / 1200, 12 / 44, 10, 0.1, 1e3, 1e-3, 1e4, 1e-4, 1e6, 1e-6)
FACTORS = (*_UNITS, *(-unit for unit in _UNITS))
_SHARES = ("/coverage", "/measured_share")
_DATE, _DAY_ZERO = re.compile(r"\d{4}-\d\d-\d\d"), date(1899, 12, 30)  # a workbook counts days from this
_INDEX, _FEW = re.compile(r"/\d+"), 20
_PRINTED = re.compile(r"−?\d+(?:[,\u2009\u202f\u00a0]\d{3}(?!\d))*(?:\.\d+)?")


class _Float(float):
    """Remembers where it came from. Arithmetic on it gives a plain number."""

    source: str


class _Int(int):
    source: str


def source_of(number: float) -> str | None:
    return getattr(number, "source", None)


def _mapped(value: Any, name: str, change: Callable[[Any, str], Any]) -> Any:
    if isinstance(value, Mapping):
        return {key: _mapped(item, f"{name}/{key}", change) for key, item in value.items()}
    if isinstance(value, list):
        return [_mapped(item, f"{name}/{index}", change) for index, item in enumerate(value)]
    return change(value, name)


def _each_value(snapshot: Snapshot, change: Callable[[Any, str], Any]) -> Snapshot:
    output, inputs = _mapped(snapshot.output, f"{package.RESULTS}#", change), snapshot.inputs
    tables = {key: _mapped(list(rows), f"inputs/{key}.csv#", change) for key, rows in inputs.tables.items()}
    settings = _mapped(inputs.settings, f"{package.SETTINGS}#", change)
    return replace(snapshot, inputs=replace(inputs, tables=tables, settings=settings), output=output)


def traced(snapshot: Snapshot) -> Snapshot:
    """The same snapshot, whose numbers answer `source_of` wherever a report passes them on."""

    def named(value: Any, name: str) -> Any:
        if not is_number(value):
            return value
        number = _Float(value) if isinstance(value, float) else _Int(value)
        number.source = name
        return number

    return _each_value(snapshot, named)


def printed_numbers(text: str) -> list[str]:
    """Each as Python would read it."""
    return [re.sub(r"[^-\d.]", "", number.replace("−", "-")) for number in _PRINTED.findall(text)]


def _rounding(printed: str) -> float:
    """The most that rounding can have moved it."""
    return 0.500001 * 10.0 ** -len(printed.partition(".")[2]) + TOLERANCE * abs(float(printed))


def rounds_to(value: float, printed: str) -> bool:
    return abs(value - float(printed)) <= _rounding(printed)


def equal(one: float, other: float) -> bool:
    """A workbook keeps 16 digits."""
    return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-300)


class Sources:
    """The numbers of a result, of its inputs and of the series that it wrote."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.values: dict[str, float] = {}
        self.texts: set[str] = set()
        _each_value(snapshot, self._add)
        for file, path in sorted(snapshot.files.items()):
            if file.endswith(".npz"):
                with np.load(path, allow_pickle=False) as arrays:
                    for key, array in arrays.items():
                        if array.dtype == np.float64 and array.ndim == 1:
                            known = (pair for pair in enumerate(array.tolist()) if math.isfinite(pair[1]))
                            self.values |= {f"outputs/{file}#/{key}/{at}": value for at, value in known}
        self._names = list(self.values)
        self._last = -1

    def _add(self, value: Any, name: str) -> None:
        if is_number(value):
            self.values[name] = value
            if name.endswith(_SHARES) and 0 <= value <= 1:
                self.values[f"{name} (%, rounded down)"] = percent_of(value)
        elif isinstance(value, str):
            self.texts.add(value)
            if _DATE.fullmatch(value):
                with suppress(ValueError):
                    self.values[f"{name} (days)"] = (date.fromisoformat(value) - _DAY_ZERO).days

    @cached_property
    def _sorted(self) -> list[tuple[float, int]]:
        return sorted((value, index) for index, value in enumerate(self.values.values()))

    def find(self, value: float) -> tuple[str, float] | None:
        """(source, factor) by value. Among equal numbers, the next after the one that was last found."""
        for factor in FACTORS:
            wanted = value / factor
            at = bisect_left(self._sorted, (wanted - 1e-12 * abs(wanted), 0))
            if at < len(self._sorted) and equal(match := self._sorted[at][0], wanted):
                later = bisect_left(self._sorted, (match, self._last + 1))
                if later < len(self._sorted) and self._sorted[later][0] == match:
                    at = later
                self._last = self._sorted[at][1]
                return self._names[self._last], factor
        return None

    @cached_property
    def _most_rows(self) -> int:
        """No list has more items than all the lists of one depth together."""
        items = {name[: index.end()] for name in self.values for index in _INDEX.finditer(name)}
        return max([_FEW, *Counter(_INDEX.sub("/", item) for item in items).values()])

    def is_count(self, value: float) -> bool:
        """Whether it could be a number of rows, which a report may count for itself."""
        return value.is_integer() and 0 <= value <= self._most_rows


class Roundings:
    """Says whether a number in a sentence is one of some values, rounded, in any sign or as a percentage."""

    def __init__(self, values: Iterable[float]) -> None:
        self._sizes = sorted({abs(value) * factor for value in values for factor in (1, 100, 0.01)})

    def __contains__(self, printed: str) -> bool:
        size, slack = abs(float(printed)), _rounding(printed)
        at = bisect_left(self._sizes, size - slack)
        return at < len(self._sizes) and self._sizes[at] <= size + slack
