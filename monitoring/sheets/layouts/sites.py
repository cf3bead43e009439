"""The list of sites."""

from dataclasses import replace

from monitoring.sheets.layouts import common
from monitoring.sheets.spec import Column, Limits, Sheet
from monitoring.text import Text

SITES = Sheet(
    "sites",
    Text("Sites", "样地"),
    (
        replace(common.SITE, key="code", aliases=("site", "编号", *common.SITE.aliases)),
        Column("name", Text("Site name", "样地名称"), "text", aliases=("名称",), example="锡林河围封样地"),
        Column(
            "region",
            Text("Region", "所在地区"),
            "text",
            aliases=("地区", "行政区", "旗县", "区域"),
            example="锡林浩特市",
        ),
        *common.IN_CHINA,
        Column(
            "elevation_m",
            Text("Elevation", "海拔"),
            unit="m",
            limits=Limits(-500, 8900),
            aliases=("altitude", "海拔高度", "高程"),
            example=1250,
        ),
        replace(
            common.AREA,
            limits=Limits(0, 1e9, low_open=True),
            aliases=("样地面积", "site area", *common.AREA.aliases),
        ),
        common.GRASSLAND_TYPE,
        common.PHOTOSYNTHESIS,
        common.MANAGEMENT,
        Column(
            "activity",
            Text("Restoration activity", "修复措施"),
            "text",
            max_length=100,
            aliases=("管理活动", "草地管理活动", "恢复措施", "治理措施"),
            example="围栏封育",
        ),
        Column(
            "degradation",
            Text("Degradation grade", "退化等级"),
            "text",
            max_length=100,
            aliases=("退化程度",),
            example="轻度",
        ),
        common.ACCURACY,
        common.REMARKS,
    ),
    identity=("code",),
    checks=(common.whole_position,),
)
