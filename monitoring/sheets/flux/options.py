"""What a user may state about a logger file."""

from dataclasses import dataclass

from monitoring.sheets.options import ReadOptions


@dataclass(frozen=True)
class FluxOptions(ReadOptions):
    """`columns` maps a header to a key of `vocabulary.ROLES`. A unit in `units` overrules the file's own."""

    unit: str = ""  # of the flux, where the file does not give it
    stamp_marks: str = ""  # what a lone time column marks: "end" (the default), "start" or "middle"
    shift_h: float = 0  # added to the logger's clock to give local standard time
    chambers: bool = False  # a chamber table, even if no column names the chamber
