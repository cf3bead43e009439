"""What a flux result rests on, besides the logger files: how each is read, excluded periods, settings."""

from monitoring.sheets.layouts.common import LATITUDE, LONGITUDE, RECORD, SITE
from monitoring.sheets.spec import Choice, Column, Limits, Sheet
from monitoring.text import Text

METHOD_VERSION = 2  # see `FluxSettings.method_version`

STAMP = Column(
    "stamp_marks",
    Text("A lone time column marks", "单独的时间列表示"),
    "choice",
    choices=(
        Choice("end", Text("The end of the record", "时段结束")),
        Choice("start", Text("The start of the record", "时段开始")),
        Choice("middle", Text("The middle of the record", "时段中点")),
    ),
)
SHIFT = Column(
    "shift_h",
    Text("Clock correction", "时钟校正"),
    unit="h",
    limits=Limits(-24, 24),
    help=Text(
        "Added to every time in the file: 8 for a logger on UTC at a station on Beijing time.",
        "加到文件中每个时间上。例如采集器使用世界时、站点使用北京时间，填 8。",
    ),
)
DATE_ORDER = Column(
    "date_order",
    Text("Order in dates", "日期顺序"),
    "choice",
    choices=(
        Choice("dmy", Text("Day, month, year", "日/月/年")),
        Choice("mdy", Text("Month, day, year", "月/日/年")),
    ),
)
DECIMAL = Column(
    "decimal",
    Text("Decimal mark", "小数点符号"),
    "choice",
    choices=(Choice(".", Text("Point", "点")), Choice(",", Text("Comma", "逗号"))),
)
DECISION = Column(
    "decision",
    Text("Where values disagree", "数值冲突时"),
    "choice",
    choices=(
        Choice("keep", Text("Keep the earlier value", "保留先前的值")),
        Choice("replace", Text("Use the later value", "采用后来的值")),
        Choice("drop", Text("Use neither, and fill the gap", "都不采用，按缺测插补")),
    ),
)
WITHDRAWN = Column(
    "withdrawn",
    Text("Do not use this file", "停用此文件"),
    "bool",
    help=Text(
        "Its values are taken out of every year. The original is kept.",
        "从各年数据中移除其数值，原始文件仍保留。",
    ),
)
FILE_YEAR = Column(
    "year",
    Text("Year, if the file gives none", "年份（文件中没有时填写）"),
    "integer",
    limits=Limits(1950, 2100),
    help=Text("That of its first record.", "填第一条记录的年份。"),
)
READING = Column("reading", Text("How it was read (JSON)", "读取记录（JSON）"), "text", max_length=10_000_000)
FILES = Sheet(
    "files",
    Text("Data files", "数据文件"),
    (
        Column("file", Text("File", "文件"), "text", required=True, max_length=300),
        Column("unit", Text("Stated unit of the flux", "指定的通量单位"), "text"),
        STAMP,
        SHIFT,
        DATE_ORDER,
        DECIMAL,
        Column("encoding", Text("Encoding", "字符编码"), "text", max_length=30),
        Column("worksheet", Text("Worksheet", "工作表"), "text"),
        Column("columns", Text("Stated columns (JSON)", "指定的列（JSON）"), "text", max_length=20_000),
        Column("units", Text("Stated units (JSON)", "指定的单位（JSON）"), "text", max_length=20_000),
        FILE_YEAR,
        Column("where", Text("Rows to read (JSON)", "要读取的行（JSON）"), "text", max_length=20_000),
        READING,
        DECISION,
        RECORD,
    ),
)

EXCLUSIONS = Sheet(
    "exclusions",
    Text("Excluded periods", "剔除时段"),
    (
        Column("start", Text("From", "开始时间"), "text", required=True),
        Column("end", Text("To", "结束时间"), "text", required=True),
        Column(
            "chamber",
            Text("Chamber", "箱号"),
            "text",
            max_length=40,
            help=Text("Leave empty for all chambers.", "留空表示全部箱体。"),
        ),
        Column("reason", Text("Reason", "剔除原因"), "text", required=True, max_length=500),
        RECORD,
    ),
)

SYSTEM = Column(
    "system",
    Text("Measuring system", "观测系统"),
    "choice",
    required=True,
    choices=(
        Choice("tower", Text("Eddy covariance tower", "涡度相关系统")),
        Choice("transparent", Text("Automatic chambers, transparent", "自动箱式系统（透明箱）")),
        Choice("dark", Text("Automatic chambers, dark", "自动箱式系统（暗箱）")),
    ),
    help=Text(
        "Dark chambers measure respiration, which is never reported as a sequestration rate.",
        "暗箱测得的是呼吸，不作为固碳速率报告。",
    ),
)
UTC_OFFSET = Column(
    "utc_offset_h",
    Text("Time zone, hours east of UTC", "时区（与世界时之差）"),
    unit="h",
    limits=Limits(-12, 14),
    help=Text(
        "The standard time that the records keep. Beijing time is 8.", "记录所用的标准时，北京时间为 8。"
    ),
)
PROCESSING = (
    Column(
        "screen_flags",
        Text("Remove records with a bad quality flag", "剔除质量标志为差的记录"),
        "bool",
        help=Text("EddyPro 2; EasyFlux 7 to 9.", "EddyPro 为 2，EasyFlux 为 7～9。"),
    ),
    Column(
        "limit_umol",
        Text("Remove fluxes beyond ±", "通量合理范围 ±"),
        unit="µmol m⁻² s⁻¹",
        limits=Limits(0, 1000, low_open=True),
        help=Text("Leave empty to keep all.", "超出即剔除；留空则不检查。"),
    ),
    Column(
        "stuck_run",
        Text("Remove runs of identical values from", "连续相同值的剔除个数"),
        "integer",
        limits=Limits(2, 1000),
        help=Text(
            "This many in a row mean a stuck sensor. Leave empty to keep all.",
            "连续达到此个数视为仪器卡滞；留空则不检查。",
        ),
    ),
    Column(
        "spikes",
        Text("Remove spikes", "剔除野点"),
        "bool",
        help=Text(
            "Single values that stand far from their neighbours, or from the same hour on nearby days.",
            "与前后记录或相邻日期同一时刻相差悬殊的单个值。",
        ),
    ),
    Column(
        "ustar",
        Text("u* filter", "摩擦风速（u*）过滤"),
        "choice",
        required=True,
        choices=(
            Choice("auto", Text("Estimate the threshold from the data", "由数据估算阈值")),
            Choice("stated", Text("Use a stated threshold", "使用指定阈值")),
            Choice("none", Text("Do not filter", "不过滤")),
        ),
    ),
    Column(
        "ustar_m_s",
        Text("Stated u* threshold", "指定的 u* 阈值"),
        unit="m/s",
        limits=Limits(0, 2, low_open=True),
    ),
    Column(
        "ustar_rule",
        Text("Records that the u* filter removes", "u* 过滤的范围"),
        "choice",
        choices=(
            Choice("night", Text("Calm nights", "夜间湍流不足的记录")),
            Choice(
                "oneflux",
                Text("Day and night, and the record after (ONEFlux)", "昼夜均过滤，含其后一条（ONEFlux）"),
            ),
        ),
    ),
    Column(
        "bootstrap",
        Text("Bootstrap samples", "自助法抽样次数"),
        "integer",
        required=True,
        limits=Limits(0, 2000),
        help=Text(
            "For the uncertainty of the threshold; 0 for none.", "用于估计阈值的不确定性；0 表示不做。"
        ),
    ),
    Column(
        "refill",
        Text("Refill data that their publisher has filled", "对发布方已插补的数据重新插补"),
        "bool",
        help=Text("Only their measured values are then kept.", "只保留其中的实测值。"),
    ),
    Column("add_storage", Text("Add the storage term", "计入储存项"), "bool"),
)
SETTINGS = Sheet(
    "settings",
    Text("Settings", "处理设置"),
    (
        Column("station", Text("Station", "观测站"), "text", max_length=300),
        SITE,
        Column("year", Text("Year", "年份"), "integer", required=True, limits=Limits(1950, 2100)),
        SYSTEM,
        LATITUDE,
        LONGITUDE,
        UTC_OFFSET,
        *PROCESSING,
        Column(
            "method_version",
            Text("Version of the method", "方法版本"),
            "integer",
            limits=Limits(1, METHOD_VERSION),
        ),
        Column("partition", Text("Split into photosynthesis and respiration", "拆分为光合与呼吸"), "bool"),
        Column("choices", Text("Work out the other choices", "计算其他处理方案"), "bool"),
        Column("height_m", Text("Measuring height", "观测高度"), unit="m"),
        Column("instruments", Text("Instruments", "仪器"), "text", max_length=2000),
        Column("fence", Text("Fence", "围栏"), "text", max_length=1000),
        Column("mowing", Text("Mowing", "刈割安排"), "text", max_length=1000),
        Column("season_first_month", Text("Growing season from month", "生长季起始月"), "integer"),
        Column("season_last_month", Text("Growing season to month", "生长季结束月"), "integer"),
        Column("last_cleaned", Text("Last cleaning before the year", "本年之前的最后一次清洁"), "text"),
        Column("vegetation_surveyed", Text("Vegetation surveyed in the year", "本年度已作植被调查"), "bool"),
        Column("seed", Text("Random seed", "随机数种子"), "integer"),
        Column("previous_record", Text("Last record before the year", "本年之前的最后一条记录"), "text"),
        Column("next_record", Text("First record after the year", "本年之后的第一条记录"), "text"),
        RECORD,
    ),
)
