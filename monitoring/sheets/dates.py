"""Dates as people and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from monitoring.sheets.cells import BadValue, Cell, plain, shown

EPOCH_1900 = datetime.fromisoformat("1899-12-30")
EPOCH_1904 = datetime.fromisoformat("1904-01-01")

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?:T|,?\s+|(?<=日))(?:[上下]午\s*)?\d{1,2}[:时]\d\d[\d:.分秒]*\s*(?:[ap]m)?\s*(?:Z|UTC|[-+]\d\d:?\d\d)?$",
    re.I,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+|,?\s*(?:星期|周)[一二三四五六日天]", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年 ]\s*(\d\d?)\s*[-/.月 ]\s*(\d\d?)\s*[日号.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?")
_YEAR_LAST = re.compile(r"(\d\d?)\s*[-/.]\s*(\d\d?)\s*[-/.]\s*(\d{4}|\d\d?)")
_DAY_NAME = re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)", re.I)
_NAME_DAY = re.compile(r"(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{4})", re.I)
_NO_DAY = re.compile(
    r"((?:19|20)\d\d)(?:年|\s*[-/.年]\s*(?:0?[1-9]|1[0-2])\s*月?(?:份|[上中下]旬)?|0[1-9]|1[0-2])?"
    rf"|(?:0?[1-9]|1[0-2]|(?:{'|'.join(month[:3] for month in _MONTHS)})[a-z]*)[-/., ]+((?:19|20)\d\d)",
    re.I,
)
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d*)?")
_MANGLED = re.compile(
    r"\d+月\d+日|\d+年\d+月.*|\d+-[a-z]{3}|[a-z]{3}-\d+|\d{4}[-/]\d\d?[-/]\d\d?.*|\d\d?/\d\d?/\d{4}", re.I
)


def _date(year: str, month: str | int, day: str) -> date | None:
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    with suppress(ValueError):
        if 1900 <= full <= 2200:
            return date(full, int(month), int(day))
    return None


def date_readings(
    cell: Cell, order: str = "", epoch: datetime = EPOCH_1900
) -> tuple[date | None, date | None]:
    """The date read day first and month first. They are equal unless the order matters.

    A time of day is dropped. A two-digit year among numbers is read only once `order` is stated,
    since 25/8/1 may start or end with it. Raises BadValue.
    """
    text = _CLOCK.sub("", _WEEKDAY.sub("", plain(shown(cell))[:80]))
    day = None
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        # A small number in a cell formatted as a date shows as a day in the first years of the calendar.
        day = _date(*match.groups()) if match[1] > "1926" else None
    elif match := _SERIAL.fullmatch(text):
        day = (epoch + timedelta(int(match[1]))).date()
    elif match := _DAY_NAME.fullmatch(text) or _NAME_DAY.fullmatch(text):
        months = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(match["m"].lower())]
        day = _date(match["y"], months[0], match["d"]) if months else None
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = match.groups()
        if len(year) == 1 or (len(year) == 2 and not order):
            raise BadValue("short_year")
        both = _date(year, second, first), _date(year, first, second)
        if any(both):
            return both
    if day is None:
        raise BadValue("not_a_date")
    return day, day


def year_without_day(cell: Cell) -> int | None:
    """The year of `2020年8月`, `2020.08`, `8/2020`, `Aug 2020` or `2020`."""
    match = _NO_DAY.fullmatch(plain(shown(cell))[:80])
    return int(match[1] or match[2]) if match else None


def month_of(text: str) -> str:
    """One spelling, `2020-08`, for the month of a date with or without its day. Other text stays as it is."""
    if year := year_without_day(text):
        rest = plain(text).replace(str(year), "", 1).lower()
        named = [str(number) for number, name in enumerate(_MONTHS, 1) if name[:3] in rest]
        return "-".join([str(year), *(month.zfill(2) for month in named or re.findall(r"\d+", rest))])
    with suppress(BadValue):
        return f"{parse_date(text):%Y-%m}"
    return text


def parse_date(cell: Cell, order: str = "", epoch: datetime = EPOCH_1900) -> date:
    """One date on its own. `order` is "dmy", "mdy", or "" to refuse what is ambiguous. Raises BadValue."""
    dmy, mdy = date_readings(cell, order, epoch)
    if not order and dmy and mdy and dmy != mdy:
        raise BadValue("date_order", first=dmy.isoformat(), second=mdy.isoformat())
    day = {"dmy": dmy, "mdy": mdy}.get(order, dmy or mdy)
    if day is None:
        raise BadValue("not_a_date")
    return day


def looks_like_date(cell: Cell) -> bool:
    """What a spreadsheet makes of `5-10`, also after saving as text."""
    return isinstance(cell, date) or (isinstance(cell, str) and _MANGLED.fullmatch(plain(cell)) is not None)
