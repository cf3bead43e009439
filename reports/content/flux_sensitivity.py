"""What a tower's report says beyond Table 1: the other choices, long gaps, photosynthesis and respiration."""

from collections.abc import Iterator

from monitoring.calculations.schemas.flux import Flux
from monitoring.text import Text
from monitoring.wording.flux import CHOICES
from reports.charts import Axis, Chart, Rule, Series
from reports.document import Block, Cell, Field, Heading, Table
from reports.words import between, fill, number

PERIOD, UNIT = Text("Period", "时段"), "g C/m²"
GPP, RECO = Text("Photosynthesis (GPP)", "总初级生产力 GPP"), Text("Respiration (Reco)", "生态系统呼吸 Reco")


def choices(output: Flux) -> Iterator[Block]:
    year = output["years"][0]
    ranked = sorted(year.get("choices", ()), key=lambda choice: -abs(choice["change_g_c_m2"]))
    gaps = output.get("long_gaps")
    if ranked or gaps:
        yield Heading(Text("What the figure hangs on", "不确定性与处理方案的影响"))
    if ranked:
        names, ends = [CHOICES[choice["choice"]] for choice in ranked], year["ci95_g_c_m2"]
        half = (ends[1] - ends[0]) / 2 if ends else None
        yield Chart(
            Text("Change in the annual rate under each other choice", "改用其他处理方案时年固碳速率的变化"),
            Axis(kind="category"),
            Axis(Text("Change in CSR (g C/m²)", "CSR 的变化 (g C/m²)")),
            [Series("bars", names, [choice["change_g_c_m2"] for choice in ranked])],
            [Rule("y", -half), Rule("y", half)] if half else [],
            horizontal=True,
            note=Text("The lines are the ends of the 95% interval.", "竖线为 95%置信区间的两端。")
            if half
            else "",
        )
        fields = [
            Field("choice", Text("If instead", "若改为")),
            Field("csr", Text("Annual CSR", "年固碳速率"), UNIT, 1),
            Field("change", Text("Difference", "与报告值之差"), UNIT, 1),
        ]
        rows: list[list[Cell]] = [[CHOICES[c["choice"]], c["csr_g_c_m2"], c["change_g_c_m2"]] for c in ranked]
        meaning = Text(
            "Each row changes one choice. They are variants, not the reported rate, and cannot be added.",
            "每行只改变一项，仅供比较，不是报告值，各行不能相加。",
        )
        yield Table("choices", Text("Other choices", "其他处理方案"), fields, rows, meaning)
    if gaps:
        fields = [
            Field("period", PERIOD),
            Field("days", Text("Length", "天数"), "d", 1),
            Field("half", Text("Error (95%), ±", "误差（95%）±"), UNIT, 1),
        ]
        rows = [[between(gap["start"], gap["end"]), gap["days"], gap["half_width_g_c_m2"]] for gap in gaps]
        meaning = Text(
            "A gap ends only at a day with 4 hours of values. Its error is added to the interval in quadrature. "
            "One of over 60 days is not filled.",
            "缺测到有效值满 4 小时的一天才算结束，其误差按平方和计入置信区间；超过 60 天的不作插补。",
        )
        yield Table("long_gaps", Text("Gaps of a week or more", "不短于 7 天的缺测"), fields, rows, meaning)


def gross_fluxes(output: Flux) -> Iterator[Block]:
    periods = [row for row in (*output["months"], *output["years"]) if row.get("gpp_g_c_m2") is not None]
    if not periods:
        return
    yield Heading(Text("Photosynthesis and respiration", "光合与呼吸"))
    days = [day["period"] for day in output["days"]]
    yield Chart(
        Text("Daily photosynthesis and respiration", "逐日光合与呼吸"),
        Axis(kind="date"),
        Axis("g C m⁻² d⁻¹"),
        [
            Series("line", days, [day.get("gpp_g_c_m2") for day in output["days"]], GPP),
            Series("line", days, [day.get("reco_g_c_m2") for day in output["days"]], RECO),
        ],
    )
    fields = [
        Field("period", PERIOD),
        Field("gpp", GPP, UNIT, 1),
        Field("reco", RECO, UNIT, 1),
        Field("csr", "CSR", UNIT, 1),
    ]
    rows: list[list[Cell]] = [
        [r["period"], r["gpp_g_c_m2"], r["reco_g_c_m2"], r["csr_g_c_m2"]] for r in periods
    ]
    method = Text(
        "CSR = GPP − Reco. Respiration is modelled from night fluxes and air temperature (Reichstein et al. 2005), "
        "with E₀ = {e0} K. GPP is not clipped at zero. Neither enters the rate.",
        "CSR = GPP − Reco。呼吸由夜间通量和气温拟合（Reichstein 等，2005），E₀ = {e0} K；GPP 的负值未归零。"
        "二者均不参与固碳速率的计算。",
    )
    title = Text("Photosynthesis and respiration by month", "各月光合与呼吸")
    yield Table("gross", title, fields, rows, fill(method, e0=number(output["e0_k"], 2)))
