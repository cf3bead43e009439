"""Live workbook formulas, written without knowing where anything will be laid out.

An expression is Excel syntax without the `=`, with references in square brackets. Rows count from 0.

    [area]                    this row, column `area` of this table
    [work.carbon]             the whole column `carbon` of the content's table `work`
    [work.carbon#3]           one row of it
    [work.carbon#3:6]         rows 3 to 6, both included
    [work.carbon#1,4:6]       several arguments, for SUM, AVERAGE, VAR or COUNT
    [in.layers.top_cm#3]      the same for the input table `layers`, which has a sheet of its own
    [in.layers.kind=root]     the quoted text by which that sheet shows the choice `root`
    [settings.depth_cm]       a setting
    [named.total]             the `Fact` or `Step` with that key

Use functions that Excel 2007, WPS and LibreOffice share: VAR and STDEV, not VAR.S, LET or FILTER.
Tests have LibreOffice recalculate every formula and compare it with its stored value.
"""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Formula:
    """`value` is the application's own number: every other format shows it, and the workbook stores it."""

    expression: str
    value: float | str | None


def live(expression: str, value: float | None) -> Formula | None:
    """A formula, or an empty cell where the application has no value."""
    return None if value is None else Formula(expression, value)


def ref(column: str, rows: int | Iterable[int]) -> str:
    """`ref("in.layers.top_cm", [1, 4, 5, 6])` is `[in.layers.top_cm#1,4:6]`."""
    if isinstance(rows, int):
        return f"[{column}#{rows}]"
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    if not runs:
        raise ValueError(f"no rows of {column} to refer to")
    return f"[{column}#{','.join(str(a) if a == b else f'{a}:{b}' for a, b in runs)}]"


def t975(df: str) -> str:
    """Student's two-sided 95% quantile. TINV would cut Welch's degrees of freedom to a whole number."""
    return f"SQRT(({df})*(1/BETAINV(0.05,({df})/2,0.5)-1))"


def live_ends(expressions: Iterable[str], ends: Iterable[float] | None) -> tuple[Formula, Formula] | None:
    """A formula for each of the application's two ends, or None ("unknown") where it has none."""
    if ends is None:
        return None
    low, high = map(Formula, expressions, ends)
    return low, high


def live_interval(centre: str, half: str, ends: Iterable[float] | None) -> tuple[Formula, Formula] | None:
    """`centre` ∓ `half`."""
    return live_ends((f"{centre}-({half})", f"{centre}+({half})"), ends)


def interval_ref(column: str, row: int) -> tuple[str, str]:
    """The two cells that an interval column has in a row."""
    return ref(f"{column}_low", row), ref(f"{column}_high", row)
