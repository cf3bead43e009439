"""Change factors after QX/T 810 Appendix A: the branch each group took, and each outlier."""

from collections.abc import Sequence

from monitoring.calculations.schemas.factors import FactorInputs, Factors, GroupFactor
from monitoring.sheets.layouts.sink import GROUP
from monitoring.text import Text
from reports.charts import Axis, Chart, Rule, Series
from reports.content import region_words as said
from reports.content.region_words import given
from reports.content.terms import spanning
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Link,
    Paragraph,
    Remark,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, interval_ref, live_ends, live_interval, ref
from reports.render.cells import split_ends
from reports.words import CI95, fill, number, p_cell, term

FACTOR = Text("Change factor", "变化系数")
_RATE = Text("Annual rate of change", "年变化率")
_NUMBER = Text("Record", "记录序号")
_GROUP = Field("group", Text("Group", "分组"))
_BRANCHES = {
    "few": Text("Under 3 records: mean, no interval", "少于 3 条：取均值，无置信区间"),
    "small": Text("3–7 records: Grubbs' test, then mean", "3–7 条：格拉布斯检验后取均值"),
    "normal": Text("8 or more, normal: Grubbs' test, then mean", "8 条及以上且正态：格拉布斯检验后取均值"),
    "not_normal": Text(
        "8 or more, not normal: extreme-value test, then median", "8 条及以上且非正态：I 型极值检验后取中位数"
    ),
    "not_normal_large": Text(
        "Over 50, not normal: median, no test", "超过 50 条且非正态：不作检验，取中位数"
    ),
}
_TESTS = {
    "grubbs": Text("Grubbs", "格拉布斯"),
    "dixon": Text("Dixon", "狄克逊"),
    "irwin": Text("Irwin", "欧文"),
}
_OUTCOMES = {
    "removed": Text("removed", "剔除"),
    "flagged": Text("flagged, kept", "可疑，保留"),
    "limit": Text("kept: no more may be removed", "已达剔除上限，保留"),
}
DEPARTURE = Text(
    "Outliers are flagged at 0.05 and removed at 0.01, at most a tenth of a group (or one). These levels come "
    "from secondary sources and the extreme-value limits from simulation, not from the texts of GB/T 4882, "
    "4883, 6380 and 17560; the Irwin statistic for over 30 records is unconfirmed.",
    "离群值的检出水平为 0.05、剔除水平为 0.01，每组最多剔除十分之一（至少可剔除 1 个）。"
    "这些水平取自二手资料，极值检验的临界值由模拟得到，未与 GB/T 4882、4883、6380、17560 原文核对；"
    "30 条以上所用的欧文统计量尚未确认。",
)


def _name(group: GroupFactor) -> str:
    return f"{group['grassland_type']}·{group['group']}"


def _records(snapshot: Snapshot[FactorInputs], groups: Sequence[GroupFactor]) -> Table:
    rows: list[list[Cell]] = []
    for group, record in [(each, record) for each in groups for record in each["records"]]:
        index = record["row"]
        row = snapshot.inputs.tables["records"][index]
        typed = [given(snapshot, "records", f"soc_{moment}_percent", index) for moment in ("start", "end")]
        years = f"{ref('in.records.end_year', index)}-{ref('in.records.start_year', index)}"
        rows.append(
            [
                index + 1,
                _name(group),
                Link(row["site"], row.get("record")) if row.get("site") else None,
                Formula(years, row["end_year"] - row["start_year"]),
                *(record["soc_percent"] if record["surveyed"] else typed),
                Formula("([end]-[start])/[start]/[years]*100", record["rate_percent_a"]),
                record["kept"],
            ]
        )
    fields = [
        Field("number", _NUMBER),
        _GROUP,
        Field("site", said.SITE),
        Field("years", Text("Years", "年数")),
        Field("start", Text("Carbon at the start", "起始年有机碳"), "%", 3),
        Field("end", Text("Carbon at the end", "终止年有机碳"), "%", 3),
        Field("rate", _RATE, "%/a", 3),
        Field("kept", Text("Used", "采用")),
    ]
    note = Text(
        "surveyed carbon is the points' mean to 30 cm, each weighted by fine-earth mass over its layers.",
        "取自调查的有机碳含量是各样点 0–30 cm 按细土质量加权后的均值。",
    )
    return Table("rates", Text("Records (eq. A.1)", "监测记录（公式 A.1）"), fields, rows, values_note=note)


def _estimates(groups: Sequence[GroupFactor]) -> Table:
    rows: list[list[Cell]] = []
    first = 0
    for group in groups:
        kept = ref("rates.rate", [first + i for i, record in enumerate(group["records"]) if record["kept"]])
        every = ref("rates.rate", range(first, first + len(group["records"])))
        first += len(group["records"])
        if group["estimator"] == "mean":
            centre = f"AVERAGE({kept})"
            ends = live_interval(
                "[rate]", f"TINV(0.05,[n]-1)*STDEV({kept})/SQRT([n])", group["ci95_percent_a"]
            )
        else:  # only the largest values are ever removed, so the lowest n are those kept
            centre, k = f"MEDIAN({kept})", group["order"] or 0
            orders = (k, group["n"] - k + 1)
            ends = live_ends((f"SMALL({every},{order})" for order in orders), group["ci95_percent_a"])
        rate = Formula(centre, group["rate_percent_a"])
        rows.append(
            [_name(group), _BRANCHES[group["branch"]], p_cell(group["normality_p"]), group["n"], rate, ends]
        )
    fields = [
        _GROUP,
        Field("branch", Text("Branch of A.2.2", "A.2.2 的分支")),
        Field("p", Text("Shapiro–Wilk p", "正态性检验 p"), digits=3),
        Field("n", Text("Records used", "采用记录数")),
        Field("rate", _RATE, "%/a", 4),
        Field("ci95", CI95, "%/a", 4, interval=True),
    ]
    note = Text(
        "the tests and the removals are not redone in cells.", "正态性检验和离群值剔除不随单元格重算。"
    )
    return Table("estimates", Text("Rate of each group", "各组的年变化率"), fields, rows, values_note=note)


def factor_table(groups: Sequence[GroupFactor], main: bool) -> Table:
    rows: list[list[Cell]] = []
    for index, group in enumerate(groups):
        rate, ends = ref("estimates.rate", index), interval_ref("estimates.ci95", index)
        limits = (f"ABS(({end}-{rate})/{rate})*100" for end in ends)
        rows.append(
            [
                group["grassland_type"],
                group["group"],
                group["n"],
                Formula(f"1+[settings.period_years]*{rate}/100", group["factor"]),
                live_ends((f"1+[settings.period_years]*{end}/100" for end in ends), group["factor_ci95"]),
                *split_ends(live_ends(limits, group["standard_uncertainty_percent"])),
            ]
        )
    fields = [
        Field("type", said.TYPE),
        Field("group", GROUP.name),
        Field("n", "n"),
        Field("factor", FACTOR, digits=4),
        Field("ci95", CI95, digits=4, interval=True),
        Field("limits_low", Text("Lower uncertainty (eq. A.4)", "不确定性下限（A.4）"), "%", 1),
        Field("limits_high", Text("Upper uncertainty (eq. A.3)", "不确定性上限（A.3）"), "%", 1),
    ]
    return Table("derived", Text("Factors (eq. A.2)", "变化系数（公式 A.2）"), fields, rows, main=main)


def _outliers(groups: Sequence[GroupFactor]) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            _name(g),
            o["row"] + 1,
            o["rate_percent_a"],
            _TESTS[o["test"]],
            o["n"],
            o["statistic"],
            o["limit_05"],
            o["limit_01"],
            _OUTCOMES[o["outcome"]],
        ]
        for g in groups
        for o in g["outliers"]
    ]
    if not rows:
        return [Paragraph(Text("No record was found to be an outlier.", "未检出离群值。"))]
    fields = [
        _GROUP,
        Field("number", _NUMBER),
        Field("rate", _RATE, "%/a", 3),
        Field("test", Text("Test", "检验方法")),
        Field("n", "n"),
        Field("statistic", Text("Statistic", "统计量"), digits=3),
        Field("flag", Text("Limit at 0.05", "临界值 0.05"), digits=3),
        Field("remove", Text("Limit at 0.01", "临界值 0.01"), digits=3),
        Field("outcome", Text("Outcome", "处理")),
    ]
    note = Text("they come from repeated tests.", "它们由逐次检验得到。")
    return [Table("outliers", Text("Outliers", "离群值"), fields, rows, values_note=note)]


def chart(groups: Sequence[GroupFactor]) -> Chart:
    def dots(kept: bool, name: Text) -> Series:
        own = [(_name(g), r["rate_percent_a"]) for g in groups for r in g["records"] if r["kept"] == kept]
        return Series("dots" if kept else "points", [x for x, _ in own], [y for _, y in own], name)

    centres, intervals = [g["rate_percent_a"] for g in groups], [g["ci95_percent_a"] for g in groups]
    series = [
        Series(
            "points", [_name(g) for g in groups], centres, Text("Mean or median", "均值或中位数"), intervals
        ),
        dots(True, Text("Records", "各条记录")),
        dots(False, Text("Removed", "已剔除")),
    ]
    return Chart(
        Text("Annual rates of change, with 95% intervals", "有机碳年变化率及 95%置信区间"),
        Axis(kind="category"),
        Axis(said.with_unit(_RATE, "%/a")),
        [each for each in series if each.x],
        [Rule("y", 0)],
        horizontal=True,
    )


def working(snapshot: Snapshot[FactorInputs], derived: Factors) -> list[Block]:
    """Everything behind `factor_table`. An assessment shows it too."""
    groups = derived["groups"]
    steps = [
        Step(
            _name(group),
            "F = 1 + Y × r",
            f"1 + {derived['period_years']} × {term(group['rate_percent_a'], 4)}%",
            Formula(ref("derived.factor", index), group["factor"]),
            digits=4,
        )
        for index, group in enumerate(groups)
    ]
    title = Text("From rate to factor", "由年变化率得到系数")
    return [Working(title, steps), _estimates(groups), *_outliers(groups), _records(snapshot, groups)]


def exclusions(derived: Factors) -> list[Remark]:
    removed = [note for note in derived["warnings"] if note["code"] == "sink.outlier_removed"]
    return [*derived["left_out"], *removed, *said.left_out_profiles(derived["skipped"])]


def _conclusion(groups: Sequence[GroupFactor]) -> Verdict:
    intervals = [ends for group in groups if (ends := group["factor_ci95"])]
    sentence = Text(
        "Change factors derived: {n}, of which {above} lie clearly above 1 and {below} clearly below.",
        "得到 {n} 个变化系数，其中显著大于 1 的 {above} 个，显著小于 1 的 {below} 个。",
    )
    above, below = sum(low > 1 for low, _ in intervals), sum(high < 1 for _, high in intervals)
    return Verdict(fill(sentence, n=len(groups), above=above, below=below))


def build(snapshot: Snapshot[FactorInputs, Factors], language: str) -> Content:
    output = snapshot.output
    meaning = Text(
        "A factor says how much soil carbon to 30 cm an activity or a degradation grade leaves after {years} "
        "years: 1.10 is 10% more, 0.80 is 20% less. An interval that includes 1 shows no clear effect.",
        "变化系数表示某项管理活动或某个退化等级在 {years} 年后使 0–30 cm 土壤有机碳变为原来的多少倍："
        "1.10 即增加 10%，0.80 即减少 20%。置信区间包含 1 说明效果尚不明确。",
    )
    blocks = [
        said.RESULTS,
        _conclusion(output["groups"]),
        Paragraph(fill(meaning, years=number(output["period_years"]))),
        factor_table(output["groups"], main=True),
        said.warnings(output["warnings"]),
        chart(output["groups"]),
        said.WORKING,
        *working(snapshot, output),
    ]
    rows = [
        snapshot.inputs.tables["records"][r["row"]] for group in output["groups"] for r in group["records"]
    ]
    period = spanning(year for row in rows for year in (row["start_year"], row["end_year"]))
    region = snapshot.inputs.settings.get("region", "")
    return Content(blocks, region, period, exclusions(output), [DEPARTURE])
