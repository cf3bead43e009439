"""Invented sites."""

from monitoring.core.demo_cast import Demo
from monitoring.sites.models import Site

FIELDS = (
    "code",
    "name",
    "region",
    "latitude",
    "longitude",
    "elevation_m",
    "area_hm2",
    "grassland_type",
    "photosynthesis",
    "management",
    "activity",
    "degradation",
)
SITES = (
    (
        "XL-01",
        "轻牧样地",
        "锡林浩特市",
        43.55,
        116.67,
        1250,
        120,
        "温性草原",
        "C3",
        "轻度放牧",
        "轮牧",
        "轻度",
    ),
    ("XL-02", "重牧样地", "锡林浩特市", 43.57, 116.71, 1238, 150, "温性草原", "C3", "重度放牧", "", "重度"),
    (
        "XL-03",
        "围封样地",
        "锡林浩特市",
        43.60,
        116.62,
        1265,
        80,
        "温性草原",
        "C3",
        "禁牧",
        "围栏封育",
        "中度",
    ),
    (
        "XL-04",
        "中牧样地",
        "锡林浩特市",
        43.51,
        116.78,
        1224,
        200,
        "温性草原",
        "C3",
        "中度放牧",
        "休牧",
        "中度",
    ),
    ("007", "青贮玉米地", "多伦县", 42.19, 116.47, 1260, 35, "人工草地", "C4", "玉米", "", ""),
)


def build(demo: Demo) -> None:
    for row in SITES:
        demo.approve(demo.create(Site(**dict(zip(FIELDS, row, strict=True)), remarks="虚构的演示数据")))
