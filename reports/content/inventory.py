"""A soil-type inventory, from each genus or subgroup to the region's stock."""

from collections.abc import Sequence

from monitoring.calculations.schemas.inventory import Inventory, InventoryInputs, ProfileUsed, SoilUnitRow
from monitoring.sheets.layouts.soil_accounts import SOIL_UNITS
from monitoring.text import Text
from reports.charts import Axis, Chart, Series
from reports.content import region_words as said
from reports.content import sampling
from reports.content.region_words import given, summed
from reports.content.terms import down_to, spanning, stated
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Link,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, live, ref
from reports.words import CI95, Words, fill, listed, number

_MOST_GROUPS = 15  # in the chart
_DENSITY, _UNIT = Text("Carbon density", "有机碳密度"), "kg/m²"
_NAMES = [Field(key, SOIL_UNITS[key].name) for key in ("soil_group", "subgroup", "genus")]


def _units(snapshot: Snapshot[InventoryInputs, Inventory], language: str) -> Table:
    profiles = snapshot.output["profiles"]
    rows: list[list[Cell]] = []
    for i, (row, unit) in enumerate(
        zip(snapshot.inputs.tables["soils"], snapshot.output["units"], strict=True)
    ):
        density = given(snapshot, "soils", "density_kg_m2", i)
        source: Words | None = row.get("source")
        if unit["sites"]:
            own = [
                [k for k, profile in enumerate(profiles) if profile["site"] == site] for site in unit["sites"]
            ]
            means = ",".join(f"AVERAGE({ref('profiles.density', indices)})" for indices in own)
            density = live(f"AVERAGE({means})/10", unit["density_kg_m2"])
            source = fill(
                Text("profiles of {sites}", "{sites} 的剖面"), sites=listed(unit["sites"], language)
            )
        area = given(snapshot, "soils", "area_hm2", i)
        rows.append(
            [
                row.get("soil_group"),
                row["subgroup"],
                row.get("genus"),
                area,
                density,
                unit["ci95_kg_m2"],
                source,
            ]
        )
    fields = [
        *_NAMES,
        Field("area", said.AREA, "hm²", 0),
        Field("density", _DENSITY, _UNIT, 2),
        Field("ci95", CI95, _UNIT, 2, interval=True),
        Field("source", said.SOURCE),
    ]
    return Table("units", Text("Densities and their sources", "各土壤类型的碳密度及来源"), fields, rows)


def _subgroups(output: Inventory) -> Table:
    rows: list[list[Cell]] = []
    for part in output["subgroups"]:
        products = "+".join(f"{ref('units.area', i)}*{ref('units.density', i)}" for i in part["rows"])
        rows.append(
            [
                part["soil_group"],
                part["subgroup"],
                Formula(summed("units.area", part["area_rows"]), part["area_hm2"]),
                Formula(f"({products})/{summed('units.area', part['rows'])}", part["density_kg_m2"]),
                Formula("[area]*[density]*10", part["stock_t_c"]),
                part["ci95_t_c"],
            ]
        )
    every = range(len(rows))
    area = Formula(summed("subgroups.area", every), output["area_hm2"])
    stock = Formula(summed("subgroups.stock", every), output["total_t_c"])
    rows.append(
        [
            said.TOTAL,
            "",
            area,
            Formula("[stock]/[area]/10", output["density_kg_m2"]),
            stock,
            output["ci95_t_c"],
        ]
    )
    fields = [
        *_NAMES[:2],
        Field("area", said.AREA, "hm²", 0),
        Field("density", _DENSITY, _UNIT, 2),
        Field("stock", said.STOCK, "t C", 0),
        Field("ci95", CI95, "t C", 0, interval=True),
    ]
    note = Text("they combine the rows' intervals as independent errors.", "置信区间按各行误差相互独立合成。")
    title = Text("Stock by subgroup", "各亚类的有机碳密度与储量")
    return Table("subgroups", title, fields, rows, values_note=note, main=True, total=True)


def _profiles(profiles: Sequence[ProfileUsed]) -> Table:
    fields = [
        Field("site", said.SITE),
        Field("point", Text("Point", "样点")),
        Field("year", Text("Year", "年份")),
        Field("density", _DENSITY, said.DENSITY_UNIT, 2),
        Field("estimated", Text("Extended", "含推算部分")),
    ]
    rows: list[list[Cell]] = [
        [p["site"], p["point"], str(p["year"]), Link(p["stock_t_c_ha"], p["record"]), p["estimated"]]
        for p in profiles
    ]
    note = Text(
        "each site's soil stock report works them out layer by layer.",
        "逐层计算过程见各样地的土壤碳密度报告。",
    )
    return Table("profiles", Text("Surveyed profiles", "取用的剖面"), fields, rows, values_note=note)


def _working(output: Inventory, units: Sequence[SoilUnitRow], total: Formula) -> Working:
    """With the numbers of the subgroup that has most genera."""
    row, part = max(enumerate(output["subgroups"]), key=lambda pair: len(pair[1]["rows"]))
    pairs = [
        (number(units[i]["area_hm2"]), number(output["units"][i]["density_kg_m2"])) for i in part["rows"]
    ]
    mean = f"({' + '.join(f'{a} × {t}' for a, t in pairs)}) / ({' + '.join(a for a, _ in pairs)})"
    density = Formula(ref("subgroups.density", row), part["density_kg_m2"])
    steps = [
        Step(
            fill(Text("Density of {s}", "{s}的碳密度"), s=part["subgroup"]),
            "T = Σ(a × t) / Σa",
            mean,
            density,
            _UNIT,
            2,
        ),
        Step(
            fill(Text("Stock of {s}", "{s}的碳储量"), s=part["subgroup"]),
            "A × T × 10",
            f"{number(part['area_hm2'])} × {number(part['density_kg_m2'])} × 10",
            Formula(ref("subgroups.stock", row), part["stock_t_c"]),
            "t C",
            0,
        ),
        Step(said.TOTAL, "M = Σ(A_{i} × T_{i} × 10)", "", total, "t C", 0),
    ]
    return Working(Text("From genus to region", "由土属到区域"), steps)


def build(snapshot: Snapshot[InventoryInputs, Inventory], language: str) -> Content:
    output = snapshot.output
    last = len(output["subgroups"])
    total = Formula(ref("subgroups.stock", last), output["total_t_c"])
    depth: Words = down_to(output["depth_cm"])
    if output["estimated"]:
        depth = fill(Text("{depth}, partly extrapolated", "{depth}，含推算值"), depth=depth)
    density = Formula(ref("subgroups.density", last), output["density_kg_m2"])
    groups = sorted(output["soil_groups"], key=lambda group: -group["stock_t_c"])
    conclusion = Text("The region's soils hold {x}.", "区域土壤有机碳储量为 {x}。")
    largest = Text("The {n} with the largest stocks.", "图中为碳储量最大的 {n} 个土类。")
    note = fill(largest, n=_MOST_GROUPS) if len(groups) > _MOST_GROUPS else ""
    groups = groups[:_MOST_GROUPS]
    blocks: list[Block] = [
        said.RESULTS,
        Verdict(fill(conclusion, x=stated(output["total_t_c"], "t C", output["ci95_t_c"], 0)), detail=depth),
        Figures(
            [
                Figure(
                    Text("Soil organic carbon stock", "土壤有机碳储量"),
                    total,
                    "t C",
                    output["ci95_t_c"],
                    0,
                    depth,
                ),
                Figure(Text("Mean density", "平均碳密度"), density, _UNIT, output["ci95_kg_m2"]),
                Figure(said.AREA, Formula(ref("subgroups.area", last), output["area_hm2"]), "hm²", digits=0),
            ]
        ),
        said.warnings(output["warnings"]),
        Chart(
            Text("Stock by great group", "各土类的有机碳储量"),
            Axis(kind="category"),
            Axis(said.with_unit(said.STOCK, "t C")),
            [
                Series(
                    "bars",
                    [group["soil_group"] for group in groups],
                    [group["stock_t_c"] for group in groups],
                )
            ],
            horizontal=True,
            note=note,
        ),
        _subgroups(output),
        *sampling.described(snapshot.inputs.tables.get("layers", []), output["profiles"], language),
        said.WORKING,
        _working(output, snapshot.inputs.tables["soils"], total),
        _units(snapshot, language),
        *([_profiles(output["profiles"])] if output["profiles"] else []),
    ]
    departure = Text(
        "The paper prints the unit of density as kg m⁻³; it is kg m⁻². The interval is an addition, and takes areas as exact.",
        "原文碳密度单位印为 kg m⁻³，应为 kg m⁻²。置信区间为补充内容，未计面积的误差。",
    )
    period = spanning(profile["year"] for profile in output["profiles"])
    exclusions = said.left_out_profiles(output["skipped"])
    return Content(blocks, snapshot.inputs.settings.get("region", ""), period, exclusions, [departure])
