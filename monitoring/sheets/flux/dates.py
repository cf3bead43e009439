"""Columns of dates and clock times → seconds. NaN marks a cell that is neither."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import numpy as np

from monitoring.methods.flux.series import DAY_S, Floats
from monitoring.sheets.cells import BadValue, Cell, plain, shown
from monitoring.sheets.dates import date_readings

_EPOCH = date(1970, 1, 1)
# The hours that a word beside a 12-hour time can mean
_PARTS_OF_DAY = {
    **dict.fromkeys(("a", "上午", "凌晨", "清晨", "早晨", "早上"), range(12)),
    **dict.fromkeys(("p", "下午", "午后", "傍晚"), range(12, 24)),
    "中午": range(10, 15),
    **dict.fromkeys(("晚上", "晚间"), range(17, 25)),
}
_WORDS = "|".join(word for word in _PARTS_OF_DAY if not word.isascii())
_CLOCK = re.compile(
    rf"(?:(?P<before>{_WORDS}|(?<![a-z])[ap](?=\.? ?m))(?:\.? ?m\.?)?|(?<![\d:])|(?<=\d{{4}}-\d\d-\d\d))"
    r"\s*(?P<h>\d\d?)(?:[:时h](?P<m>\d\d?)分?|时)(?::?(?P<s>\d\d?(?:[.,]\d+)?)秒?)?"
    rf"\s*(?P<after>{_WORDS}|[ap])?(?:\.?m\.?)?\s*(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.I,
)
_OTHER_WORD = re.compile(r"[^\W\d_T日号]\W*$")
_DIGITS = re.compile(r"(\d{8}|\d{4}-\d\d-\d\d)[ T_]?(\d\d)(\d\d)?(\d\d)?(?:[.,]0*)?")
_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?|\d[.,]\d+[eE]\+?\d+")
_GROUPED = re.compile(r"\d{3}(?:[,. ']\d{3}){3}")
_DOTTED_CLOCK = re.compile(r"\d\d?\.([0-5]\d)(?:\.[0-5]\d)?")
_SHORT_YEAR_FIRST = re.compile(r"\d\d[-/.]\d\d?[-/.]\d\d?")


class OrderUnknown(ValueError):
    """Day and month could be either way round, as in the cell at `index`."""

    def __init__(self, index: int) -> None:
        self.index = index


def from_parts(year: Floats, month: Floats, day: Floats) -> Floats:
    """Midnight of each date."""
    sound = (year >= 1950) & (year <= 2100) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    sound &= (year + month + day) % 1 == 0
    months = np.where(sound, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(sound, day - 1, 0).astype(np.int64)
    return np.where(sound & (days.astype("datetime64[M]") == months), days.astype(np.int64) * DAY_S, np.nan)


def from_clock(hour: Floats, minute: Floats | float, second: Floats | float) -> Floats:
    """Seconds after midnight. 24:00 is the end of the day."""
    total = hour * 3600 + minute * 60 + second
    sound = (hour >= 0) & (minute >= 0) & (minute < 60) & (second >= 0) & (second < 60) & (total <= DAY_S)
    return np.where(sound, total, np.nan)


def _clock_seconds(match: re.Match[str]) -> float:
    hour, minute = int(match["h"]), int(match["m"] or 0)
    second = float((match["s"] or "0").replace(",", "."))
    if word := match["after"] or match["before"]:
        meant = (hour, hour + 12, hour % 12) if hour <= 12 else (hour,)
        fitting = [one for one in meant if one in _PARTS_OF_DAY[word.lower()] or one == hour == 24]
        if not fitting:
            return np.nan
        hour = fitting[0]
    total = hour * 3600 + minute * 60 + second
    return total if minute < 60 and second < 60 and total <= DAY_S else np.nan


def _split(cell: Cell, epoch: datetime) -> tuple[str, float, str]:
    """The date as text, seconds after its midnight, and the time zone if one is written."""
    if isinstance(cell, datetime):
        return cell.date().isoformat(), (cell - datetime.combine(cell, time())).total_seconds(), ""
    text = plain(cell if isinstance(cell, str) else shown(cell))[:60].strip("'\"")
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    elif _NUMBER.fullmatch(text):
        value = float(text.replace(",", "."))
        if value < 100_000:  # a spreadsheet's day number
            return (epoch + timedelta(int(value))).date().isoformat(), value % 1 * DAY_S, ""
        text = f"{value:.0f}"
    if match := _DIGITS.fullmatch(text):
        hour, minute, second = (int(part) for part in match.groups("0")[1:])
        total = hour * 3600 + minute * 60 + second
        return match[1], total if minute < 60 and total <= DAY_S else np.nan, ""
    if match := _CLOCK.search(text):
        return text[: match.start()].rstrip(" T,_"), _clock_seconds(match), match["zone"] or ""
    return text, 0, ""


def _days(texts: Sequence[str], order: str, epoch: datetime) -> Floats:
    days = np.full(len(texts), np.nan)
    for at, text in enumerate(texts):
        written = "20" + text if order == "ymd" and _SHORT_YEAR_FIRST.fullmatch(text) else text
        with suppress(BadValue):
            dmy, mdy = date_readings(written, order, epoch)
            day = {"dmy": dmy, "mdy": mdy}.get(order, dmy if dmy == mdy else None)
            if day and 1950 <= day.year <= 2100:
                days[at] = (day - _EPOCH).days
    return days


def _settled(texts: list[str], order: str, epoch: datetime, doy: Floats | None) -> Floats | None:
    """The reading of the dates that explains most of them. A tie goes to the one that agrees with the
    day of the year, or in which the days follow one another. None if that does not settle it either."""
    if order:
        return _days(texts, order, epoch)
    readings = [_days(texts, "dmy", epoch)]
    if any(not text[:4].isdigit() for text in texts):
        readings += [_days(texts, "mdy", epoch), _days(texts, "ymd", epoch)]

    def merit(days: Floats) -> tuple[int, int, int]:
        known = np.isfinite(days)
        agreeing = 0
        if doy is not None:
            dates = days[known].astype(np.int64).astype("datetime64[D]")
            agreeing = int(
                (np.abs((dates - dates.astype("datetime64[Y]")).astype(int) + 1 - doy[known]) < 1.1).sum()
            )
        return int(known.sum()), agreeing, int((np.diff(np.unique(days[known])) == 1).sum())

    best = max(readings, key=merit)
    rivals = (days for days in readings if merit(days) == merit(best))
    return best if all(np.array_equal(days, best, equal_nan=True) for days in rivals) else None


def _zone_seconds(zone: str) -> int:
    digits = zone[1:].replace(":", "")
    if not digits.isdigit():
        return 0
    return (int(digits[:2]) * 3600 + int(digits[2:] or 0) * 60) * (-1 if zone[0] == "-" else 1)


def moments(
    cells: Sequence[Cell], order: str, epoch: datetime, doy: Floats | None = None
) -> tuple[Floats, Floats, str]:
    """Each cell's midnight, its seconds after that, and the time zone written. Raises OrderUnknown.

    Where the written zone changes, as for summer time, the clock is that of the most westerly.
    """
    with suppress(ValueError, TypeError):
        digits = np.array(cells, float)
        if ((digits > 1e11) & (digits < 1e12)).all():  # YYYYMMDDHHMM
            day = from_parts(digits // 1e8, digits // 1e6 % 100, digits // 1e4 % 100)
            return day, from_clock(digits // 100 % 100, digits % 100, 0), ""
    parts = {cell: _split(cell, epoch) for cell in set(cells)}
    texts, clock, zones = zip(*(parts[cell] for cell in cells), strict=True)
    last_row = {text: row for row, text in enumerate(texts)}
    days = _settled(list(last_row), order, epoch, None if doy is None else doy[list(last_row.values())])
    if days is None:
        raise OrderUnknown(0)
    day_of = dict(zip(last_row, days.tolist(), strict=True))
    offsets = {zone: _zone_seconds(zone) for zone in sorted(set(zones) - {""})}
    standard = min(offsets, key=offsets.__getitem__, default="")
    seconds = np.array(clock, float)
    if len(offsets) > 1:
        seconds -= [offsets.get(zone, offsets[standard]) - offsets[standard] for zone in zones]
    return np.array([day_of[text] for text in texts]) * DAY_S, seconds, standard


def unswapped(cells: Sequence[Cell], day: Floats) -> Floats | None:
    """The days as they were before a spreadsheet of another locale converted some; None if it did not.

    It takes 03/07 for 7 March and leaves 13/07 as text, so its dates jump about while the text runs on.
    """
    dates = (day // DAY_S).astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    of_month, month = (dates - months).astype(float) + 1, months.astype(np.int64).astype(float)
    early = of_month <= 12
    swapped = np.where(early, from_parts(month // 12 + 1970, of_month, month % 12 + 1), day)
    if early.all() or not np.abs(np.diff(swapped)).sum() < np.abs(np.diff(day)).sum():
        return None
    converted = [not isinstance(cell, str) or cell[:4].isdigit() for cell in cells]
    return swapped if np.array_equal(converted, early) else None


def times_of_day(cells: Sequence[Cell], hours: bool) -> Floats:
    """Clock times, or bare numbers: hours, HHMM, HHMMSS or (unless `hours`) a share of a day."""
    clock: dict[Cell, float] = {}
    bare: dict[Cell, float] = {}
    worded = []
    texts = {cell: plain(shown(cell))[:60] for cell in set(cells)}
    # Some locales write 13.30 for 13:30. No step in decimal hours gives that fraction.
    dotted = [_DOTTED_CLOCK.fullmatch(text) for text in texts.values()]
    if all(dotted) and any(match and match[1] == "30" for match in dotted):
        texts = {cell: text.replace(".", ":") for cell, text in texts.items()}
    for cell, text in texts.items():
        if isinstance(cell, timedelta):
            clock[cell] = cell.total_seconds()
        elif re.match(r"1900\D0?1\D0?1(?:$| 0?0:00)|1899-12-31$|1 day", text):  # a spreadsheet's 24:00
            clock[cell] = DAY_S
        elif match := _CLOCK.search(str(cell) if isinstance(cell, datetime) else text):
            clock[cell] = _clock_seconds(match)
            if not (match["before"] or match["after"]) and _OTHER_WORD.search(match.string[: match.start()]):
                worded.append(cell)
        elif re.fullmatch(r"\d{1,6}(?:[.,]\d*)?", text):
            bare[cell] = float(text.replace(",", "."))
    # An unknown word before the time may tell morning from afternoon, unless the hours themselves do.
    if not any(clock[cell] >= 13 * 3600 for cell in worded):
        clock |= dict.fromkeys(worded, np.nan)
    if bare:
        values = np.array(list(bare.values()))
        # One wild cell must not change how all the others are read.
        counts = Counter(cells)
        ordered = np.sort(np.repeat(values, [counts[cell] for cell in bare]))
        typical = ordered[len(ordered) * 3 // 4]
        if typical > 2400:
            seconds = from_clock(values // 10_000, values // 100 % 100, values % 100)
        elif typical > 24:
            seconds = from_clock(values // 100, values % 100, 0)
        else:
            seconds = from_clock(values * (24 if typical <= 1 and not hours else 1), 0, 0)
        clock |= zip(bare, seconds.tolist(), strict=True)
    return np.array([clock.get(cell, np.nan) for cell in cells])
