"""Labels and small blocks that the reports of regional accounts share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring.calculations import Inputs
from monitoring.calculations.schemas.estimation import EstimationSettings
from monitoring.calculations.schemas.regions import RateBasis
from monitoring.calculations.schemas.remote_sensing import MappedRate
from monitoring.calculations.schemas.surveys import SkippedProfile
from monitoring.calculations.schemas.weighted_rate import WeightedMean
from monitoring.methods.notes import NoteJson
from monitoring.sheets.layouts import common, region_rates, regions
from monitoring.text import Text
from reports.content import terms
from reports.content.terms import AREA as AREA
from reports.content.terms import AS_CO2 as AS_CO2
from reports.content.terms import DENSITY_UNIT as DENSITY_UNIT
from reports.content.terms import RATE_UNIT as RATE_UNIT
from reports.content.terms import TOTAL as TOTAL
from reports.content.terms import with_unit as with_unit
from reports.document import Fact, Facts, Heading, Notes, Snapshot, Verdict
from reports.formulas import Formula, live, ref
from reports.words import Words, between, fill, interval, number

TYPE, SITE, RATE = regions.TYPE.name, common.SITE.name, region_rates.RATE.name
SOURCE, STOCK = regions.SOURCE.name, Text("Carbon stock", "碳储量")
RESULTS, WORKING = Heading(terms.RESULTS), Heading(terms.WORKING)


def warnings(notes: Sequence[NoteJson]) -> Notes:
    return Notes(notes, terms.WARNINGS)


def given(snapshot: Snapshot[Inputs[Mapping[str, Any]]], table: str, key: str, row: int) -> Formula | None:
    """An input cell, kept live."""
    return live(ref(f"in.{table}.{key}", row), snapshot.inputs.tables[table][row].get(key))


def summed(column: str, rows: Iterable[int]) -> str:
    chosen = list(rows)
    return f"SUM({ref(column, chosen)})" if chosen else "0"


def left_out_profiles(skipped: Iterable[SkippedProfile]) -> list[Words]:
    said = Text(
        "Site {site}, point {point}, {year}: {reason}", "样地 {site} 样点 {point}（{year} 年）：{reason}"
    )
    return [fill(said, **profile) for profile in skipped]


def period(settings: RateBasis | EstimationSettings) -> Words:
    start, end = settings.get("start_year"), settings.get("end_year")
    return between(start, end) if start and end else ""


def rate_basis(settings: RateBasis, language: str) -> Facts:
    """What kind of site rates an account pools."""
    columns = [c for c in (region_rates.METHOD, regions.DEPTH, region_rates.POOLS) if settings.get(c.key)]
    return Facts([Fact(c.name, c.display(settings.get(c.key), language), c.unit) for c in columns])


def rate_verdict(output: WeightedMean | MappedRate) -> Verdict:
    """A regional rate in plain words."""
    rate, ends = output["rate_t_c_ha_a"], output["ci95_t_c_ha_a"]
    if ends is None:
        unknown = Text("There are too few sites to say how sure this is.", "样地数量不足，无法估计置信区间。")
        return Verdict(Text("Indicative only", "结果仅供参考"), detail=unknown)
    detail = fill(
        Text(
            "Best estimate {rate} t of carbon per hectare a year; with 95% confidence it lies in the range {ends}.",
            "区域固碳速率为 {rate} t C/hm²/a，95%置信区间为 {ends}。",
        ),
        rate=number(rate, 3),
        ends=Text(*(interval(ends, language, 3) for language in Text._fields)),
    )
    if ends[0] > 0:
        return Verdict(Text("The grassland is gaining carbon", "区域草地表现为碳汇"), "good", detail)
    if ends[1] < 0:
        return Verdict(Text("The grassland is losing carbon", "区域草地表现为碳源"), "bad", detail)
    return Verdict(Text("No gain or loss can be detected", "尚不能判定为碳汇或碳源"), detail=detail)
