"""Terms, charts and statements that the survey reports share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Literal

from monitoring.calculations.schemas.restoration import SkippedLink
from monitoring.calculations.schemas.soil_change import SiteChange, SkippedSite
from monitoring.calculations.schemas.soil_stock import SiteStock
from monitoring.calculations.schemas.surveys import MeanLayer, SkippedProfile, VisitName, YearDensity
from monitoring.text import Text
from monitoring.wording.surveys import placed
from reports.charts import Axis, Chart, Series
from reports.content.terms import DENSITY_UNIT, RATE_UNIT
from reports.content.terms import RESULTS as RESULTS
from reports.content.terms import WARNINGS as WARNINGS
from reports.content.terms import WORKING as WORKING
from reports.content.terms import down_to as down_to
from reports.words import Words, fill, listed

DENSITY, RATE = DENSITY_UNIT, RATE_UNIT
SITE, YEAR, POINT = Text("Site", "样地"), Text("Year", "年份"), Text("Point", "样点")
FIXED_DEPTH, EQUAL_MASS = Text("Fixed depth", "固定深度法"), Text("Equal soil mass", "等质量法")
VERDICT, PERIOD = Text("Verdict", "结论"), Text("Years", "比较年份")
DEPTH_AXIS = Axis(Text("Depth (cm)", "深度（cm）"), inverted=True, limits=(0, None))
CARBON_AXIS = Axis(Text("Organic carbon (g/kg)", "有机碳含量（g/kg）"), limits=(0, None))
TONES: dict[str, Literal["good", "bad", "neutral"]] = {"gain": "good", "loss": "bad"}
_SLICE_CM = 10
MOST_DRAWN = 6  # beyond this many sites or curves, a report has tables only

PARALLELS = Text(
    "The standards give no interval. Parallel samples are averaged within each layer, and the 95% t "
    "interval comes from the scatter between points.",
    "各标准均未规定置信区间。本报告先对每层的平行样取平均，再由样点之间的变异计算 95% t 区间。",
)
EQUAL_MASS_METHOD = Text(
    "The rate at equivalent soil mass is an addition to the standards. At fixed depth, compaction looks like "
    "sequestration; so both years are also compared at the first year's fine-earth mass, by monotone cubic "
    "interpolation of cumulative carbon over cumulative mass. Verdicts rest on that rate.",
    "等质量法是对标准的补充。按固定深度计算时，土壤压实会被误当作固碳；因此另以起始年的细土质量为准，"
    "用累积碳量对累积质量的单调三次插值比较两年的碳密度。结论以等质量法为准。",
)


def year_name(year: int | None) -> str:
    return "—" if year is None else str(year)


def profile_name(profile: VisitName) -> str:
    return f"{profile['site']} · {profile['point']} · {year_name(profile['year'])}"


def sites_named(sites: Iterable[str], language: str) -> Words:
    names = list(dict.fromkeys(sites))
    if len(names) <= 3:
        return listed(names, language)
    return fill(
        Text("{first} and {more} more sites", "{first} 等 {n} 块样地"),
        first=names[0],
        more=len(names) - 1,
        n=len(names),
    )


def left_out(skipped: Iterable[SkippedProfile | SkippedSite | SkippedLink], language: str) -> list[str]:
    return placed(((i["reason"], [i["site"], i.get("point"), i.get("year")]) for i in skipped), language)


def warnings_of(sites: Sequence[SiteStock | SiteChange], language: str) -> list[str]:
    """The site is named only where there are several."""
    several = len({site["site"] for site in sites}) > 1
    return placed(
        ((w, [site["site"]] if several else []) for site in sites for w in site["warnings"]), language
    )


def over_time(histories: Mapping[Words, Sequence[YearDensity]], depth_cm: float) -> Chart:
    """`histories` gives each line's name, and its years with their `value` and `ci95`."""
    series = []
    for colour, (name, years) in enumerate(histories.items()):
        x, y = [year["year"] for year in years], [year["value"] for year in years]
        series.append(Series("line", x, y, colour=colour))
        series.append(Series("points", x, y, name, [year["ci95"] for year in years], colour))
    title = Text("Soil carbon density over time, {depth}", "土壤碳密度历年变化（{depth}）")
    return Chart(
        fill(title, depth=down_to(depth_cm)),
        Axis(YEAR, "integer", ticks=sorted({year for line in series for year in line.x})),
        Axis(DENSITY),
        series,
        note=Text(
            "Means of all points at fixed depth, with 95% intervals.",
            "固定深度下全部样点的均值及 95%置信区间。",
        ),
    )


def _in_slices(layers: Sequence[MeanLayer]) -> tuple[list[float], list[float]]:
    """Mid-depths and mean carbon of 10 cm slices. A layer weighs by its profiles and its thickness in the slice."""
    middles, carbon = [], []
    for top in range(0, math.ceil(max(layer["bottom_cm"] for layer in layers)), _SLICE_CM):
        weights = [
            layer["n"] * max(0, min(layer["bottom_cm"], top + _SLICE_CM) - max(layer["top_cm"], top))
            for layer in layers
        ]
        if total := sum(weights):
            middles.append(top + _SLICE_CM / 2)
            carbon.append(
                sum(w * layer["soc_g_kg"] for w, layer in zip(weights, layers, strict=True)) / total
            )
    return middles, carbon


def _overlap(layers: Sequence[MeanLayer]) -> bool:
    ranges = sorted((layer["top_cm"], layer["bottom_cm"]) for layer in layers)
    return any(upper[1] > lower[0] for upper, lower in pairwise(ranges))


def depth_profiles(lines: Sequence[tuple[Words, Sequence[MeanLayer]]], in_pairs: bool = False) -> Chart:
    """`in_pairs`: each site gives two lines, which take its colour in `over_time`. The earlier is dashed."""
    series, sliced = [], any(_overlap(layers) for _, layers in lines)
    for index, (name, layers) in enumerate(lines):
        middles = [(layer["top_cm"] + layer["bottom_cm"]) / 2 for layer in layers]
        carbon = [layer["soc_g_kg"] for layer in layers]
        if sliced and layers:
            middles, carbon = _in_slices(layers)
        colour, later = divmod(index, 2) if in_pairs else (index, True)
        series += [
            Series("line" if later else "dashed", middles, carbon, name if in_pairs else "", colour=colour),
            Series("points" if later else "dots", middles, carbon, "" if in_pairs else name, colour=colour),
        ]
    note = Text(
        "The profiles were cut at different depths. Each point is the mean of a 10 cm slice, over those that reach it.",
        "各剖面的分层不一致，图中为每 10 cm 的均值，只计入达到该深度的剖面。",
    )
    title = Text("Organic carbon by depth", "有机碳的剖面分布")
    return Chart(title, DEPTH_AXIS, CARBON_AXIS, series, horizontal=True, note=note if sliced else "")
