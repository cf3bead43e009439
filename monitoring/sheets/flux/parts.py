"""Setting aside the columns of a time's parts that say nothing which the others do not.

A result lists the columns that were read, and verifying it compares that list. So a column that is known only by
a short name is taken where it changes a time, and nowhere else.
"""

from contextlib import suppress

import numpy as np

from monitoring.methods.flux.series import DAY_S, Floats
from monitoring.sheets.cells import BadValue, Cell, plain, shown
from monitoring.sheets.dates import parse_date
from monitoring.sheets.flux import dates
from monitoring.sheets.flux.layout import Layout
from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.flux.values import numbers
from monitoring.sheets.table import SheetErrors

_SHORT_NAMES = ("mm", "mon", "mth")


def _month(cell: Cell) -> float:
    """7, 7月 and Jul are 7; anything else is NaN."""
    text = plain(shown(cell)).removesuffix("月")
    with suppress(BadValue):
        return parse_date(f"1 {text} 2000" if text.isalpha() else f"2000-{text}-1").month
    return np.nan


def _counts_through_the_year(layout: Layout, year: Floats, day: Floats) -> bool:
    """Whether each day, taken as that of the year, falls in the month beside it."""
    cells, ones = layout.fields["month"][0].cells, np.ones(len(day))
    known = {cell: _month(cell) for cell in set(cells)}
    written = np.array([known[cell] for cell in cells], float)
    days = dates.from_parts(year, ones, ones) / DAY_S + day - 1
    if not (np.abs(days) < 1e6).all():
        return False
    implied = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1
    return bool(((written == implied) | (np.isnan(written) & (day > 31).any())).all())


def set_aside(layout: Layout, options: FluxOptions, decimal: str) -> bool:
    """Take such columns out of the layout. True if a month has shown that the day is that of the year."""
    fields = layout.fields

    def short(role: str) -> bool:
        return fields[role][0].header.name in _SHORT_NAMES and role not in options.columns.values()

    with suppress(SheetErrors):
        if "minute" in fields and short("minute"):
            minutes = numbers(layout, fields["minute"][0], decimal)
            if not minutes.any() or (minutes % 1 > 0).any():  # fractions are millimetres of rain
                del fields["minute"]
    if not fields.keys() >= {"year", "month", "day"}:
        return False
    if short("month") and "doy" in fields:
        del fields["month"]
        return False
    with suppress(SheetErrors):
        year, day = (numbers(layout, fields[role][0], decimal) for role in ("year", "day"))
        numeric = shown(fields["month"][0].cells[0]).replace(".", "").isdecimal()
        doubtful = short("month") or not numeric or (day > 31).any()
        if doubtful and "hour" in fields and _counts_through_the_year(layout, year, day):
            del fields["month"]
            return True
    return False
