"""A region's area-weighted rate, from each site's share to the interval."""

from collections.abc import Sequence

from monitoring.calculations.schemas.common import Interval
from monitoring.calculations.schemas.weighted_rate import (
    WeightedMean,
    WeightedRate,
    WeightedRateInputs,
    WeightedSiteRow,
)
from monitoring.text import Text
from reports.charts import Chart
from reports.content import distributions
from reports.content import region_words as said
from reports.content.region_words import RATE_UNIT, given, summed
from reports.document import (
    Block,
    Content,
    Field,
    Figure,
    Figures,
    Link,
    Paragraph,
    Snapshot,
    Step,
    Table,
    Working,
)
from reports.formulas import Formula, live, live_interval, ref
from reports.words import CI95, Words, number, term

_REGIONAL = Text("Regional rate", "区域固碳速率")
_REPRESENTED = Text("Represented area", "代表面积")
_SHARE = Text("Share of the grassland represented", "样地代表的草地比例")
_SHOWN_TERMS = 4
_INTERVAL = Text(
    "The standard gives no interval. Two are calculated and the wider is reported: one from how much the "
    "sites differ (s is their standard deviation, w their weights), one from each site's own margin m. "
    "Both assume that the sites were not picked for their results.",
    "规程未规定置信区间。本报告计算两种并取较宽者：一种依据样地之间的差异（s 为标准差，w 为权重），"
    "另一种依据各样地自身的误差幅度 m。两者都假定样地不是按结果好坏挑选的。",
)


def _intervals(mean: WeightedMean) -> dict[str, Interval]:
    return {
        "between_sites": mean["between_sites_ci95_t_c_ha_a"] or [],
        "measurement": mean["measurement_ci95_t_c_ha_a"] or [],
    }


def _margins(mean: WeightedMean) -> dict[str, str]:
    """Half of each interval that is known."""
    rows, n = mean["rows"], mean["n"]
    area, rate = (ref(f"sites.{key}", rows) for key in ("area", "rate"))
    halves = {
        "between_sites": f"TINV(0.05,{n - 1})*STDEV({rate})*SQRT(SUMSQ({area}))/SUM({area})",
        "measurement": f"SQRT({summed('margins.square', rows)})/SUM({area})",
    }
    return {key: half for key, half in halves.items() if _intervals(mean)[key]}


def _wider(mean: WeightedMean) -> str:
    return f"MAX({','.join(_margins(mean).values())})"


def _source(row: WeightedSiteRow) -> Words | None:
    """A verifier follows a rate back only if its row names a result, so no other may be called approved."""
    borrowed = (row.get("record") or "").startswith("result:")
    return row.get("source") or (Text("approved result", "已批准结果") if borrowed else None)


def _sites(snapshot: Snapshot[WeightedRateInputs, WeightedRate]) -> list[Table]:
    rows, weights = snapshot.inputs.tables["sites"], snapshot.output["weights"]
    sites = Table(
        "sites",
        Text("Sites", "各样地的速率与权重"),
        [
            Field("site", said.SITE),
            Field("type", said.TYPE),
            Field("period", Text("Period", "时段")),
            Field("area", _REPRESENTED, "hm²", 1),
            Field("weight", Text("Weight", "权重"), digits=4),
            Field("rate", said.RATE, RATE_UNIT, 3),
            Field("margin", Text("95% margin", "95%误差幅度"), RATE_UNIT, 3),
            Field("total", Text("Rate × area", "速率 × 面积"), "t C/a", 1),
            Field("source", said.SOURCE),
        ],
        [
            [
                Link(row["site"], row.get("record")),
                row.get("grassland_type"),
                said.period(row) or None,
                given(snapshot, "sites", "area_hm2", i),
                Formula("[area]/SUM([in.sites.area_hm2])", weights[i]),
                Link(given(snapshot, "sites", "rate_t_c_ha_a", i), row.get("record")),
                given(snapshot, "sites", "margin_t_c_ha_a", i),
                Formula("[rate]*[area]", row["rate_t_c_ha_a"] * row["area_hm2"]),
                _source(row),
            ]
            for i, row in enumerate(rows)
        ],
    )
    squares = [
        [row["site"], live(f"({ref('sites.area', i)}*{ref('sites.margin', i)})^2", square)]
        for i, row in enumerate(rows)
        for margin in [row.get("margin_t_c_ha_a")]
        for square in [None if margin is None else (row["area_hm2"] * margin) ** 2]
    ]
    fields = [Field("site", said.SITE), Field("square", "(A × m)²")]
    return [sites, Table("margins", Text("Measurement errors", "测量误差"), fields, squares, show="workbook")]


def _types(output: WeightedRate) -> Table:
    named = [(mean["grassland_type"] or Text("not stated", "未注明"), mean) for mean in output["types"]]
    return Table(
        "types",
        Text("Rate by grassland type", "各草地类型的固碳速率"),
        [
            Field("type", said.TYPE),
            Field("n", Text("Sites", "样地数")),
            Field("area", _REPRESENTED, "hm²", 1),
            Field("grassland", Text("Grassland in the region", "区域草地面积"), "hm²", 1),
            Field("rate", said.RATE, RATE_UNIT, 3),
            Field("ci95", CI95, RATE_UNIT, 3, interval=True),
        ],
        [
            [
                name,
                mean["n"],
                Formula(summed("sites.area", mean["rows"]), mean["area_hm2"]),
                mean["grassland_hm2"],
                Formula(f"{summed('sites.total', mean['rows'])}/[area]", mean["rate_t_c_ha_a"]),
                live_interval("[rate]", _wider(mean), mean["ci95_t_c_ha_a"]),
            ]
            for name, mean in (*named, (said.TOTAL, output))
        ],
        main=True,
        total=True,
    )


def _working(output: WeightedRate, rows: Sequence[WeightedSiteRow]) -> Working:
    terms = [f"{term(row['rate_t_c_ha_a'], 3)} × {number(row['area_hm2'])}" for row in rows[:_SHOWN_TERMS]]
    filled = (
        f"({' + '.join([*terms, '…'] if len(rows) > _SHOWN_TERMS else terms)}) / {number(output['area_hm2'])}"
    )
    rate = Formula("SUM([sites.total])/SUM([sites.area])", output["rate_t_c_ha_a"])
    steps = [Step(_REGIONAL, "CSR = Σ(csr_{i} × A_{i}) / ΣA_{i}", filled, rate, RATE_UNIT, 3, "rate")]
    ways = {
        "between_sites": (
            Text("Margin between sites", "样地间差异的误差幅度"),
            "t_{0.975, n−1} × s × √Σw^{2}",
        ),
        "measurement": (Text("Margin of measurement", "测量的误差幅度"), "√Σ(w × m)^{2}"),
    }
    for key, half in _margins(output).items():
        margin = _intervals(output)[key][1] - output["rate_t_c_ha_a"]
        steps.append(Step(*ways[key], "", Formula(half, margin), RATE_UNIT, 3))
    return Working(Text("Equation 2", "式（2）"), steps)


def _chart(output: WeightedRate, rows: Sequence[WeightedSiteRow]) -> Chart:
    rates = [row["rate_t_c_ha_a"] for row in rows]
    margins = [row.get("margin_t_c_ha_a") for row in rows]
    whiskers = [None if m is None else (rate - m, rate + m) for rate, m in zip(rates, margins, strict=True)]
    title, names = (
        Text("Site rates and the regional rate", "各样地速率与区域速率"),
        [row["site"] for row in rows],
    )
    quantity = said.with_unit(said.RATE, RATE_UNIT)
    return distributions.by_site(title, names, rates, whiskers, quantity, output["rate_t_c_ha_a"], _REGIONAL)


def build(snapshot: Snapshot[WeightedRateInputs, WeightedRate], language: str) -> Content:
    output, rows, settings = snapshot.output, snapshot.inputs.tables["sites"], snapshot.inputs.settings
    share, total = output["represented_share"], "[named.rate]*SUM([sites.area])"
    figures = [
        Figure(
            _REGIONAL,
            Formula("[named.rate]", output["rate_t_c_ha_a"]),
            RATE_UNIT,
            live_interval("[named.rate]", _wider(output), output["ci95_t_c_ha_a"]),
            3,
            f"n = {output['n']}",
        ),
        Figure(
            said.AS_CO2, Formula("[named.rate]*44/12", output["rate_t_co2_ha_a"]), "t CO₂/hm²/a", digits=3
        ),
        Figure(
            Text("On the represented area", "代表面积上的年固碳量"),
            Formula(total, output["total_t_c_a"]),
            "t C/a",
            live_interval(total, f"{_wider(output)}*SUM([sites.area])", output["total_ci95_t_c_a"]),
            0,
        ),
    ]
    if share is not None:  # else a warning says why it is unknown
        percent = live("100*SUM([sites.area])/SUM([in.grassland_areas.area_hm2])", share and 100 * share)
        figures.append(Figure(_SHARE, percent, "%", (), 1))
    blocks: list[Block] = [
        said.RESULTS,
        said.rate_verdict(output),
        Figures(figures),
        said.warnings(output["warnings"]),
        said.rate_basis(settings, language),
        _chart(output, rows),
        _types(output),
        said.WORKING,
        _working(output, rows),
        Paragraph(_INTERVAL, small=True),
        *_sites(snapshot),
    ]
    added = Text("The 95% interval is an addition to the standard.", "95%置信区间是对规程的补充。")
    return Content(blocks, settings.get("region", ""), said.period(settings), departures=[added])
