"""Records that share a time because a column was not read: the minute, or a second site.

They would pass for conflicts, and any way of settling those gives a wrong number.
"""

import re

import numpy as np

from monitoring.methods.flux.series import Observations
from monitoring.methods.notes import note
from monitoring.sheets.flux.layout import Field, Layout, cells_at
from monitoring.sheets.flux.options import FluxOptions
from monitoring.sheets.table import SheetErrors

_SITE = re.compile(
    r"(site|station|tower)(id|name|code|no)?|(站点|台站|样地|观测站)(名称|编号|代码)?|站[名号]|生态站代码"
)
_MINUTES = {str(minute) for minute in range(0, 61, 5)}
MOST_SITES = 30
_EXAMINED = 4000


def _refusal(layout: Layout, name: str, position: int, values: set[str]) -> SheetErrors:
    header = layout.headers[position]
    why = note(f"flux.{name}", column=header.text, names=sorted(values)[:MOST_SITES])
    return layout.error(layout.problem(why, Field(position, header)))


def _clashing(observations: Observations) -> list[int]:
    """Neighbours in time that share it and differ, as pairs of rows."""
    order = observations.time.argsort(kind="stable")
    time, differ = observations.time[order], np.zeros(len(order) - 1, bool)
    for values in observations.values.values():
        differ |= np.abs(np.diff(values[order])) > 0
    first = np.flatnonzero((np.diff(time) == 0) & differ)[:_EXAMINED]
    return np.column_stack((order[first], order[first + 1])).ravel().tolist()


def refuse_mixed(layout: Layout, options: FluxOptions, observations: Observations) -> None:
    """Raises SheetErrors. To state that the column is to be ignored gets past this."""
    unread = [
        position
        for position, header in enumerate(layout.headers)
        if header.text and position not in layout.used and options.role_of(header.text) is None
    ]
    if named := [position for position in unread if _SITE.fullmatch(layout.headers[position].name)]:
        for position, cells in cells_at(layout, named, range(len(layout.rows))).items():
            if len(sites := set(cells) - {""}) > 1 and observations.chamber is None:
                raise _refusal(layout, "several_sites", position, sites)
    if observations.chamber is not None or len(rows := _clashing(observations)) < 2 * 4:
        return
    separating = {
        position: set(cells)
        for position, cells in cells_at(layout, unread, rows).items()
        if all(one != other for one, other in zip(cells[::2], cells[1::2], strict=True))
    }
    for position, values in separating.items():
        minutes = {value.removesuffix(".0").lstrip("0") or "0" for value in values}
        if minutes <= _MINUTES and not (observations.time % 3600).any():
            raise _refusal(layout, "minute_unread", position, values)
    for position, values in separating.items():
        if len(values) <= min(MOST_SITES, len(rows) // 4):
            raise _refusal(layout, "several_sites", position, values)
