"""What a user may state where a file leaves it open."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, TypedDict

ALL_WORKSHEETS = "*"
# These stand in `columns` like headers: the name of a row's worksheet, and the title or band above the row.
WORKSHEET, HEADING = "@sheet", "@heading"
SPECIES_COLUMNS = "@species"  # stands in `columns` for all the columns that are headed by a species' name
NUMBERED = "#"  # as a constant code: 1, 2, 3… for the rows that would otherwise be the same record


class Changes(TypedDict, total=False):
    """Some of the options, as JSON."""

    worksheet: str
    worksheets: list[str]
    worksheet_as: str
    date_order: str
    decimal: str
    columns: dict[str, str]
    units: dict[str, str]
    constants: dict[str, str]
    where: dict[str, list[str]]
    fill_down: bool
    skip_bad: bool
    borrow: bool


@dataclass(frozen=True)
class ReadOptions:
    """A column is named by its header, or by its letter as `@G`. `A+B` joins several into one code."""

    worksheet: str = ""  # a name, or ALL_WORKSHEETS for every one that holds the table
    encoding: str = ""
    date_order: str = ""  # "dmy" or "mdy"
    decimal: str = ""  # "." or ","
    columns: Mapping[str, str] = field(default_factory=dict)  # header → a known header, or "" to ignore it
    units: Mapping[str, str] = field(default_factory=dict)  # header or column key → unit
    constants: Mapping[str, Any] = field(default_factory=dict)  # column key → its value, if the file lacks it
    _: KW_ONLY
    worksheets: Sequence[str] = field(default_factory=list)  # more names, read along with `worksheet`
    worksheet_as: str = ""  # the column that each worksheet's name gives: a key, or "depth"
    fill_down: bool = False  # a blank code, date or description means "as above"
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # header → the values of rows to read
    terms: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # key → as written → what it means
    skip_bad: bool = False  # leave out whole records that have bad cells
    borrow: bool = False  # a profile with no bulk density takes its site's
    warn_of_pooling: bool = False  # where a stated site's points differ in a column, warn instead of asking
    must_match: bool = False  # refuse an option that names nothing in the file

    @property
    def named_worksheets(self) -> list[str]:
        names = [name for name in (self.worksheet, *self.worksheets) if name]
        return [] if ALL_WORKSHEETS in names else list(dict.fromkeys(names))

    def changed(self, changes: Changes) -> "ReadOptions":
        """With an answer applied. Its mappings add to those already stated."""
        merged: dict[str, Any] = {
            name: {**getattr(self, name), **value} if isinstance(value, dict) else value
            for name, value in changes.items()
        }
        return replace(self, **merged)


def as_flags(changes: Changes) -> str:
    """The flags of `grassland calc` that make these changes."""
    words: list[tuple[str, str]] = []
    words += [
        ("--worksheet", name) for name in (changes.get("worksheet", ""), *changes.get("worksheets", ()))
    ]
    words += [("--worksheet-as", changes.get("worksheet_as", ""))]
    words += [("--date-order", changes.get("date_order", ""))]
    words += [("--decimal", {".": "point", ",": "comma"}.get(changes.get("decimal", ""), ""))]
    words += [("--column", f"{header}={key}") for header, key in changes.get("columns", {}).items()]
    words += [("--column-unit", f"{header}={unit}") for header, unit in changes.get("units", {}).items()]
    words += [("--set", f"{key}={value}") for key, value in changes.get("constants", {}).items()]
    words += [
        ("--where", f"{h}={value}") for h, values in changes.get("where", {}).items() for value in values
    ]
    flags = [f"{flag} {shlex.quote(value)}" for flag, value in words if value]
    if changes.get("fill_down"):
        flags.append("--fill-down")
    if changes.get("skip_bad"):
        flags.append("--skip-bad")
    if changes.get("borrow"):
        flags.append("--borrow-density")
    return " ".join(flags)
