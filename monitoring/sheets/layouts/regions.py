"""Regions, and the columns that their accounts share."""

import re
from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.common import AREA, GRASSLAND_TYPE, RECORD, REMARKS
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

_TOTAL = re.compile(r"[合小总]\s*计|\b(?:sub)?total$", re.IGNORECASE)
YEARS = Limits(1900, 2100)
TYPE = replace(GRASSLAND_TYPE, required=True)
POSITIVE_AREA = replace(AREA, required=True, limits=Limits(0, 1e9, low_open=True), summed=True)
START_YEAR = Column(
    "start_year",
    Text("Start year", "起始年"),
    "integer",
    limits=YEARS,
    aliases=("监测起始年", "开始年份", "起始年份"),
    example=2020,
)
END_YEAR = Column(
    "end_year",
    Text("End year", "终止年"),
    "integer",
    limits=YEARS,
    aliases=("监测终止年", "结束年份", "终止年份", "结束年"),
    example=2025,
)
DEPTH = Column(
    "depth_cm",
    Text("Soil depth", "土层深度"),
    unit="cm",
    limits=Limits(0, 1000, low_open=True),
    other_units={"m": 100},
    aliases=("深度", "depth"),
)
SOURCE = Column(
    "source",
    Text("Source", "数据来源"),
    "text",
    max_length=300,
    aliases=("来源", "出处"),
    help=Text("The report or paper that the figure comes from.", "该数值出自哪份报告或文献。"),
)
UNCERTAINTY = Column(
    "uncertainty_percent",
    Text("Uncertainty", "不确定性"),
    unit="%",
    limits=Limits(0, 100),
    help=Text(
        "Half the 95% interval, as a percentage of the density: 50 ± 5 is 10. Leave empty if unknown.",
        "95%置信区间的半宽占碳密度的百分比，如 50 ± 5 填 10。不知道则留空。",
    ),
    example=10,
)


def no_total(values: Values) -> Iterator[tuple[str, Note]]:
    """A subtotal that the reader has not skipped would count its land twice."""
    for key in ("soil_group", "subgroup", "genus", "parcel", "site", "grassland_type"):
        if _TOTAL.search(values.get(key) or ""):
            yield key, note("regions.total_row", name=values[key])
            return


def years_in_order(values: Values) -> Iterator[tuple[str, Note]]:
    start, end = values.get("start_year"), values.get("end_year")
    if start is not None and end is not None and end < start:
        yield "end_year", note("regions.year_order", start=start, end=end)


def traced(sheet: Sheet) -> Sheet:
    """A sheet as a calculation's input table, whose rows say which record they came from."""
    return replace(sheet, columns=(*sheet.columns, RECORD))


def settings(*columns: Column) -> Sheet:
    """The settings of an account, after the name of its region."""
    return Sheet("settings", Text("Settings", "设置"), (REGION, *columns))


ADMINISTRATIVE = (
    Choice("nation", Text("Nation", "国家"), ("国家级", "全国")),
    Choice("province", Text("Province", "省（自治区）"), ("省", "自治区", "省级", "直辖市")),
    Choice("league", Text("League or city", "盟（市、州）"), ("盟", "市", "州", "盟市", "市级", "city")),
    Choice("banner", Text("Banner or county", "旗（县、区）"), ("旗", "县", "区", "旗县", "县级", "county")),
)
ZONES = (
    Choice("ecological", Text("Ecological zone", "生态功能区"), ("生态区",)),
    Choice("geographic", Text("Geographic unit", "地理单元")),
    Choice("other", Text("Other zone", "其他分区"), ("其他",)),
)
REGION = Column(
    "region",
    Text("Region", "区域"),
    "text",
    required=True,
    max_length=100,
    aliases=("区域名称", "行政区", "行政单元"),
    example="示例旗",
)
REGIONS = Sheet(
    "regions",
    Text("Regions", "区域"),
    (
        replace(REGION, key="name", name=Text("Name", "名称"), aliases=("区域", "区域名称", "region")),
        Column(
            "level",
            Text("Level", "级别"),
            "choice",
            required=True,
            choices=(*ADMINISTRATIVE, *ZONES),
            aliases=("类别", "区域类别"),
            example="banner",
        ),
        replace(
            REGION,
            key="parent",
            name=Text("Parent region", "上级区域"),
            required=False,
            aliases=("上级",),
            example=None,
        ),
        Column(
            "division_code",
            Text("Division code", "区划代码"),
            "text",
            max_length=20,
            aliases=("行政区划代码", "代码"),
        ),
        REMARKS,
    ),
    identity=("name",),
)
GRASSLAND_AREAS = Sheet(
    "grassland_areas",
    Text("Grassland area by type", "各类草地面积"),
    (TYPE, POSITIVE_AREA),
    identity=("grassland_type",),
    checks=(no_total,),
    help=Text(
        "The land survey's grassland area, one row per type.", "国土调查的草地面积，每个草地类型一行。"
    ),
)

AREAS_OF_REGIONS = replace(
    GRASSLAND_AREAS, columns=(REGION, *GRASSLAND_AREAS.columns), identity=("region", "grassland_type")
)
ACCOUNT_NAME = Column(
    "name",
    Text("Name", "名称"),
    "text",
    max_length=100,
    help=Text("Empty means the region and the years.", "留空则以区域和年份命名。"),
)


def account(*columns: Column) -> Sheet:
    """An account's own fields: its settings, a name and remarks."""
    return Sheet(
        "account",
        Text("Account", "核算"),
        (ACCOUNT_NAME, REGION, *columns, REMARKS),
        checks=(years_in_order,),
    )
