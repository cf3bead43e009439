"""Soil and ecosystem carbon density of sites by year, each profile's working, and any extension."""

from collections import defaultdict
from collections.abc import Sequence

from monitoring.calculations.schemas.soil_stock import ProfileStock, SiteStock, SoilStock, SoilStockInputs
from monitoring.calculations.schemas.surveys import YearDensity
from monitoring.methods.ecosystem import PLANT_POOLS, POOLS
from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from reports.charts import Axis, Chart, Rule, Series
from reports.content import distributions, sampling, soil_extension
from reports.content import survey_words as words
from reports.content.survey_statistics import Live, Statistics
from reports.content.survey_words import DENSITY, MOST_DRAWN, SITE, YEAR, down_to, year_name
from reports.content.survey_working import Show, Working
from reports.content.terms import AREA, REMARKS, TOTAL, spanning, stated, with_unit
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Heading,
    Link,
    Notes,
    Snapshot,
    Step,
    Table,
    Verdict,
)
from reports.document import Working as Steps
from reports.formulas import Formula, ref
from reports.words import CI95, Words, fill, listed, number

SOIL = Text("Soil carbon density", "土壤有机碳密度")
POOL = Text("Soil carbon pool (SCOP)", "土壤有机碳库（SCOP）")
ECOSYSTEM = Text("Ecosystem carbon density", "生态系统碳密度")
ESTIMATE = Text("estimate: partly extrapolated", "估算值：含推算部分")
_PROFILE_FIELDS = (
    Field("measured", Text("Measured", "实测部分"), DENSITY, 2),
    Field("added", Text("Extrapolated", "推算部分"), DENSITY, 2),
    Field("stock", SOIL, DENSITY, 2),
    Field("remark", REMARKS),
)


def _estimates(
    snapshot: Snapshot[SoilStockInputs, SoilStock], working: Working, statistics: Statistics
) -> list[dict[str, Live]]:
    """For each site and year: its pools, "ecosystem" and, with an area, "pool"."""
    rows: dict[tuple[str, int | None, str], list[int]] = defaultdict(list)
    for profile in snapshot.output["profiles"]:
        row, extension = working.add_profile(profile, "[settings.depth_cm]"), profile["extension"]
        bedrock = "" if profile["reaches_depth"] else Text("ends on bedrock", "到达基岩")
        working.profiles[row] |= {
            "added": extension["added_t_c_ha"] if extension else None,
            "stock": Formula("[measured]+[added]" if extension else "[measured]", profile["stock_t_c_ha"]),
            "remark": ESTIMATE if extension else bedrock,
        }
        rows[profile["site"], profile["year"], "soil"].append(row)
    for quadrat in snapshot.output["quadrats"]:
        row = working.add_quadrat(quadrat, snapshot.inputs.tables["quadrats"])
        for pool in quadrat["t_c_ha"]:
            rows[quadrat["site"], quadrat["year"], pool].append(row)
    places = {row["site"]: index for index, row in enumerate(snapshot.inputs.tables.get("sites", ()))}
    estimates = []
    for site in snapshot.output["sites"]:
        name = f"{site['site']} · {year_name(site['year'])}"
        lives = {}
        for pool in (pool for pool in POOLS if pool in site["pools"]):
            cells = ref(
                "profiles.stock" if pool == "soil" else f"quadrats.{pool}",
                rows[site["site"], site["year"], pool],
            )
            lives[pool] = statistics.mean([name, POOL_NAMES[pool]], cells, site["pools"][pool])
        lives["ecosystem"] = statistics.total([name, ECOSYSTEM], list(lives.values()), site["ecosystem"])
        if site["soil_pool_t_c"]:
            area = ref("in.sites.area_hm2", places[site["site"]])
            lives["pool"] = statistics.combined([name, POOL], [(area, lives["soil"])], site["soil_pool_t_c"])
        estimates.append(lives)
    return estimates


def _headline(site: SiteStock, lives: dict[str, Live], depth: str, language: str) -> Figures:
    about = f"{year_name(site['year'])} · {depth}"
    about += f" · {ESTIMATE.pick(language)}" if site["estimated"] else ""
    figures = []
    if soil := lives.get("soil"):
        detail = f"{about} · n = {soil.estimate['n']}"
        figures.append(Figure(SOIL, soil.value, DENSITY, soil.ends, detail=detail))
    if pool := lives.get("pool"):
        detail = f"{about} · {number(site['area_hm2'])} hm²"
        figures.append(Figure(POOL, pool.value, "t C", pool.ends, 0, detail))
    if set(site["pools"]) != {"soil"}:
        pools = listed((POOL_NAMES[pool] for pool in POOLS if pool in lives), language)
        total = lives["ecosystem"]
        figures.append(Figure(ECOSYSTEM, total.value, DENSITY, total.ends, detail=f"{about} · {pools}"))
    return Figures(figures)


def _conclusion(site: SiteStock, depth: str) -> Verdict:
    estimate = site["pools"].get("soil") or site["ecosystem"]
    if "soil" in site["pools"]:
        sentence = Text("Soil carbon density to {depth} is {x}.", "{depth} 土壤有机碳密度为 {x}。")
    else:
        sentence = Text("Vegetation carbon density is {x}.", "植被碳密度为 {x}。")
    detail = Text(
        "Site {site}, {year}: the mean of {n} points.", "样地 {site}，{year} 年，{n} 个样点的均值。"
    )
    if site["estimated"]:
        detail = Text(
            f"{detail.en} It is an estimate: part is extrapolated.", f"{detail.zh}含推算部分，属估算值。"
        )
    return Verdict(
        fill(sentence, depth=depth, x=stated(estimate["value"], DENSITY, estimate["ci95"], 2)),
        detail=fill(detail, site=site["site"], year=year_name(site["year"]), n=estimate["n"]),
    )


def _overview(sites: Sequence[SiteStock], depth: str) -> tuple[list[Block], list[Chart]]:
    """The conclusion and chart of several sites, each in its latest year."""
    latest = {site["site"]: site["pools"]["soil"] for site in sites if "soil" in site["pools"]}
    if not latest:
        sentence = Text(
            "Only vegetation was measured at these {n} sites.", "这 {n} 块样地只测定了植被碳密度。"
        )
        return [Verdict(fill(sentence, n=len({site["site"] for site in sites})))], []
    values = [mean["value"] for mean in latest.values()]
    sentence = Text(
        "Soil carbon density to {depth} ranges from {low} to {high} {unit} over {n} sites.",
        "{n} 块样地的 {depth} 土壤有机碳密度为 {low}～{high} {unit}。",
    )
    low, high = number(min(values), 2), number(max(values), 2)
    verdict = Verdict(fill(sentence, depth=depth, low=low, high=high, unit=DENSITY, n=len(values)))
    title = Text("Soil carbon density of the sites", "各样地的土壤有机碳密度")
    intervals = [mean["ci95"] for mean in latest.values()]
    return [verdict], [
        distributions.by_site(title, list(latest), values, intervals, with_unit(SOIL, DENSITY))
    ]


def _spread(site: SiteStock, profiles: Sequence[ProfileStock]) -> list[Chart]:
    stocks = [each["stock_t_c_ha"] for each in profiles if each["year"] == site["year"]]
    if len(stocks) <= distributions.MOST_NAMED:
        return []
    title = fill(
        Text("Carbon density of the profiles, {year}", "各剖面碳密度的分布（{year} 年）"),
        year=year_name(site["year"]),
    )
    mean = Rule("x", site["pools"]["soil"]["value"], Text("Mean", "均值"))
    return [
        distributions.histogram(title, stocks, with_unit(SOIL, DENSITY), distributions.POINT_COUNT, [mean])
    ]


def _site_tables(sites: Sequence[SiteStock], estimates: Sequence[dict[str, Live]], depth: str) -> list[Table]:
    soil_rows, pool_rows = [], []
    for site, lives in zip(sites, estimates, strict=True):
        row: dict[str, Cell] = {"site": Link(site["site"], site["record"]), "year": year_name(site["year"])}
        row |= {key: live.value for key, live in lives.items()} | {
            f"{k}_ci": live.ends for k, live in lives.items()
        }
        row["remark"] = ESTIMATE if site["estimated"] else ""
        if "soil" in lives:
            soil_rows.append(row | {"n": site["pools"]["soil"]["n"], "area": site["area_hm2"]})
        if set(site["pools"]) != {"soil"}:
            pool_rows.append(
                row | {"remark": row["remark"] if "soil" in lives else Text("vegetation only", "仅含植被")}
            )
    names, remark = [Field("site", SITE), Field("year", YEAR)], Field("remark", REMARKS)
    soil_fields = [Field("n", "n"), Field("soil", SOIL, DENSITY, 2), Field("soil_ci", CI95, DENSITY, 2, True)]
    if any("pool" in row for row in soil_rows):
        soil_fields += [
            Field("area", AREA, "hm²"),
            Field("pool", POOL, "t C", 0),
            Field("pool_ci", CI95, "t C", 0, True),
        ]
    pool_fields = [Field(pool, POOL_NAMES[pool], DENSITY, 2) for pool in POOLS]
    pool_fields += [
        Field("ecosystem", TOTAL, DENSITY, 2),
        Field("ecosystem_ci", CI95, DENSITY, 2, True),
    ]
    title = fill(Text("Soil organic carbon, {depth}", "土壤有机碳（{depth}）"), depth=depth)
    note = Text(
        "A dash is a pool that was not measured. Totals of different pools are not comparable.",
        "“—”表示该碳库未测定。所含碳库不同的合计值不可相互比较。",
    )
    tables = [
        Table(
            "sites",
            title,
            [*names, *soil_fields, *([remark] if any(r["remark"] for r in soil_rows) else [])],
            soil_rows,
            main=True,
        ),
        Table(
            "pools",
            Text("Ecosystem carbon density by pool", "生态系统各碳库的碳密度"),
            [*names, *pool_fields, remark],
            pool_rows,
            note,
        ),
    ]
    return [table for table in tables if table.rows]


def _charts(sites: Sequence[SiteStock], depth_cm: float) -> list[Chart]:
    """For a single site."""
    charts = []
    soils = [site for site in sites if "soil" in site["pools"] and site["year"] is not None]
    if len(soils) > 1:
        lines: dict[Words, list[YearDensity]] = defaultdict(list)
        for site in soils:
            lines[ESTIMATE if site["estimated"] else site["site"]].append(
                {"year": site["year"] or 0, **site["pools"]["soil"], "mean_profile": site["mean_profile"]}
            )
        charts.append(words.over_time(lines, depth_cm))
    if soils:
        charts.append(
            words.depth_profiles([(str(s["year"]), s["mean_profile"]) for s in soils[-MOST_DRAWN:]])
        )
    series = []
    for pool in PLANT_POOLS:
        if years := [site for site in sites if pool in site["pools"]]:
            means = [site["pools"][pool] for site in years]
            values, ends = [mean["value"] for mean in means], [mean["ci95"] for mean in means]
            series.append(
                Series("bars", [year_name(s["year"]) for s in years], values, POOL_NAMES[pool], ends)
            )
    if series:
        charts.append(
            Chart(
                Text("Vegetation carbon density", "植被碳密度"), Axis(YEAR, "category"), Axis(DENSITY), series
            )
        )
    return charts


def _example(profile: ProfileStock, row: int, first_layer: int) -> Steps:
    steps = [
        Step(
            f"{number(layer['top_cm'])}–{number(layer['top_cm'] + layer['counted_cm'])} cm",
            "H × C × γ × (1 − G) / 10",
            f"{number(layer['counted_cm'])} × {number(layer['soc_g_kg'])} × "
            f"{number(layer['bulk_density_g_cm3'])}"
            f" × (1 − {number(layer['gravel_percent'] / 100)}) / 10",
            Formula(ref("layers.stock", index), layer["stock_t_c_ha"]),
            DENSITY,
            3,
        )
        for index, layer in enumerate(profile["layers"], first_layer)
        if layer["counted_cm"]
    ]
    total = Formula(ref("profiles.measured", row), profile["measured_t_c_ha"])
    steps.append(Step(Text("Measured layers", "实测土层合计"), "Σ", "", total, DENSITY, 3))
    return Steps(fill(Text("Example: {name}", "算例：{name}"), name=words.profile_name(profile)), steps)


def build(snapshot: Snapshot[SoilStockInputs, SoilStock], language: str) -> Content:
    output, working, statistics = snapshot.output, Working(snapshot.inputs.tables), Statistics()
    sites, profiles, depth = output["sites"], output["profiles"], down_to(output["depth_cm"])
    estimates = _estimates(snapshot, working, statistics)
    single = len({site["site"] for site in sites}) == 1
    warnings = words.warnings_of(sites, language)
    blocks: list[Block] = [Heading(words.RESULTS)]
    charts: list[Chart] = []
    if single:
        latest = max(range(len(sites)), key=lambda index: ("soil" in sites[index]["pools"], index))
        blocks += [
            _conclusion(sites[latest], depth),
            _headline(sites[latest], estimates[latest], depth, language),
        ]
        charts = [*_spread(sites[latest], profiles), *_charts(sites, output["depth_cm"])]
    elif sites:
        conclusion, charts = _overview(sites, depth)
        blocks += conclusion
    else:
        blocks.append(Verdict(Text("No carbon density can be computed yet", "尚无法计算碳密度")))
    blocks += sampling.depth_notice([output["depth_cm"]] if profiles else [])
    blocks += [
        Notes([*output["warnings"], *warnings], words.WARNINGS),
        *_site_tables(sites, estimates, depth),
        *charts,
    ]
    blocks += sampling.described(snapshot.inputs.tables.get("layers", []), profiles, language)
    if extended := [profile for profile in profiles if profile["extension"]]:
        blocks += soil_extension.blocks(extended)
    if sites:
        show: Show = "all" if single else "screen"
        blocks.append(Heading(words.WORKING))
        blocks += [_example(profiles[-1], len(profiles) - 1, working.spans[-1][0])] if profiles else []
        fitted = Text("the extrapolated part is the integral of fitted curves.", "推算部分为拟合曲线的积分。")
        fields = [f for f in _PROFILE_FIELDS if extended or f.key != "added"]
        blocks += working.profile_table(fields, show, values_note=fitted if extended else "")
        blocks += working.quadrat_table("screen")
        blocks += [*working.layer_table("screen" if single else "workbook"), statistics.table()]
    return Content(
        blocks,
        subject=words.sites_named(
            [s["site"] for s in sites] + [p["site"] for p in output["skipped"]], language
        ),
        period=spanning([site["year"] for site in sites] or [p["year"] for p in output["skipped"]]),
        exclusions=words.left_out(output["skipped"], language),
        departures=[words.PARALLELS, *([soil_extension.DEPARTURE] if extended else [])],
    )
