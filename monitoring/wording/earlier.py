"""Sentences as earlier report layouts printed them. A package is verified by making its reports again.

When a note that reports print is reworded, raise `reports.document.LAYOUT` and keep the old sentence here.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from monitoring.text import Text

# The last layout that printed it → note code → sentence
SENTENCES = {
    1: {
        "columns.soc_apart": Text(
            "Organic carbon of {columns} is over twice, or under half, the fill's {fill:.3g}%. "
            "Check the unit (10 g/kg = 1%).",
            "{columns} 的有机碳高于填充土（{fill:.3g}%）的 2 倍或不足其一半，请核对单位（10 g/kg = 1%）。",
        ),
        "regions.no_region_area": Text(
            "The region has no grassland area, so the share that the sites represent is unknown. Enter it "
            "on the region's page.",
            "该区域未填写草地面积，无法计算样地的代表比例。请在区域页面填写。",
        ),
        "surveys.other_root_depth": Text(
            "The roots of {points} were sampled to another depth than the rest and are left out.",
            "样方 {points} 的根系取样深度与其余样方不同，未计入。",
        ),
        "surveys.share_assumed": Text(
            "The carbon share is assumed to be {share}, not measured, for: {pools:term}.",
            "{pools:term}的含碳率采用假定值 {share}，并非实测。",
        ),
        "surveys.soil_interval": Text(
            "The soil surveys are {years} year(s) apart; the standard asks for 3 to 5.",
            "两次土壤调查相隔 {years} 年，规程要求 3～5 年。",
        ),
        "surveys.two_sites_only": Text(
            "Where each use has one site, the verdict compares those two sites, not the uses as such.",
            "每种利用方式只有一块样地时，结论只是这两块样地之间的比较，不能代表利用方式本身。",
        ),
        "surveys.unapproved": Text(
            "When this was computed, {count} more record(s) of these years were not approved, and are not in it.",
            "计算时，这些年份另有 {count} 条记录尚未批准，未计入。",
        ),
    },
}
_in_force: ContextVar[dict[str, Text] | None] = ContextVar("earlier sentences", default=None)


@contextmanager
def worded_as(layout: int) -> Iterator[None]:
    later_first = sorted((last for last in SENTENCES if last >= layout), reverse=True)
    token = _in_force.set({code: text for last in later_first for code, text in SENTENCES[last].items()})
    try:
        yield
    finally:
        _in_force.reset(token)


def earlier_sentence(code: str) -> Text | None:
    return (_in_force.get() or {}).get(code)
