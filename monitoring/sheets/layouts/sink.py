"""The tables of a QX/T 810 assessment and of its Appendix A."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.methods.sink.density import is_undegraded
from monitoring.sheets.layouts.common import (
    AREA,
    BOTTOM,
    BULK_DENSITY,
    SITE,
    SOC_PERCENT,
    TOP,
    depth_order,
)
from monitoring.sheets.layouts.regions import (
    DEPTH,
    END_YEAR,
    POSITIVE_AREA,
    SOURCE,
    START_YEAR,
    TYPE,
    UNCERTAINTY,
    YEARS,
    no_total,
    years_in_order,
)
from monitoring.sheets.spec import Column, Limits, Sheet, Values
from monitoring.text import Text

SEED = 810  # of the Monte Carlo draws
PERIOD = Column(
    "period_years",
    Text("Assessment period", "评估期"),
    "integer",
    unit="a",
    required=True,
    limits=Limits(1, 100),
    help=Text("The standard's usual period is 20 years.", "标准规定通常为 20 年。"),
)
YEAR = Column("year", Text("Year", "年份"), "integer", limits=YEARS, aliases=("年", "年度"))
ASSESSMENT_YEAR = replace(YEAR, name=Text("Assessment year", "评估年"), required=True)
_EITHER_YEAR = replace(YEAR, help=Text("Empty means both years.", "留空表示起始年和评估年都适用。"))
_DEPTH = replace(DEPTH, help=Text("Empty means 30 cm.", "留空表示 30 cm。"))
_CARBON = replace(SOC_PERCENT, limits=Limits(0, 60, low_open=True), alternatives=(), example=None)
ACTIVITY = Column(
    "activity",
    Text("Management activity", "草地管理活动"),
    "text",
    required=True,
    max_length=100,
    aliases=("管理活动", "活动", "管理措施"),
    example="围栏封育",
)
GROUP = replace(
    ACTIVITY,
    key="group",
    name=Text("Activity or degradation grade", "管理活动或退化等级"),
    aliases=("分组", "组别", "管理活动", "草地管理活动", "退化等级", "activity", "grade"),
)
DENSITY = Column(
    "density_t_c_ha",
    Text("Organic carbon density", "土壤有机碳密度"),
    unit="t C/hm²",
    limits=Limits(0, 5000, low_open=True),
    usual=Limits(2, 300),
    other_units={"t/hm²": 1, "kg/m²": 10, "kg C/m²": 10, "g/m²": 0.01},
    unit_required=True,
    headers={"density_kg_m2": "kg/m²"},
    aliases=("碳密度", "有机碳密度", "density"),
    example=50,
)


def has_density(values: Values) -> Iterator[tuple[str, Note]]:
    content = values.get("soc_percent") or values.get("som_percent")
    if values.get("density_t_c_ha") is None and not (content and values.get("bulk_density_g_cm3")):
        yield "density_t_c_ha", note("sink.no_background")


TYPES = Sheet(
    "types",
    Text("Grassland types", "草地类型"),
    (
        TYPE,
        replace(POSITIVE_AREA, aliases=("草地面积", "国土面积", "草地国土面积"), example=100000),
        replace(
            DENSITY,
            name=Text("Background carbon density", "本底有机碳密度"),
            aliases=(*DENSITY.aliases, "土壤本底有机碳密度", "土壤有机碳密度", "本底碳密度"),
            help=Text(
                "Of undegraded, unmanaged land. Or give carbon or organic matter, and bulk density.",
                "未退化、未管理草地的实测值。没有时请填写有机碳（或有机质）含量和容重，由系统计算。",
            ),
        ),
        UNCERTAINTY,
        _CARBON,
        replace(
            _CARBON,
            key="som_percent",
            name=Text("Organic matter", "有机质含量"),
            limits=Limits(0, 100, low_open=True),
            usual=Limits(0.03, 21),
            headers={"som_g_kg": "g/kg"},
            aliases=("有机质", "土壤有机质含量", "SOM"),
        ),
        Column(
            "carbon_in_som_percent",
            Text("Carbon in organic matter", "有机质含碳率"),
            unit="%",
            limits=Limits(10, 100),
            help=Text("Empty means 58%.", "留空表示 58%。"),
        ),
        replace(BULK_DENSITY, example=None),
        Column(
            "gravel_percent",
            Text("Gravel by volume", "砾石体积占比"),
            unit="%",
            limits=Limits(0, 100, high_open=True),
            aliases=("砾石", "砾石含量", "gravel"),
        ),
        _DEPTH,
        SOURCE,
    ),
    identity=("grassland_type",),
    checks=(has_density, no_total),
    help=Text(
        "Every grassland type of the unit, with its area from the land survey.",
        "评估单元内的全部草地类型，面积采用国土调查数据。",
    ),
)


def within_parent(values: Values) -> Iterator[tuple[str, Note]]:
    area, parent = values.get("area_hm2"), values.get("parent_area_hm2")
    if area is not None and parent is not None and area > parent:
        yield "parent_area_hm2", note("sink.beyond_parent")


ACTIVITIES = Sheet(
    "activities",
    Text("Activity areas", "管理活动面积"),
    (
        replace(YEAR, required=True, example=2025),
        ACTIVITY,
        replace(
            AREA,
            aliases=("活动面积", "管理活动面积"),
            help=Text(
                "All land under it that year, not only what was added. 0 if none; empty if unknown.",
                "当年处于该活动之下的全部面积（不是当年新增面积）。没有填 0，不知道则留空。",
            ),
            example=60000,
            summed=True,
        ),
        replace(
            TYPE,
            required=False,
            help=Text(
                "Usually empty: the area is then shared among the types by their size.",
                "通常留空，系统按各类草地的面积比例分摊。",
            ),
            example=None,
        ),
        replace(
            POSITIVE_AREA,
            key="reported_grassland_hm2",
            name=Text("Grassland area in the statistics", "统计口径草地面积"),
            required=False,
            summed=False,
            headers={},
            help=Text(
                "Only if the statistics count a different grassland area from the land survey.",
                "仅当统计资料中的草地总面积与国土调查面积不一致时填写。",
            ),
            example=None,
        ),
        replace(
            AREA,
            key="parent_area_hm2",
            name=Text("Area in the parent unit", "上级行政单元活动面积"),
            headers={},
            help=Text(
                "Only if the start year is known for the parent unit alone. Give it for both years.",
                "仅当起始年只有上级行政单元的数据时填写，起始年和评估年都要填。",
            ),
            example=None,
        ),
    ),
    identity=("year", "activity", "grassland_type"),
    checks=(within_parent,),
    expected=("area_hm2",),
    help=Text(
        "Each activity in the start year and the assessment year. Two other years can stand in for one.",
        "每项活动在起始年和评估年的面积。缺失的年份可由另外两个及以上年份推算。",
    ),
)
DEGRADATION = Sheet(
    "degradation",
    Text("Degradation shares", "退化比例"),
    (
        TYPE,
        Column(
            "grade",
            Text("Degradation grade", "退化等级"),
            "text",
            required=True,
            max_length=100,
            aliases=("等级", "退化程度"),
            example="未退化",
        ),
        Column(
            "share_percent",
            Text("Share of the area", "面积比例"),
            unit="%",
            required=True,
            limits=Limits(0, 100),
            aliases=("比例", "占比", "share"),
            example=100,
        ),
        _EITHER_YEAR,
    ),
    identity=("grassland_type", "grade", "year"),
    help=Text(
        "The shares of each type add up to 100%, undegraded land included.",
        "每类草地各等级的比例合计为 100%，包括未退化部分。",
    ),
)


def factor_in_interval(values: Values) -> Iterator[tuple[str, Note]]:
    factor, low, high = (values.get(key) for key in ("factor", "factor_low", "factor_high"))
    if factor is None:
        return
    if is_undegraded(values.get("group") or "") and factor != 1:
        yield "factor", note("sink.undegraded_factor")
    if (low, high) != (None, None) and (low is None or high is None or not low <= factor <= high):
        yield "factor_low", note("sink.factor_interval", factor=factor)


FACTORS = Sheet(
    "factors",
    Text("Change factors", "变化系数"),
    (
        TYPE,
        GROUP,
        Column(
            "factor",
            Text("Change factor", "变化系数"),
            required=True,
            limits=Limits(0, 10, low_open=True),
            usual=Limits(0.3, 2),
            aliases=("系数", "土壤有机碳变化系数"),
            help=Text(
                "1.10 means 10% more carbon over the assessment period; 0.70 means 30% less.",
                "1.10 表示评估期内有机碳增加 10%，0.70 表示减少 30%。",
            ),
            example=1.1,
        ),
        Column("factor_low", Text("95% lower limit", "95%置信下限"), limits=Limits(-10, 10), example=1.04),
        Column("factor_high", Text("95% upper limit", "95%置信上限"), limits=Limits(0, 20), example=1.16),
        SOURCE,
    ),
    identity=("grassland_type", "group"),
    checks=(factor_in_interval,),
    help=Text(
        "One for each activity and degradation grade on each type, unless monitoring records give it.",
        "每类草地的每项活动、每个退化等级各需一个系数；有监测记录的可不填，由系统计算。",
    ),
)
DENSITIES = Sheet(
    "densities",
    Text("Measured densities", "实测碳密度"),
    (
        TYPE,
        replace(
            ACTIVITY, required=False, help=Text("Empty means unmanaged land.", "留空表示未实施管理的草地。")
        ),
        replace(DENSITY, required=True),
        UNCERTAINTY,
        _EITHER_YEAR,
        _DEPTH,
        SOURCE,
    ),
    identity=("grassland_type", "activity", "year"),
    expected=("activity",),  # or a table of grassland types would pass for this one
    help=Text(
        "A measured density is used in place of the factors.", "有实测碳密度时优先使用，不再用系数推算。"
    ),
)


def _carbon(moment: str, en: str, zh: str, example: float) -> Column:
    return replace(
        _CARBON,
        key=f"soc_{moment}_percent",
        name=Text(f"Organic carbon at the {en}", f"{zh}有机碳含量"),
        headers={f"soc_{moment}_g_kg": "g/kg"},
        aliases=(f"{zh}有机碳", f"{zh}土壤有机碳含量", f"SOC {moment}"),
        help=Text(
            "The mean of 0–30 cm. Leave both empty to use the site's approved surveys.",
            "0–30 cm 的平均值。两项都留空则取用该样地已批准的调查。",
        ),
        example=example,
    )


RECORDS = Sheet(
    "records",
    Text("Monitoring records", "监测记录"),
    (
        TYPE,
        GROUP,
        replace(SITE, required=False),
        replace(START_YEAR, required=True),
        replace(END_YEAR, required=True),
        _carbon("start", "start", "起始年", 1.52),
        _carbon("end", "end", "终止年", 1.56),
        TOP,
        BOTTOM,
        SOURCE,
    ),
    checks=(years_in_order, depth_order),
    depth_range=("top_cm", "bottom_cm"),
    expected=("soc_start_percent", "soc_end_percent"),
    help=Text(
        "One row per site followed for 3 years or more at 0–30 cm. Three rows a group give an interval.",
        "每个连续监测 3 年及以上的样地一行（0–30 cm）。每组有 3 条及以上记录才能给出置信区间。",
    ),
)
ASSESSMENT = (TYPES, ACTIVITIES, DEGRADATION, FACTORS, RECORDS, DENSITIES)

ESTIMATORS = {"mean": Text("mean", "均值"), "median": Text("median", "中位数")}
VERDICTS = {
    "sink": Text("carbon sink", "碳的吸收汇"),
    "neutral": Text("carbon neutral", "碳中性"),
    "source": Text("carbon source", "碳的排放源"),
}
