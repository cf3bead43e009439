"""The section of a soil stock report on short profiles that were extended by fitted curves."""

from collections.abc import Sequence

from monitoring.calculations.schemas.soil_stock import CurveJson, ExtensionJson, ProfileStock
from monitoring.methods.soil_extension import FORMS
from monitoring.text import Text
from reports.charts import Chart, Rule, Series
from reports.content import survey_words as words
from reports.content.survey_words import MOST_DRAWN, SITE, YEAR, year_name
from reports.document import Block, Cell, Field, Heading, Link, Paragraph, Table
from reports.words import Words, fill, number

DEPARTURE = Text(
    "Jin et al. choose the curve with the largest r and the smallest s. Here both are taken in the original "
    "units, where they agree, and a curve is used only if it stays above 0 and within the profile's highest "
    "carbon (2.0 g/cm³ for bulk density) over the added depth.",
    "金峰等选用 r 最大、s 最小的曲线。本报告在原始量纲下计算二者，使其排序一致；曲线在推算深度内须大于 0 "
    "且不超过剖面最高含量（容重不超过 2.0 g/cm³）方可采用。",
)


def _curve(profile: ProfileStock, extension: ExtensionJson) -> Chart:
    layers = profile["layers"]
    depths, carbon = zip(*extension["curve"], strict=True)
    middles = [(layer["top_cm"] + layer["bottom_cm"]) / 2 for layer in layers]
    return Chart(
        fill(Text("Fitted curve: {name}", "拟合曲线：{name}"), name=words.profile_name(profile)),
        words.DEPTH_AXIS,
        words.CARBON_AXIS,
        [
            Series("points", middles, [layer["soc_g_kg"] for layer in layers], Text("Measured", "实测")),
            Series("dashed", depths, carbon, FORMS[extension["carbon"]["form"]].equation),
        ],
        [Rule("x", extension["from_cm"], Text("extrapolated below", "以下为推算"))],
        horizontal=True,
    )


def _equation(curve: CurveJson | None) -> Words:
    if curve is None:
        return Text("last layer's", "沿用最深一层")
    return f"({curve['form']}) a = {number(curve['a'], 4)}, b = {number(curve['b'], 4)}"


def _row(profile: ProfileStock, extension: ExtensionJson) -> list[Cell]:
    carbon = extension["carbon"]
    return [
        profile["site"],
        year_name(profile["year"]),
        Link(profile["point"], profile["record"]),
        _equation(carbon),
        carbon["r"],
        carbon["s"],
        _equation(extension["density"]),
        extension["share"] * 100,
    ]


def blocks(profiles: Sequence[ProfileStock]) -> list[Block]:
    extended = [(profile, profile["extension"]) for profile in profiles if profile["extension"]]
    rows = [_row(*pair) for pair in extended]
    fields = [
        *(Field("site", SITE), Field("year", YEAR), Field("point", words.POINT)),
        Field("carbon", Text("Carbon curve", "有机碳方程")),
        Field("r", "r", digits=4),
        Field("s", "s", "g/kg", 3),
        Field("density", Text("Bulk-density curve", "容重方程")),
        Field("share", Text("Extrapolated", "推算部分占比"), "%", 1),
    ]
    forms = "; ".join(f"({key}) {form.equation}" for key, form in FORMS.items())
    note = Text(f"{forms}. y is depth in metres.", f"{forms}。y 为深度（m）。")
    fitted = Text("they come from curve fits.", "它们由曲线拟合得到。")
    drawn = (
        extended if len(extended) <= MOST_DRAWN else sorted(extended, key=lambda pair: -pair[1]["share"])[:2]
    )
    chosen = Text(
        "The two profiles with the largest extrapolated share are drawn.",
        "下图为推算部分占比最大的两个剖面。",
    )
    return [
        Heading(Text("Extension of short profiles", "深度不足剖面的推算")),
        Table("extensions", Text("Fitted curves", "拟合方程"), fields, rows, note, fitted),
        *([Paragraph(chosen, small=True)] if len(drawn) < len(extended) else []),
        *(_curve(*pair) for pair in drawn),
    ]
