"""Whole results from plain inputs. Jobs, `grassland calc` and `grassland verify` all run these.

The calculation of kind `k` is `CALCULATION` in the module `k` of this package. It turns tables of plain
values into the arguments of `monitoring.methods`, and their answer into JSON. It is deterministic: a
seed is a setting. `schemas` declares what each kind takes and gives.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Generic, cast

from typing_extensions import TypeVar

from monitoring.sheets.spec import Sheet
from monitoring.text import Text

# Code for one kind names its TypedDicts. Code that stores or packs any kind leaves the defaults.
TablesT = TypeVar("TablesT", covariant=True, default=Mapping[str, Sequence[Mapping[str, Any]]])
SettingsT = TypeVar("SettingsT", covariant=True, default=Mapping[str, Any])


@dataclass(frozen=True)
class Inputs(Generic[TablesT, SettingsT]):
    """Everything a result depends on. Cells are JSON scalars: a date is ISO text, missing is None."""

    tables: TablesT = field(default_factory=lambda: cast(TablesT, {}))
    settings: SettingsT = field(default_factory=lambda: cast(SettingsT, {}))
    files: Mapping[str, Path] = field(default_factory=dict)


InputsT = TypeVar("InputsT", bound=Inputs[object, object], covariant=True, default=Inputs)
OutputT = TypeVar("OutputT", bound=Mapping[str, object], covariant=True, default=dict[str, Any])


def _unwatched(share: float) -> None:
    """Progress goes nowhere."""


@dataclass(frozen=True)
class Workspace:
    """Files left in `folder` are kept with the result. `progress` takes the share done, 0 to 1."""

    folder: Path
    progress: Callable[[float], None] = _unwatched


@dataclass(frozen=True)
class Earlier:
    """A result whose figures are among another's inputs."""

    kind: str
    inputs: Inputs
    output: Mapping[str, Any]


# Given the earlier results by their `result:id`: (table, row, the values it should have) for each such input.
Borrowed = Callable[[InputsT, Mapping[str, Earlier]], Iterable[tuple[str, int, Mapping[str, Any]]]]


@dataclass(frozen=True)
class Calculation(Generic[InputsT, OutputT]):
    """`run` returns JSON without NaN, or raises `Refusal`. Notes on the whole go under "warnings"."""

    kind: str
    title: Text
    clause: Text  # the standard, by its title, and the clause
    tables: Mapping[str, Sheet]  # describes every column of each input table
    run: Callable[[InputsT, Workspace], OutputT]
    settings: Sheet | None = None  # names and units of the settings
    borrowed: Borrowed[InputsT] | None = None  # lets a verifier follow inputs that are not measurements


@cache
def calculation(kind: str) -> Calculation:
    """Raises LookupError for a kind that this version does not have."""
    name = f"{__name__}.{kind}"
    if re.fullmatch(r"[a-z][a-z0-9_]*", kind) and find_spec(name):
        declared = getattr(import_module(name), "CALCULATION", None)
        if isinstance(declared, Calculation):
            return declared
    raise LookupError(kind)


def plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """A row of typed values as JSON scalars."""
    return {
        key: value.isoformat() if hasattr(value, "isoformat") else None if value == "" else value
        for key, value in values.items()
    }
