"""Stock-difference rates of sites: fixed depth, equal soil mass, ΔSCOP and the ecosystem's pools."""

from collections.abc import Sequence

from monitoring.calculations.schemas.soil_change import SiteChange, SoilChange, SoilChangeInputs
from monitoring.calculations.schemas.surveys import QuadratRow, SoilComparison
from monitoring.methods.ecosystem import PLANT_POOLS, POOLS
from monitoring.methods.stats import CO2_PER_C
from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from monitoring.wording.surveys import VERDICTS
from reports.content import survey_words as words
from reports.content.survey_rates import Rates
from reports.content.survey_statistics import Live
from reports.content.survey_words import DENSITY, EQUAL_MASS, FIXED_DEPTH, RATE, SITE, down_to
from reports.content.terms import AREA, AS_CO2, TOTAL, spanning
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
        basis = Text(
            "At equal soil mass, {depth}. "
            "Without a reference site this does not show the effect of a treatment.",
            "按等质量法判定（{depth}）。未与对照样地比较，不能据此说明措施的效果。",
        )
        blocks.append(
            Verdict(
                _HEADLINES[soil["verdict"]],
                words.TONES.get(soil["verdict"], "neutral"),
                fill(basis, depth=depth),
            )
        )
        change = soil["fixed_depth"]
        samples = [change["rate"]] if change["paired"] else [change["first"], change["second"]]
        counts = [sample["n"] for sample in samples]
        design = f"{DESIGNS[change['paired']].pick(language)} · n = {' + '.join(map(str, counts))}"
        for label, live in ((SOIL_RATE, lives["soil"]), (EQUAL_RATE, lives["equal"])):
            figures.append(Figure(label, live.value, RATE, live.ends, 3, design))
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
    if single:
        blocks += _headline(sites[0], estimates[0], depth, language)
    elif not sites:
        reasons = words.left_out(output["skipped_sites"], language)
        blocks.append(
            Verdict(
                Text("No rate can be computed yet", "尚无法计算速率"), detail=reasons[0] if reasons else ""
            )
        )
    blocks += [*_tables(sites, estimates, depth), Notes([*output["warnings"], *warnings], words.WARNINGS)]
    if single and (soil := sites[0]["soil"]):
        (site,) = sites
        compared = [year for year in site["history"] if year["year"] in (site["from_year"], site["to_year"])]
        blocks.append(words.over_time({site["site"]: site["history"]}, output["depth_cm"]))
        blocks.append(words.depth_profiles([(str(year["year"]), year["mean_profile"]) for year in compared]))
        blocks += [Heading(words.WORKING), _steps(site, soil, estimates[0])]
    elif sites:
        blocks.append(Heading(words.WORKING))
    return Content(
        [*blocks, *rates.tables("all" if single else "screen")],
        subject=words.sites_named((site["site"] for site in (*sites, *output["skipped_sites"])), language),
        period=spanning(year for site in sites for year in (site["from_year"], site["to_year"])),
        exclusions=words.left_out([*output["skipped_sites"], *output["skipped"]], language),
        departures=[words.PARALLELS, words.EQUAL_MASS_METHOD],
    )
