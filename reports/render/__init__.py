"""Renderers lay a report out and decide nothing. The same report always gives the same bytes."""

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module

from reports.charts import Chart, HeatMap
from reports.frame import Body, Frame

# format → (module here with `render(report) -> bytes`, media type)
FORMATS = {
    "pdf": ("pdf", "application/pdf"),
    "xlsx": ("workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "docx": ("word", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    "csv": ("delimited", "text/csv; charset=utf-8"),
}


def charts_of(body: Body) -> list[Chart | HeatMap]:
    return [block for block in body.blocks if isinstance(block, Chart | HeatMap)]


class Report:
    """A body in its frame. Its charts are drawn once, however many formats are asked for."""

    def __init__(self, body: Body, frame: Frame) -> None:
        self.body = body
        self.frame = frame
        self.language = body.language
        self.placed: dict[tuple[str, int, int], float] = {}  # by (sheet, row, column), once the XLSX is made

    @cached_property
    def pictures(self) -> Sequence[bytes]:
        """A PNG for each chart, in order."""
        charts = charts_of(self.body)
        if not charts:
            return []
        from reports.render.drawing import draw  # matplotlib is slow to import

        return [draw(chart, self.language) for chart in charts]

    def render(self, file_format: str) -> bytes:
        data: bytes = import_module(f"{__name__}.{FORMATS[file_format][0]}").render(self)
        return data
