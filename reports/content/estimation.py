"""The estimation method: each parcel's reference stock, factors and pools."""

from monitoring.calculations.schemas.estimation import Estimation, EstimationInputs, ParcelPools, ValueUsed
from monitoring.sheets.layouts.soil_accounts import MOMENTS, OVERRIDES, PARCEL, PRACTICES
from monitoring.text import Text
from reports.charts import Axis, Chart, Series
from reports.content import distributions
from reports.content import region_words as said
from reports.content.region_words import given, summed
from reports.content.terms import down_to
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Number,
    Remark,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, ref
from reports.words import Words, fill, number

_CHANGE = Text("Annual change of the pool", "碳库年变化量")
_POOLS = {"start": Text("Pool at the start", "期初碳库"), "end": Text("Pool at the end", "期末碳库")}
_BASIS = Text("An estimate from factors, not a measurement.", "这是按库变化因子得出的估算值，并非实测结果。")
_VERDICTS = {
    "sink": Verdict(Text("The soil is estimated to gain carbon", "估算结果：土壤表现为碳汇"), "good", _BASIS),
    "neutral": Verdict(Text("No change is estimated", "估算结果：土壤碳库不变"), "neutral", _BASIS),
    "source": Verdict(
        Text("The soil is estimated to lose carbon", "估算结果：土壤表现为碳源"), "bad", _BASIS
    ),
}
_DEPARTURES = (
    Text(
        "The formulas of §6.2 are missing from the draft that this software follows. It applies §6.1 and "
        "IPCC 2006, vol. 4, eq. 2.25, and divides by 20 years or by the period if longer.",
        "本软件依据的规程草案缺少 6.2 的公式，现按 6.1 和《2006 年 IPCC 国家温室气体清单指南》"
        "第 4 卷公式 2.25 计算，变化量除以 20 年；核算期更长时除以核算期。",
    ),
    Text(
        "Conventional tillage, with a factor of 1.00, is an addition to Table A.2. The tables give no "
        "errors, so the interval is unknown.",
        "常规耕作（因子 1.00）是对表 A.2 的补充。附录未给出误差，因此置信区间未知。",
    ),
)
_TABLES_OWN = ("regions.table_depth", "regions.table_clays")
_PER_PARCEL = 1 + len(MOMENTS) * len(PRACTICES)


def _moments(parcel: ParcelPools) -> dict[str, tuple[list[ValueUsed], float]]:
    """The parcel's factors and its pool, at the start and at the end."""
    return {"start": (parcel["start"], parcel["start_t_c"]), "end": (parcel["end"], parcel["end_t_c"])}


def _values(snapshot: Snapshot[EstimationInputs, Estimation], language: str) -> Table:
    """Seven rows a parcel: its reference stock, then L, M and O at the start and at the end."""
    rows: list[list[Cell]] = []
    for parcel in snapshot.output["parcels"]:
        timed: list[tuple[Words, ValueUsed]] = [
            (MOMENTS[moment], value) for moment, (factors, _) in _moments(parcel).items() for value in factors
        ]
        timed.insert(0, ("", parcel["reference"]))
        for when, used in timed:
            value: Number = used["value"]
            source = Text("Table A.2", "表 A.2") if when else Text("Table A.1", "表 A.1")
            if used["item"] == "conventional":
                source = Text("Baseline", "基准值")
            if (row := used["override"]) is not None:
                value = given(snapshot, "overrides", "value", row)
                measured = snapshot.inputs.tables["overrides"][row].get("source") or "—"
                source = fill(Text("Measured: {source}", "实测：{source}"), source=measured)
            rows.append(
                [parcel["parcel"], when, OVERRIDES["item"].display(used["item"], language), value, source]
            )
    fields = [
        Field("parcel", PARCEL.name),
        Field("when", Text("When", "时点")),
        Field("item", Text("Item", "项目")),
        Field("value", Text("Value", "取值"), digits=2),
        Field("source", said.SOURCE),
    ]
    note = Text("they are the standard's printed values.", "它们是规程附录的印刷值。")
    return Table(
        "values", Text("Reference stocks and factors", "参考碳库与库变化因子"), fields, rows, values_note=note
    )


def _parcels(snapshot: Snapshot[EstimationInputs, Estimation]) -> Table:
    output = snapshot.output
    change = "([end]-[start])/[named.years]"
    rows: list[list[Cell]] = []
    for index, parcel in enumerate(output["parcels"]):
        first = index * _PER_PARCEL
        pools = [
            Formula(
                f"PRODUCT({ref('values.value', [first, *range(at, at + 3)])})*[area]",
                _moments(parcel)[moment][1],
            )
            for moment, at in zip(MOMENTS, (first + 1, first + 4), strict=True)
        ]
        area = given(snapshot, "parcels", "area_hm2", index)
        rows.append([parcel["parcel"], area, *pools, Formula(change, parcel["change_t_c_a"])])
    sums = [
        Formula(summed(f"parcels.{column}", range(len(rows))), total)
        for column, total in (
            ("area", output["area_hm2"]),
            ("start", output["start_t_c"]),
            ("end", output["end_t_c"]),
        )
    ]
    rows.append([said.TOTAL, *sums, Formula(change, output["change_t_c_a"])])
    fields = [
        Field("parcel", PARCEL.name),
        Field("area", said.AREA, "hm²", 1),
        *(Field(moment, name, "t C", 1) for moment, name in _POOLS.items()),
        Field("change", _CHANGE, "t C/a", 2),
    ]
    return Table(
        "parcels", Text("Pools by parcel", "各地块的碳库及其变化"), fields, rows, main=True, total=True
    )


def _working(output: Estimation, area_hm2: float, change: Formula) -> Working:
    parcel = output["parcels"][0]
    steps = [
        Step(
            fill(Text("{parcel}: {pool}", "{parcel}：{pool}"), parcel=parcel["parcel"], pool=name),
            "SCOP = SCOP_{ref} × L × M × O × S",
            " × ".join(
                map(
                    number,
                    [
                        *(each["value"] for each in (parcel["reference"], *_moments(parcel)[moment][0])),
                        area_hm2,
                    ],
                )
            ),
            Formula(ref(f"parcels.{moment}", 0), _moments(parcel)[moment][1]),
            "t C",
            1,
        )
        for moment, name in _POOLS.items()
    ]
    years = Formula("MAX(20,[settings.end_year]-[settings.start_year])", output["divisor_years"])
    filled = (
        f"({number(output['end_t_c'])} − {number(output['start_t_c'])}) / {number(output['divisor_years'])}"
    )
    steps += [
        Step(
            Text("Years", "核算时间"),
            Text("t = max(20, period)", "t = max(20, 核算期)"),
            "",
            years,
            "a",
            key="years",
        ),
        Step(_CHANGE, "ΔSCOP = (ΣSCOP_{T} − ΣSCOP_{0}) / t", filled, change, "t C/a", 2),
    ]
    return Working(Text("Pools and their change", "碳库及其年变化量"), steps)


def _chart(output: Estimation) -> Chart:
    parcels = output["parcels"]
    if len(parcels) > distributions.MOST_NAMED:
        return distributions.histogram(
            Text("Annual change of the parcels' pools", "各地块碳库年变化量的分布"),
            [parcel["change_t_c_a"] for parcel in parcels],
            said.with_unit(_CHANGE, "t C/a"),
            Text("Number of parcels", "地块数"),
        )
    names = [parcel["parcel"] for parcel in parcels]
    return Chart(
        Text("Each parcel's pool at the start and at the end", "各地块期初与期末的碳库"),
        Axis(kind="category"),
        Axis(said.with_unit(said.STOCK, "t C")),
        [
            Series("bars", names, [_moments(p)[moment][1] for p in parcels], name)
            for moment, name in _POOLS.items()
        ],
        horizontal=True,
    )


def build(snapshot: Snapshot[EstimationInputs, Estimation], language: str) -> Content:
    output, settings = snapshot.output, snapshot.inputs.settings
    parcels = output["parcels"]
    total, area = (ref(f"parcels.{key}", len(parcels)) for key in ("change", "area"))
    change = Formula(total, output["change_t_c_a"])
    figures = [
        Figure(
            _CHANGE, change, "t C/a", None, detail=down_to(output["depth_cm"]) if output["depth_cm"] else ""
        ),
        Figure(said.AS_CO2, Formula(f"{total}*44/12", output["change_t_co2_a"]), "t CO₂/a"),
        Figure(said.RATE, Formula(f"{total}/{area}", output["rate_t_c_ha_a"]), said.RATE_UNIT, digits=3),
    ]
    blocks: list[Block] = [
        said.RESULTS,
        _VERDICTS[output["verdict"]],
        Figures(figures),
        said.warnings([note for note in output["warnings"] if note["code"] not in _TABLES_OWN]),
        _chart(output),
        _parcels(snapshot),
        said.WORKING,
        _working(output, snapshot.inputs.tables["parcels"][0]["area_hm2"], change),
        _values(snapshot, language),
    ]
    departures: list[Remark] = [
        *_DEPARTURES,
        *(note for note in output["warnings"] if note["code"] in _TABLES_OWN),
    ]
    return Content(blocks, settings.get("region", ""), said.period(settings), departures=departures)
