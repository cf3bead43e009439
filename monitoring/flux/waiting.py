"""The earlier names of `Dataset.candidates` and `Dataset.file_warnings`."""

from monitoring.flux.models import DataFile, Dataset
from monitoring.flux.models.files import Candidate

__all__ = ["Candidate", "Status", "candidates", "file_warnings"]

Status, candidates, file_warnings = DataFile.Status, Dataset.candidates, Dataset.file_warnings
