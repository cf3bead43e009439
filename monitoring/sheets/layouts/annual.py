"""What a supervisor chooses and writes for an annual monitoring report."""

from monitoring.sheets.spec import Column, Limits, Sheet
from monitoring.text import Text


def _paragraph(key: str, name: Text, hint: Text) -> Column:
    return Column(key, name, "text", max_length=6000, help=hint)


YEAR = Column("year", Text("Year", "年度"), "integer", required=True, limits=Limits(1950, 2100))
REGION = Column("region", Text("Region", "地区"), "text")
PARAGRAPHS = (
    _paragraph(
        "introduction",
        Text("Background and purpose", "项目背景与监测目的"),
        Text("Follows the summary.", "列在摘要之后。"),
    ),
    _paragraph(
        "design",
        Text("The area and the design", "监测区与监测设计"),
        Text(
            "Climate, soils, land use, and how the sites were chosen.",
            "气候、土壤、利用方式及样地的选择依据。",
        ),
    ),
    _paragraph(
        "work",
        Text("The year's work", "本年度工作说明"),
        Text("Teams, dates, laboratories and changes of plan.", "人员、时间、检测单位及计划的调整。"),
    ),
    _paragraph(
        "discussion",
        Text("Discussion of the results", "结果分析"),
        Text(
            "Figures that you type here are neither updated nor verified.",
            "此处填写的数字不会自动更新，也不在核查范围内。",
        ),
    ),
    _paragraph(
        "quality",
        Text("Quality control", "质量控制说明"),
        Text("Checks made, and why any work departed from the plan.", "采取的质控措施及偏离计划的原因。"),
    ),
    _paragraph(
        "outlook",
        Text("Conclusions and next year's plan", "结论与下年度计划"),
        Text("Closes the report's own chapters.", "列在数据质量一章之后。"),
    ),
)
REPORT = Sheet("annual", Text("Annual monitoring report", "年度监测报告"), (YEAR, REGION, *PARAGRAPHS))
