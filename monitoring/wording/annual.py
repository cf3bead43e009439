"""The annual monitoring report."""

from monitoring.text import Text

METHODS = {
    "restoration": Text("Soil carbon against the reference", "土壤碳修复效应"),
    "vegetation": Text("Vegetation against the reference", "植被恢复效应"),
    "soil_change": Text("Soil rate by stock difference", "库差法土壤固碳速率"),
    "soil_stock": Text("Soil carbon density", "土壤碳密度"),
    "flux": Text("Rate by direct measurement", "直接测量法固碳速率"),
    "column_input": Text("Plant carbon input to soil", "植物向土壤输入有机碳量"),
    "project": Text("Project account", "项目碳汇核算"),
}
MESSAGES = {
    "no_sites": Text(
        "No approved site lies within this report's scope. Approve the sites, or check their region.",
        "报告范围内没有已批准的样地。请先批准样地，或检查样地的所属地区。",
    ),
    "outdated": Text(
        "Results left out because their data have changed or are being corrected: {count}. This report is "
        "incomplete without them.",
        "有 {count} 项结果因数据已变动或正在更正而未列入，本报告因此不完整。",
    ),
    "later": Text(
        "Results left out because they include surveys after {year}: {count}.",
        "有 {count} 项结果含 {year} 年之后的调查，未列入本报告。",
    ),
    "waiting": Text(
        "Profiles and quadrats of the year that are not yet approved, and do not count: {count}.",
        "本年度尚有 {count} 个剖面或样方未批准，未计入。",
    ),
    "short": Text(
        "Sites with fewer approved profiles or quadrats than planned: {count}.",
        "有 {count} 块样地已批准的剖面或样方少于计划数。",
    ),
    "provisional": Text(
        "Figures that rest on an incomplete survey: {count}. They are marked as provisional and kept apart.",
        "有 {count} 个数值依据尚未完成的调查，已标为暂定并单独列出。",
    ),
    "account_cautions": Text(
        "The project account has warnings ({count}). Read them under “Data quality” before quoting it.",
        "项目碳汇核算有 {count} 条注意事项，引用前请阅读“数据质量”一章。",
    ),
    "account_not_issued": Text(
        "The project account has not been issued as a report of its own.", "项目碳汇核算尚未单独签发报告。"
    ),
    "unjudged": Text(
        "Treated sites that have no soil comparison with a reference: {count}.",
        "有 {count} 块修复样地尚无与对照样地的土壤碳比较结果。",
    ),
    "no_area": Text(
        "Treated sites that have no area, and are missing from the total: {count}.",
        "有 {count} 块修复样地未填面积，未计入面积合计。",
    ),
    "carried": Text(
        "Unchanged from the report of {year}: {names}. Check that these words still hold.",
        "以下段落与 {year} 年度报告相同：{names}。请确认其内容仍然适用。",
    ),
    "future": Text(
        "That year has not begun. Choose {year} or earlier.", "该年度尚未开始，请选择 {year} 年或更早的年度。"
    ),
}
