"""Labels, units and phrases that reports of different families share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring.text import Text
from reports.words import Words, between, fill, interval, number

Values = Mapping[str, Any]

DENSITY_UNIT, RATE_UNIT = "t C/hm²", "t C/hm²/a"
RESULTS, WORKING = Text("Results", "核算结果"), Text("Working", "计算过程")
WARNINGS = Text("Warnings", "注意事项")
REMARKS = Text("Remarks", "备注")
AREA, TOTAL = Text("Area", "面积"), Text("Total", "合计")
AS_CO2 = Text("As CO₂", "折合 CO₂")
FROM_DRAWS = Text("they come from seeded random draws.", "它们由固定种子的随机抽样得到。")


def with_unit(name: Text, unit: str) -> Text:
    return fill(Text("{name} ({unit})", "{name}（{unit}）"), name=name, unit=unit)


def down_to(depth_cm: float) -> str:
    return f"0–{number(depth_cm)} cm"


def spanning(years: Iterable[int | None]) -> Words:
    """From the first known year to the last."""
    known = [year for year in years if year is not None]
    return between(min(known), max(known)) if known else ""


def stated(value: float, unit: str, ends: Sequence[float] | None, digits: int) -> Text:
    """A figure with its interval, for a sentence."""
    template = Text("{} {} (95% interval {})", "{} {}（95%置信区间 {}）")
    return Text(
        *(
            template.pick(each).format(number(value, digits), unit, interval(ends, each, digits))
            for each in Text._fields
        )
    )
