"""Vegetation quadrats."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.ecosystem import ASSUMED_CARBON_SHARE, PLANT_POOLS
from monitoring.methods.notes import Note, note
from monitoring.methods.vegetation import CM2_PER_M2, cored_area_m2, dried_g
from monitoring.sheets.layouts import common
from monitoring.sheets.layouts.surveys.visits import DATE, PERMANENT, POINT, POSITION, VISIT_CHECKS, YEAR
from monitoring.sheets.spec import Column, Limits, Sheet, Values
from monitoring.text import Text

POOL_NAMES = {
    "shoot": Text("Shoots", "地上生物量"),
    "root": Text("Roots", "地下生物量"),
    "litter": Text("Litter", "枯落物"),
    "soil": Text("Soil", "土壤"),
}
PER_AREA = r"m2|m²|m-2|m⁻²|㎡|平方|公顷|亩|\bha\b"
_ROUNDING_G_M2, _ROUNDING_SHARE = 0.5, 0.01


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


def weighed_mass(key: str, name: Text, *aliases: str, dry: bool = True) -> Column:
    """What the balance showed. A header that gives it per area names another quantity."""
    return Column(
        key,
        name,
        unit="g",
        limits=Limits(0, 1e6),
        other_units={"kg": 1000},
        unit_required=True,
        aliases=aliases,
        unlike=common.NOT_DRY if dry else "",
        foreign=PER_AREA,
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
    replace(
        _dry_mass("root", 12000, 1240, "根系干重", "根系生物量", "belowground biomass", "root biomass"),
        by_depth=True,
    ),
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
COVER = PLANT_VALUES[0]
FRAME = Column(
    "frame_m2",
    Text("Frame area", "样方面积"),
    unit="m²",
    limits=Limits(0, 10_000, low_open=True),
    usual=Limits(0.04, 25),
    other_units={"cm²": 1e-4},
    aliases=("样方框面积", "样框面积", "样方大小", "quadrat area", "quadrat size", "frame size"),
    help=Text("50 cm × 50 cm is 0.25.", "50 cm × 50 cm 填 0.25。"),
    example=0.25,
)
HEIGHT = Column(
    "height_cm",
    Text("Mean height", "平均高度"),
    unit="cm",
    limits=Limits(0, 2000),
    usual=Limits(0, 250),
    other_units={"m": 100, "mm": 0.1},
    aliases=("群落高度", "草层高度", "植被高度", "草群高度", "群落平均高度", "vegetation height"),
    vague=("高度", "height"),
    example=24,
)
FRESH = weighed_mass("fresh_g", Text("Shoots as cut", "地上鲜重"), "鲜重", "总鲜重", "fresh mass", dry=False)
DRY = weighed_mass(
    "dry_g",
    Text("Shoots, all dried", "地上总干重"),
    "干重",
    "总干重",
    "地上干重",
    "地上生物量干重",
    "dry mass",
)
FIELD_VALUES = (FRAME, COVER, HEIGHT, FRESH)
SHOOTS_WEIGHED = (
    DRY,
    replace(
        weighed_mass(
            "subsample_fresh_g", Text("Subsample, fresh", "分样鲜重"), "子样鲜重", "小样鲜重", dry=False
        ),
        limits=Limits(0, 1e6, low_open=True),
        help=Text("If only a part of the shoots is dried.", "只烘干一部分时填写。"),
    ),
    weighed_mass("subsample_dry_g", Text("Subsample, dried", "分样干重"), "子样干重", "小样干重"),
)
LITTER_WEIGHED = weighed_mass("litter_dry_g", Text("Litter, dried", "枯落物烘干重"), "枯落物", "枯落物干重")
ROOTS_WEIGHED = (
    replace(
        weighed_mass("root_dry_g", Text("Roots, dried", "根系烘干重"), "根系干重", "地下生物量干重"),
        by_depth=True,
    ),
    Column(
        "corer_cm",
        Text("Root corer's diameter", "根钻内径"),
        unit="cm",
        limits=Limits(0, 100, low_open=True),
        usual=Limits(2, 15),
        other_units={"mm": 0.1},
        aliases=("根钻直径",),
    ),
    Column(
        "cores",
        Text("Cores weighed together", "合并钻数"),
        "integer",
        limits=Limits(1, 100),
        aliases=("钻数",),
    ),
    Column(
        "root_area_cm2",
        Text("Area dug for roots", "根系挖取面积"),
        unit="cm²",
        limits=Limits(0, 1e5, low_open=True),
        usual=Limits(10),
        other_units={"m²": 1e4},
        help=Text("For a block of soil instead of cores.", "挖土块而不用根钻时填写。"),
    ),
)
WEIGHED = (*SHOOTS_WEIGHED, LITTER_WEIGHED, *ROOTS_WEIGHED)
UNCLIPPED = Column(
    "unclipped",
    Text("Nothing was harvested", "未剪草取样"),
    "bool",
    help=Text("No dry mass will follow.", "只做观测，不再补填干重。"),
)


def dry_mass_g(values: Values, fresh_g: float | None) -> float | None:
    """Of these fresh shoots, by the quadrat's dried subsample."""
    subsample = values.get("subsample_fresh_g"), values.get("subsample_dry_g")
    if fresh_g is None or subsample[0] is None or subsample[1] is None:
        return None
    return dried_g(fresh_g, subsample[0], subsample[1])


def _root_area_m2(values: Values) -> float | None:
    if values.get("root_area_cm2") is not None:
        return float(values["root_area_cm2"] / CM2_PER_M2)
    if values.get("corer_cm") is None or values.get("cores") is None:
        return None
    return cored_area_m2(values["corer_cm"], values["cores"])


def _weighing(values: Values, pool: str) -> tuple[float | None, float | None]:
    """A pool's dry mass in g, and the area in m² that it came from."""
    if pool == "root":
        return values.get("root_dry_g"), _root_area_m2(values)
    if pool == "litter":
        return values.get("litter_dry_g"), values.get("frame_m2")
    whole = values.get("dry_g")
    return dry_mass_g(values, values.get("fresh_g")) if whole is None else whole, values.get("frame_m2")


def weighed_g_m2(values: Values, pool: str) -> float | None:
    """A pool's dry mass per area, from the quadrat's own weighings."""
    mass, area = _weighing(values, pool)
    return None if mass is None or area is None else mass / area


def drier_than_fresh(
    values: Values, fresh: str = "fresh_g", dry: str = "dry_g"
) -> Iterator[tuple[str, Note]]:
    if values.get(fresh) is not None and values.get(dry) is not None and values[dry] > values[fresh]:
        yield dry, note("vegetation.dry_over_fresh", dry=values[dry], fresh=values[fresh])


def _check_subsample(values: Values) -> Iterator[tuple[str, Note]]:
    yield from drier_than_fresh(values, "subsample_fresh_g", "subsample_dry_g")
    part, whole = values.get("subsample_fresh_g"), values.get("fresh_g")
    if part is None and values.get("subsample_dry_g") is not None:
        yield "subsample_fresh_g", note("vegetation.no_subsample")
    if part is not None and whole is not None and part > whole:
        yield "subsample_fresh_g", note("vegetation.subsample_over_whole", part=part, whole=whole)


def _check_areas(values: Values) -> Iterator[tuple[str, Note]]:
    """A mass needs its area, and must agree with a mass per area that is given beside it."""
    if values.get("root_area_cm2") is not None and values.get("corer_cm") is not None:
        yield "root_area_cm2", note("vegetation.two_root_areas")
    for pool in PLANT_POOLS:
        (mass, area), stated = _weighing(values, pool), values.get(f"{pool}_g_m2")
        if mass is None:
            continue
        if area is None:
            if stated is None and pool == "root":
                yield "root_dry_g", note("vegetation.no_root_area")
            elif stated is None:
                yield "frame_m2", note("vegetation.no_frame")
                return
        elif stated is not None and abs(mass / area - stated) > _ROUNDING_G_M2 + _ROUNDING_SHARE * stated:
            yield f"{pool}_g_m2", note("vegetation.masses_disagree", stated=stated, weighed=mass / area)


QUADRATS = Sheet(
    "quadrats",
    Text("Quadrats", "植被样方"),
    (
        *(common.SITE, QUADRAT, YEAR, DATE),
        *PLANT_VALUES,
        *(FRAME, HEIGHT, FRESH),
        *WEIGHED,
        UNCLIPPED,
        *(PERMANENT, *POSITION, common.REMARKS),
    ),
    identity=("site", "point", "year", "date"),
    checks=(*VISIT_CHECKS, drier_than_fresh, _check_subsample, _check_areas),
    help=Text(
        "One row for each quadrat and year. Give each mass either per m², or in g as weighed with the frame's "
        "area. Leave a pool empty if it was not measured: 0 means there was none.",
        "每个样方每年占一行。各项质量可按每平方米填写，也可填称量的克数和样方面积，二选一。"
        "未测的项目请留空：填 0 表示实测为零。",
    ),
)
