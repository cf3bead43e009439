"""What a supervisor plans: rounds, and the reference site of each treated site."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import common, surveys
from monitoring.sheets.layouts.sites import SITES
from monitoring.sheets.spec import Column, Limits, Sheet, Values
from monitoring.text import Text

_MOST_LAYERS = 20

DEPTH = Column(
    "depth_cm",
    Text("Soil depth", "核算深度"),
    unit="cm",
    required=True,
    limits=Limits(1, 1000),
    help=Text(
        "30 cm for QX/T 810, 100 cm for 草地土壤固碳核算技术规程, or any other depth.",
        "QX/T 810 取 30 cm，《草地土壤固碳核算技术规程》取 100 cm，也可填其他深度。",
    ),
)
FROM_YEAR = replace(
    surveys.YEAR,
    key="from_year",
    name=Text("First year", "起始年"),
    aliases=(),
    help=Text("Empty: the earliest with complete profiles.", "留空则取有完整剖面的最早一年。"),
)
TO_YEAR = replace(
    FROM_YEAR,
    key="to_year",
    name=Text("Second year", "结束年"),
    help=Text("Empty: the latest.", "留空则取最近一年。"),
)
TARGET = Column(
    "target_t_c_ha_a",
    Text("Effect worth detecting", "希望检出的效应"),
    unit="t C/hm²/a",
    required=True,
    limits=Limits(0, 100, low_open=True),
    help=Text(
        "The number of points needed is worked out for an effect of this size.",
        "按这一效应大小计算所需样点数。",
    ),
)


def layer_bottoms(text: str) -> list[float]:
    """The depths in `10, 20, 30`; empty if the text is anything else."""
    words = [word for word in re.split(r"[\s,;、]+", unicodedata.normalize("NFKC", text)) if word]
    if len(words) > _MOST_LAYERS or not all(re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", word) for word in words):
        return []
    depths = [float(word) for word in words]
    depths = depths[1:] if depths[:1] == [0] else depths
    return depths if all(top < bottom for top, bottom in pairwise([0, *depths])) else []


def _layers_reach_depth(values: Values) -> Iterator[tuple[str, Note]]:
    if not (bottoms := layer_bottoms(values["layers_cm"])):
        yield "layers_cm", note("surveys.layer_bottoms")
    elif bottoms[-1] < values["depth_cm"]:
        yield "layers_cm", note("surveys.layers_too_shallow", bottom=bottoms[-1], depth=values["depth_cm"])


def year_order(values: Values) -> Iterator[tuple[str, Note]]:
    first, second = values.get("from_year"), values.get("to_year")
    if first is not None and second is not None and first >= second:
        yield "to_year", note("surveys.year_order", first=first, second=second)


def deadline_in_time(values: Values) -> Iterator[tuple[str, Note]]:
    if (deadline := values.get("deadline")) and values.get("year") and deadline.year < values["year"]:
        yield "deadline", note("surveys.deadline_too_early", year=values["year"])


DEADLINE = Column(
    "deadline",
    Text("Deadline", "截止日期"),
    "date",
    help=Text("Sites that are not entered by then are shown as late.", "到期仍未录完的样地会标为逾期。"),
)
ROUNDS = Sheet(
    "rounds",
    Text("Survey rounds", "调查轮次"),
    (
        Column("name", Text("Name", "轮次名称"), "text", required=True, max_length=100),
        surveys.YEAR,
        DEADLINE,
        Column(
            "profiles_per_site",
            Text("Soil profiles at each site", "每块样地的剖面数"),
            "integer",
            limits=Limits(0, 500),
            help=Text("0 for a round of vegetation alone.", "只调查植被时填 0。"),
        ),
        Column(
            "quadrats_per_site",
            Text("Quadrats at each site", "每块样地的样方数"),
            "integer",
            limits=Limits(0, 500),
            help=Text(
                "The standard asks for 5 to 10, along the diagonal.", "规程要求沿对角线布设 5～10 个。"
            ),
        ),
        DEPTH,
        Column(
            "layers_cm",
            Text("Bottoms of the layers", "各土层下限"),
            "text",
            "cm",
            help=Text(
                "Prefilled in each new profile. "
                "One layer below the depth makes the equal-mass rate more exact.",
                "新建剖面时自动填入。在核算深度以下多取一层，等质量法的结果更准确。",
            ),
        ),
        Column(
            "parallels",
            Text("Parallel samples in each layer", "每层平行样数"),
            "integer",
            limits=Limits(1, 10),
            usual=Limits(3),
        ),
        common.REMARKS,
    ),
    checks=(_layers_reach_depth, deadline_in_time),
)
LINKS = Sheet(
    "links",
    Text("Treated and reference sites", "修复样地与对照样地"),
    (
        replace(common.SITE, name=Text("Treated site", "修复样地")),
        replace(common.SITE, key="reference", name=Text("Reference site", "对照样地"), aliases=()),
        SITES["activity"],
        DEPTH,
        FROM_YEAR,
        TO_YEAR,
        TARGET,
        Column("retired", Text("Left out of the outcomes", "不再参加成效评价"), "bool"),
        common.REMARKS,
    ),
    checks=(year_order,),
)
