"""The tables of the soil-type inventory and of the estimation method."""

import re
from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.methods.regions.estimation import REFERENCE
from monitoring.sheets.layouts.regions import DEPTH, POSITIVE_AREA, SOURCE, UNCERTAINTY, no_total
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

LARGEST_FACTOR = 5
USUAL_DEPTH = Text(
    "Every density must be to this depth: usually 100 cm.", "所有碳密度都须按这一深度计，通常为 100 cm。"
)


def named_sites(row: Values) -> list[str]:
    codes = (code.strip() for code in re.split("[,，、;；]", row.get("sites") or ""))
    return list(dict.fromkeys(filter(None, codes)))


def one_density(values: Values) -> Iterator[tuple[str, Note]]:
    if values.get("sites") and values.get("density_kg_m2") is not None:
        yield "sites", note("regions.typed_and_surveyed")


SOIL_UNITS = Sheet(
    "soils",
    Text("Soil types", "土壤类型"),
    (
        Column("soil_group", Text("Great group", "土类"), "text", max_length=60, example="栗钙土"),
        Column(
            "subgroup",
            Text("Subgroup", "亚类"),
            "text",
            required=True,
            max_length=60,
            aliases=("土壤亚类",),
            example="暗栗钙土",
        ),
        Column(
            "genus",
            Text("Genus", "土属"),
            "text",
            max_length=60,
            help=Text("Leave empty for a row about the whole subgroup.", "该行为整个亚类时留空。"),
        ),
        replace(POSITIVE_AREA, aliases=("亚类面积", "土属面积")),
        Column(
            "density_kg_m2",
            Text("Organic carbon density", "有机碳密度"),
            unit="kg/m²",
            limits=Limits(0, 500),
            usual=Limits(0.1, 60),
            other_units={"t/hm²": 0.1, "t C/hm²": 0.1, "kg C/m²": 1, "g/m²": 0.001},
            unit_required=True,
            headers={"density_t_c_ha": "t/hm²"},
            aliases=("碳密度", "土壤有机碳密度", "1m深度土体内有机碳密度", "density"),
            example=8.6,
        ),
        UNCERTAINTY,
        replace(DEPTH, help=Text("Empty means the account's depth.", "留空表示与本核算的深度相同。")),
        Column(
            "sites",
            Text("Surveyed sites", "取用剖面的样地"),
            "text",
            max_length=500,
            help=Text(
                "In place of a density: site codes, with commas. Their latest approved profiles are used.",
                "不填碳密度时，在此填写样地编号（用逗号分隔），系统取用其最近一次已批准的剖面。",
            ),
        ),
        SOURCE,
    ),
    identity=("soil_group", "subgroup", "genus"),
    checks=(one_density, no_total),
    help=Text(
        "One row for each subgroup, or for each of its genera, with its area and carbon density.",
        "每个亚类一行；有土属资料时每个土属一行。填写面积和有机碳密度。",
    ),
)

CLIMATES = (
    Choice("cold_dry", Text("Cold temperate, dry", "寒温带，干旱"), ("寒温带干旱",)),
    Choice("cold_moist", Text("Cold temperate, moist", "寒温带，湿润"), ("寒温带湿润",)),
    Choice("warm_dry", Text("Warm temperate, dry", "暖温带，干旱"), ("暖温带干旱",)),
    Choice("warm_moist", Text("Warm temperate, moist", "暖温带，湿润"), ("暖温带湿润",)),
)
SOILS = (
    Choice("clay_1_1", Text("1:1 clay", "1:1型粘土矿物"), ("1:1型黏土矿物", "1:1型")),
    Choice("clay_2_1", Text("2:1 clay", "2:1型粘土矿物"), ("2:1型黏土矿物", "2:1型")),
    Choice("sandy", Text("Sandy (over 70% sand)", "砂质土"), ("沙质土",)),
)
# key → name, the choices of Table A.2, help
PRACTICES = {
    "land_use": (
        Text("land use", "土地利用"),
        (
            Choice("annual", Text("Annual forage", "一年生牧草"), ("一年生",)),
            Choice("perennial", Text("Perennial forage", "多年生牧草"), ("多年生",)),
        ),
        Text("Perennial: grown for two years or more.", "多年生：生长两年及以上。"),
    ),
    "tillage": (
        Text("tillage", "耕作方式"),
        (
            Choice("conventional", Text("Conventional tillage", "常规耕作"), ("传统耕作", "翻耕")),
            Choice("fallow", Text("Fallow", "休耕")),
            Choice("reduced", Text("Reduced tillage", "少耕")),
            Choice("no_till", Text("No-till", "免耕")),
        ),
        Text("Reduced: shallow tillage, with over 30% litter cover.", "少耕：只浅耕，枯落物覆盖率高于 30%。"),
    ),
    "input": (
        Text("organic input", "有机质投入"),
        (
            Choice("low", Text("Low input", "低投入"), ("低",)),
            Choice("medium", Text("Medium input", "中投入"), ("中",)),
            Choice("high", Text("High input", "高投入"), ("高",)),
        ),
        Text(
            "Low: straw removed. Medium: straw returned, with fertiliser or legumes. High: regular manure.",
            "低：秸秆被清除；中：秸秆还田，并施肥或种植固氮牧草；高：定期施用有机肥。",
        ),
    ),
}
MOMENTS = {"start": Text("Start", "期初"), "end": Text("End", "期末")}
PARCEL = Column(
    "parcel", Text("Parcel", "地块"), "text", required=True, max_length=60, aliases=("地块名称", "地块编号")
)
PARCELS = Sheet(
    "parcels",
    Text("Parcels", "地块"),
    (
        replace(PARCEL, example="一号地"),
        POSITIVE_AREA,
        Column("climate", Text("Climate", "气候类型"), "choice", choices=CLIMATES, example="cold_dry"),
        Column("soil", Text("Soil minerals", "土壤矿物类型"), "choice", choices=SOILS, example="clay_2_1"),
        *(
            Column(
                f"{moment}_{key}",
                Text(f"{when.en} {name.en}", f"{when.zh}{name.zh}"),
                "choice",
                required=True,
                choices=choices,
                help=hint,
                example=choices[0 if moment == "start" else -1].value,
            )
            for moment, when in MOMENTS.items()
            for key, (name, choices, hint) in PRACTICES.items()
        ),
    ),
    identity=("parcel",),
    checks=(no_total,),
    help=Text(
        "One row for each piece of sown grassland, with how it was managed at the start and at the end.",
        "每块人工草地一行，选择它在期初和期末的管理措施。",
    ),
)


def override_makes_sense(values: Values) -> Iterator[tuple[str, Note]]:
    if values.get("item") == REFERENCE:
        if values.get("depth_cm") is None:
            yield "depth_cm", note("regions.reference_needs_depth")
    elif (values.get("value") or 0) > LARGEST_FACTOR:
        yield "value", note("regions.factor_too_large", value=values["value"])


OVERRIDES = Sheet(
    "overrides",
    Text("Measured values that replace the tables'", "替代缺省值的实测值"),
    (
        Column(
            "item",
            Text("Replaces", "替代项目"),
            "choice",
            required=True,
            choices=(
                Choice(REFERENCE, Text("Reference stock", "参考碳库")),
                *(choice for _, choices, _ in PRACTICES.values() for choice in choices),
            ),
            example="no_till",
        ),
        Column(
            "value",
            Text("Measured value", "实测值"),
            required=True,
            limits=Limits(0, 5000, low_open=True),
            help=Text(
                "A reference stock in t C/hm², or a factor such as 1.12.",
                "参考碳库填 t C/hm²；库变化因子填倍数，如 1.12。",
            ),
            example=1.12,
        ),
        replace(PARCEL, required=False, help=Text("Empty means every parcel.", "留空表示适用于全部地块。")),
        replace(DEPTH, help=Text("Only for a reference stock.", "仅参考碳库需要填写。")),
        replace(SOURCE, required=True, example="示例报告"),
    ),
    identity=("item", "parcel"),
    checks=(override_makes_sense,),
    help=Text(
        "Without these, the printed values of Tables A.1 and A.2 are used.",
        "不填则采用规程表 A.1、表 A.2 的缺省值。",
    ),
)
