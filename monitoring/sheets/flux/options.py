"""What a user may state about a logger file, and the record of how one was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from monitoring.methods.notes import NoteJson
from monitoring.sheets.options import ReadOptions


class FrozenColumn(TypedDict):
    position: int  # from 0
    header: str  # as in the file
    role: str  # a key of `vocabulary.ROLES`
    unit: str  # the unit that it was read in, or a flag's scale


class FrozenTable(TypedDict):
    """What was recognised in one table. Given this, the reader recognises nothing for itself."""

    name: str  # the worksheet or archive member
    format: str  # a key of `vocabulary.FORMATS`
    header_row: int  # as the user sees it
    row_names: bool  # each row starts with a number that has no header
    decimal: str  # the decimal mark
    clock: list[str]  # the roles that tell the time
    columns: list[FrozenColumn]  # those that give a value, or help to tell the time
    notes: list[NoteJson]  # what the reader had to say


@dataclass(frozen=True)
class FluxOptions(ReadOptions):
    """`columns` maps a header to a key of `vocabulary.ROLES`. A unit in `units` overrules the file's own.

    A quality flag's unit is its scale, a key of `flags.SCALES`.
    """

    unit: str = ""  # of the flux, where the file does not give it
    stamp_marks: str = ""  # what a lone time column marks: "end" (the default), "start" or "middle"
    shift_h: float = 0  # added to the logger's clock to give local standard time
    chambers: bool = False  # a chamber table, even if no column names the chamber
    year: int | None = None  # of the first record, where the file does not give it
    frozen: Sequence[FrozenTable] = ()  # an earlier reading of the same file, to repeat
    legacy: bool = False  # recognise only what releases up to 1.1.0 did: their results froze nothing

    def role_of(self, header: str) -> str | None:
        """The role stated for a column: "" to ignore it, None if nothing is stated."""
        stated = {text.strip().casefold(): role for text, role in self.columns.items()}
        return stated.get(header.casefold())
