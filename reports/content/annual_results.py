"""An annual report's results by activity and by site. Each method has its own tables."""

from collections.abc import Iterator, Sequence

from monitoring.calculations.annual_inputs import ACTIVITY, FINDINGS, VERDICTS
from monitoring.calculations.outcome_sentences import UNITS
from monitoring.calculations.schemas.annual import Annual, AnnualInputs, FindingRow, Group
from monitoring.text import Text
from monitoring.wording.annual import METHODS
from monitoring.wording.columns import TERMS as PATHWAYS
from monitoring.wording.vegetation import AGAINST_REFERENCE, INDICATOR_NAMES
from reports.content import distributions, terms
from reports.content.survey_words import EQUAL_MASS, FIXED_DEPTH, SITE, VERDICT
from reports.document import Block, Cell, Field, Heading, Link, Paragraph, Table
from reports.formulas import Formula, ref
from reports.words import CI95, Words, between, fill, number

DEPTH, PERIOD = Text("Depth", "深度"), Text("Period", "时段")
_MEANINGS = {
    "restoration": Text(
        "The effect is the treated site's soil rate less its reference's, at equal soil mass.",
        "效应为修复样地与对照样地的土壤固碳速率之差，按等质量法计算。",
    ),
    "vegetation": Text(
        "The effect is the treated site's change over the period less its reference's.",
        "效应为修复样地与对照样地在该时段内的变化量之差。",
    ),
    "soil_change": Text(
        "Each site's own change, whatever its cause. The verdict rests on the rate at equal soil mass.",
        "各样地自身的变化，未扣除对照。结论以等质量法为准。",
    ),
    "soil_stock": Text(
        "The mean of the year's profiles, at fixed depth.", "本年度各剖面在固定深度下的均值。"
    ),
    "flux": Text(
        "The year's net uptake of CO₂ by the whole ecosystem; a negative figure is a release.",
        "生态系统全年净吸收的 CO₂（以碳计），负值表示排放。",
    ),
    "column_input": Text(
        "Carbon that entered the columns retrieved this year, over their time in the ground. It is no net gain.",
        "本年度回收的监测柱在埋设期间的碳输入量，不是净固碳量。",
    ),
}
_COLUMNS = {
    "restoration": ("site", "reference", "activity", "depth", "period", "value", "ci", "fixed", "verdict"),
    "vegetation": ("site", "reference", "quantity", "period", "value", "ci", "verdict"),
    "soil_change": ("site", "depth", "period", "value", "ci", "fixed", "verdict"),
    "soil_stock": ("site", "depth", "value", "ci"),
    "flux": ("site", "device", "value", "ci"),
    "column_input": ("site", "device", "quantity", "depth", "period", "value", "ci"),
}
_MEAN_NOTE = Text(
    "A mean takes only sites of one activity, depth and period, and is not weighted by area. Sites that share a "
    "reference are one replicate, and one replicate gives no interval.",
    "均值只在措施、深度和时段均相同的样地之间计算，不按面积加权。共用对照的样地算作一个重复；只有一个重复时无法给出置信区间。",
)


def depth(row: FindingRow) -> str:
    return f"{number(row['top_cm'])}–{number(row['bottom_cm'])} cm"


def period(row: FindingRow) -> Words:
    start, end = row["start"], row["end"]
    span = between(start, end) if "-" in start or start == end else f"{start}–{end}"
    return fill(Text("{span} (provisional)", "{span}（暂定）"), span=span) if row["provisional"] else span


def _quantity(row: FindingRow) -> Words:
    key = row["quantity"] or ""
    if row["method"] != "vegetation":
        return PATHWAYS.get(key, key)
    name, unit = INDICATOR_NAMES[key], UNITS[key].of_difference
    return fill(Text("{name} ({unit})", "{name}（{unit}）"), name=name, unit=unit) if unit.en else name


def verdict_names(method: str) -> dict[str, Text]:
    return VERDICTS if method == "soil_change" else {key: AGAINST_REFERENCE[key] for key in VERDICTS}


def _site_table(method: str, rows: Sequence[tuple[int, FindingRow]], main: bool) -> Table:
    unit = "" if method == "vegetation" else rows[0][1]["unit"]
    digits = 2 if unit == terms.RATE_UNIT or any(row["quantity"] == "shannon" for _, row in rows) else 1
    value = EQUAL_MASS if "fixed" in _COLUMNS[method] else FINDINGS["value"].name
    of_columns = method == "column_input"
    fields = (
        Field("site", SITE),
        Field("reference", FINDINGS["reference"].name),
        Field("activity", ACTIVITY.name),
        Field("device", Text("Deployment", "布设") if of_columns else Text("Station", "通量站")),
        Field("quantity", Text("Pathway", "输入途径") if of_columns else Text("Indicator", "指标")),
        Field("depth", DEPTH),
        Field("period", PERIOD),
        Field("value", value, unit, digits),
        Field("ci", CI95, unit, digits, interval=True),
        Field("fixed", FIXED_DEPTH, unit, digits),
        Field("verdict", VERDICT),
    )
    cells = [
        {
            **row,
            "quantity": _quantity(row),
            "depth": depth(row),
            "period": period(row),
            "value": Link(Formula(ref("in.findings.value", index), row["value"]), row.get("record")),
            "ci": None if row["low"] is None else (row["low"], row["high"]),
            "fixed": row["fixed_depth"],
            "verdict": row["verdict"] and verdict_names(method)[row["verdict"]],
        }
        for index, row in rows
    ]
    return Table(
        f"by_site_{method}",
        fill(Text("{name}, by site", "各样地{name}"), name=METHODS[method]),
        [field for field in fields if field.key in _COLUMNS[method]],
        cells,
        values_note=Text("they are quoted from other results.", "它们引自其他结果。"),
        main=main,
        sheet_name=Text(method, METHODS[method].zh),
    )


def _activity_table(method: str, groups: Sequence[Group], findings: Sequence[FindingRow]) -> Table:
    of_plants, names = method == "vegetation", verdict_names(method)
    fields = [
        Field("activity", ACTIVITY.name),
        Field("measure", Text("Indicator", "指标") if of_plants else DEPTH),
        Field("period", PERIOD),
        Field("sites", distributions.SITE_COUNT, digits=0),
        *(Field(key, name, digits=0) for key, name in names.items()),
    ]
    if method == "restoration":
        fields += [
            Field("mean", Text("Mean effect", "平均效应"), terms.RATE_UNIT, 2),
            Field("ci", CI95, terms.RATE_UNIT, 2, interval=True),
        ]
    rows = []
    for group in groups:
        first, mean = findings[group["rows"][0]], group["mean"]
        row: dict[str, Cell] = {
            "activity": group["activity"] or Text("None stated, or reference", "未注明或对照"),
            "measure": INDICATOR_NAMES[first["quantity"] or ""] if of_plants else depth(first),
            "period": period(first),
            "sites": len(group["rows"]),
            **group["verdicts"],
            "mean": mean["value"] if mean else None,
            "ci": mean["ci95"] if mean else None,
        }
        rows.append(row)
    return Table(
        f"by_activity_{method}",
        fill(Text("{name}, by activity", "各措施{name}"), name=METHODS[method]),
        fields,
        rows,
        note=_MEAN_NOTE if method == "restoration" else "",
        sheet_name=Text(f"{method} by activity", f"各措施{METHODS[method].zh}"),
    )


def _chart(groups: Sequence[Group], findings: Sequence[FindingRow]) -> Iterator[Block]:
    """Of the depth and period that most sites share."""
    alike: dict[tuple[str, Words], list[FindingRow]] = {}
    for row in (findings[index] for group in groups for index in group["rows"]):
        alike.setdefault((depth(row), period(row)), []).append(row)
    (deep, years), rows = max(alike.items(), key=lambda item: len(item[1]))
    if len(rows) > 1:
        title = Text("{name}, {depth}, {years}", "{name}（{depth}，{years}）")
        yield distributions.by_site(
            fill(title, name=METHODS[rows[0]["method"]], depth=deep, years=years),
            [row["site"] for row in rows],
            [row["value"] for row in rows],
            [
                None if row["low"] is None or row["high"] is None else (row["low"], row["high"])
                for row in rows
            ],
            terms.RATE_UNIT,
            mark=0,
        )


def methods_used(inputs: AnnualInputs) -> list[str]:
    used = {row["method"] for row in inputs.tables["findings"]}
    return [method for method in METHODS if method in used]


def groups_of(method: str, inputs: AnnualInputs, output: Annual) -> list[Group]:
    return [
        each for each in output["groups"] if inputs.tables["findings"][each["rows"][0]]["method"] == method
    ]


def results(inputs: AnnualInputs, output: Annual) -> Iterator[Block]:
    findings, used = inputs.tables["findings"], methods_used(inputs)
    if not used:
        yield Paragraph(Text("No site has a result for this year.", "本年度尚无样地结果。"))
    for method in used:
        yield Heading(METHODS[method], 2)
        yield Paragraph(_MEANINGS[method])
        if groups := groups_of(method, inputs, output):
            yield _activity_table(method, groups, findings)
            if method != "vegetation":
                yield from _chart(groups, findings)
        own = [(index, row) for index, row in enumerate(findings) if row["method"] == method]
        yield _site_table(method, own, main=method == used[0])
