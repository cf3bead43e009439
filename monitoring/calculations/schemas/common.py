"""Shapes that the results of several families share."""

from typing import NotRequired, TypedDict

from monitoring.methods.notes import NoteJson

Interval = list[float]  # the lower and upper 95% confidence limits


class EstimateJson(TypedDict):
    """A figure and its uncertainty. The key that holds it gives the unit."""

    value: float  # the best estimate
    n: int  # number of observations behind it
    se: float | None  # standard error; None if it cannot be computed
    df: float | None  # degrees of freedom of the standard error
    ci95: Interval | None  # 95% confidence interval; None means unknown, never 0


class Warned(TypedDict):
    warnings: list[NoteJson]  # what a reader should know about these figures


class Traced(TypedDict):
    """An input row."""

    record: NotRequired[str | None]  # the record or result that it comes from, as `kind:id`


class ExcludedRow(Traced):
    """A profile or quadrat that a reviewer ruled out."""

    site: str  # site code
    point: str  # point or quadrat number
    year: int | None  # survey year
    kind: str  # "profile" or "quadrat"
    reason: str  # the reviewer's reason
