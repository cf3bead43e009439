"""The tables of the area-weighted and remote-sensing accounts."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.common import GRASSLAND_TYPE, LATITUDE, LONGITUDE, SITE
from monitoring.sheets.layouts.regions import (
    DEPTH,
    END_YEAR,
    POSITIVE_AREA,
    REGION,
    SOURCE,
    START_YEAR,
    TYPE,
    no_total,
    settings,
    years_in_order,
)
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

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
    name=Text("95% margin", "95%误差幅度"),
    limits=Limits(0, 100),
    usual=None,
    aliases=("误差幅度", "margin"),
    help=Text("Half the 95% interval: 0.42 ± 0.15 is 0.15.", "95%置信区间的半宽，如 0.42 ± 0.15 填 0.15。"),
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
    checks=(years_in_order, typed_rate_has_source, no_total),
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
        Column(
            "nodata",
            Text("No-data value", "无数据值"),
            help=Text(
                "Only if the file does not declare it: the stored value of a missing pixel, such as -3000.",
                "仅在文件未注明时填写：缺值像元实际存储的数值，如 -3000。",
            ),
        ),
        Column(
            "scale",
            Text("Scale factor", "比例系数"),
            help=Text(
                "Stored values are multiplied by it, such as 0.0001 for MODIS NDVI. Empty: as the file says.",
                "像元值将乘以此系数，如 MODIS NDVI 为 0.0001。留空则按文件注明的系数。",
            ),
        ),
        _FILE,
    ),
    help=Text(
        "One map of grassland types, and predictors such as NDVI or rainfall: GeoTIFF, in any projection.",
        "一幅草地类型图，以及 NDVI、降水量等预测因子。格式为 GeoTIFF，投影不限。",
    ),
)
# Set by the calculation's producer. Results of release 1.1.0 lack it.
READ_TAGS = Column("read_tags", Text("Metadata heeded", "按元数据读取"), "bool")
RASTER_INPUTS = replace(RASTERS, columns=(*RASTERS.columns, READ_TAGS))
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
