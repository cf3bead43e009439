"""Quantities that several sheets share."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.spec import Alternative, Choice, Column, Limits, Values
from monitoring.text import Text

SOM_PER_SOC = 1.724
SOM_NAMES = ("有机质", "土壤有机质", "土壤有机质含量", "SOM", "OM", "soil organic matter")
NOT_DRY = r"鲜|湿(?!地)|\b(?:fresh|wet)\b"
# A laboratory numbers the samples anew, and lists the sender's codes beside its own.
SENT_AS = ("送样编号", "来样编号", "原编号", "原样号", "野外编号", "客户编号")
ANY_CODE = ("编号", "样品", "样品名称", "实验室编号", "sample name")

SITE = Column(
    "site",
    Text("Site code", "样地编号"),
    "text",
    required=True,
    max_length=60,
    aliases=("草地编号", "草地/农地编号", "样地", "样地号", "样地代码", "site id"),
    vague=("站点", "监测样地", "plot"),
    example="XL-01",
    is_code=True,
)
PHOTOSYNTHESIS = Column(
    "photosynthesis",
    Text("Dominant photosynthetic type", "优势植物光合类型"),
    "choice",
    choices=(
        Choice("C3", Text("C3", "C3"), ("C3植物", "碳三")),
        Choice("C4", Text("C4", "C4"), ("C4植物", "碳四")),
    ),
    aliases=("光合类型", "植被光合类型", "光合途径", "C3/C4", "photosynthetic type"),
    example="C3",
)
MANAGEMENT = Column(
    "management",
    Text("Grazing or mowing intensity, or crop", "刈牧强度/作物种类"),
    "text",
    max_length=100,
    aliases=("刈牧强度", "放牧强度", "作物种类", "grazing intensity", "crop"),
    example="轻度放牧",
)
GRASSLAND_TYPE = Column(
    "grassland_type",
    Text("Grassland type", "草地类型"),
    "text",
    max_length=100,
    aliases=("草地类", "草原类型"),
    example="温性草原",
)
TOP = Column(
    "top_cm",
    Text("Top", "土层上限"),
    unit="cm",
    limits=Limits(0, 1000),
    other_units={"m": 100, "mm": 0.1},
    aliases=(
        "上限",
        "上界",
        "土层上界",
        "起始深度",
        "深度上限",
        "upper depth",
        "top depth",
        "depth top",
        "depth from",
        *("depth min", "min depth", "U depth", "hzdept", "上限深度", "顶部深度"),
    ),
    vague=("起", "from", "upper"),
    example=0,
)
BOTTOM = Column(
    "bottom_cm",
    Text("Bottom", "土层下限"),
    unit="cm",
    limits=Limits(0, 1000, low_open=True),
    other_units={"m": 100, "mm": 0.1},
    aliases=(
        "下限",
        "下界",
        "土层下界",
        "终止深度",
        "深度下限",
        "lower depth",
        "bottom depth",
        "depth bottom",
        "depth to",
        *("depth max", "max depth", "L depth", "hzdepb", "下限深度", "底部深度"),
    ),
    vague=("止", "to", "lower"),
    example=30,
)
BULK_DENSITY = Column(
    "bulk_density_g_cm3",
    Text("Bulk density", "容重"),
    unit="g/cm³",
    limits=Limits(0, 2.65, low_open=True),
    usual=Limits(0.5, 1.9),
    other_units={"kg/m³": 0.001, "t/m³": 1, "Mg/m³": 1, "g/mL": 1, "kg/dm³": 1, "kg/L": 1},
    unlike=NOT_DRY,
    headers={"bulk_density_kg_m3": "kg/m³"},
    aliases=("土壤容重", "初始容重", "干容重", "BD", "dry bulk density", "initial bulk density"),
    example=1.3,
)
SOC_PERCENT = Column(
    "soc_percent",
    Text("Organic carbon", "有机碳含量"),
    unit="%",
    limits=Limits(0, 60),
    usual=Limits(0.02, 12),
    other_units={"g/kg": 0.1, "mg/g": 0.1, "mg/kg": 1e-4},
    unit_required=True,
    headers={"soc_g_kg": "g/kg"},
    aliases=(
        "有机碳",
        "土壤有机碳",
        "土壤有机碳含量",
        "总有机碳",
        "SOC",
        "TOC",
        "OC",
        "organic C",
        "soil organic carbon",
        "total organic carbon",
    ),
    alternatives=(
        Alternative(
            Text("Organic matter", "有机质含量"),
            1 / SOM_PER_SOC,
            SOM_NAMES,
            {"som_g_kg": "g/kg", "som_percent": "%"},
        ),
    ),
    example=1.14,
)
ACCURACY = Column(
    "accuracy_m",
    Text("Position accuracy", "定位精度"),
    unit="m",
    limits=Limits(0, 1e7),
    usual=Limits(None, 50),
    aliases=("定位误差", "GPS精度", "GPS accuracy"),
    example=5,
)
LATITUDE = Column(
    "latitude",
    Text("Latitude", "纬度"),
    unit="°",
    limits=Limits(-90, 90),
    aliases=("lat", "北纬"),
    example=43.5512,
)
LONGITUDE = Column(
    "longitude",
    Text("Longitude", "经度"),
    unit="°",
    limits=Limits(-180, 180),
    aliases=("lon", "lng", "东经"),
    example=116.6741,
)
IN_CHINA = (replace(LATITUDE, usual=Limits(17, 54)), replace(LONGITUDE, usual=Limits(73, 136)))
AREA = Column(
    "area_hm2",
    Text("Area", "面积"),
    unit="hm²",
    limits=Limits(0, 1e9),
    other_units={"ha": 1, "公顷": 1, "km²": 100, "m²": 1e-4, "亩": 1 / 15, "万亩": 1e4 / 15, "万hm²": 1e4},
    unit_required=True,
    headers={"area_ha": "hm²"},
    example=120,
)
EXCLUDED = Column("excluded", Text("Reason for exclusion", "剔除原因"), "text", max_length=500)
REMARKS = Column("remarks", Text("Remarks", "备注"), "text", max_length=2000, aliases=("notes", "note"))
# In the inputs of a calculation: the stored record that a row came from, as `kind:id`.
RECORD = Column("record", Text("Record", "来源记录"), "text")


def depth_order(values: Values) -> Iterator[tuple[str, Note]]:
    top, bottom = values.get("top_cm"), values.get("bottom_cm")
    if top is not None and bottom is not None and bottom <= top:
        yield "bottom_cm", note("values.depth_order", top=top, bottom=bottom)


def whole_position(values: Values) -> Iterator[tuple[str, Note]]:
    missing = [key for key in ("latitude", "longitude") if values.get(key) is None]
    if len(missing) == 1:
        yield missing[0], note("sites.half_position")
