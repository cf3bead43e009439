"""One description of a quantity drives its reader, template, form field, API check and help."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from monitoring.methods.notes import Note, note
from monitoring.text import Text

Kind = Literal["text", "number", "integer", "date", "choice", "bool"]
Values = Mapping[str, Any]
# A rule across the fields of one row. It yields (key of the column to blame, why).
RowCheck = Callable[[Values], Iterable[tuple[str, Note]]]


@dataclass(frozen=True)
class Limits:
    """An interval, closed unless an end is marked open. None leaves that side free."""

    low: float | None = None
    high: float | None = None
    low_open: bool = False
    high_open: bool = False

    def holds(self, value: float) -> bool:
        if self.low is not None and (value < self.low or (self.low_open and value == self.low)):
            return False
        return self.high is None or not (value > self.high or (self.high_open and value == self.high))

    def __str__(self) -> str:
        ends = []
        if self.low is not None:
            ends.append(f"{'>' if self.low_open else '≥'} {self.low:.12g}")
        if self.high is not None:
            ends.append(f"{'<' if self.high_open else '≤'} {self.high:.12g}")
        return ", ".join(ends)


@dataclass(frozen=True)
class Choice:
    value: str
    name: Text
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Alternative:
    """A related quantity that may stand in for a column, such as organic matter for organic carbon.

    Its values are converted to the column's unit and then multiplied by `factor`.
    """

    name: Text
    factor: float
    aliases: tuple[str, ...] = ()
    headers: Mapping[str, str] = field(default_factory=dict)  # whole header → the unit it implies


@dataclass(frozen=True)
class Column:
    """`key` is the English header, which implies `unit`, and the name of the model field."""

    key: str
    name: Text
    kind: Kind = "number"
    unit: str = ""
    required: bool = False
    limits: Limits | None = None  # outside: impossible, refused
    usual: Limits | None = None  # outside: a warning
    choices: tuple[Choice, ...] = ()
    max_length: int = 200
    aliases: tuple[str, ...] = ()  # other header names, without a unit
    headers: Mapping[str, str] = field(default_factory=dict)  # whole header → the unit it implies
    other_units: Mapping[str, float] = field(default_factory=dict)  # unit → factor into `unit`
    unit_required: bool = False  # a header without a unit is ambiguous
    alternatives: tuple[Alternative, ...] = ()
    help: Text | None = None
    example: Any = None
    vague: tuple[str, ...] = ()  # header names that count only if the file has no better one
    unlike: str = ""  # a pattern in a header that makes it another quantity, such as fresh for dry mass
    is_code: bool = False  # even if optional, `Mean` in its place marks a row of statistics
    summed: bool = False  # added up over rows, so one merged cell cannot stand for several
    foreign: str = ""  # as `unlike`, but such a header is simply not this column, and may stay unread
    by_depth: bool = False  # a file may give it in a column for each depth, which are then added up
    net_of: tuple["Column", ...] = ()  # a gross mass and a tare that a file may give instead

    def label(self, language: str | None) -> str:
        name = self.name.pick(language)
        return f"{name} ({self.unit})" if self.unit else name

    def display(self, value: Any, language: str | None) -> Any:
        """A choice by its name; any other value as it is."""
        return next((c.name.pick(language) for c in self.choices if c.value == value), value)

    def check(self, value: Any) -> Note | None:
        """Why a typed value is impossible. A missing value is never impossible."""
        if value is None or value == "":
            return None
        if self.kind in ("number", "integer"):
            if not math.isfinite(value):
                return note("values.not_finite")
            if self.limits and not self.limits.holds(value):
                return note("values.impossible", value=value, limits=str(self.limits), unit=self.unit)
        elif self.kind == "text" and len(value) > self.max_length:
            return note("values.too_long", length=len(value), limit=self.max_length)
        elif self.kind == "choice" and all(choice.value != value for choice in self.choices):
            return note("values.not_a_choice", value=value, choices=[c.value for c in self.choices])
        return None

    def caution(self, value: Any) -> Note | None:
        """Why a possible value deserves a second look."""
        if value is None or self.usual is None or self.usual.holds(value):
            return None
        return note(
            "values.unusual", name=self.name._asdict(), value=value, limits=str(self.usual), unit=self.unit
        )


@dataclass(frozen=True)
class Sheet:
    key: str
    title: Text
    columns: tuple[Column, ...]
    identity: tuple[str, ...] = ()  # rows equal in these are duplicates: merged, or refused if they differ
    checks: tuple[RowCheck, ...] = ()
    depth_range: tuple[str, str] | None = None  # the top and bottom that one `0-10` cell may fill
    help: Text | None = None
    expected: tuple[str, ...] = ()  # columns that the file must have, though their cells may be empty
    record: tuple[str, ...] = ()  # rows equal in these are one record, if that is more than one `identity`
    # For soil profiles: the columns that may give carbon, bulk density and gravel, the usual one first.
    quantities: tuple[tuple[str, ...], ...] = ()
    density: Callable[[Values], float | None] | None = None  # a row's bulk density, from any of those

    @cached_property
    def by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @cached_property
    def needed(self) -> list[Column]:
        """The columns that a file must have."""
        return [column for column in self.columns if column.required or column.key in self.expected]

    @cached_property
    def record_keys(self) -> tuple[str, ...]:
        """What names a whole record, such as a profile. Without any, each row is one."""
        return self.record or tuple(key for key in self.identity if key not in (self.depth_range or ()))

    @cached_property
    def is_visit(self) -> bool:
        """Whether a record is one point of one site in one year."""
        return self.record_keys[:3] == ("site", "point", "year")

    @cached_property
    def is_profile(self) -> bool:
        return bool(self.quantities)

    def record_of(self, values: Values) -> tuple[Any, ...]:
        """The values that name a row's record. A date stands for its year where that is empty."""
        if self.is_visit and values.get("year") is None and values.get("date"):
            values = {**values, "year": getattr(values["date"], "year", None)}
        return tuple(map(values.get, self.record_keys))

    def __getitem__(self, key: str) -> Column:
        return self.by_key[key]

    def problems(self, values: Values) -> Iterator[tuple[str, Note]]:
        """Everything impossible in one row of typed values."""
        sound = True
        for column in self.columns:
            value = values.get(column.key)
            if value is not None and value != "" and (problem := column.check(value)):
                sound = False
                yield column.key, problem
        if sound:
            for check in self.checks:
                yield from check(values)

    def cautions(self, values: Values) -> list[Note]:
        return [caution for column in self.columns if (caution := column.caution(values.get(column.key)))]
