"""What a user may state where a file leaves it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

ALL_WORKSHEETS = "*"


@dataclass(frozen=True)
class ReadOptions:
    worksheet: str = ""  # a name, or ALL_WORKSHEETS for every one that holds the table
    encoding: str = ""
    date_order: str = ""  # "dmy" or "mdy"
    decimal: str = ""  # "." or ","
    columns: Mapping[str, str] = field(default_factory=dict)  # header → a known header, or "" to ignore it
    units: Mapping[str, str] = field(default_factory=dict)  # header or column key → unit
    constants: Mapping[str, Any] = field(default_factory=dict)  # column key → its value, if the file lacks it
