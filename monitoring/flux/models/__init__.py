from monitoring.flux.models.figures import AnnualRate, Day, Processing, YearSeries
from monitoring.flux.models.files import DataFile
from monitoring.flux.models.stations import Maintenance, Station
from monitoring.flux.models.years import Dataset, Exclusion, FileLink

__all__ = [
    "AnnualRate",
    "DataFile",
    "Dataset",
    "Day",
    "Exclusion",
    "FileLink",
    "Maintenance",
    "Processing",
    "Station",
    "YearSeries",
]
