"""Where and when a profile or a quadrat was sampled."""

from collections.abc import Iterator

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Column, Limits, Values
from monitoring.text import Text

POINT = Column(
    "point",
    Text("Point", "样点编号"),
    "text",
    required=True,
    max_length=40,
    aliases=(
        "样点", "样点号", "点号", "采样点", "剖面", "剖面号", "剖面编号", "profile",
        "pit", "sampling point", "土壤剖面", "point id", "采样分区", "pedon",
    ),
    example="P1",
)  # fmt: skip
YEAR = Column(
    "year",
    Text("Year", "调查年份"),
    "integer",
    limits=Limits(1900, 2100),
    aliases=(
        "年份",
        "年",
        "年度",
        "采样年份",
        "测定年",
        "监测年份",
        "监测年度",
        "调查年度",
        "观测年份",
        "sampling year",
        "survey year",
        "sample year",
        "year collected",
        "collection year",
    ),
    example=2024,
)
DATE = Column(
    "date",
    Text("Date", "调查日期"),
    "date",
    aliases=("日期", "采样日期", "取样日期", "sampling date", "survey date", "date sampled"),
    example="2024-08-05",
)
PERMANENT = Column(
    "permanent",
    Text("Permanent point", "固定样点"),
    "bool",
    aliases=("是否固定", "固定样方", "永久样点"),
    help=Text(
        "Marked on the ground and revisited under the same number. Such points are compared in pairs.",
        "地面设有标记、每轮用同一编号复测的样点，按配对法比较。",
    ),
    example=True,
)
POSITION = (*common.IN_CHINA, common.ACCURACY)
VISIT = (common.SITE, POINT, YEAR, DATE)


def year_of(values: Values) -> int | None:
    """The year column, else the year of the date."""
    if values.get("year") is not None:
        return int(values["year"])
    return int(str(values["date"])[:4]) if values.get("date") else None


def _one_year(values: Values) -> Iterator[tuple[str, Note]]:
    year, date = values.get("year"), values.get("date")
    if year is not None and date and int(str(date)[:4]) != year:
        yield "date", note("surveys.other_year", date=str(date), year=year)


VISIT_CHECKS = (_one_year, common.whole_position)
