"""Tower and chamber stations, and their maintenance log."""

from collections.abc import Iterator

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.common import REMARKS
from monitoring.sheets.layouts.flux import SYSTEM, UTC_OFFSET
from monitoring.sheets.spec import Column, Limits, Sheet, Values
from monitoring.text import Text

STATIONS = Sheet(
    "stations",
    Text("Stations", "观测站"),
    (
        Column("code", Text("Station code", "观测站编号"), "text", required=True, max_length=60),
        Column("name", Text("Name", "名称"), "text"),
        Column("site", Text("Site", "样地"), "text", required=True, max_length=60),
        SYSTEM,
        UTC_OFFSET,
        Column("started", Text("In service since", "启用日期"), "date"),
        Column(
            "height_m",
            Text("Measuring height", "观测高度"),
            unit="m",
            limits=Limits(0, 500, low_open=True),
            help=Text("Towers only.", "仅涡度相关系统填写。"),
        ),
        Column(
            "instruments",
            Text("Instruments", "仪器"),
            "text",
            max_length=2000,
            help=Text("Models and serial numbers.", "型号和出厂编号。"),
        ),
        Column(
            "fence",
            Text("Fence", "围栏"),
            "text",
            max_length=1000,
            help=Text(
                "Grazed or mown land needs one of 20 m × 20 m.", "放牧或打草的样地应设 20 m × 20 m 围栏。"
            ),
        ),
        Column(
            "mowing",
            Text("Mowing", "刈割安排"),
            "text",
            max_length=1000,
            help=Text(
                "On grazed or mown land, "
                "keep the plants inside the fence and the collars as tall as outside.",
                "放牧或打草的样地，围栏内和箱体底座中的植被应定期刈割，与围栏外高度一致。",
            ),
        ),
        Column(
            "season_first_month",
            Text("Growing season from month", "生长季起始月"),
            "integer",
            limits=Limits(1, 12),
        ),
        Column(
            "season_last_month",
            Text("Growing season to month", "生长季结束月"),
            "integer",
            limits=Limits(1, 12),
        ),
        REMARKS,
    ),
)

TASKS = (
    Column(
        "cleaned",
        Text("Cleaned", "已清洁"),
        "bool",
        help=Text(
            "Tower: analyser, radiometers, anemometer, rain gauge. Chambers: collars, walls, webs, snow.",
            "涡度相关：红外分析仪、辐射探头、超声风速仪、雨量桶。箱式：底座周边植被、箱体灰尘、蛛网、积雪。",
        ),
    ),
    Column("calibrated", Text("Gas analyser calibrated", "已标定红外分析仪"), "bool"),
    Column("mown", Text("Mown", "已刈割"), "bool"),
    Column(
        "stopped",
        Text("Taken out of service", "停止观测"),
        "bool",
        help=Text("Nothing falls due until the next entry.", "在下一条维护记录之前不再提醒维护。"),
    ),
)


def something_done(values: Values) -> Iterator[tuple[str, Note]]:
    if not values.get("remarks") and not any(values.get(task.key) for task in TASKS):
        yield "remarks", note("flux.nothing_done")


MAINTENANCE = Sheet(
    "maintenance",
    Text("Maintenance log", "维护记录"),
    (
        Column("station", Text("Station", "观测站"), "text", required=True, max_length=60),
        Column("date", Text("Date", "维护日期"), "date", required=True),
        *TASKS,
        Column("technician", Text("Done by", "维护人"), "text"),
        REMARKS,
    ),
    checks=(something_done,),
)
