"""Users' files → typed rows or located errors."""

from monitoring.sheets.options import ReadOptions
from monitoring.sheets.reading import read_sheet, read_sheets
from monitoring.sheets.table import Problem, Row, SheetErrors, Table

__all__ = ["Problem", "ReadOptions", "Row", "SheetErrors", "Table", "read_sheet", "read_sheets"]
