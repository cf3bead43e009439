"""Regions, and the tables of the area-weighted and remote-sensing accounts."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.common import AREA, GRASSLAND_TYPE, LATITUDE, LONGITUDE, RECORD, REMARKS, SITE
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

YEARS = Limits(1900, 2100)
TYPE = replace(GRASSLAND_TYPE, required=True)
POSITIVE_AREA = replace(AREA, required=True, limits=Limits(0, 1e9, low_open=True))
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
        "95% 置信区间的半宽占碳密度的百分比，如 50 ± 5 填 10。不知道则留空。",
    ),
    example=10,
)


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


METHOD = Column(
    "method",
    Text("Monitoring method", "监测方法"),
    "choice",
    choices=(
        Choice("stock_difference", Text("Stock difference", "库差法")),
        Choice("eddy_covariance", Text("Eddy covariance", "涡度相关法"), ("tower",)),
        Choice("chamber", Text("Chambers", "箱式法")),
    ),
    help=Text("Rates from different methods are never averaged together.", "不同方法的速率不能混合平均。"),
)
RATE = Column(
    "rate_t_c_ha_a",
    Text("Sequestration rate", "固碳速率"),
    unit="t C/hm²/a",
    limits=Limits(-100, 100),
    usual=Limits(-8, 8),
    other_units={"g C/m²/a": 0.01, "g/m²/a": 0.01, "t/hm²/a": 1, "t CO₂/hm²/a": 12 / 44},
    unit_required=True,
    aliases=("csr", "rate"),
    help=Text(
        "Leave empty to use the site's approved result. Positive means carbon gained.",
        "留空则自动取用该样地已批准的结果。正值表示固碳。",
    ),
    example=0.42,
)
MARGIN = replace(
    RATE,
    key="margin_t_c_ha_a",
    name=Text("95% margin", "95% 误差幅度"),
    limits=Limits(0, 100),
    usual=None,
    aliases=("误差幅度", "margin"),
    help=Text("Half the 95% interval: 0.42 ± 0.15 is 0.15.", "95% 置信区间的半宽，如 0.42 ± 0.15 填 0.15。"),
    example=0.15,
)
POOLS = Column(
    "pools",
    Text("Carbon pools", "碳库"),
    "choice",
    choices=(
        Choice("soil", Text("Soil", "土壤")),
        Choice("soil_equal_mass", Text("Soil, at equivalent mass", "土壤（等质量法）")),
        Choice(
            "ecosystem", Text("Shoots, roots, litter and soil", "地上、地下、枯落物和土壤"), ("生态系统",)
        ),
    ),
    help=Text(
        "Only for stock difference. Equivalent mass keeps compaction from passing for carbon gained.",
        "仅库差法需要。“土壤”按规程的固定深度计算；“等质量法”可避免把土壤压实误算为固碳。",
    ),
)


def typed_rate_has_source(values: Values) -> Iterator[tuple[str, Note]]:
    if values.get("rate_t_c_ha_a") is None:
        if values.get("margin_t_c_ha_a") is not None:
            yield "margin_t_c_ha_a", note("regions.margin_alone")
    elif not values.get("source"):
        yield "source", note("regions.needs_source")


def both_coordinates(values: Values) -> Iterator[tuple[str, Note]]:
    if (values.get("latitude") is None) != (values.get("longitude") is None):
        yield "latitude", note("regions.one_coordinate")


_OF_A_RATE = (RATE, MARGIN, METHOD, DEPTH, POOLS, START_YEAR, END_YEAR, replace(SOURCE, example="示例报告"))
WEIGHTED_SITES = Sheet(
    "sites",
    Text("Sites and the areas they represent", "样地及其代表面积"),
    (
        SITE,
        replace(
            POSITIVE_AREA,
            name=Text("Represented area", "代表面积"),
            aliases=("面积", "area"),
            help=Text("The grassland that is like this site.", "区域内与该样地情况相同的草地面积。"),
        ),
        GRASSLAND_TYPE,
        *_OF_A_RATE,
    ),
    identity=("site",),
    checks=(years_in_order, typed_rate_has_source),
    help=Text(
        "Give each site the area that it stands for. Its approved rate is filled in for you.",
        "为每个样地填写它所代表的草地面积，已批准的固碳速率由系统自动取用。",
    ),
)
TRAINING_SITES = Sheet(
    "sites",
    Text("Sites for the model", "建模样地"),
    (SITE, GRASSLAND_TYPE, LONGITUDE, LATITUDE, *_OF_A_RATE),
    identity=("site",),
    checks=(years_in_order, typed_rate_has_source, both_coordinates),
    help=Text(
        "Each grassland type needs 6 sites for one predictor, and 3 more for each further one.",
        "每类草地用 1 个预测因子至少需要 6 个样地，每增加 1 个因子再加 3 个。",
    ),
)
MAP_CLASSES = Sheet(
    "classes",
    Text("Legend of the grassland-type map", "草地类型图图例"),
    (
        Column(
            "code",
            Text("Pixel value", "像元值"),
            "integer",
            required=True,
            limits=Limits(-(2**31), 2**31 - 1),
            aliases=("代码", "编码", "value"),
            example=1,
        ),
        TYPE,
    ),
    identity=("code",),
    help=Text("Pixel values that are not listed count as not grassland.", "未列出的像元值按非草地处理。"),
)
_FILE = Column("file", Text("File", "文件"), "text")
RASTERS = Sheet(
    "rasters",
    Text("Rasters", "栅格图层"),
    (
        Column(
            "role",
            Text("Use", "用途"),
            "choice",
            required=True,
            choices=(
                Choice("predictor", Text("Predictor", "预测因子")),
                Choice("type_map", Text("Grassland-type map", "草地类型图")),
            ),
        ),
        Column(
            "name",
            Text("Name", "名称"),
            "text",
            required=True,
            max_length=60,
            help=Text("For example NDVI, or annual rainfall.", "如 NDVI、年降水量。"),
        ),
        Column(
            "band",
            Text("Band", "波段"),
            "integer",
            limits=Limits(1, 1000),
            help=Text("Only for a file with several bands.", "仅多波段文件需要填写。"),
        ),
        _FILE,
    ),
    help=Text(
        "One map of grassland types, and predictors such as NDVI or rainfall: GeoTIFF, in any projection.",
        "一幅草地类型图，以及 NDVI、降水量等预测因子。格式为 GeoTIFF，投影不限。",
    ),
)
BOUNDARIES = Sheet(
    "boundaries",
    Text("Boundaries", "边界"),
    (REGION, Column("whole", Text("The whole region", "核算区域本身"), "bool"), _FILE),
)
# Set by the calculation's producer, from the site's own result.
DENSITY_ARTEFACT = Column("density_artefact", Text("Explained by bulk density", "可由容重变化解释"), "bool")
WEIGHTED_RATES = replace(WEIGHTED_SITES, columns=(*WEIGHTED_SITES.columns, DENSITY_ARTEFACT))
TRAINING_RATES = replace(TRAINING_SITES, columns=(*TRAINING_SITES.columns, DENSITY_ARTEFACT))
RATE_SETTINGS = settings(METHOD, DEPTH, POOLS, START_YEAR, END_YEAR)
