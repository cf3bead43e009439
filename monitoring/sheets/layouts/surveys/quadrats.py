"""Vegetation quadrats."""

from dataclasses import replace

from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts.surveys.visits import DATE, PERMANENT, POINT, POSITION, VISIT_CHECKS, YEAR
from monitoring.sheets.spec import Column, Limits, Sheet
from monitoring.text import Text

POOL_NAMES = {
    "shoot": Text("Shoots", "地上生物量"),
    "root": Text("Roots", "地下生物量"),
    "litter": Text("Litter", "枯落物"),
    "soil": Text("Soil", "土壤"),
}


def _dry_mass(pool: str, usual: float, example: float, *aliases: str) -> Column:
    name = POOL_NAMES[pool]
    return Column(
        f"{pool}_g_m2",
        Text(f"{name.en}, dry mass", f"{name.zh}干重"),
        unit="g/m²",
        limits=Limits(0, 1e5),
        usual=Limits(0, usual),
        other_units={"kg/m²": 1000, "kg/hm²": 0.1, "kg/ha": 0.1, "t/hm²": 100, "t/ha": 100, "kg/亩": 1.5},
        unit_required=True,
        aliases=(name.zh, name.en, *aliases),
        unlike=common.NOT_DRY,
        example=example,
    )


def _carbon_share(pool: str, short: str) -> Column:
    return Column(
        f"{pool}_carbon_percent",
        Text(f"{POOL_NAMES[pool].en}, carbon", f"{short}含碳率"),
        unit="%",
        limits=Limits(1, 100),
        usual=Limits(25, 55),
        other_units={"g/kg": 0.1},
        aliases=(f"{short}碳含量",),
        help=Text(
            f"In %. Left empty, {ASSUMED_CARBON_SHARE:.0%} is assumed.",
            f"按 % 填写。留空则按 {ASSUMED_CARBON_SHARE:.0%} 计。",
        ),
    )


QUADRAT = replace(
    POINT, name=Text("Quadrat", "样方编号"), aliases=("样方", "样方号", "样点编号"), example="Q1"
)
PLANT_VALUES = (
    Column(
        "cover_percent",
        Text("Cover", "植被盖度"),
        unit="%",
        limits=Limits(0, 100),
        aliases=("盖度", "总盖度", "覆盖度", "群落盖度", "植被总盖度", "vegetation cover"),
        example=55,
    ),
    _dry_mass("shoot", 1500, 168, "地上干重", "aboveground biomass"),
    _dry_mass("root", 12000, 1240, "根系干重", "根系生物量", "belowground biomass"),
    Column(
        "root_depth_cm",
        Text("Roots sampled to", "根系取样深度"),
        unit="cm",
        limits=Limits(0, 1000, low_open=True),
        other_units={"m": 100},
        aliases=("根系深度",),
        example=30,
    ),
    _dry_mass("litter", 1500, 46, "凋落物", "凋落物干重", "枯落物量", "枯落物生物量", "litter biomass"),
    _carbon_share("shoot", "地上部分"),
    _carbon_share("root", "根系"),
    _carbon_share("litter", "枯落物"),
)
QUADRATS = Sheet(
    "quadrats",
    Text("Quadrats", "植被样方"),
    (common.SITE, QUADRAT, YEAR, DATE, *PLANT_VALUES, PERMANENT, *POSITION, common.REMARKS),
    identity=("site", "point", "year", "date"),
    checks=VISIT_CHECKS,
    help=Text(
        "One row for each quadrat and year. Leave a pool empty if it was not measured: "
        "0 means there was none.",
        "每个样方每年占一行。未测的项目请留空：填 0 表示实测为零。",
    ),
)
