"""Soil profiles, their layers and the laboratory's results."""

import re
from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.methods.soil import ROCK_DENSITY_G_CM3, SOM_PER_SOC, ring_density_g_cm3
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts.surveys.visits import (
    PERMANENT,
    POSITION,
    VISIT,
    VISIT_CHECKS,
)
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.sheets.table import Answer, Problem, SheetErrors, Table, answer
from monitoring.text import Text

_ROUNDED_DENSITY_G_CM3 = 0.051  # a density written to one decimal may be this far from its ring's

PATTERN = Column(
    "pattern",
    Text("Sampling pattern", "布点方法"),
    "choice",
    choices=(
        Choice("plum_blossom", Text("Plum blossom", "梅花法")),
        Choice("five_point", Text("Five points", "五点法")),
        Choice("chessboard", Text("Chessboard", "棋盘法")),
        Choice("diagonal", Text("Diagonal", "对角线法")),
        Choice("single", Text("Single pit or core", "单点剖面")),
        Choice("other", Text("Other", "其他")),
    ),
    aliases=("采样方法", "取样方法"),
    example="five_point",
)
LAB_METHOD = Column(
    "lab_method",
    Text("Laboratory method", "有机碳测定方法"),
    "choice",
    choices=(
        Choice("hj658", Text("Combustion and titration (HJ 658)", "燃烧氧化-滴定法（HJ 658）"), ("HJ 658",)),
        Choice(
            "dichromate", Text("Dichromate oxidation", "重铬酸钾氧化法"), ("重铬酸钾法", "重铬酸钾容量法")
        ),
        Choice("elemental", Text("Elemental analyser", "元素分析仪法"), ("元素分析仪", "干烧法")),
        Choice("ignition", Text("Loss on ignition", "灼烧法"), ("烧失量法", "LOI")),
        Choice("other", Text("Other", "其他")),
    ),
    aliases=("测定方法", "分析方法"),
    example="hj658",
)
BEDROCK = Column(
    "bedrock",
    Text("Ends on bedrock", "剖面到达基岩"),
    "bool",
    aliases=("基岩", "到达基岩", "是否到基岩"),
    help=Text(
        "Bedrock lies right below the deepest layer, so the profile counts at its real depth.",
        "最深一层之下即为基岩，按实际土层厚度计算。",
    ),
    example=False,
)
GRAVEL_UNMEASURED = Column(
    "gravel_unmeasured",
    Text("Gravel not measured", "未测砾石"),
    "bool",
    help=Text(
        "An empty gravel value then counts as 0, with a note.", "未填的砾石含量按 0 计，并在结果中注明。"
    ),
    example=False,
)
REPLICATE = Column(
    "replicate",
    Text("Parallel sample", "平行样号"),
    "integer",
    limits=Limits(1, 20),
    aliases=("平行", "平行样", "重复", "重复号", "rep"),
    example=1,
)
SAMPLE_CODE = Column(
    "sample_code",
    Text("Sample code", "样品编号"),
    "text",
    max_length=140,
    aliases=("样品号", "样号", "sample id", *common.SENT_AS),
    vague=common.ANY_CODE,
    example="XL-01-2024-P1-0-1",
    is_code=True,
)
RING_CODE = Column(
    "ring_code",
    Text("Ring number", "环刀号"),
    "text",
    max_length=40,
    aliases=("环刀编号", "ring no", "ring id"),
)
SOC = replace(
    common.SOC_PERCENT,
    key="soc_g_kg",
    unit="g/kg",
    limits=Limits(0, 600),
    usual=Limits(0.2, 120),
    other_units={"%": 10, "mg/g": 1, "mg/kg": 0.001, "0-1": 1000},
    headers={"soc_percent": "%"},
    alternatives=(),
    example=18.4,
)
SOM = Column(
    "som_g_kg",
    Text("Organic matter", "有机质含量"),
    unit="g/kg",
    limits=Limits(0, 1000),
    usual=Limits(0.3, 210),
    other_units={"%": 10, "mg/g": 1, "0-1": 1000},
    unit_required=True,
    headers={"som_percent": "%"},
    aliases=common.SOM_NAMES,
    help=Text("Used, divided by 1.724, where organic carbon is empty.", "未填有机碳时，除以 1.724 后使用。"),
)
BULK_DENSITY = replace(
    common.BULK_DENSITY,
    aliases=("土壤容重", "细土容重", "干容重", "BD", "DBD", "dry bulk density"),
    help=Text(
        "Of the fine earth. Or give the ring's mass and volume.", "细土容重。也可改填环刀土干重和容积。"
    ),
)
RING_MASS = Column(
    "ring_dry_mass_g",
    Text("Dry soil in the ring", "环刀土干重"),
    unit="g",
    limits=Limits(0, 1e5, low_open=True),
    aliases=("干土重", "烘干土重", "环刀干土重"),
    help=Text("Oven-dry, with any gravel, without the ring.", "烘干重，含砾石，不含环刀自重。"),
    net_of=(
        Column(
            "ring_gross_g",
            Text("Ring with dry soil", "环刀加干土重"),
            unit="g",
            limits=Limits(0, 1e5, low_open=True),
            aliases=(
                "环刀+干土重",
                "环刀+干土",
                "环刀+烘干土重",
                "干土+环刀重",
                "环刀+干土质量",
                "ring+dry soil",
            ),
        ),
        Column(
            "ring_tare_g",
            Text("Empty ring", "环刀重"),
            unit="g",
            limits=Limits(0, 1e5),
            aliases=("环刀质量", "空环刀重", "环刀自重", "ring weight", "ring mass", "tare"),
        ),
    ),
)
RING_VOLUME = Column(
    "ring_volume_cm3",
    Text("Ring volume", "环刀容积"),
    unit="cm³",
    limits=Limits(0, 1e5, low_open=True),
    other_units={"mL": 1},
    aliases=("环刀体积",),
)
RING_GRAVEL = Column(
    "ring_gravel_g",
    Text("Gravel in the ring", "环刀内砾石重"),
    unit="g",
    limits=Limits(0, 1e5),
    help=Text(
        "Taken off the mass, and at 2.65 g/cm³ off the volume.", "从干重中扣除，并按 2.65 g/cm³ 扣除其体积。"
    ),
)
GRAVEL = Column(
    "gravel_percent",
    Text("Gravel by volume", "砾石体积比"),
    unit="%",
    limits=Limits(0, 100, high_open=True),
    usual=Limits(0, 70),
    other_units={"0-1": 100},
    aliases=(
        "砾石", "砾石含量", "砾石体积分数", "砾石体积含量", "石砾", "石砾含量",
        "砾石比例", "砾石体积比例", "砾石体积百分比", ">2mm砾石", "砾石>2mm",
        "砾石含量>2mm", "gravel", "coarse fragments", "rock fragments",
    ),
    unlike=r"质量|重量|w/w|\b(?:wt|mass|weight)\b",
    help=Text("Stones over 2 mm. Enter 0 where there are none.", "直径大于 2 mm 的砾石。没有砾石请填 0。"),
    example=2,
)  # fmt: skip


def carbon_g_kg(values: Values) -> float | None:
    """A sample's organic carbon in g/kg, or None where it has neither carbon nor organic matter.

    carbon = organic matter / 1.724, unless carbon itself was measured.

    Source: 草地土壤固碳核算技术规程 §3.5.

    Args:
        values: a row of a layers sheet, with `soc_g_kg` or `som_g_kg` in g/kg.
    """
    carbon, matter = values.get("soc_g_kg"), values.get("som_g_kg")
    return matter / SOM_PER_SOC if carbon is None and matter is not None else carbon


def _ring_density(values: Values) -> float | None:
    mass, volume = values.get("ring_dry_mass_g"), values.get("ring_volume_cm3")
    if mass is None or volume is None:
        return None
    return ring_density_g_cm3(mass, volume, values.get("ring_gravel_g") or 0.0)


def bulk_density_g_cm3(values: Values) -> float | None:
    """The stated bulk density, else the ring's."""
    stated = values.get("bulk_density_g_cm3")
    return _ring_density(values) if stated is None else stated


def _sound_ring(values: Values) -> Iterator[tuple[str, Note]]:
    if values.get("ring_dry_mass_g") is None:
        return
    density, stated = _ring_density(values), values.get("bulk_density_g_cm3")
    if values.get("ring_volume_cm3") is None:
        if stated is None:
            yield "ring_volume_cm3", note("surveys.no_ring_volume")
    elif density is None:
        yield "ring_gravel_g", note("surveys.ring_all_gravel")
    elif density > ROCK_DENSITY_G_CM3:
        yield "ring_dry_mass_g", note("surveys.ring_impossible", density=density)
    elif stated is not None and abs(stated - density) > _ROUNDED_DENSITY_G_CM3:
        yield "bulk_density_g_cm3", note("surveys.ring_disagrees", stated=stated, density=density)


def _carbon_within_matter(values: Values) -> Iterator[tuple[str, Note]]:
    carbon, matter = values.get("soc_g_kg"), values.get("som_g_kg")
    if carbon is not None and matter is not None and carbon > matter:
        yield "soc_g_kg", note("surveys.carbon_over_matter", carbon=carbon, matter=matter)


DEPTHS = (replace(common.TOP, required=True), replace(common.BOTTOM, required=True, example=10))
MEASURED = (SOC, SOM, BULK_DENSITY, RING_MASS, RING_VOLUME, RING_GRAVEL, GRAVEL)
PROFILE_FACTS = (PERMANENT, PATTERN, LAB_METHOD, BEDROCK, GRAVEL_UNMEASURED)
SAMPLE_CHECKS = (common.depth_order, _sound_ring, _carbon_within_matter)

LAYERS = Sheet(
    "layers",
    Text("Soil layers", "土壤分层数据"),
    (
        *VISIT,
        *DEPTHS,
        REPLICATE,
        SAMPLE_CODE,
        *MEASURED,
        *PROFILE_FACTS,
        *POSITION,
        common.REMARKS,
        RING_CODE,
    ),
    checks=(*SAMPLE_CHECKS, *VISIT_CHECKS),
    depth_range=("top_cm", "bottom_cm"),
    record=("site", "point", "year"),
    quantities=(
        (SOC.key, SOM.key),
        (BULK_DENSITY.key, RING_MASS.key, RING_VOLUME.key, RING_GRAVEL.key),
        (GRAVEL.key,),
    ),
    density=bulk_density_g_cm3,
    help=Text(
        "One row for each parallel sample of each layer. Rows of the same point, "
        "year and layer are averaged.",
        "每个土层的每个平行样占一行。同一样点、年份和土层的各行取平均。",
    ),
)


PROFILES = Sheet(
    "profiles",
    Text("Soil profiles", "土壤剖面"),
    (*VISIT, *PROFILE_FACTS, *POSITION, common.REMARKS),
    checks=VISIT_CHECKS,
)
SAMPLES = Sheet(
    "samples", LAYERS.title, (*DEPTHS, REPLICATE, SAMPLE_CODE, RING_CODE, *MEASURED), checks=SAMPLE_CHECKS
)


# An unread header with these words may be the missing column. Stocks and other kinds of carbon are not offered.
_LIKELY = {
    "carbon": (
        SOC,
        re.compile(r"^(?!.*(?:total|inorg|stock|dens|ate|[全总]碳|无机|储量|密度)).*(?:carbon|碳)", re.I),
    ),
    "bulk_density": (BULK_DENSITY, re.compile(r"bulk|容重", re.I)),
}


def _likely_columns(table: Table, quantity: str) -> tuple[Answer, ...]:
    column, words = _LIKELY[quantity]
    unread = dict.fromkeys(reading.header for reading in table.readings if not reading.keys)
    return tuple(
        answer("as_column", {"columns": {header: column.key}}, header=header, name=column.name._asdict())
        for header in unread
        if words.search(header) and not re.search(r"[+=@]", header)  # these signs have a meaning in an option
    )


def require_quantities(table: Table) -> None:
    """Carbon and bulk density may each come from one of several columns, but one must be there."""
    present = set[str]().union(*(row.values for row in table.rows))
    wanted = (
        ("carbon", {"soc_g_kg", "som_g_kg"}, ["soc_g_kg", "soc_percent", "som_g_kg", SOC.label("zh")]),
        (
            "bulk_density",
            {"bulk_density_g_cm3", "ring_dry_mass_g"},
            [BULK_DENSITY.key, BULK_DENSITY.label("zh")],
        ),
    )
    problems = [
        Problem(
            note("surveys.no_column", quantity=quantity, headers=headers),
            table.sheet,
            answers=_likely_columns(table, quantity),
        )
        for quantity, keys, headers in wanted
        if not keys & present
    ]
    if problems:
        raise SheetErrors(problems)


LAB_RESULTS = Sheet(
    "lab_results",
    Text("Laboratory results", "实验室化验结果"),
    (replace(SAMPLE_CODE, required=True), *MEASURED),
    identity=("sample_code",),
    checks=(_carbon_within_matter,),
    help=Text(
        "One row for each sample code. An empty cell leaves the stored value as it is.",
        "每个样品编号占一行。空白单元格不改动已有数值。",
    ),
)
