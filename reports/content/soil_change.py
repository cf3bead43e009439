"""Stock-difference rates of sites: fixed depth, equal soil mass, ΔSCOP and the ecosystem's pools."""

from collections import Counter
from collections.abc import Sequence

from monitoring.calculations.schemas.soil_change import SiteChange, SoilChange, SoilChangeInputs
from monitoring.calculations.schemas.surveys import QuadratRow, SoilComparison
from monitoring.methods.ecosystem import PLANT_POOLS, POOLS
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from monitoring.wording.surveys import VERDICTS
from reports.content import distributions, sampling
from reports.content import survey_words as words
from reports.content.survey_rates import Rates
from reports.content.survey_statistics import Live
from reports.content.survey_words import DENSITY, EQUAL_MASS, FIXED_DEPTH, RATE, SITE, down_to
from reports.content.terms import AREA, AS_CO2, TOTAL, spanning, stated, with_unit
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
    Paragraph,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, ref
from reports.words import CI95, fill, listed, number, term

SOIL_RATE = Text("Soil rate at fixed depth", "土壤固碳速率（固定深度法）")
EQUAL_RATE = Text("Soil rate at equal mass", "土壤固碳速率（等质量法）")
POOL_CHANGE = Text("Annual change of the soil pool (ΔSCOP)", "土壤有机碳库年变化量（ΔSCOP）")
ECOSYSTEM_RATE = Text("Ecosystem rate", "生态系统固碳速率")
DESIGNS = {True: Text("paired", "配对"), False: Text("independent", "独立样本")}
_HEADLINES = {
    "gain": Text("Soil carbon increased", "土壤碳显著增加"),
    "loss": Text("Soil carbon decreased", "土壤碳显著减少"),
    "not_detectable": Text("No change in soil carbon is detectable", "未检出土壤碳的变化"),
    "unknown": Text("The change in soil carbon cannot be judged", "无法判定土壤碳的变化"),
}


def _estimates(site: SiteChange, rates: Rates, area: str, quadrats: Sequence[QuadratRow]) -> dict[str, Live]:
    """The site's rates by pool, then "equal", "pool" (ΔSCOP) and "ecosystem"."""
    name, years = site["site"], (site["from_year"], site["to_year"])
    rows = {(q["year"], q["point"]): rates.working.add_quadrat(q, quadrats) for q in site["quadrats"]}
    lives = {}
    for pool in PLANT_POOLS:
        if change := site["pools"].get(pool):
            used = [
                {p: rows[year, p] for p in points}
                for year, points in zip(years, change["points"], strict=True)
            ]
            lives[pool] = rates.rate(name, POOL_NAMES[pool], years, change, f"quadrats.{pool}", used)
    if site["soil"]:
        lives["soil"], lives["equal"] = rates.soil(name, years, site["soil"], "[settings.depth_cm]")
    if site["soil_pool_t_c_a"]:
        lives["pool"] = rates.statistics.combined(
            [name, POOL_CHANGE], [(area, lives["soil"])], site["soil_pool_t_c_a"]
        )
    pools = [lives[pool] for pool in POOLS if pool in lives]
    return lives | {"ecosystem": rates.statistics.total([name, ECOSYSTEM_RATE], pools, site["ecosystem"])}


def _headline(site: SiteChange, lives: dict[str, Live], depth: str, language: str) -> list[Block]:
    blocks: list[Block] = []
    figures = []
    if soil := site["soil"]:
        rate = soil["equal_mass"]["rate"]
        basis = Text(
            "From {start} to {end}, the rate to {depth} at equal soil mass was {x}. "
            "Without a reference site this does not show the effect of a treatment.",
            "{start}—{end} 年，按等质量法计算的 {depth} 土壤固碳速率为 {x}。未与对照样地比较，不能据此说明措施的效果。",
        )
        blocks.append(
            Verdict(
                _HEADLINES[soil["verdict"]],
                words.TONES.get(soil["verdict"], "neutral"),
                fill(
                    basis,
                    start=site["from_year"],
                    end=site["to_year"],
                    depth=depth,
                    x=stated(rate["value"], RATE, rate["ci95"], 3),
                ),
            )
        )
        change = soil["fixed_depth"]
        samples = [change["rate"]] if change["paired"] else [change["first"], change["second"]]
        counts = [sample["n"] for sample in samples]
        design = f"{DESIGNS[change['paired']].pick(language)} · n = {' + '.join(map(str, counts))}"
        for label, live in ((SOIL_RATE, lives["soil"]), (EQUAL_RATE, lives["equal"])):
            figures.append(Figure(label, live.value, RATE, live.ends, 3, design))
    else:
        plants = stated(site["ecosystem"]["value"], RATE, site["ecosystem"]["ci95"], 3)
        blocks.append(
            Verdict(
                fill(Text("Vegetation carbon changed by {x}.", "植被碳密度的年变化量为 {x}。"), x=plants),
                detail=Text("The soil could not be compared.", "土壤数据不足，未作比较。"),
            )
        )
    if pool := lives.get("pool"):
        detail = f"{FIXED_DEPTH.pick(language)} · {number(site['area_hm2'])} hm²"
        figures.append(Figure(POOL_CHANGE, pool.value, "t C/a", pool.ends, 1, detail))
    if set(site["pools"]) != {"soil"}:
        pools, total = listed((POOL_NAMES[p] for p in POOLS if p in lives), language), lives["ecosystem"]
        figures.append(Figure(ECOSYSTEM_RATE, total.value, RATE, total.ends, 3, pools))
    return [*blocks, Figures(figures)]


def _tables(sites: Sequence[SiteChange], estimates: Sequence[dict[str, Live]], depth: str) -> list[Table]:
    soils: list[list[Cell]] = []
    pools: list[list[Cell]] = []
    areas: list[list[Cell]] = []
    for site, lives in zip(sites, estimates, strict=True):
        name: list[Cell] = [Link(site["site"], site["record"]), f"{site['from_year']}–{site['to_year']}"]
        cells: dict[str, list[Cell]] = {key: [live.value, live.ends] for key, live in lives.items()}
        if site["soil"]:
            verdict = VERDICTS[site["soil"]["verdict"]]
            soils.append([*name, lives["soil"].estimate["n"], *cells["soil"], *cells["equal"], verdict])
        if "pool" in lives:
            co2 = Formula("[change]*44/12", lives["pool"].estimate["value"] * CO2_PER_C)
            areas.append([*name, site["area_hm2"], *cells["pool"], co2])
        if set(site["pools"]) == {"soil"}:
            continue
        for pool in (pool for pool in POOLS if pool in lives):
            design, means = (
                DESIGNS[site["pools"][pool]["paired"]],
                [year.value for year in lives[pool].rounds],
            )
            pools.append([*name, POOL_NAMES[pool], design, *means, *cells[pool]])
        pools.append([*name, TOTAL, "", None, None, *cells["ecosystem"]])
    names = [Field("site", SITE), Field("years", words.PERIOD)]
    soil_fields = [
        Field("n", "n"),
        Field("fixed", FIXED_DEPTH, RATE, 3),
        Field("fixed_ci", CI95, RATE, 3, True),
        Field("equal", EQUAL_MASS, RATE, 3),
        Field("equal_ci", CI95, RATE, 3, True),
        Field("verdict", words.VERDICT),
    ]
    area_fields = [
        Field("area", AREA, "hm²"),
        Field("change", "ΔSCOP", "t C/a", 1),
        Field("change_ci", CI95, "t C/a", 1, True),
        Field("co2", AS_CO2, "t CO₂/a", 1),
    ]
    pool_fields = [
        Field("pool", Text("Pool", "碳库")),
        Field("design", Text("Comparison", "比较方式")),
        Field("first", Text("First year", "起始年"), DENSITY, 2),
        Field("second", Text("Second year", "结束年"), DENSITY, 2),
        Field("rate", Text("Rate", "速率"), RATE, 3),
        Field("rate_ci", CI95, RATE, 3, True),
    ]
    title = fill(Text("Soil sequestration rate, {depth}", "土壤固碳速率（{depth}）"), depth=depth)
    both = Text(
        "Only pools that both years measured alike. Soil is at fixed depth.",
        "只含两年按相同方式测定的碳库。土壤按固定深度法计。",
    )
    tables = [
        Table("rates", title, [*names, *soil_fields], soils, main=True),
        Table(
            "pool_changes",
            POOL_CHANGE,
            [*names, *area_fields],
            areas,
            Text("At fixed depth.", "按固定深度法计。"),
            sheet_name="ΔSCOP",
        ),
        Table(
            "pools",
            Text("Ecosystem rate by pool", "生态系统各碳库的固碳速率"),
            [*names, *pool_fields],
            pools,
            both,
        ),
    ]
    return [table for table in tables if table.rows]


def _steps(site: SiteChange, soil: SoilComparison, lives: dict[str, Live]) -> Working:
    steps = []
    for label, change, live in (
        (FIXED_DEPTH, soil["fixed_depth"], lives["soil"]),
        (EQUAL_MASS, soil["equal_mass"], lives["equal"]),
    ):
        first, second = (number(mean["value"], 3) for mean in (change["first"], change["second"]))
        filled = f"({second} − {first}) / ({site['to_year']} − {site['from_year']})"
        steps.append(Step(label, "csr = (CD_{t2} − CD_{t1}) / (t_{2} − t_{1})", filled, live.value, RATE, 3))
    if pool := lives.get("pool"):
        filled = f"{term(lives['soil'].estimate['value'], 4)} × {number(site['area_hm2'])}"
        steps.append(Step("ΔSCOP", "(SCOP_{T} − SCOP_{0}) / t = csr × S", filled, pool.value, "t C/a", 1))
    return Working(site["site"], steps)


def _ecosystem_steps(site: SiteChange, lives: dict[str, Live]) -> Working:
    pools, steps = [pool for pool in POOLS if pool in lives], []
    for pool in pools:
        first, second = (number(mean.estimate["value"], 3) for mean in lives[pool].rounds)
        filled = f"({second} − {first}) / ({site['to_year']} − {site['from_year']})"
        steps.append(
            Step(
                POOL_NAMES[pool], "(CD_{t2} − CD_{t1}) / (t_{2} − t_{1})", filled, lives[pool].value, RATE, 3
            )
        )
    added = " + ".join(term(lives[pool].estimate["value"], 3) for pool in pools)
    steps.append(Step(ECOSYSTEM_RATE, "Σcsr", added, lives["ecosystem"].value, RATE, 3))
    return Working(
        Text("Ecosystem rate, with soil at fixed depth", "生态系统固碳速率（土壤按固定深度法）"), steps
    )


def _overview(sites: Sequence[SiteChange], depth: str) -> tuple[Verdict, list[Block]]:
    """The conclusion and chart of several sites."""
    soils = {site["site"]: site["soil"] for site in sites if site["soil"]}
    if not soils:
        return Verdict(Text("Only vegetation could be compared", "仅植被可作比较")), []
    counts = Counter(soil["verdict"] for soil in soils.values())
    sentence = Text(
        "Of {n} sites, soil carbon increased at {gain} and decreased at {loss}.",
        "{n} 块样地中，土壤碳显著增加的 {gain} 块，显著减少的 {loss} 块。",
    )
    rest = Text(
        "No change is detectable at {flat}, and {unknown} cannot be judged. At equal soil mass, {depth}.",
        "未检出变化的 {flat} 块，无法判定的 {unknown} 块。按等质量法判定（{depth}）。",
    )
    verdict = Verdict(
        fill(sentence, n=len(soils), gain=counts["gain"], loss=counts["loss"]),
        detail=fill(rest, flat=counts["not_detectable"], unknown=counts["unknown"], depth=depth),
    )
    if counts["unknown"] == len(soils):
        verdict = Verdict(_HEADLINES["unknown"])
    rates = [soil["equal_mass"]["rate"] for soil in soils.values()]
    title = Text("Rates of the sites at equal soil mass", "各样地的土壤固碳速率（等质量法）")
    values, intervals = [rate["value"] for rate in rates], [rate["ci95"] for rate in rates]
    quantity = with_unit(Text("Rate", "速率"), RATE)
    return verdict, [distributions.by_site(title, list(soils), values, intervals, quantity, 0)]


def _missing_vegetation(sites: Sequence[SiteChange], language: str) -> list[Text]:
    """One sentence for each set of years, with the sites that lack those surveys."""
    lacking: dict[tuple[int, ...], list[str]] = {}
    for site in sites:
        if years := site.get("years_without_vegetation"):
            lacking.setdefault(tuple(years), []).append(site["site"])
    sentence = Text(
        "{sites}: no vegetation survey of {years} is in this result. 草地固碳速率监测技术规程 §4.2.3 asks for one every year.",
        "{sites}：本结果没有 {years} 年的植被调查。《草地固碳速率监测技术规程》4.2.3 要求每年调查一次。",
    )
    return [
        fill(sentence, sites=words.sites_named(names, language), years=listed(map(str, years), language))
        for years, names in lacking.items()
    ]


def build(snapshot: Snapshot[SoilChangeInputs, SoilChange], language: str) -> Content:
    output, rates = snapshot.output, Rates(snapshot.inputs.tables)
    sites, depth = output["sites"], down_to(output["depth_cm"])
    places = {row["site"]: index for index, row in enumerate(snapshot.inputs.tables.get("sites", ()))}
    quadrats = snapshot.inputs.tables.get("quadrats", [])
    estimates = [
        _estimates(s, rates, ref("in.sites.area_hm2", places.get(s["site"], 0)), quadrats) for s in sites
    ]
    single = len(sites) == 1
    warnings = words.warnings_of(sites, language)
    blocks: list[Block] = [Heading(words.RESULTS)]
    charts: list[Block] = []
    if single:
        blocks += _headline(sites[0], estimates[0], depth, language)
    elif sites:
        verdict, charts = _overview(sites, depth)
        blocks.append(verdict)
    else:
        reasons = words.left_out(output["skipped_sites"], language)
        blocks.append(
            Verdict(
                Text("No rate can be computed yet", "尚无法计算速率"), detail=reasons[0] if reasons else ""
            )
        )
    profiles = [profile for site in sites if site["soil"] for profile in site["soil"]["profiles"]]
    steps: list[Block] = []
    if single and (site := sites[0])["soil"]:
        compared = [year for year in site["history"] if year["year"] in (site["from_year"], site["to_year"])]
        charts.append(words.over_time({site["site"]: site["history"]}, output["depth_cm"]))
        charts.append(words.depth_profiles([(str(year["year"]), year["mean_profile"]) for year in compared]))
    if sites:
        if sites[0]["soil"]:
            steps.append(_steps(sites[0], sites[0]["soil"], estimates[0]))
        if set(sites[0]["pools"]) != {"soil"}:
            steps.append(_ecosystem_steps(sites[0], estimates[0]))
        example = fill(
            Text("Site {site} is worked as an example.", "以样地 {site} 为例。"), site=sites[0]["site"]
        )
        steps = [Heading(words.WORKING), *([] if single else [Paragraph(example, small=True)]), *steps]
    blocks += sampling.depth_notice([output["depth_cm"]] if profiles else [])
    blocks += [
        Notes([*output["warnings"], *warnings, *_missing_vegetation(sites, language)], words.WARNINGS),
        *_tables(sites, estimates, depth),
        *charts,
    ]
    blocks += [*sampling.described(snapshot.inputs.tables.get("layers", []), profiles, language), *steps]
    return Content(
        [*blocks, *rates.tables("all" if single else "screen")],
        subject=words.sites_named((site["site"] for site in (*sites, *output["skipped_sites"])), language),
        period=spanning(year for site in sites for year in (site["from_year"], site["to_year"])),
        exclusions=words.left_out([*output["skipped_sites"], *output["skipped"]], language),
        departures=[words.PARALLELS, words.EQUAL_MASS_METHOD],
    )
