"""A project's account: the net figure, the way to it, the method's conditions and the ledger."""

from collections.abc import Iterator

from monitoring.calculations.project_inputs import EVIDENCE_FILES
from monitoring.calculations.project_steps import GAIN, NET, certainty, waterfall
from monitoring.calculations.schemas.project import Project, ProjectInputs
from monitoring.sheets.layouts import projects as layout
from monitoring.sheets.layouts.projects import CO2E_A
from monitoring.text import Text
from monitoring.wording.projects import CONDITIONS, ESTIMATE, STATUSES
from reports.charts import Axis, Chart, Series
from reports.content import project_working as tables
from reports.content import terms
from reports.content.region_words import RESULTS, WORKING, left_out_profiles, warnings
from reports.document import (
    Annex,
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
    Remark,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, live_interval, ref, t975
from reports.words import between, fill, number, say, term

_GAIN, _SE, _DF = "[named.gain]", "[named.se]", "[named.df]"
_STEP_FORMULAS = {
    "gain": _GAIN,
    "deduction": f"[named.kept]-{_GAIN}",
    "emissions": "[named.emissions]",
    "leakage": "-[named.leakage]",
    "buffer": "-[named.buffer]",
    "net": "[named.net]",
}


def _verdict(output: Project) -> Verdict:
    net = output["net_t_co2e_a"]
    if net < 0:
        said = Text("The project lost an estimated {net} t CO₂e a year", "估算项目每年净损失 {net} t CO₂e")
    else:
        said = Text(
            "The project achieved an estimated {net} t CO₂e a year", "估算项目每年净碳汇量为 {net} t CO₂e"
        )
    detail = fill(Text("{sure} {estimate}", "{sure}{estimate}"), sure=certainty(output), estimate=ESTIMATE)
    text = fill(said, net=number(abs(net), 0))
    return Verdict(
        text, "bad" if net < 0 else "good" if output["ci95_t_co2e_a"][0] > 0 else "neutral", detail
    )


def _figures(output: Project) -> Figures:
    ends = live_interval(_GAIN, f"{t975(_DF)}*{_SE}", output["ci95_t_co2e_a"])
    return Figures(
        [
            Figure(NET, Formula("[named.net]", output["net_t_co2e_a"]), CO2E_A, digits=0),
            Figure(
                Text("Net over the period", "核算期内合计"),
                Formula("[named.net]*[settings.years]", output["net_t_co2e"]),
                "t CO₂e",
                digits=0,
            ),
            Figure(
                Text("Soil gain before deductions", "扣减前的土壤碳增量"),
                Formula(_GAIN, output["soil_gain_t_co2e_a"]),
                CO2E_A,
                ends,
                0,
            ),
        ]
    )


def _waterfall(output: Project) -> list[Block]:
    steps = waterfall(output)
    title = Text("From soil gain to net figure", "从土壤碳增量到净碳汇量")
    series = [
        Series(
            "bars",
            [step.name],
            [step.value],
            colour=2 if step.key == "net" else 0 if step.value >= 0 else 1,
            bases=[step.start],
            intervals=[output["ci95_t_co2e_a"]] if step.key == "gain" else None,
        )
        for step in steps
    ]
    whisker = Text("The whisker is the soil gain's 95% interval.", "误差线为土壤碳增量的 95%置信区间。")
    fields = [
        Field("step", Text("Step", "项目")),
        Field("value", Text("Amount", "数量"), CO2E_A, 1),
        Field("meaning", Text("Meaning", "含义")),
    ]
    rows: list[list[Cell]] = [
        [step.name, Formula(_STEP_FORMULAS[step.key], step.value), step.meaning] for step in steps
    ]
    return [
        Chart(title, Axis(kind="category"), Axis(CO2E_A), series, horizontal=True, note=whisker),
        Table("steps", title, fields, rows, main=True, total=True),
    ]


def _checklist(output: Project, language: str) -> Table:
    fields = [
        Field("condition", Text("Condition", "条件"), width=3),
        Field("status", Text("Status", "结论"), width=1.2),
        Field("why", Text("Why", "说明"), width=5),
    ]
    rows: list[list[Cell]] = [
        [
            CONDITIONS[each["key"]],
            STATUSES[each["status"]],
            " ".join(say(why, language) for why in each["details"]),
        ]
        for each in output["conditions"]
    ]
    return Table("conditions", Text("The method's conditions", "方法学条件核对表"), fields, rows)


def _ledger(output: Project) -> Table:
    rows: list[list[Cell]] = []
    for index, line in enumerate(output["ledger"]):
        if index == len(output["ledger"]) - 1:
            net, buffer, years = "[named.net]", "[named.buffer]", "[settings.years]"
        else:
            net, buffer, last, first = (
                ref(f"in.periods.{key}", index)
                for key in ("net_t_co2e_a", "buffer_t_co2e_a", "to_year", "from_year")
            )
            years = f"({last}-{first})"
        period = terms.spanning((line["from_year"], line["to_year"])) or Text("This period", "本期")
        rows.append(
            [
                Link(period, line["record"]),
                Formula(net, line["net_t_co2e_a"]),
                Formula(f"[rate]*{years}", line["net_t_co2e"]),
                Formula(f"SUM({ref('ledger.net', range(index + 1))})", line["cumulative_t_co2e"]),
                Formula(f"{buffer}*{years}", line["buffer_t_co2e"]),
            ]
        )
    fields = [
        Field("period", Text("Period", "核算期")),
        Field("rate", NET, CO2E_A, 1),
        Field("net", Text("Net in the period", "期内合计"), "t CO₂e", 0),
        Field("cumulative", Text("Net since the start", "累计"), "t CO₂e", 0),
        Field("buffer", Text("Held in the buffer", "期内缓冲量"), "t CO₂e", 0),
    ]
    return Table("ledger", Text("Ledger of periods", "各核算期台账"), fields, rows)


def _basis(inputs: ProjectInputs, output: Project, language: str) -> Facts:
    shown = ("depth_cm", "baseline", "climate", "risk_percent", "risk_source", "leakage_source")
    facts = [Fact(terms.AREA, Formula("SUM([strata.area])", output["area_hm2"]), "hm²", 1)]
    for column in (layout.YEARS, *(layout.ACCOUNT[key] for key in shown), *EVIDENCE_FILES):
        if (value := inputs.settings.get(column.key)) is not None:
            facts.append(Fact(column.name, column.display(value, language), column.unit))
    return Facts(facts)


def _step(key: str, label: Text, equation: str, formula: str, value: float, filled: str = "") -> Step:
    return Step(label, equation, filled, Formula(formula, value), CO2E_A, 1, key)


def _soil_steps(output: Project) -> Working:
    project, baseline = output["soil_project_t_co2e_a"], output["soil_baseline_t_co2e_a"]
    gain, variance = output["soil_gain_t_co2e_a"], "SUM([variance.variance])"
    parts = "SUMPRODUCT([variance.variance]*[variance.variance]/[variance.df])"
    share = f"SQRT({_DF}*(1/BETAINV(2/3,{_DF}/2,0.5)-1))*{_SE}/ABS({_GAIN})"
    steps = [
        _step(
            "project",
            Text("Project's soil", "项目土壤碳变化"),
            "S_{p} = 44/12 / x × Σ A d",
            tables.scenario_total(output, "project"),
            project,
        ),
        _step(
            "baseline",
            Text("Baseline's soil", "基线土壤碳变化"),
            "S_{b} = 44/12 / x × Σ A d",
            tables.scenario_total(output, "baseline"),
            baseline,
        ),
        _step(
            "gain",
            GAIN,
            "ΔS = S_{p} − S_{b}",
            "[named.project]-[named.baseline]",
            gain,
            f"{term(project, 1)} − {term(baseline, 1)}",
        ),
        _step(
            "se", Text("Its standard error", "标准误"), "SE = √Σc", f"SQRT({variance})", output["se_t_co2e_a"]
        ),
        Step(
            Text("Degrees of freedom", "自由度"),
            "df = (Σc)^{2} / Σ(c^{2} / (n − 1))",
            value=Formula(f"IF({variance}=0,MIN([variance.df]),{variance}^2/{parts})", output["df"]),
            digits=2,
            key="df",
        ),
        Step(
            Text("Share deducted", "扣减比例"),
            "U = t_{2/3, df} × SE / |ΔS|",
            value=Formula(
                f"IF({_GAIN}=0,IF({_SE}=0,0,1),IF({_GAIN}>0,MIN(1,{share}),{share}))", output["deduction"]
            ),
            digits=4,
            key="share",
        ),
    ]
    return Working(
        Text(
            "Soil gain and its uncertainty (eq. 46–47, 70–74)", "土壤碳增量及其不确定性（式 46～47、70～74）"
        ),
        steps,
    )


def _net_steps(inputs: ProjectInputs, output: Project) -> Working:
    kept, reduction = output["deducted_gain_t_co2e_a"], output["emission_reduction_t_co2e_a"]
    leakage, buffer = output["leakage_t_co2e_a"], output["buffer_t_co2e_a"]
    factor = f"IF({_GAIN}<0,1+[named.share],1-[named.share])"
    yearly = "/[settings.years]" if any(line["year"] for line in output["emissions"]) else ""
    stock = "[named.project]*[settings.years]"
    if inputs.tables.get("periods"):
        stock += (
            "+SUMPRODUCT([in.periods.soil_project_t_co2e_a]*([in.periods.to_year]-[in.periods.from_year]))"
        )
    steps = [
        _step(
            "kept",
            Text("Gain after the deduction", "扣减后的增量"),
            "W − B = ΔS × (1 + U)" if output["soil_gain_t_co2e_a"] < 0 else "W − B = ΔS × (1 − U)",
            f"{_GAIN}*{factor}",
            kept,
        ),
        Step(
            Text("Project's soil since its start", "项目开始以来的土壤碳变化"),
            "Σ S_{p} x",
            value=Formula(stock, output["stock_change_t_co2e"]),
            unit="t CO₂e",
            digits=0,
            key="stock",
        ),
        _step(
            "removals",
            Text("Of the gain: removals, if that stock rose", "其中：清除量（碳储量增加时才计）"),
            "R = max(0, W) − max(0, B)",
            f"IF([named.stock]>0,(MAX(0,[named.project])-MAX(0,[named.baseline]))*{factor},0)",
            output["removals_t_co2e_a"],
        ),
        _step(
            "avoided",
            Text("Of the gain: avoided loss", "其中：避免的损失"),
            "W − B − R",
            "[named.kept]-[named.removals]",
            output["avoided_loss_t_co2e_a"],
        ),
        _step(
            "emissions",
            Text("Emission reduction", "减排量"),
            "E = E_{b} − E_{p}",
            f"SUM([emissions.reduction]){yearly}" if output["emissions"] else "0",
            reduction,
        ),
        _step(
            "leakage",
            layout.LEAKAGE.name,
            "L",
            "0" if inputs.settings.get("leakage_t_co2e_a") is None else "[settings.leakage_t_co2e_a]",
            leakage,
        ),
        _step(
            "buffer",
            Text("Buffer", "缓冲量"),
            "Bu = r × max(0, W − B)",
            "[settings.risk_percent]/100*MAX(0,[named.kept])",
            buffer,
            f"{number(inputs.settings['risk_percent'])}% × max(0, {number(kept, 1)})",
        ),
        _step(
            "net",
            NET,
            "W − B + E − L − Bu",
            "[named.kept]+[named.emissions]-[named.leakage]-[named.buffer]",
            output["net_t_co2e_a"],
            f"{term(kept, 1)} + {term(reduction, 1)} − {term(leakage, 1)} − {term(buffer, 1)}",
        ),
    ]
    return Working(Text("The net figure (eq. 37–45, 75–79)", "净碳汇量（式 37～45、75～79）"), steps)


def _departures(inputs: ProjectInputs) -> Iterator[Remark]:
    if inputs.settings.get("baseline") == "no_change":
        yield Text(
            "The baseline is assumed not to change, instead of being measured.",
            "基线假定不变，未在对照样地实测。",
        )
    yield Text(
        "The deduction takes at most the whole of a gain. The method sets no such limit.",
        "不确定性扣减以全部增量为限，方法学未设此上限。",
    )
    yield Text(
        "Only soil carbon counts, not plants. The interval covers the soil's sampling error alone.",
        "只计土壤碳，不计植被碳。置信区间只反映土壤的抽样误差。",
    )


def build(snapshot: Snapshot[ProjectInputs, Project], language: str) -> Content:
    inputs, output = snapshot.inputs, snapshot.output
    blocks: list[Block] = [
        RESULTS,
        _verdict(output),
        _figures(output),
        warnings(output["warnings"]),
        *_waterfall(output),
        _ledger(output),
        Heading(Text("Basis and conditions", "核算依据与条件")),
        _basis(inputs, output, language),
        _checklist(output, language),
        WORKING,
        tables.strata_table(output),
        tables.samples_table(output),
        tables.variance_table(output, language),
        _soil_steps(output),
        _net_steps(inputs, output),
    ]
    annexes = [Annex(Text("Soil changes", "土壤碳变化明细"), tables.soil_tables(inputs, output))]
    if output["emissions"]:
        emitted = [tables.emissions_table(inputs, output), *tables.factor_tables(inputs, output, language)]
        annexes.append(Annex(Text("Emissions", "排放明细"), emitted))
    first, last = output["from_year"], output["to_year"]
    return Content(
        blocks,
        fill(Text("The project's {area} hm²", "项目区 {area} hm²"), area=number(output["area_hm2"])),
        between(first, last) if first and last else "",
        left_out_profiles(output["left_out"]),
        list(_departures(inputs)),
        annexes=annexes,
    )
