"""The annual monitoring report of a programme or region."""

from collections.abc import Iterator, Mapping
from typing import cast

from monitoring.calculations import calculation
from monitoring.calculations.annual_inputs import ACCOUNT, ACTIVITY, ISSUED, METHOD, OMITTED, REASONS, WORK
from monitoring.calculations.excluded_visits import NOTE_CODES
from monitoring.calculations.schemas.annual import AccountRow, Annual, AnnualInputs, AnnualTables
from monitoring.sheets.layouts.annual import PARAGRAPHS
from monitoring.sheets.layouts.projects import CO2E_A
from monitoring.text import Text
from monitoring.wording.annual import METHODS
from monitoring.wording.projects import ESTIMATE
from monitoring.wording.vegetation import INDICATOR_NAMES
from reports.content import annual_results as results
from reports.content import terms
from reports.content.annual_map import site_map
from reports.content.distributions import SITE_COUNT
from reports.content.survey_words import EQUAL_MASS_METHOD, PARALLELS, SITE, sites_named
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
    Notes,
    Paragraph,
    Remark,
    Snapshot,
    Table,
    Verdict,
)
from reports.formulas import Formula, live, ref
from reports.words import between, fill, listed, number

_SUMMARISED_GROUPS = 4  # of each method, in the summary
_TITLES = {column.key: column.name for column in PARAGRAPHS}
_TREATED_AREA = Text("Area of the treated sites", "修复样地面积")


def _own_words(inputs: AnnualInputs, key: str) -> list[Block]:
    text = str(inputs.settings.get(key) or "")
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _own_chapter(inputs: AnnualInputs, key: str, within: bool = False) -> list[Block]:
    paragraphs = _own_words(inputs, key)
    return [Heading(_TITLES[key], 2 if within else 1), *paragraphs] if paragraphs else []


def _quoted(account: AccountRow, key: str, sign: int = 1) -> Formula:
    value = cast(Mapping[str, float], account)[key]
    cell = ref(f"in.account.{key}", 0)
    return Formula(cell, value) if sign > 0 else Formula(f"-{cell}", -value or 0.0)


def _verdict(inputs: AnnualInputs, output: Annual) -> Verdict:
    if not inputs.tables["account"]:
        said = Text(
            "Sites monitored in {year}: {visited} of {sites}",
            "{year} 年在 {sites} 块样地中的 {visited} 块开展了监测",
        )
        text = fill(said, year=output["year"], visited=output["visited"], sites=len(inputs.tables["sites"]))
        return Verdict(text, detail=_why_no_account(inputs))
    account = inputs.tables["account"][0]
    net, sure = account["net_t_co2e_a"], account["low_t_co2e_a"] > 0
    if net < 0:
        said = Text(
            "From {first} to {last} the project lost an estimated {net} t CO₂e a year",
            "{first}—{last} 年，估算项目每年净损失 {net} t CO₂e",
        )
    else:
        said = Text(
            "From {first} to {last} the project achieved an estimated {net} t CO₂e a year",
            "{first}—{last} 年，估算项目每年净碳汇量为 {net} t CO₂e",
        )
    text = fill(said, first=account["from_year"], last=account["to_year"], net=number(abs(net), 0))
    detail = ESTIMATE
    if account["low_t_co2e_a"] <= 0 <= account["high_t_co2e_a"]:
        unsure = Text(
            "The soil gain cannot be told from zero. {estimate}",
            "土壤碳增量的置信区间包含零，尚不能确认有增加。{estimate}",
        )
        detail = fill(unsure, estimate=ESTIMATE)
    return Verdict(text, "bad" if net < 0 else "good" if sure else "neutral", detail)


def _why_no_account(inputs: AnnualInputs) -> Text:
    if inputs.settings["account_elsewhere"]:
        return Text(
            "The project account includes land outside this region and cannot be split, so no total is given.",
            "项目碳汇核算含本地区以外的地块，不能拆分，因此本报告不给出碳汇总量。",
        )
    return Text(
        "No valid project account ends by this year, so no total in tonnes is given.",
        "截至本年度没有有效的项目碳汇核算结果，因此本报告不给出碳汇总量。",
    )


def _figures(tables: AnnualTables, output: Annual) -> Iterator[Figure]:
    for account in tables["account"]:
        yield Figure(ACCOUNT["net_t_co2e_a"].name, _quoted(account, "net_t_co2e_a"), CO2E_A, digits=0)
        ends = (_quoted(account, "low_t_co2e_a"), _quoted(account, "high_t_co2e_a"))
        gain = _quoted(account, "soil_gain_t_co2e_a")
        yield Figure(ACCOUNT["soil_gain_t_co2e_a"].name, gain, CO2E_A, ends, 0)
        yield Figure(Text("Area of the account", "核算面积"), _quoted(account, "area_hm2"), "hm²", digits=1)
    if not tables["account"]:  # beside its tonnes, the sites' area would be taken for the account's
        if output["treated_hm2"] is not None:
            yield Figure(_TREATED_AREA, output["treated_hm2"], "hm²", digits=1)
        yield Figure(Text("Sites monitored in the year", "本年度监测样地数"), output["visited"], digits=0)


def _summary(inputs: AnnualInputs, output: Annual, language: str) -> Iterator[Block]:
    work = Text(
        "In {year}, work was approved at {visited} of {sites} sites, with {profiles} soil profiles and "
        "{quadrats} quadrats.",
        "{year} 年，{sites} 块样地中有 {visited} 块取得已批准的监测数据，其中土壤剖面 {profiles} 个、植被样方 {quadrats} 个。",
    )
    sites, findings = len(inputs.tables["sites"]), inputs.tables["findings"]
    yield Paragraph(fill(work, year=output["year"], visited=output["visited"], sites=sites, **output["work"]))
    for method in ("restoration", "vegetation"):
        groups, names = results.groups_of(method, inputs, output), results.verdict_names(method)
        parts = []
        for group in sorted(groups, key=lambda each: -len(each["rows"]))[:_SUMMARISED_GROUPS]:
            first = findings[group["rows"][0]]
            measure = INDICATOR_NAMES[first["quantity"]] if first["quantity"] else results.depth(first)
            counts = (
                fill(Text("{name}: {n}", "{name} {n} 块"), name=name, n=group["verdicts"][key])
                for key, name in names.items()
                if group["verdicts"][key]
            )
            what = listed(filter(None, (group["activity"], measure, results.period(first))), language)
            parts.append(fill(Text("{a} — {b}. ", "{a}，{b}。"), a=what, b=listed(counts, language)))
        if len(groups) > _SUMMARISED_GROUPS:
            parts.append(Text("The results below give the rest.", "其余见“监测结果”一章。"))
        if parts:
            said = "".join(part.pick(language) for part in parts).strip()
            yield Paragraph(fill(Text("{name}. {said}", "{name}：{said}"), name=METHODS[method], said=said))


def _design(tables: AnnualTables, output: Annual) -> Iterator[Block]:
    said = Text(
        "Approved sites, as registered when the report was compiled: {sites} ({treated} treated, "
        "{reference} reference, {other} other).",
        "按编制时的登记情况，报告范围内共有已批准样地 {sites} 块，其中修复样地 {treated} 块、对照样地 {reference} 块、"
        "其他样地 {other} 块。",
    )
    yield Paragraph(fill(said, sites=len(tables["sites"]), **output["roles"]))
    if output["activities"]:
        rows: list[list[Cell]] = [
            [each["activity"], len(each["rows"]), each["area_hm2"]] for each in output["activities"]
        ]
        area = live(f"SUM({ref('land.area', range(len(rows)))})", output["treated_hm2"])
        fields = [
            Field("activity", ACTIVITY.name),
            Field("sites", SITE_COUNT, digits=0),
            Field("area", terms.AREA, "hm²", 1),
        ]
        rows.append([terms.TOTAL, output["roles"]["treated"], area])
        yield Table("land", Text("Treated sites by activity", "各措施的修复样地"), fields, rows, total=True)
    yield site_map(tables)


def _methods(inputs: AnnualInputs) -> Iterator[Block]:
    kinds = [*results.methods_used(inputs), *("project" for _ in inputs.tables["account"])]
    if kinds:
        fields = [Field("method", METHOD.name, width=1), Field("basis", Text("Basis", "依据"), width=2.5)]
        rows = [[METHODS[kind], calculation(kind).clause] for kind in kinds]
        yield Table("methods", Text("Methods and their basis", "监测方法及依据"), fields, rows)
    yield Paragraph(
        Text(
            "Changes are the latest that end by the report's year; other figures are of that year. Figures of "
            "different methods, depths or periods measure different things, and are never added or averaged.",
            "变化量取截至报告年度的最新结果，其余数值为本年度结果。不同方法、深度或时段的数值含义不同，不相加，也不取平均。",
        )
    )


def _work(output: Annual) -> Table:
    counts = cast(Mapping[str, int], output["work"])
    rows: list[list[Cell]] = [
        [column.name, Formula(f"SUM([in.sites.{column.key}])", counts[column.key])] for column in WORK
    ]
    fields = [Field("item", Text("Item", "项目")), Field("count", Text("Number", "数量"), digits=0)]
    note = Text("Excluded profiles and quadrats are not counted.", "不含已剔除的剖面和样方。")
    return Table("work", Text("The year's work", "本年度工作量"), fields, rows, note)


def _account(inputs: AnnualInputs) -> Iterator[Block]:
    if not inputs.tables["account"]:
        yield Paragraph(_why_no_account(inputs))
        return
    account = inputs.tables["account"][0]
    period = Link(between(account["from_year"], account["to_year"]), account.get("record"))
    totals = [ACCOUNT[key] for key in ("area_hm2", "depth_cm", "net_t_co2e", "cumulative_t_co2e")]
    facts = [
        Fact(c.name, _quoted(account, c.key), c.unit, 0) for c in totals if account.get(c.key) is not None
    ]
    yield Facts([Fact(Text("Period", "核算期"), period), *facts])
    signs = {"soil_gain": 1, "deduction": -1, "emission_reduction": 1, "leakage": -1, "buffer": -1}
    rows: list[list[Cell]] = [
        [ACCOUNT[f"{key}_t_co2e_a"].name, _quoted(account, f"{key}_t_co2e_a", sign)]
        for key, sign in signs.items()
    ]
    net = Formula(f"SUM({ref('steps.value', range(len(rows)))})", account["net_t_co2e_a"])
    yield Table(
        "steps",
        Text("From soil gain to net figure", "从土壤碳增量到净碳汇量"),
        [Field("step", Text("Step", "项目")), Field("value", Text("Amount", "数量"), CO2E_A, 1)],
        [*rows, [ACCOUNT["net_t_co2e_a"].name, net]],
        note=Text(
            "Means over the period, not the figures of this one year. They are an estimate, not credits.",
            "表中为核算期内的年均值，不是本年度的单年值；属估算值，不是碳信用。",
        ),
        total=True,
    )


def _quality(tables: AnnualTables, output: Annual, language: str) -> Iterator[Block]:
    yield Paragraph(
        Text(
            "Only approved data are used. The authors' own paragraphs are not computed, and are not verified.",
            "本报告只采用已批准的数据。编制人撰写的文字不由计算得出，其内容不在核查范围内。",
        )
    )
    if output["short"]:
        fields = [Field("site", SITE), *(Field(column.key, column.name, digits=0) for column in WORK[:5])]
        short = [tables["sites"][index] for index in output["short"]]
        yield Table("short", Text("Sites short of their plan", "未完成计划的样地"), fields, short)
    if tables["omitted"]:
        fields = [Field(column.key, column.name) for column in OMITTED.columns]
        rows: list[list[Cell]] = [
            [METHODS[row["method"]], row["label"], REASONS[row["reason"]]] for row in tables["omitted"]
        ]
        yield Table("omitted", OMITTED.title, fields, rows)
    if output["cautions"]:
        fields = [
            Field("method", METHOD.name, width=1.6),
            Field("sites", SITE, width=1.6),
            Field("warning", terms.WARNINGS, width=5),
        ]
        rows = [
            [
                Link(METHODS[row["method"]], row.get("record")),
                sites_named(group["sites"], language) or None,
                Text(row["en"], row["zh"]),
            ]
            for group in output["cautions"]
            for row in [tables["cautions"][group["row"]]]
        ]
        note = Text(
            "Where several sites have a warning, the words and numbers are the first one's. The workbook has each.",
            "多块样地有同类注意事项时，表中文字和数字取自第一块样地，各样地的内容见工作簿。",
        )
        yield Table(
            "cautions", Text("Warnings on the quoted results", "所引结果的注意事项"), fields, rows, note
        )


def _annexed(tables: AnnualTables) -> Iterator[Block]:
    quoted = {row.get("record") for row in tables["findings"]} | {
        row.get("record") for row in tables["account"]
    }
    said = Text(
        "Results quoted: {quoted}, of which issued as reports: {issued}. This report's verification package holds "
        "the measurements of every quoted result in sources/, and the annexed reports' packages in inputs/files/.",
        "本报告引用 {quoted} 项结果，其中 {issued} 项已单独签发报告。各项结果的测量值均在本报告核查包的 sources/ 中，"
        "所附报告的核查包在 inputs/files/ 中。",
    )
    yield Paragraph(fill(said, quoted=len(quoted), issued=len(tables["issued"])))
    if tables["issued"]:
        fields = [
            Field(key, ISSUED[key].name) for key in ("number", "method", "label", "issued_on", "fingerprint")
        ]
        rows: list[list[Cell]] = [
            [
                Link(row["number"], row.get("record")),
                METHODS[row["method"]],
                row["label"],
                row["issued_on"],
                f"{row['fingerprint'][:8]} {row['fingerprint'][8:16]}",
                Text("Enclosed", "已附") if row["file"] else Text("Ask the issuer", "另行索取"),
            ]
            for row in tables["issued"]
        ]
        note = Text("The workbook has the whole fingerprints.", "表中为指纹的开头部分，完整指纹见工作簿。")
        yield Table("issued", ISSUED.title, [*fields, Field("file", ISSUED["file"].name)], rows, note)


def _departures(inputs: AnnualInputs) -> Iterator[Remark]:
    used = set(results.methods_used(inputs))
    if used & {"restoration", "soil_change", "soil_stock"}:
        yield PARALLELS
    if used & {"restoration", "soil_change"}:
        yield EQUAL_MASS_METHOD
    yield Text(
        "No standard prescribes this compilation. Each quoted result lists its own departures, and the data of "
        "other years and methods that it left out.",
        "本汇编的格式尚无标准规定。各项结果对标准的具体偏离，以及其他年份和其他方法剔除的数据，见该结果本身。",
    )


def build(snapshot: Snapshot[AnnualInputs, Annual], language: str) -> Content:
    inputs, output, tables = snapshot.inputs, snapshot.output, snapshot.inputs.tables
    blocks: list[Block] = [
        Heading(Text("Summary", "摘要")),
        _verdict(inputs, output),
        Figures(list(_figures(tables, output))),
        Notes([each for each in output["warnings"] if each["code"] not in NOTE_CODES], terms.WARNINGS),
        *_summary(inputs, output, language),
        *_own_chapter(inputs, "introduction"),
        Heading(_TITLES["design"]),
        *_own_words(inputs, "design"),
        *_design(tables, output),
        Heading(Text("Methods", "监测方法")),
        *_methods(inputs),
        Heading(Text("Work done", "工作完成情况")),
        *_own_words(inputs, "work"),
        _work(output),
        Heading(Text("Results", "监测结果")),
        *results.results(inputs, output),
        *_own_chapter(inputs, "discussion", within=True),
        Heading(METHODS["project"]),
        *_account(inputs),
        Heading(Text("Data quality", "数据质量")),
        *_own_words(inputs, "quality"),
        *_quality(tables, output, language),
        *_own_chapter(inputs, "outlook"),
    ]
    return Content(
        blocks,
        inputs.settings["region"] or Text("The whole programme", "整个项目"),
        str(output["year"]),
        departures=list(_departures(inputs)),
        title=fill(Text("Annual monitoring report {year}", "{year} 年度监测报告"), year=output["year"]),
        annexes=[Annex(Text("Reports that this one rests on", "所依据的报告"), list(_annexed(tables)))],
    )
