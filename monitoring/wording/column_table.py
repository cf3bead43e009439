"""The fixed words of the column standard's Table 1, for the page and for every file."""

from collections.abc import Mapping
from typing import Any

from monitoring.formatting import interval
from monitoring.methods.columns.mixing import CONTROL
from monitoring.text import Text
from monitoring.wording import explain
from monitoring.wording.columns import TERMS

HEADERS = (
    Text("Grassland or cropland code", "草地/农地编号"),
    Text("Dominant photosynthetic type", "优势植物光合类型"),
    Text("Soil layer monitored", "监测土层厚度"),
    Text("Grazing or mowing intensity, or crop", "刈牧强度/作物种类"),
    Text("Organic carbon input from plants to soil", "植物向土壤输入有机碳量"),
    Text("Remarks", "备注"),
)
UNIT_NOTE = Text(
    "Amounts are in g·m⁻²: gross input over the period given, not a net carbon sink.",
    "有机碳量单位为 g·m⁻²，是所列监测期内的总输入量，不是净碳汇。",
)
STANDARDS_NOTE = Text(
    "Note: to quantify the input in a particular depth range, take the root and fill samples of that range.",
    "注：对特定深度范围植物向土壤输入有机碳量化，需要取对应深度范围的根系和填充混合物样品。",
)
NOT_ADDITIVE = Text(
    "Each pathway has its own columns, and the joint input already includes roots and litter: do not add "
    "pathways. A whole-column total adds the layers of one pathway.",
    "各输入途径由不同的监测柱测定，共同输入已包含根系和枯落物，不同途径的数值不可相加。“全柱合计”为同一途径各土层之和。",
)
_WHOLE_COLUMN = Text("{}, whole column", "{} 全柱合计")
_PERIOD = Text("{} to {}", "{} 至 {}")
_INTERVAL = Text("95% interval {}", "95%置信区间 {}")
_NO_INTERVAL = Text("95% interval unknown", "95%置信区间未知")


def layer(result: Mapping[str, Any]) -> str:
    return f"{result['top_cm']:g}–{result['bottom_cm']:g} cm"


def layer_and_pathway(result: Mapping[str, Any], language: str | None, whole_column: bool) -> str:
    """The standard's form has no column for the pathway, so it stands with the layer."""
    depths = _WHOLE_COLUMN.pick(language).format(layer(result)) if whole_column else layer(result)
    return f"{TERMS[result['pathway']].pick(language)}\n{depths}"


def names_column(warning: Mapping[str, Any]) -> bool:
    """Whether a stored warning says what became of one column."""
    return warning["code"].removeprefix("columns.") in ("excluded", "lost", "damaged", "incomplete")


def remarks(result: Mapping[str, Any], language: str | None, types: Mapping[str, str] | None = None) -> str:
    """Pathway, period, n, interval and warnings of one row.

    With `types`, each column's type by its code, what became of another pathway's column is not repeated here.
    """
    others = {code for code, kind in (types or {}).items() if kind not in (CONTROL, result["pathway"])}
    warnings = [w for w in result["warnings"] if not (names_column(w) and w["values"]["column"] in others)]
    ends = result["ci95_g_m2"]
    facts = (
        TERMS[result["pathway"]].pick(language),
        _PERIOD.pick(language).format(result["installed"] or "?", result["retrieved"] or "?"),
        f"n = {result['n']}",
        _INTERVAL.pick(language).format(interval(ends, language, 1)) if ends else _NO_INTERVAL.pick(language),
    )
    first = Text("; ", "；").pick(language).join(facts) + Text(".", "。").pick(language)
    return Text(" ", "").pick(language).join([first, *(explain(w, language) for w in warnings)])
