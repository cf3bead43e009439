"""Plant carbon input of one deployment: each pathway, its working, and the Bayesian cross-check."""

from collections.abc import Sequence

from monitoring.calculations.column_deployments import TABLES
from monitoring.calculations.schemas.columns import (
    ColumnInputInputs,
    ColumnResults,
    DeploymentRow,
    PathwayInput,
    SampleRow,
)
from monitoring.text import Text
from reports.charts import Axis, Chart, Series
from reports.content import column_working as working
from reports.content.column_working import DEPTH, INPUT, PATHWAY, PATHWAYS, UNIT, depth
from reports.content.terms import FROM_DRAWS, WARNINGS, WORKING, with_unit
from reports.document import (
    Block,
    Cell,
    Content,
    Fact,
    Facts,
    Field,
    Figure,
    Figures,
    Heading,
    Link,
    Notes,
    Paragraph,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, ref
from reports.words import CI95, Words, fill, interval, listed, number, say, term

# Notes that say the procedure was not the standard's.
_PROCEDURE = {
    f"columns.{name}"
    for name in (
        "same_photosynthesis",
        "young_fill",
        "height",
        "diameter",
        "spacing",
        "settling",
        "short_season",
    )
}
_NAME = Text("{pathway}, {depth}", "{pathway}（{depth}）")
_CROSS_CHECK = Text(
    "A Bayesian mixing model, which the standard's definitions allow, estimates F again from the scatter of "
    "columns, controls and sources, with a uniform prior on 0–1. It never replaces the linear result. It "
    "cannot go below 0, so it lies higher where the input is small.",
    "规范的术语定义允许使用贝叶斯混合模型。该模型以 0～1 均匀分布为先验，"
    "由监测柱、对照和碳源的重复间变异重新估计 F，"
    "仅供核对，不取代线性模型的结果。其估计值不会小于 0，因此输入量很小时会偏高。",
)


def _name(result: PathwayInput) -> Text:
    return fill(_NAME, pathway=PATHWAYS[result["pathway"]], depth=depth(result))


def _figures(every: Sequence[PathwayInput], headline: Sequence[int]) -> Figures:
    def detail(result: PathwayInput) -> Words:
        if result["input_g_m2_a"] is None:
            return f"n = {result['n']}"
        per_year = number(result["input_g_m2_a"], 1)
        return fill(
            Text("n = {n}; {x} {unit} a year", "n = {n}；折合每年 {x} {unit}"),
            n=result["n"],
            x=per_year,
            unit=UNIT,
        )

    return Figures(
        [
            Figure(
                _name(every[index]),
                working.from_pathways("input", index, every[index]["input_g_m2"]),
                UNIT,
                working.interval_from_pathways(index, every[index]),
                detail=detail(every[index]),
            )
            for index in headline
        ]
    )


def _conclusion(results: Sequence[PathwayInput], language: str) -> Verdict:
    amounts = (
        f"{say(_name(result), language)} {number(result['input_g_m2'], 2)} {UNIT}" for result in results
    )
    return Verdict(
        Text("; ", "；").pick(language).join(amounts) + Text(".", "。").pick(language),
        detail=fill(
            Text("{gross} Pathways are not to be added.", "{gross}不同途径的数值不可相加。"),
            gross=working.GROSS,
        ),
    )


def _chart(results: Sequence[PathwayInput]) -> Chart:
    layers = list(dict.fromkeys(map(depth, results)))
    series = []
    for layer in layers:
        rows = [result for result in results if depth(result) == layer]
        names, intervals = [PATHWAYS[row["pathway"]] for row in rows], [row["ci95_g_m2"] for row in rows]
        series.append(Series("bars", names, [row["input_g_m2"] for row in rows], layer, intervals))
    return Chart(
        Text("Input by pathway, with 95% intervals", "各途径的有机碳输入量及 95%置信区间"),
        Axis(kind="category"),
        Axis(with_unit(INPUT, UNIT)),
        series,
    )


def _results(every: Sequence[PathwayInput], ranges: int) -> Table:
    whole = Text("{depth} (total)", "{depth}（合计）")
    return Table(
        "results",
        Text("Input by pathway and depth", "各途径、各土层的输入量"),
        [
            Field("pathway", PATHWAY),
            Field("depth", DEPTH),
            Field("input", INPUT, UNIT, 2),
            Field("ci95", CI95, UNIT, 2, interval=True),
            Field("n", "n"),
            Field("fraction", Text("Mean F", "平均比例 F"), digits=4),
        ],
        [
            [
                PATHWAYS[result["pathway"]],
                depth(result) if index < ranges else fill(whole, depth=depth(result)),
                Link(working.from_pathways("input", index, result["input_g_m2"]), result["record"]),
                working.interval_from_pathways(index, result),
                working.from_pathways("n", index, result["n"]),
                working.from_pathways("fraction", index, result["fraction"]),
            ]
            for index, result in enumerate(every)
        ],
        main=True,
    )


def _working(result: PathwayInput, index: int, first_row: int, samples: Sequence[SampleRow]) -> Working:
    """The formulas with the numbers of the pathway's first column, then its mean and error."""
    column = result["columns"][0]
    sample, control = samples[column["row"]], term(column["d13c_control"])
    controls = " + ".join(term(c["d13c_soil"]) for c in result["controls"])
    inputs = " + ".join(term(c["input_g_m2"], 2) for c in result["columns"])
    thickness = number(result["bottom_cm"] - result["top_cm"])

    def traced(key: str, value: float) -> Formula:
        return Formula(ref(f"traced.{key}", first_row), value)

    steps = [
        Step(
            Text("Mean of the controls", "对照均值"),
            "δ_{c}",
            f"({controls}) / {len(result['controls'])}",
            traced("control", column["d13c_control"]),
            "‰",
        ),
        Step(
            fill(Text("Fraction in {column}", "{column} 的比例"), column=column["column"]),
            "F = (δ − δ_{c}) / (δ_{s} − δ_{c})",
            f"({number(column['d13c_soil'])} − {control}) / ({number(column['d13c_source'])} − {control})",
            traced("fraction", column["fraction"]),
        ),
        Step(
            fill(Text("Input in {column}", "{column} 的输入量"), column=column["column"]),
            "C = ρ × [C] × F × h × 10000",
            f"{number(sample['bulk_density_g_cm3'])} × {number((sample['soc_percent'] or 0) / 100)} × "
            f"{term(column['fraction'])} × {thickness} × 10000",
            traced("input", column["input_g_m2"]),
            UNIT,
            2,
        ),
        Step(
            Text("Mean of the columns", "各柱均值"),
            "ΣC / n",
            f"({inputs}) / {result['n']}",
            working.from_pathways("input", index, result["input_g_m2"]),
            UNIT,
            2,
        ),
    ]
    if result["se_g_m2"] is not None:
        variances = f"√({number(result['v1'], 2)} + {number(result['v2'], 2)})"
        error = working.from_pathways("se", index, result["se_g_m2"])
        steps += [
            Step(Text("Standard error", "标准误"), "SE = √(v_{1} + v_{2})", variances, error, UNIT, 2),
            Step(
                CI95,
                f"{number(result['input_g_m2'], 2)} ± t_{{0.975, {number(result['df'], 2)}}} × SE",
                Text(*(f"{interval(result['ci95_g_m2'], each)} {UNIT}" for each in Text._fields)),
            ),
        ]
    return Working(_name(result), steps)


def _cross_check(results: Sequence[PathwayInput]) -> Table:
    rows: list[list[Cell]] = []
    for index, result in enumerate(results):
        bayes = result.get("bayes")
        posterior: list[Cell] = (
            [bayes["fraction"], bayes["input_g_m2"], bayes["ci95_g_m2"]] if bayes else [None] * 3
        )
        linear: list[Cell] = [
            working.from_pathways("input", index, result["input_g_m2"]),
            working.interval_from_pathways(index, result),
        ]
        rows.append([_name(result), *linear, *posterior])
    unknown = Text(
        "Unknown: too few replicates, or the data put F almost wholly outside 0–1.",
        "“未知”表示重复数不足，或数据给出的 F 几乎全在 0～1 之外。",
    )
    return Table(
        "cross_check",
        Text("Linear and Bayesian estimates", "线性模型与贝叶斯模型的估计"),
        [
            Field("pathway", PATHWAY),
            Field("linear", Text("Linear", "线性模型"), UNIT, 2),
            Field("linear_ci95", CI95, UNIT, 2, interval=True),
            Field("fraction", Text("Posterior median F", "F 的后验中位数"), digits=4),
            Field("bayes", Text("Bayesian", "贝叶斯模型"), UNIT, 2),
            Field("bayes_ci95", Text("95% credible interval", "95%可信区间"), UNIT, 2, interval=True),
        ],
        rows,
        note="" if all(result.get("bayes") for result in results) else unknown,
        values_note=FROM_DRAWS,
    )


def _warnings(snapshot: Snapshot[ColumnInputInputs, ColumnResults], language: str) -> list[Words]:
    """A warning that several pathways share is said once."""
    holders: dict[str, list[Text]] = {}
    for result in (*snapshot.output["results"], *snapshot.output["totals"]):
        for note in result["warnings"]:
            holders.setdefault(say(note, language), []).append(_name(result))
    return [
        Text("{}: {}", "{}：{}").pick(language).format(listed(names, language), said)
        for said, names in holders.items()
    ]


def _about(deployment: DeploymentRow, language: str) -> Facts:
    keys = ("site", "photosynthesis", "management", "batch", "fill_photosynthesis", "fill_years")
    columns = [column for column in TABLES["deployments"].columns if column.key in keys]
    link = Fact(
        TABLES["deployments"]["deployment"].name, Link(deployment["deployment"], deployment["record"])
    )
    known = [column for column in columns if deployment.get(column.key) is not None]
    return Facts([link, *(Fact(c.name, c.display(deployment.get(c.key), language), c.unit) for c in known)])


def build(snapshot: Snapshot[ColumnInputInputs, ColumnResults], language: str) -> Content:
    (deployment,), samples = snapshot.inputs.tables["deployments"], snapshot.inputs.tables["samples"]
    output = snapshot.output
    results, totals, notes = output["results"], output["totals"], output["warnings"]
    every, totalled = [*results, *totals], {total["pathway"] for total in totals}
    headline = [i for i, result in enumerate(every) if i >= len(results) or result["pathway"] not in totalled]
    general = [note for note in notes if note["code"] not in working.LEFT_OUT]
    blocks: list[Block] = [
        Heading(Text("Results", "监测结果")),
        _conclusion([every[index] for index in headline], language),
        _figures(every, headline),
        Notes([*general, *_warnings(snapshot, language)], WARNINGS),
        _chart(results),
        _results(every, len(results)),
        Heading(Text("The deployment", "布设概况")),
        _about(deployment, language),
        Heading(WORKING),
        Paragraph(
            Text(
                "δ is the δ¹³C of a column's fill, δc the controls' and δs the source's; "
                "ρ is the initial bulk density (g·cm⁻³), [C] the organic carbon at retrieval "
                "as a fraction, and h the thickness (cm). "
                "v₁ is the variance of the mean from the columns, v₂ that from the controls.",
                "δ、δc、δs 分别为监测柱填充物、对照和碳源的δ¹³C；"
                "ρ 为初始容重（g·cm⁻³），[C] 为取样时的有机碳含量（小数），"
                "h 为土层厚度（cm）；v₁、v₂ 分别为均值方差中来自监测柱和对照的分量。",
            ),
            small=True,
        ),
    ]
    first_row = 0
    for index, result in enumerate(results):
        blocks.append(_working(result, index, first_row, samples))
        first_row += len(result["columns"])
    blocks += working.Arithmetic(samples, results, totals).tables("all")
    blocks += [Heading(Text("Cross-check", "贝叶斯模型核对")), Paragraph(_CROSS_CHECK), _cross_check(results)]
    return Content(
        blocks,
        subject=deployment["deployment"],
        period=working.period(results),
        exclusions=[note for note in notes if note["code"] in working.LEFT_OUT],
        departures=[*(note for note in notes if note["code"] in _PROCEDURE), *working.DEPARTURES],
    )
