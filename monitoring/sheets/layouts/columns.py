"""Fill soil, deployments, monitoring columns and their laboratory samples."""

from collections.abc import Iterator
from dataclasses import replace

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text


def _d13c(key: str, name: Text, usual: Limits, aliases: tuple[str, ...], example: float | None) -> Column:
    return Column(key, name, unit="‰", limits=Limits(-50, 10), usual=usual, aliases=aliases, example=example)


def _size(key: str, name: Text, high: float, aliases: tuple[str, ...], example: float) -> Column:
    limits = Limits(0, high, low_open=True)
    units = {"mm": 0.1, "m": 100}
    return Column(key, name, unit="cm", limits=limits, other_units=units, aliases=aliases, example=example)


def _mass(key: str, name: Text, aliases: tuple[str, ...], example: float | None) -> Column:
    units = {"kg": 1000, "mg": 0.001}
    limits = Limits(0, 10000)
    return Column(
        key,
        name,
        unit="g",
        limits=limits,
        other_units=units,
        aliases=aliases,
        example=example,
        unlike=common.NOT_DRY,
    )


def _retrieved_after_installed(values: Values) -> Iterator[tuple[str, Note]]:
    installed, retrieved = values.get("installed"), values.get("retrieved")
    if installed and retrieved and retrieved < installed:
        yield "retrieved", note("columns.date_order", installed=str(installed), retrieved=str(retrieved))


def _within_column(values: Values) -> Iterator[tuple[str, Note]]:
    bottom, height = values.get("bottom_cm"), values.get("height_cm")
    if bottom is not None and height is not None and bottom > height:
        yield "bottom_cm", note("columns.below_column", bottom=bottom, height=height)


BATCH = Column(
    "batch", Text("Fill-soil batch", "填充土批次"), "text", max_length=60, aliases=("批次", "批次编号")
)
FILL = (
    Column("fill_source", Text("Source of the fill soil", "填充土来源"), "text", example="通辽连作玉米田"),
    replace(
        common.PHOTOSYNTHESIS,
        key="fill_photosynthesis",
        name=Text("Photosynthetic type at the source", "来源地植物光合类型"),
        aliases=("填充土光合类型",),
        help=Text("C4 soil for a C3 site, C3 soil for a C4 site.", "C3 草地用 C4 土，C4 草地用 C3 土。"),
        example="C4",
    ),
    Column(
        "fill_years",
        Text("Years under those plants", "种植或生长年限"),
        unit="a",
        limits=Limits(0, 10000),
        other_units={"年": 1},
        help=Text("The standard asks for more than 20 years.", "规范要求大于 20 年。"),
        example=25,
    ),
)
INITIAL_DENSITY = replace(
    common.BULK_DENSITY,
    name=Text("Initial bulk density", "初始容重"),
    aliases=("容重", "bulk density", *common.BULK_DENSITY.aliases),
)
INITIAL_SOC = replace(
    common.SOC_PERCENT,
    key="initial_soc_percent",
    name=Text("Initial organic carbon", "初始有机碳含量"),
    usual=Limits(0.02, 5),  # topsoil thinned with sand
    headers={"initial_soc_g_kg": "g/kg"},
    aliases=("初始有机碳",),
    alternatives=(),
    example=1.1,
)
BATCHES = Sheet(
    "batches",
    Text("Fill-soil batches", "填充土批次"),
    (
        replace(BATCH, key="code", required=True, aliases=("batch", *BATCH.aliases), example="C4-2024"),
        *FILL,
        Column("prepared", Text("Prepared on", "制备日期"), "date"),
        INITIAL_DENSITY,
        INITIAL_SOC,
        common.REMARKS,
    ),
    identity=("code",),
)

DEPLOYMENT = Column("deployment", Text("Deployment", "布设编号"), "text", max_length=80)
INSTALLED = Column(
    "installed",
    Text("Installed on", "安放日期"),
    "date",
    aliases=(
        "安装日期",
        "布设日期",
        "埋设日期",
        "放置日期",
        "date installed",
        "installation date",
        "install date",
    ),
    example="2024-05-06",
)
RETRIEVED = Column(
    "retrieved",
    Text("Retrieved on", "取样日期"),
    "date",
    aliases=(
        "回收日期",
        "采样日期",
        "取回日期",
        "取出日期",
        "date retrieved",
        "retrieval date",
        "sampling date",
    ),
    example="2025-09-18",
)
PROCEDURE = (
    replace(
        _size("spacing_cm", Text("Spacing between holes", "坑洞间距"), 100000, ("间距", "spacing"), 30),
        help=Text("At least 20 cm.", "不小于 20 cm。"),
    ),
    Column(
        "settling_days",
        Text("Settling time", "静置天数"),
        unit="d",
        limits=Limits(0, 1000),
        other_units={"天": 1},
        help=Text("3–5 days upright after filling.", "填充后竖直静置 3～5 天。"),
        example=4,
    ),
    Column("carbonate_removed", Text("Carbonate removed", "已去除碳酸盐"), "bool"),
    Column("laboratory", Text("Laboratory", "检测单位"), "text", aliases=("实验室",)),
)
DEPLOYMENTS = Sheet(
    "deployments",
    Text("Deployments", "监测柱布设"),
    (
        replace(DEPLOYMENT, key="code"),
        common.SITE,
        BATCH,
        INSTALLED,
        RETRIEVED,
        common.PHOTOSYNTHESIS,
        common.MANAGEMENT,
        *PROCEDURE,
        common.REMARKS,
    ),
    checks=(_retrieved_after_installed,),
)

COLUMN = Column(
    "column",
    Text("Column code", "监测柱编号"),
    "text",
    required=True,
    max_length=30,
    aliases=("柱号", "柱编号", "监测柱", "column id"),
    example="R1",
)
TYPE = Column(
    "type",
    Text("Column type", "监测柱类型"),
    "choice",
    required=True,
    choices=(
        Choice("control", Text("Control", "对照"), ("CK", "对照监测柱")),
        Choice("root", Text("Root input", "根系输入"), ("根系", "roots", "根系输入监测柱")),
        Choice(
            "litter",
            Text("Litter input", "枯落物输入"),
            ("枯落物", "凋落物", "凋落物输入", "枯落物输入监测柱"),
        ),
        Choice(
            "root+litter",
            Text("Root and litter input", "根系和枯落物输入"),
            ("根系和枯落物", "根系+枯落物", "根系+枯落物输入", "root and litter", "根系和枯落物输入监测柱"),
        ),
    ),
    aliases=("类型", "柱类型"),
    vague=("处理", "处理类型", "treatment"),
    example="root",
)
BUILD = (
    _size("height_cm", Text("Height", "高度"), 1000, ("柱高", "监测柱高度"), 30),
    _size("diameter_cm", Text("Diameter", "直径"), 100, ("柱直径", "监测柱直径", "内径", "管径"), 8),
    Column(
        "condition",
        Text("Condition at retrieval", "回收状况"),
        "choice",
        choices=(
            Choice("intact", Text("Intact", "完好")),
            Choice("damaged", Text("Damaged", "破损")),
            Choice("lost", Text("Lost", "丢失")),
        ),
    ),
)
EXCLUDED = common.EXCLUDED
MONITORING_COLUMNS = Sheet(
    "monitoring_columns",
    Text("Monitoring columns", "监测柱"),
    (replace(COLUMN, key="code"), TYPE, *BUILD, EXCLUDED),
)

SAMPLE = Column(
    "sample",
    Text("Sample code", "样品编号"),
    "text",
    max_length=150,
    aliases=("样品号", "sample id", *common.SENT_AS),
    is_code=True,
)
DEPTHS = (replace(common.TOP, required=True), replace(common.BOTTOM, required=True))
_PLANT = Limits(-36, -9)
LABORATORY_VALUES = (
    common.SOC_PERCENT,
    _d13c(
        "d13c_soil",
        Text("Fill δ¹³C", "填充物δ¹³C"),
        Limits(-32, -9),
        ("土壤δ13C", "填充土δ13C", "填充混合物δ13C", "soil δ13C", "soil d13C"),
        -16.83,
    ),
    _d13c("d13c_root", Text("Root δ¹³C", "根系δ¹³C"), _PLANT, ("根δ13C", "root d13C"), -26.66),
    _d13c("d13c_litter", Text("Litter δ¹³C", "枯落物δ¹³C"), _PLANT, ("凋落物δ13C", "litter d13C"), None),
    _d13c(
        "d13c_mixed",
        Text("Root and litter δ¹³C", "根系和枯落物δ¹³C"),
        _PLANT,
        ("混合样δ13C", "mixed δ13C", "mixed d13C"),
        None,
    ),
    _mass(
        "root_mass_g",
        Text("Root dry mass", "根系干重"),
        ("根系量", "根干重", "根重", "根系生物量", "root mass", "root biomass"),
        1.91,
    ),
    _mass(
        "litter_mass_g",
        Text("Litter dry mass", "枯落物干重"),
        ("枯落物量", "枯落物重", "litter biomass", "凋落物干重", "litter mass"),
        None,
    ),
)
SAMPLES = Sheet(
    "samples",
    Text("Laboratory samples", "实验室样品"),
    (replace(SAMPLE, key="code"), *DEPTHS, INITIAL_DENSITY, *LABORATORY_VALUES),
    checks=(common.depth_order,),
)

# One row per depth range of a column, with all that is known of its deployment.
COLUMNS = Sheet(
    "columns",
    Text("Monitoring column measurements", "监测柱测定记录"),
    (
        common.SITE,
        common.PHOTOSYNTHESIS,
        common.MANAGEMENT,
        COLUMN,
        TYPE,
        INSTALLED,
        RETRIEVED,
        *DEPTHS,
        *BUILD,
        INITIAL_DENSITY,
        # Beside columns for the plants a bare δ¹³C is the fill's. In a laboratory's answer it could be any.
        *(replace(c, vague=("δ13C",)) if c.key == "d13c_soil" else c for c in LABORATORY_VALUES),
        DEPLOYMENT,
        SAMPLE,
        BATCH,
        *FILL,
        INITIAL_SOC,
        *PROCEDURE,
        EXCLUDED,
    ),
    identity=("site", "deployment", "installed", "retrieved", "column", "top_cm", "bottom_cm"),
    checks=(common.depth_order, _retrieved_after_installed, _within_column),
    depth_range=("top_cm", "bottom_cm"),
    expected=("d13c_soil", "soc_percent", "bulk_density_g_cm3"),
)

# A laboratory's answer.
LABORATORY = Sheet(
    "laboratory",
    Text("Laboratory results", "监测柱化验结果"),
    (
        replace(
            SAMPLE,
            required=True,
            vague=common.ANY_CODE,
            example="XL-01-240506-R1-0-30",
        ),
        *LABORATORY_VALUES,
        INITIAL_DENSITY,
    ),
    identity=("sample",),
)
