"""What a workbook's number format says about the number under it."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from monitoring.sheets.cells import Cell, Padded, Percent

CellConverter = Callable[[float], Cell]

# ECMA-376 part 1, 18.8.30. Numbers 27-36 and 50-58 are the East Asian dates and times.
_BUILT_IN_DATES = frozenset([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)])
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|G/通用格式|E[-+]', re.I)


def padded(value: float, digits: int) -> Cell:
    if not value.is_integer():
        return value
    cell = Padded(value)
    cell.digits = min(digits, 30)
    return cell


def cell_converter(number: int, code: str, epoch: datetime) -> CellConverter | None:
    """How to turn a stored number into what the user sees; None if it is just a number."""

    def moment(serial: float) -> Cell:
        if not 0 <= serial < 2_900_000:
            return serial
        value = epoch + timedelta(seconds=round(serial * 86400))
        return value.time() if serial < 1 else value

    code = _LITERALS.sub("", code[:255]).split(";")[0].strip()
    if number in _BUILT_IN_DATES or re.search(r"[ymdhs]", code, re.I):
        return moment
    if number in (9, 10) or "%" in code:
        return Percent
    if re.fullmatch(r"00+", code):
        return lambda value: padded(value, len(code))
    return None
