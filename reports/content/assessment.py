"""A QX/T 810 assessment: verdict, both uncertainties, and the working from densities to the sink."""

from collections.abc import Sequence

from monitoring.calculations.region_inputs import spans_zero
from monitoring.calculations.schemas.assessment import Assessment, AssessmentInputs, Sink
from monitoring.text import Text
from reports.charts import Axis, Chart, Rule, Series
from reports.content import factors
from reports.content import region_words as said
from reports.content.assessment_working import Arithmetic, where
from reports.content.region_words import summed
from reports.content.terms import FROM_DRAWS, down_to
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Heading,
    Paragraph,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, live, live_ends
from reports.words import CI95, between, fill, number

_SINK = Text("Soil carbon sink", "草地土壤碳汇")
_STOCK_IN = Text("Stock in {year}", "{year} 年碳储量")
_LISTED = Text("Listed activities only (not a sink)", "仅计所列管理活动（不是碳汇）")
_CONCLUSIONS = {
    "sink": Text("The unit is a carbon sink", "评估区域草地土壤表现为碳汇"),
    "neutral": Text("The unit is carbon neutral", "评估区域草地土壤表现为碳中性"),
    "source": Text("The unit is a carbon source", "评估区域草地土壤表现为碳源"),
}
_WHY_REMAINDER = Text(
    "Eq. 8 as printed sums only the land under listed activities, which here gives {listed} t C/a. That is "
    "not a sink: every hectare newly put under an activity brings in the whole stock that it already had. "
    "This assessment adds the unmanaged remainder of each type, so that both years cover the same land.",
    "按公式（8）的字面只对所列管理活动的草地求和，得到 {listed} t C/a。这个数不是碳汇："
    "每新增一公顷管理面积，都会把它原有的全部碳储量算作增量。"
    "本评估补入各类草地中未管理的部分，使两个年份覆盖同一片土地。",
)
_TWO_WAYS = Text(
    "“Shared errors” recalculates the sink {draws} times, varying each input within its interval but using "
    "the same draw for both years; read this one. “As the standard” follows eq. A.3–A.4 and 10–11. It takes "
    "the uncertainty of the rate for that of the factor, and treats the two years as independent although "
    "they share every factor, so it is usually far wider.",
    "“共用误差”把各项输入在其置信区间内随机取值、两个年份用同一次取值，重复计算 {draws} 次，建议以此为准。"
    "“按标准”依照公式（A.3）、（A.4）、（10）、（11）计算：它把年变化率的不确定性当作系数的不确定性，"
    "又把共用全部系数的两个年份视为相互独立，因此通常宽得多。",
)
_PARTIAL = Text(
    "Some inputs have no interval (see the warnings). These figures leave them out: the real uncertainty is larger.",
    "部分输入没有置信区间（见注意事项），下列数值未计入它们，实际的不确定性更大。",
)
_NONE_KNOWN = Text(
    "No input has an interval, so the uncertainty is unknown. Give the densities' uncertainties and the factors' limits.",
    "所有输入都没有置信区间，不确定性未知。请填写碳密度的不确定性和变化系数的置信限。",
)
_DEPARTURES = (
    Text(
        "Eq. 8 includes each grassland type's unmanaged remainder, with an activity factor of 1.",
        "公式（8）补入了各类草地未管理的部分，其管理系数取 1。",
    ),
    Text(
        "Every “%” enters as a fraction, and eq. A.3–A.4 as absolute values. The shared-errors interval is an addition.",
        "各公式中的“%”均按小数代入，公式（A.3）、（A.4）取绝对值。“共用误差”区间是对标准的补充。",
    ),
)


def _verdict(output: Assessment) -> Verdict:
    value, ends = output["sink_t_c_a"], output["ci95_t_c_a"]
    if ends is None:
        sure = Text(
            "How sure this is cannot be said, as inputs lack intervals.",
            "因输入缺少置信区间，无法判断其可靠程度。",
        )
    elif ends[0] <= 0 <= ends[1]:
        sure = Text(
            "The interval includes 0, so the direction is not certain.", "置信区间包含 0，增减方向尚不确定。"
        )
    elif (standard := output["uncertainty"]["as_standard"]) and spans_zero(standard["ci95_t_c_a"]):
        sure = Text(
            "The 95% interval does not include 0, though the standard's wider one does (see Uncertainty).",
            "95%置信区间不包含 0，但按标准公式算出的区间较宽，包含 0（见“不确定性”）。",
        )
    else:
        sure = Text("The 95% interval does not include 0.", "95%置信区间不包含 0。")
    detail = Text(
        "From {start} to {end} the soil's carbon changed by {value} t a year. {sure}",
        "{start}—{end} 年，草地土壤有机碳年均变化量为 {value} t C。{sure}",
    )
    clear = ends is not None and ends[0] * ends[1] > 0
    return Verdict(
        _CONCLUSIONS[output["verdict"]],
        "neutral" if not clear else "good" if value > 0 else "bad",
        fill(
            detail,
            start=output["start_year"],
            end=output["year"],
            value=("+" if value > 0 else "") + number(value, 0),
            sure=sure,
        ),
    )


def _by_type(output: Assessment) -> Table:
    rows: list[list[Cell]] = []
    parts: list[tuple[dict[str, str], Sink]] = [
        ({"grassland_type": t["grassland_type"]}, t) for t in output["types"]
    ]
    for own, each in (*parts, ({}, output)):
        first, last = (
            where(output["cells"], year=year, **own) for year in (output["start_year"], output["year"])
        )
        rows.append(
            [
                own.get("grassland_type", said.TOTAL),
                Formula(summed("terms.area", last), each["area_hm2"]),
                Formula(summed("terms.stock", first), each["stock_start_t_c"]),
                Formula(summed("terms.stock", last), each["stock_end_t_c"]),
                Formula("([end]-[start])/[settings.period_years]", each["sink_t_c_a"]),
            ]
        )
    fields = [
        Field("type", said.TYPE),
        Field("area", said.AREA, "hm²", 0),
        Field("start", Text("Stock in the start year", "起始年碳储量"), "t C", 0),
        Field("end", Text("Stock in the assessment year", "评估年碳储量"), "t C", 0),
        Field("sink", _SINK, "t C/a", 1),
    ]
    return Table(
        "by_type", Text("By grassland type", "各类草地的碳储量与碳汇"), fields, rows, main=True, total=True
    )


def _relative(row: list[Cell], ends: Sequence[float] | None, sink: float) -> list[Cell]:
    """With the ends as signed shares of the sink."""
    shares = [100 * (end - sink) / abs(sink) for end in ends] if ends and sink else None
    cells = (f"([ci95_{side}]-[named.sink])/ABS([named.sink])*100" for side in ("low", "high"))
    return [*row[:2], live_ends(cells, shares)]


def _uncertainty(output: Assessment, arithmetic: Arithmetic) -> list[Block]:
    errors = output["uncertainty"]
    heading = Heading(Text("Uncertainty", "不确定性"))
    if not (shared := errors["shared_errors"]):
        return [heading, Paragraph(_NONE_KNOWN)]
    rows: list[list[Cell]] = [[Text("Shared errors", "共用误差"), shared["ci95_t_c_a"]]]
    ends = None
    if standard := errors["as_standard"]:
        halves = [f"SQRT(SUMSQ([spreads.{side}]))/[settings.period_years]" for side in ("low", "high")]
        ends = live_ends((f"[named.sink]-{halves[0]}", f"[named.sink]+{halves[1]}"), standard["ci95_t_c_a"])
    rows.append([Text("As the standard", "按标准"), ends])
    known = (shared["ci95_t_c_a"], standard["ci95_t_c_a"] if standard else None)
    rows = [_relative(*pair, output["sink_t_c_a"]) for pair in zip(rows, known, strict=True)]
    fields = [
        Field("way", Text("Method", "计算方法")),
        Field("ci95", CI95, "t C/a", 0, interval=True),
        Field("percent", Text("Relative to the sink", "相对不确定性"), "%", 1, interval=True),
    ]
    title = Text("Uncertainty of the sink", "碳汇的不确定性")
    return [
        heading,
        Paragraph(fill(_TWO_WAYS, draws=number(shared["draws"]))),
        *([] if errors["complete"] else [Paragraph(_PARTIAL)]),
        Table("uncertainty", title, fields, rows, values_note=FROM_DRAWS),
        *([arithmetic.spreads()] if standard else []),
    ]


def _working(output: Assessment) -> Working:
    cells, period = output["cells"], output["period_years"]
    steps, listed = [], []
    for key, year, stock_t_c in (
        ("start", output["start_year"], output["stock_start_t_c"]),
        ("end", output["year"], output["stock_end_t_c"]),
    ):
        rows = where(cells, year=year)
        stock = Formula(summed("terms.stock", rows), stock_t_c)
        steps.append(Step(fill(_STOCK_IN, year=year), "S = ΣΣ(D_{i,j} × A_{i,j})", "", stock, "t C", 0, key))
        listed.append(summed("terms.stock", (row for row in rows if cells[row]["activity"])))

    def change(start: float, end: float) -> str:
        return f"({number(end, 0)} − {number(start, 0)}) / {period}"

    sink = Formula("([named.end]-[named.start])/[settings.period_years]", output["sink_t_c_a"])
    only = live(f"({listed[1]}-{listed[0]})/[settings.period_years]", output["listed_only_sink_t_c_a"])
    formula = "ΔC = (S_{T} − S_{T0}) / Y"
    steps += [
        Step(
            _SINK,
            formula,
            change(output["stock_start_t_c"], output["stock_end_t_c"]),
            sink,
            "t C/a",
            1,
            "sink",
        ),
        Step(_LISTED, formula, change(*output["listed_only_stocks_t_c"]), only, "t C/a", 1, "listed"),
    ]
    return Working(Text("Equations 8 and 9", "公式（8）、（9）"), steps)


def build(snapshot: Snapshot[AssessmentInputs, Assessment], language: str) -> Content:
    output, arithmetic = snapshot.output, Arithmetic(snapshot)
    derived, types = output["appendix_a"], output["types"]
    depth = down_to(output["depth_cm"])
    figures = [
        Figure(_SINK, Formula("[named.sink]", output["sink_t_c_a"]), "t C/a", output["ci95_t_c_a"], 0, depth),
        Figure(said.AS_CO2, Formula("[named.sink]*44/12", output["sink_t_co2_a"]), "t CO₂/a", digits=0),
    ]
    tables = (
        arithmetic.terms(),
        arithmetic.backgrounds(),
        arithmetic.areas(),
        arithmetic.factors(),
        arithmetic.degradation(),
    )
    blocks: list[Block] = [
        said.RESULTS,
        _verdict(output),
        Figures(figures),
        said.warnings(output["warnings"]),
        Chart(
            Text("Sink by grassland type", "各类草地的土壤碳汇"),
            Axis(kind="category"),
            Axis(said.with_unit(_SINK, "t C/a")),
            [
                Series(
                    "bars", [each["grassland_type"] for each in types], [each["sink_t_c_a"] for each in types]
                )
            ],
            [Rule("y", 0)],
            horizontal=True,
        ),
        _by_type(output),
        *_uncertainty(output, arithmetic),
        said.WORKING,
        _working(output),
        Paragraph(fill(_WHY_REMAINDER, listed=number(output["listed_only_sink_t_c_a"], 0)), small=True),
        *(table for table in tables if table.rows),
    ]
    departures = list(_DEPARTURES)
    if groups := derived["groups"]:
        blocks.append(
            Heading(
                Text(
                    "Factors from monitoring records (the standard's Appendix A)",
                    "由监测记录确定变化系数（标准附录 A）",
                )
            )
        )
        blocks += [
            factors.factor_table(groups, main=False),
            factors.chart(groups),
            *factors.working(snapshot, derived),
        ]
        departures.append(factors.DEPARTURE)
    region = snapshot.inputs.settings.get("region", "")
    return Content(
        blocks, region, between(output["start_year"], output["year"]), factors.exclusions(derived), departures
    )
