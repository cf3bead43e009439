"""Users' files → typed rows or located errors."""

from importlib import import_module
from typing import TYPE_CHECKING

from monitoring.sheets.options import ReadOptions
from monitoring.sheets.table import Problem, Row, SheetErrors, Table

__all__ = ["Problem", "ReadOptions", "Row", "SheetErrors", "Table", "read_sheet", "read_sheets"]

if TYPE_CHECKING:
    from monitoring.sheets.reading import read_sheet, read_sheets
else:

    def __getattr__(name: str) -> object:
        """The table reader loads on first use, since `grassland calc flux` starts faster without it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.reading"), name)
