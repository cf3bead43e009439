"""Which row of the workbook a printed row shows."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from reports.package.printed import Row, squeezed
from reports.package.sources import printed_numbers, rounds_to
from reports.package.workbooks import Workbook, rows_of

Values = Sequence[float | str | bool]

_WORD = re.compile(r"[A-Za-z]+|[\u4e00-\u9fa5]")
_SCRIPT_MARKS = str.maketrans("", "", "_^()")  # a workbook may spell out a subscript or an exponent
# An interval is one cell in print, and two columns in a workbook.
_OF_INTERVALS = {"interval", "lower", "upper", "end", "to", *"置信区间上下限"}
_LEVEL = "95"
_MOST_MISSES, _FEW = 50, 20


def _texts(values: Values) -> str:
    return " | ".join(value for value in values if isinstance(value, str)).translate(_SCRIPT_MARKS)


def shows(row: Row, values: Values) -> bool:
    """Whether the printed cells have the row's words, its figures in their order, and no other number."""
    printed, stored = _texts([*row["cells"], row.get("spanning", "")]), _texts(values)
    numbers, figures = printed_numbers(printed), [value for value in values if isinstance(value, float)]
    remaining = iter(numbers)
    if not all(any(rounds_to(figure, number) for number in remaining) for figure in figures):
        return False
    in_words = {_LEVEL, *printed_numbers(stored)}
    if not all(n in in_words or any(rounds_to(figure, n) for figure in figures) for n in numbers):
        return False
    return set(_WORD.findall(printed)) ^ set(_WORD.findall(stored)) <= _OF_INTERVALS


def workbook_rows(workbook: Workbook) -> dict[str, Values]:
    """By names such as "表1!11"."""
    return {
        f"{name}!{number}": values
        for name, sheet in workbook.items()
        for number, values in rows_of(sheet).items()
    }


def matched(rows: Sequence[Row], stored: dict[str, Values]) -> Iterator[tuple[Row, str, bool]]:
    """Each printed row of several cells, the workbook's row that it should show, and whether it does."""
    names = list(stored)
    by_label: dict[str, list[int]] = {}
    for index, (first, *_) in enumerate(stored.values()):
        by_label.setdefault(squeezed(first) if isinstance(first, str) else "#", []).append(index)
    last = misses = 0
    for row in (row for row in rows if len(row["cells"]) > 1):
        label = next((cell for cell in row["cells"] if cell not in ("", "—")), "")
        alike = [by_label.get(squeezed(label), []), by_label.get("#", [])]
        if misses > _MOST_MISSES:  # or a long table that matches nothing would take very long
            alike = [each[:_FEW] for each in alike]
        following = min(last + 1, len(names) - 1)
        candidates = chain([following], *alike)
        match = next((index for index in candidates if shows(row, stored[names[index]])), None)
        misses += match is None
        last = next((i for i in alike[0] if i > last), following) if match is None else match
        yield row, names[last], match is not None
