"""Tower, chamber and weather files → observations in the methods' units, or located errors."""

from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.flux.reading import FluxTable, read_flux

__all__ = ["FluxOptions", "FluxTable", "read_flux"]
