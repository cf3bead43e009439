"""Plant carbon input by grazing intensity, and each use's difference from the baseline."""

from collections import Counter

from monitoring.calculations.schemas.grazing_comparison import (
    GrazingComparison,
    GrazingInputs,
    UseGroup,
    UseInput,
)
from monitoring.text import Text
from monitoring.wording.surveys import BASES, CONTRASTS, REPLICATES, placed
from reports.charts import Axis, Chart, Series
from reports.content import column_working as columns
from reports.content import survey_words as words
from reports.content.survey_statistics import Live, Statistics
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Heading,
    Link,
    Notes,
    Paragraph,
    Snapshot,
    Table,
    Verdict,
)
from reports.formulas import Formula, ref
from reports.words import CI95, fill, say

UNIT = columns.UNIT
USE = Text("Grazing or mowing intensity, or crop", "刈牧强度/作物种类")
DIFFERENCE = Text("Difference from the baseline", "与基准之差")
_METHOD = Text(
    "No standard covers this comparison. Deployments of a year or more are compared per year, shorter ones apart. "
    "Sites are the replicates of a use, and uses are compared by Welch's interval within one pathway and depth.",
    "本项比较尚无标准规定。埋设满一年的按年均值比较，不足一年的另行比较；以样地为重复，在相同途径和土层内用 Welch 区间比较。",
)


class _Tables:
    def __init__(self) -> None:
        self.statistics = Statistics()
        self.sites: list[list[Cell]] = []
        self.uses: list[list[Cell]] = []

    def treatment(self, name: str, treatment: UseInput) -> Live:
        """The use's estimate: over its sites, or that of its only result."""
        start = len(self.sites)
        for site in treatment["sites"]:
            results = [
                self.statistics.converted(
                    [f"{name} · {site['site']}", columns.INPUT],
                    "pathways",
                    r["row"],
                    r["factor"],
                    r["estimate"],
                )
                for r in site["results"]
            ]
            value = Formula(
                f"AVERAGE({ref('estimates.value', [result.row for result in results])})", site["value"]
            )
            self.sites.append(
                [name, treatment["management"], Link(site["site"], site["results"][-1]["record"]), value]
            )
        if treatment["replicates"] == "columns":
            return results[0]
        cells = ref("sites.input", range(start, len(self.sites)))
        return self.statistics.mean(
            [f"{name} · {treatment['management']}", columns.INPUT], cells, treatment["estimate"]
        )

    def group(self, name: str, group: UseGroup) -> None:
        lives = [self.treatment(name, treatment) for treatment in group["treatments"]]
        for treatment, live in zip(group["treatments"], lives, strict=True):
            row: list[Cell] = [
                name,
                treatment["management"],
                live.estimate["n"],
                REPLICATES[treatment["replicates"]],
                live.value,
                live.ends,
            ]
            if contrast := treatment["contrast"]:
                terms = [("1", live), ("-1", lives[0])]
                gap = self.statistics.combined(
                    [f"{name} · {treatment['management']}", DIFFERENCE], terms, contrast, count=False
                )
                self.uses.append([*row, gap.value, gap.ends, CONTRASTS[contrast["verdict"]]])
            else:
                self.uses.append([*row, "", "", ""])


def _chart(name: str, group: UseGroup) -> Chart:
    uses = [treatment["management"] for treatment in group["treatments"]]
    means = [treatment["estimate"] for treatment in group["treatments"]]
    values, ends = [mean["value"] for mean in means], [mean["ci95"] for mean in means]
    return Chart(
        name,
        Axis(kind="category"),
        Axis(UNIT),
        [Series("bars", uses, values, intervals=ends)],
        horizontal=True,
    )


def _conclusion(output: GrazingComparison) -> Verdict:
    contrasts = (use["contrast"] for group in output["groups"] for use in group["treatments"])
    counts = Counter(contrast["verdict"] for contrast in contrasts if contrast)
    if counts.total() == counts["unknown"]:
        return Verdict(Text("No difference between uses can be judged yet", "尚无法判定各利用方式之间的差异"))
    sentence = Text(
        "Of {n} comparisons with {baseline}, carbon input is higher in {gain} and lower in {loss}.",
        "与{baseline}相比的 {n} 项比较中，碳输入量显著较高的 {gain} 项，显著较低的 {loss} 项。",
    )
    rest = Text(
        "No difference is detectable in {flat}, and {unknown} cannot be judged.",
        "未检出差异的 {flat} 项，无法判定的 {unknown} 项。",
    )
    return Verdict(
        fill(
            sentence, n=counts.total(), baseline=output["baseline"], gain=counts["gain"], loss=counts["loss"]
        ),
        detail=fill(rest, flat=counts["not_detectable"], unknown=counts["unknown"]),
    )


def build(snapshot: Snapshot[GrazingInputs, GrazingComparison], language: str) -> Content:
    output, tables = snapshot.output, _Tables()
    groups = [
        (
            f"{say(columns.PATHWAYS[g['pathway']], language)} {columns.depth(g)} · {say(BASES[g['yearly']], language)}",
            g,
        )
        for g in output["groups"]
    ]
    for name, group in groups:
        tables.group(name, group)
    names = [Field("group", Text("Pathway and depth", "途径与土层")), Field("use", USE)]
    fields = [
        *(*names, Field("n", "n"), Field("replicates", Text("Replicates", "重复单位"))),
        *(Field("input", columns.INPUT, UNIT, 1), Field("input_ci", CI95, UNIT, 1, True)),
        *(
            Field("gap", DIFFERENCE, UNIT, 1),
            Field("gap_ci", CI95, UNIT, 1, True),
            Field("verdict", words.VERDICT),
        ),
    ]
    site_fields = [*names, Field("site", words.SITE), Field("input", columns.INPUT, UNIT, 1)]
    baseline = output["baseline"] or "—"
    arithmetic = columns.Arithmetic(snapshot.inputs.tables["samples"], output["results"], output["totals"])
    blocks: list[Block] = [
        Heading(words.RESULTS),
        _conclusion(output),
        Table(
            "uses",
            Text("Input by use", "各利用方式的输入量"),
            fields,
            tables.uses,
            Text(f"Baseline: {baseline}", f"比较基准：{baseline}"),
            main=True,
        ),
        Paragraph(columns.GROSS, small=True),
        Notes(
            placed(((w, [name]) for name, group in groups for w in group["warnings"]), language),
            words.WARNINGS,
        ),
        *[_chart(name, group) for name, group in groups if len(group["treatments"]) > 1][: words.MOST_DRAWN],
        Heading(words.WORKING),
        Table("sites", Text("Each site", "各样地的输入量"), site_fields, tables.sites),
        *arithmetic.tables("workbook"),
        tables.statistics.table(),
    ]
    sites = {result["site"]: None for result in output["results"]}
    scope = Text(f"Sites: {len(sites)} · baseline: {baseline}", f"{len(sites)} 块样地 · 基准：{baseline}")
    return Content(
        blocks,
        subject=scope,
        period=columns.period(output["results"]),
        exclusions=output["warnings"],
        departures=[_METHOD, *columns.DEPARTURES],
    )
