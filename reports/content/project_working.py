"""A project account's live tables: from profiles to replicates, samples, variance and emissions."""

from collections.abc import Iterable

from monitoring.calculations.schemas.project import (
    ComponentJson,
    Project,
    ProjectInputs,
    Replicate,
    UnitEmission,
)
from monitoring.methods.projects import emissions
from monitoring.sheets.layouts import projects as layout
from monitoring.sheets.spec import Column
from monitoring.text import Text
from monitoring.wording.projects import TERMS
from reports.content.survey_words import POINT, SITE
from reports.content.survey_working import Working
from reports.content.terms import AREA, DENSITY_UNIT
from reports.document import Block, Cell, Field, Link, Table
from reports.formulas import Formula, live, ref
from reports.words import listed, say

STRATUM, SCENARIO = Field("stratum", layout.STRATUM.name), Field("scenario", layout.SCENARIO.name)
_PRINTED_ROWS = 200
_G = f"44/28*{emissions.GWP_N2O}"
_LEACHING = f"[leached]*{emissions.LEACHED_N2O_SHARE}"
_PER_UNIT = {
    **dict.fromkeys(
        emissions.ANIMALS,
        f"{emissions.GWP_CH4}*([enteric]/1000+[solids]*[weight]*0.365*{emissions.DUNG_CH4_G_KG}/1000000)"
        f"+[nitrogen]*[weight]*0.365/1000*([ef3]+{emissions.DUNG_VOLATILISED}*[ef4]+{_LEACHING})*{_G}",
    ),
    **{item: f"([ef1]+{share}*[ef4]+{_LEACHING})*{_G}" for item, share in emissions.VOLATILISED.items()},
    **dict.fromkeys(emissions.FUELS, "[fuel]"),
    emissions.FIRE: f"([fire_ch4]*{emissions.GWP_CH4}+[fire_n2o]*{emissions.GWP_N2O})/1000000",
}
_QUANTITY_UNITS = {
    **dict.fromkeys(emissions.ANIMALS, Text("head × a", "头·年")),
    **dict.fromkeys(emissions.VOLATILISED, Text("t N", "t N")),
    **dict.fromkeys(emissions.FUELS, Text("L", "L")),
    emissions.FIRE: Text("kg burnt", "kg 燃烧量"),
}


def _choice(column: Column, value: str) -> Text:
    return next(choice.name for choice in column.choices if choice.value == value)


def scenario_total(output: Project, scenario: str) -> str:
    rows = [index for index, sample in enumerate(output["samples"]) if sample["scenario"] == scenario]
    return f"SUM({ref('samples.total', rows)})" if rows else "0"


def strata_table(output: Project) -> Table:
    rows: list[list[Cell]] = []
    for index, stratum in enumerate(output["strata"]):
        totals = (
            ref("samples.total", i) for i, sample in enumerate(output["samples"]) if sample["row"] == index
        )
        masses = ref("profiles.mass", stratum["profiles"]) if stratum["profiles"] else ""
        rows.append(
            [
                Link(stratum["stratum"], stratum["record"]),
                Formula(ref("in.strata.area_hm2", index), stratum["area_hm2"]),
                Formula("-".join(totals), stratum["gain_t_co2e_a"]),
                live(f"MAX({masses})", stratum["reference_mass_t_ha"]),
            ]
        )
    fields = [
        STRATUM,
        Field("area", AREA, "hm²", 1),
        Field("gain", Text("Soil gain", "土壤碳增量"), layout.CO2E_A, 1),
        Field("mass", Text("Reference mass", "参考质量"), "t/hm²", 0),
    ]
    return Table("strata", Text("Soil gain by stratum", "各碳层的土壤碳增量"), fields, rows)


def samples_table(output: Project) -> Table:
    rows: list[list[Cell]] = []
    start = 0
    for sample in output["samples"]:
        changes = ref("replicates.change", range(start, start + sample["n"]))
        start += sample["n"]
        rows.append(
            [
                sample["stratum"],
                _choice(layout.SCENARIO, sample["scenario"]),
                Formula(ref("strata.area", sample["row"]), sample["area_hm2"]),
                Formula(f"COUNT({changes})", sample["n"]),
                Formula(f"AVERAGE({changes})", sample["mean_t_c_ha"]),
                Formula(f"STDEV({changes})", sample["sd_t_c_ha"]),
                Formula("44/12/[settings.years]*[area]*[mean]", sample["total_t_co2e_a"]),
            ]
        )
    fields = [
        STRATUM,
        SCENARIO,
        Field("area", Text("Area A", "面积 A"), "hm²", 1),
        Field("n", Text("Replicates n", "重复数 n")),
        Field("mean", Text("Mean change d", "平均变化 d"), DENSITY_UNIT, 2),
        Field("sd", Text("Standard deviation s", "标准差 s"), DENSITY_UNIT, 2),
        Field("total", Text("Over the area", "全碳层变化"), layout.CO2E_A, 1),
    ]
    return Table("samples", Text("Change of soil carbon", "各碳层土壤碳变化"), fields, rows)


def _variance(component: ComponentJson) -> str:
    def share(sample: int) -> str:
        area, sd, n = (ref(f"samples.{key}", sample) for key in ("area", "sd", "n"))
        return f"{area}*{sd}/{n}"

    squares = (
        f"{part['count']}*({'+'.join(map(share, part['samples']))})^2" for part in component["overlaps"]
    )
    return f"(44/12/[settings.years])^2*({'+'.join(squares)})"


def variance_table(output: Project, language: str) -> Table:
    samples = output["samples"]
    rows: list[list[Cell]] = [
        [
            listed((samples[index]["stratum"] for index in component["samples"]), language),
            _choice(layout.SCENARIO, samples[component["samples"][0]]["scenario"]),
            Formula(_variance(component), component["variance"]),
            Formula(f"MIN({ref('samples.n', component['samples'])})-1", component["df"]),
        ]
        for component in output["components"]
    ]
    fields = [
        STRATUM,
        SCENARIO,
        Field("variance", Text("Variance c", "方差 c"), "(t CO₂e/a)²", 0),
        Field("df", Text("Degrees of freedom", "自由度")),
    ]
    note = Text(
        "c = (44/12 × A / x)² × s² / n. Strata that share controls have one row: their A × s are added first.",
        "c = (44/12 × A / x)² × s² / n。共用对照的碳层合为一行，先将各自的 A × s 相加再平方。",
    )
    return Table("variance", Text("Parts of the variance", "方差分量"), fields, rows, note)


def _change(replicate: Replicate) -> Formula:
    if replicate["row"] is not None:
        return Formula(ref("in.changes.change_t_c_ha", replicate["row"]), replicate["change_t_c_ha"])
    first, second = ref("profiles.equal", replicate["first"]), ref("profiles.equal", replicate["second"])
    return Formula(f"AVERAGE({second})-AVERAGE({first})", replicate["change_t_c_ha"])


def soil_tables(inputs: ProjectInputs, output: Project) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            sample["stratum"],
            _choice(layout.SCENARIO, sample["scenario"]),
            Link(replicate["site"], replicate["record"]),
            replicate["point"] or "",
            _change(replicate),
        ]
        for sample in output["samples"]
        for replicate in sample["replicates"]
    ]
    change = Field("change", Text("Change over the period", "期内碳密度变化"), DENSITY_UNIT, 2)
    fields = [STRATUM, SCENARIO, Field("site", SITE), Field("point", POINT), change]
    working = Working({"layers": inputs.tables.get("layers", [])})
    for index, stratum in enumerate(output["strata"]):
        for profile in (output["profiles"][row] for row in stratum["profiles"]):
            row = working.add_profile(profile, "[settings.depth_cm]")
            working.add_equal_mass(row, profile, ref("strata.mass", index))
    profile_fields = [
        Field("measured", Text("Carbon at fixed depth", "固定深度碳密度"), DENSITY_UNIT, 2),
        Field("mass", Text("Fine earth", "细土质量"), "t/hm²", 0),
        Field("reference", Text("Reference mass", "参考质量"), "t/hm²", 0),
        Field("equal", Text("Carbon at equal mass", "等质量碳密度"), DENSITY_UNIT, 2),
    ]
    return [
        Table(
            "replicates",
            Text("Each replicate", "各重复的碳密度变化"),
            fields,
            rows,
            printed_rows=_PRINTED_ROWS,
        ),
        *working.profile_table(profile_fields, "screen"),
        *working.layer_table("workbook"),
    ]


def _factor_rows(inputs: ProjectInputs, unit: UnitEmission, language: str) -> Iterable[list[Cell]]:
    default = Text("Default", "缺省值")
    for name, value in unit["factors"].items():
        if (index := unit["own"].get(name)) is None:
            yield [TERMS[unit["item"]], _choice(layout.FACTOR, name), value, say(default, language)]
            continue
        row = inputs.tables["factors"][index]
        column = unit["end"] if row.get(unit["end"]) is not None else "value"
        live_value = Formula(ref(f"in.factors.{column}", index), value)
        yield [TERMS[unit["item"]], _choice(layout.FACTOR, name), live_value, row["source"]]


def factor_tables(inputs: ProjectInputs, output: Project, language: str) -> list[Block]:
    factors: list[list[Cell]] = []
    units: list[list[Cell]] = []
    for unit in output["unit_emissions"]:
        formula = _PER_UNIT[unit["item"]]
        for offset, name in enumerate(unit["factors"]):
            formula = formula.replace(f"[{name}]", ref("factors.value", len(factors) + offset))
        factors += _factor_rows(inputs, unit, language)
        units.append([TERMS[unit["item"]], _QUANTITY_UNITS[unit["item"]], Formula(formula, unit["t_co2e"])])
    item = Field("item", layout.ITEM.name)
    note = Text(
        "Defaults are IPCC 2019 Tier 1 values for Asia, read from secondary sources; those of fuel follow VM0042. "
        "CH₄ counts 28 times CO₂, and N₂O 265 times.",
        "缺省值为 IPCC 2019 年修订版亚洲地区第一层级数值（转引自二手资料），燃油因子取自 VM0042。"
        "CH₄ 和 N₂O 的全球增温潜势分别取 28 和 265。",
    )
    return [
        Table(
            "units",
            Text("Emission of one unit", "单位活动量的排放"),
            [
                item,
                Field("unit", Text("Unit", "单位")),
                Field("emission", Text("Emission", "排放量"), "t CO₂e"),
            ],
            units,
        ),
        Table(
            "factors",
            Text("Emission factors", "排放因子"),
            [
                item,
                Field("factor", layout.FACTOR.name),
                Field("value", Text("Value", "取值")),
                Field("source", layout.SOURCE.name),
            ],
            factors,
            note,
            values_note=Text("they are the method's defaults.", "它们是方法学的缺省值。"),
        ),
    ]


def _quantity(item: str, rows: Iterable[int]) -> str:
    def one(row: int) -> str:
        amount = ref("in.activities.amount", row)
        if item in emissions.ANIMALS:
            return f"{amount}*{ref('in.activities.days', row)}/365"
        return f"{amount}*{ref('in.activities.burnt_percent', row)}/100" if item == emissions.FIRE else amount

    return "+".join(map(one, rows)) or "0"


def emissions_table(inputs: ProjectInputs, output: Project) -> Table:
    floored = () if inputs.settings.get("herd_evidence") else emissions.ANIMALS
    activities = inputs.tables.get("activities", [])
    rows: list[list[Cell]] = [
        [
            Link(str(line["year"] or "") or Text("each", "每年"), activities[first].get("record")),
            TERMS[line["item"]],
            _QUANTITY_UNITS[line["item"]],
            Formula(_quantity(line["item"], line["baseline_rows"]), line["baseline"]),
            Formula(_quantity(line["item"], line["project_rows"]), line["project"]),
            Formula("MAX([baseline],[project])" if line["item"] in floored else "[project]", line["counted"]),
            Formula(
                f"([baseline]-[counted])*{ref('units.emission', line['unit'])}", line["reduction_t_co2e"]
            ),
        ]
        for line in output["emissions"]
        for first in [min(line["baseline_rows"] + line["project_rows"])]
    ]
    fields = [
        Field("year", layout.YEAR.name),
        Field("item", layout.ITEM.name),
        Field("unit", Text("Unit", "单位")),
        Field("baseline", Text("Baseline", "基线"), digits=1),
        Field("project", Text("Project", "项目"), digits=1),
        Field("counted", Text("Project, as counted", "项目计入量"), digits=1),
        Field("reduction", Text("Reduction", "减排量"), "t CO₂e", 2),
    ]
    note = Text(
        "Without evidence that they were not moved elsewhere, the project counts at least the baseline's animals.",
        "没有材料证明牲畜未转移至别处时，项目的牲畜量至少按基线计。",
    )
    return Table(
        "emissions",
        Text("Emissions by year", "各年度排放变化"),
        fields,
        rows,
        note,
        printed_rows=_PRINTED_ROWS,
    )
