"""A project's strata, yearly records, emission factors and settings."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.methods.projects.emissions import ANIMALS, FIRE, NEEDED, OF_CLIMATE
from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

CO2E_A = "t CO₂e/a"

STRATUM = Column(
    "stratum",
    Text("Stratum", "碳层"),
    "text",
    required=True,
    max_length=100,
    aliases=("碳层名称", "碳层编号", "分层", "层", "项目分层", "strata", "stratum name"),
    example="围栏封育",
    is_code=True,
)
AREA = replace(
    common.AREA,
    required=True,
    limits=Limits(0, 1e9, low_open=True),
    aliases=("项目面积", "碳层面积", "project area"),
    help=Text(
        "All the treated land in it, without the controls.", "该碳层全部实施措施的面积，不含对照样地。"
    ),
)
DESIGN = Column(
    "design",
    Text("How the samples were placed", "布点方式"),
    "choice",
    choices=(
        Choice("chosen", Text("Sites were chosen by judgement", "样地凭经验选定"), ("典型布点",)),
        Choice("random_sites", Text("Sites were drawn at random", "样地随机抽取")),
        Choice(
            "random_points", Text("Points were drawn at random over all of it", "样点在整个碳层内随机抽取")
        ),
    ),
    help=Text("Leave it empty if you do not know.", "不清楚时可留空。"),
)
SCENARIO = Column(
    "scenario",
    Text("Scenario", "情景"),
    "choice",
    required=True,
    choices=(
        Choice("project", Text("Project", "项目"), ("项目情景", "treated", "修复", "处理", "修复样地")),
        Choice(
            "baseline", Text("Baseline", "基线"), ("基线情景", "control", "reference", "对照", "对照样地")
        ),
    ),
    example="project",
)
ROLE = replace(
    SCENARIO,
    name=Text("Role", "样地用途"),
    aliases=("情景",),
    choices=(
        Choice("project", Text("Treated site", "修复样地"), ("项目", "项目情景", "treated", "修复", "处理")),
        Choice("baseline", Text("Control site", "对照样地"), ("基线", "基线情景", "control", "对照")),
    ),
)
YEAR = Column(
    "year", Text("Year", "年份"), "integer", limits=Limits(1900, 2100), aliases=("年", "年度"), example=2024
)
SOURCE = Column(
    "source",
    Text("Source", "数据来源"),
    "text",
    max_length=300,
    aliases=("来源", "出处"),
    example="嘎查牲畜统计台账",
)
ITEM = Column(
    "item",
    Text("Item", "排放源"),
    "choice",
    required=True,
    choices=(
        Choice("sheep", Text("Sheep (head)", "绵羊（只）"), ("绵羊",)),
        Choice("goats", Text("Goats (head)", "山羊（只）"), ("山羊", "goat")),
        Choice("cattle", Text("Cattle (head)", "肉牛（头）"), ("肉牛", "黄牛", "非奶牛")),
        Choice("dairy_cattle", Text("Dairy cattle (head)", "奶牛（头）"), ("奶牛", "dairy cattle")),
        Choice("horses", Text("Horses (head)", "马（匹）"), ("马", "horse")),
        Choice("yak", Text("Yak (head)", "牦牛（头）"), ("牦牛", "yaks")),
        Choice("camels", Text("Camels (head)", "骆驼（峰）"), ("骆驼", "camel")),
        Choice("synthetic_n_t", Text("Synthetic fertiliser (t N)", "化肥（折纯氮，t）")),
        Choice("organic_n_t", Text("Organic fertiliser (t N)", "有机肥（折纯氮，t）")),
        Choice("diesel_l", Text("Diesel (L)", "柴油（L）")),
        Choice("petrol_l", Text("Petrol (L)", "汽油（L）")),
        Choice("fire_kg", Text("Fire (kg of dry matter)", "火烧（可燃物干重，kg）")),
    ),
    aliases=("类别", "种类", "畜种"),
    example="sheep",
)
FACTOR = Column(
    "factor",
    Text("Factor", "参数"),
    "choice",
    required=True,
    choices=(
        Choice("enteric", Text("Enteric CH₄ (kg/head/a)", "肠道发酵 CH₄（kg/头/a）")),
        Choice("weight", Text("Live weight (kg)", "体重（kg）")),
        Choice("nitrogen", Text("N excreted (kg/t/d)", "排氮量（kg/t/d）")),
        Choice("solids", Text("Volatile solids (kg/t/d)", "挥发性固体（kg/t/d）")),
        Choice("ef3", Text("EF3, dung (kg N₂O-N/kg N)", "粪尿 EF3（kg N₂O-N/kg N）")),
        Choice("ef1", Text("EF1, fertiliser (kg N₂O-N/kg N)", "肥料 EF1（kg N₂O-N/kg N）")),
        Choice("ef4", Text("EF4, deposition (kg N₂O-N/kg N)", "氮沉降 EF4（kg N₂O-N/kg N）")),
        Choice("leached", Text("Share of N leached (0–1)", "氮淋溶比例（0～1）")),
        Choice("fire_ch4", Text("CH₄ of fire (g/kg)", "火烧 CH₄（g/kg）")),
        Choice("fire_n2o", Text("N₂O of fire (g/kg)", "火烧 N₂O（g/kg）")),
        Choice("fuel", Text("Fuel (t CO₂e/L)", "燃油（t CO₂e/L）")),
    ),
    aliases=("排放因子", "因子"),
    example="enteric",
)
# Far above any published value: they catch a percentage, or grams for kilograms.
_HIGHEST = {"enteric": 500, "weight": 2000, "nitrogen": 5, "solids": 50, "leached": 1, "fuel": 0.01}
_HIGHEST |= {"ef1": 0.1, "ef3": 0.1, "ef4": 0.1, "fire_ch4": 50, "fire_n2o": 5}


def _fits_the_item(values: Values) -> Iterator[tuple[str, Note]]:
    if not (item := values.get("item")):
        return
    for key, needed, missing in (
        ("days", item in ANIMALS, note("projects.days_needed")),
        ("burnt_percent", item == FIRE, note("projects.burnt_needed")),
    ):
        if needed and values.get(key) is None:
            yield key, missing
        elif not needed and values.get(key) is not None:
            yield key, note("projects.not_for_item", item=item)


def _whole_factor(values: Values) -> Iterator[tuple[str, Note]]:
    item, factor = values.get("item"), values.get("factor")
    value, low, high = (values.get(key) for key in ("value", "low", "high"))
    if not factor:
        return
    if not item and factor not in OF_CLIMATE:
        yield "item", note("projects.factor_needs_item")
    elif item and factor not in NEEDED[item]:
        yield "factor", note("projects.factor_unused", item=item, factors=list(NEEDED[item]))
    given = [number for number in (low, value, high) if number is not None]
    if not given or (low is None) != (high is None) or given != sorted(given):
        yield "value", note("projects.value_or_range")
    elif given[-1] > _HIGHEST[factor]:
        yield "value" if high is None else "high", note("projects.factor_too_high", limit=_HIGHEST[factor])


STRATA = Sheet("strata", Text("Strata", "碳层"), (STRATUM, AREA, DESIGN), identity=("stratum",))
STRATUM_RECORD = replace(STRATA, columns=(*STRATA.columns, common.REMARKS))
MEMBERS = Sheet(
    "members",
    Text("Sites of the strata", "碳层样地"),
    (STRATUM, ROLE, common.SITE),
    identity=("stratum", "site"),
)
CHANGES = Sheet(
    "changes",
    Text("Soil changes", "土壤碳变化"),
    (
        STRATUM,
        SCENARIO,
        common.SITE,
        Column(
            "change_t_c_ha",
            Text("Change over the period", "期内碳密度变化"),
            unit="t C/hm²",
            required=True,
            limits=Limits(-1000, 1000),
            usual=Limits(-50, 50),
            other_units={"t C/ha": 1, "kg C/m²": 10, "g C/m²": 0.01},
            unit_required=True,
            aliases=("change", "碳密度变化", "变化量"),
            example=1.5,
        ),
    ),
    identity=("stratum", "scenario", "site"),
)
ACTIVITY = Sheet(
    "lines",
    Text("Livestock, fertiliser, fuel and fire", "牲畜、肥料、燃油与火烧"),
    (
        SCENARIO,
        ITEM,
        Column(
            "amount",
            Text("Amount", "数量"),
            required=True,
            limits=Limits(0, 1e12),
            aliases=("头数", "用量"),
            example=500,
        ),
        Column(
            "days",
            Text("Days on the land", "放牧天数"),
            limits=Limits(0, 366),
            aliases=("天数", "grazing days"),
            help=Text("For animals only.", "仅牲畜填写。"),
            example=180,
        ),
        Column(
            "burnt_percent",
            Text("Share burnt", "燃烧比例"),
            unit="%",
            limits=Limits(0, 100),
            usual=Limits(1, low_open=True),
            help=Text("For fire only.", "仅火烧填写。"),
        ),
    ),
    identity=("scenario", "item"),
    checks=(_fits_the_item,),
)
ACTIVITIES = replace(
    ACTIVITY,
    key="activities",
    title=Text("Activities", "活动数据"),
    columns=(YEAR, *ACTIVITY.columns),
    identity=("year", "scenario", "item"),
)
YEAR_RECORD = Sheet(
    "years", Text("Yearly records", "年度活动记录"), (replace(YEAR, required=True), SOURCE, common.REMARKS)
)
YEARLY_ACTIVITIES = replace(ACTIVITIES, columns=(YEAR_RECORD["year"], *ACTIVITY.columns, SOURCE))
FACTORS = Sheet(
    "factors",
    Text("Own emission factors", "自定排放因子"),
    (
        replace(ITEM, required=False, example="yak"),
        FACTOR,
        Column("value", Text("Value", "取值"), limits=Limits(0), aliases=("数值",), example=55),
        Column("low", Text("Low end", "范围下限"), limits=Limits(0), aliases=("下限",)),
        Column("high", Text("High end", "范围上限"), limits=Limits(0), aliases=("上限",)),
        replace(SOURCE, required=True, example="文献名称与表号"),
    ),
    identity=("item", "factor"),
    checks=(_whole_factor,),
    help=Text(
        "Only where you have a better value than the default, and for yak and camels, which have none. "
        "Of a range, the end that gives the lower net figure is used.",
        "仅在有比缺省值更合适的取值时填写；牦牛和骆驼没有缺省值，必须填写。给出范围时，取使净值较低的一端。",
    ),
)
WORKBOOK = (STRATA, CHANGES, ACTIVITIES, FACTORS)

FROM_YEAR = replace(YEAR, key="from_year", name=Text("First survey", "期初调查年"), aliases=(), required=True)
TO_YEAR = replace(FROM_YEAR, key="to_year", name=Text("Second survey", "期末调查年"))
YEARS = Column("years", Text("Length of the period", "核算期长度"), unit="a", limits=Limits(1, 100))
RISK = Column(
    "risk_percent",
    Text("Risk rating", "非持久性风险比例"),
    unit="%",
    required=True,
    limits=Limits(0, 100),
    help=Text(
        "This share of the gain is held back, in case drought, fire or grazing releases it again. At least 12.",
        "按此比例预留缓冲量，以防干旱、火灾或复牧使碳重新释放。不低于 12。",
    ),
)
LEAKAGE = Column(
    "leakage_t_co2e_a",
    Text("Leakage", "泄漏量"),
    unit=CO2E_A,
    limits=Limits(0, 1e9),
    help=Text(
        "Emissions that the project caused elsewhere, as when herds graze other land instead. "
        "Needed if a herd shrank, even if it is 0.",
        "项目在边界外引起的排放，如牲畜转到别处放牧。牲畜减少时必须填写，为 0 也要填。",
    ),
)
SETTINGS = (
    FROM_YEAR,
    TO_YEAR,
    Column(
        "depth_cm",
        Text("Soil depth", "核算深度"),
        unit="cm",
        required=True,
        limits=Limits(30, 1000),
        help=Text("At least 30 cm, and the same in every period.", "不小于 30 cm，各核算期须一致。"),
    ),
    Column(
        "baseline",
        Text("What would have happened anyway", "基线（不实施项目时的情形）"),
        "choice",
        required=True,
        choices=(
            Choice("controls", Text("As measured at the control sites", "采用对照样地的实测变化")),
            Choice("no_change", Text("No change (departs from the method)", "假定不变（偏离方法学）")),
        ),
    ),
    Column(
        "climate",
        Text("Climate", "气候类型"),
        "choice",
        required=True,
        choices=(Choice("dry", Text("Dry", "干燥")), Choice("wet", Text("Wet", "湿润"))),
        help=Text(
            "Dry where less rain falls than could evaporate, as on most steppe.",
            "年降水量小于潜在蒸散量为干燥，多数草原属此类。",
        ),
    ),
    RISK,
    replace(
        SOURCE, key="risk_source", name=Text("Source of the risk rating", "风险比例的依据"), required=True
    ),
    LEAKAGE,
    replace(SOURCE, key="leakage_source", name=Text("How the leakage was found", "泄漏量的依据")),
    Column(
        "accept_incomplete",
        Text("Calculate although a round is incomplete", "调查未完成也照常核算"),
        "bool",
        help=Text("The report then lists what is missing.", "报告将列出缺少的数据。"),
    ),
)


def _whole_account(values: Values) -> Iterator[tuple[str, Note]]:
    first, second = values.get("from_year"), values.get("to_year")
    if first is not None and second is not None and first >= second:
        yield "to_year", note("surveys.year_order", first=first, second=second)
    if values.get("leakage_t_co2e_a") is not None and not values.get("leakage_source"):
        yield "leakage_source", note("projects.leakage_source_needed")


ACCOUNT = Sheet(
    "account", Text("Project account", "项目核算"), (*SETTINGS, common.REMARKS), checks=(_whole_account,)
)
PLAN = Sheet(
    "plan",
    Text("Sampling plan", "抽样方案"),
    (
        replace(YEAR, name=Text("Year of the next round", "下一轮调查年份"), required=True),
        Column(
            "half_width_t_co2e_a",
            Text("Wanted precision, ±", "目标精度（±）"),
            unit=CO2E_A,
            required=True,
            limits=Limits(0.001, 1e9),
            help=Text(
                "How far the true soil gain may lie from the estimate, with 95% confidence.",
                "在 95% 的把握下，土壤碳增量的真值与估计值最多相差多少。",
            ),
        ),
        replace(
            YEARS,
            name=Text("Years between two samplings", "两次取样的间隔"),
            required=True,
            help=Text("A longer wait needs fewer points.", "间隔越长，所需样点越少。"),
        ),
        Column(
            "seed",
            Text("Random seed", "随机种子"),
            "integer",
            required=True,
            limits=Limits(0, 999_999_999),
            help=Text(
                "Recorded, so that a verifier can draw the same points. Do not change it to get handier ones.",
                "记录在案，核查员可据此抽出相同的样点。不要为了得到更方便的样点而更换。",
            ),
        ),
        common.REMARKS,
    ),
)
POINTS = Sheet(
    "points",
    Text("Planned points", "计划样点"),
    (
        Column("point", Text("Point", "样点编号"), "text", required=True, max_length=40),
        common.LATITUDE,
        common.LONGITUDE,
        Column("spare", Text("Spare", "备用点"), "bool"),
        Column("revisit", Text("Sampled before", "复测点"), "bool"),
    ),
)
