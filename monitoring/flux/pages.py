"""The earlier name of `page_context`."""

from monitoring.flux.page_context import (
    SHOWN,
    dataset_page,
    dataset_summary,
    file_page,
    output_of,
    percent,
    station_page,
    waiting_files,
)

__all__ = [
    "SHOWN",
    "dataset_page",
    "dataset_summary",
    "file_page",
    "output_of",
    "percent",
    "station_page",
    "waiting_files",
]
